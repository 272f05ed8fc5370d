/** Clients on `node:http`, which leaves more of the processor to the server than `fetch` does. @module */
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { Agent, get, type IncomingMessage, type RequestOptions } from 'node:http';
import { connect } from 'node:net';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';

async function open(url: string, options: RequestOptions = {}): Promise<IncomingMessage> {
  const [response] = (await once(get(url, options), 'response')) as [IncomingMessage];
  if (response.statusCode === 200 || response.statusCode === 206) return response;
  throw new Error(`${url} gave status ${response.statusCode}`);
}

async function download(url: string, options?: RequestOptions): Promise<void> {
  await finished((await open(url, options)).resume());
}

/**
 * Reads a long reply into one buffer, as curl does. `node:http` would make a new buffer for each 64 KiB, and take
 * half as much of the processor as the server.
 */
export async function discard(url: string, size: number): Promise<void> {
  const { host, hostname, port, pathname } = new URL(url);
  let received = 0;
  function callback(length: number): boolean {
    received += length;
    return true;
  }
  const socket = connect({
    host: hostname,
    port: Number(port),
    onread: { buffer: Buffer.alloc(2 ** 20), callback },
  });
  socket.write(`GET ${pathname} HTTP/1.1\r\nhost: ${host}\r\nconnection: close\r\n\r\n`);
  await once(socket, 'close');
  if (received <= size) throw new Error(`${url} ended after ${received} bytes`);
}

export async function digestOf(chunks: AsyncIterable<Uint8Array> | string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of typeof chunks === 'string' ? await open(chunks) : chunks) hash.update(chunk);
  return hash.digest('hex');
}

/** Downloads each URL once, over connections that are kept open. */
export async function downloadAll(urls: readonly string[], connections: number): Promise<void> {
  const agent = new Agent({ keepAlive: true });
  const queue = urls.values();
  async function work(): Promise<void> {
    for (const url of queue) await download(url, { agent });
  }
  await Promise.all(Array.from({ length: connections }, work)).finally(() => agent.destroy());
}

/** Asks for a file from `offset` on, takes `length` bytes of it at `rate` bytes a second, and hangs up. */
export async function readSlowly(url: string, offset: number, length: number, rate: number): Promise<void> {
  let left = length;
  for await (const chunk of await open(url, { agent: false, headers: { range: `bytes=${offset}-` } })) {
    left -= chunk.length;
    if (left <= 0) return;
    await sleep((1000 * chunk.length) / rate);
  }
  throw new Error(`${url} ended ${left} bytes early`);
}
