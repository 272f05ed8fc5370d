/** Clients on `node:http`, which leaves more of the processor to the server than `fetch` does. @module */
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { Agent, get, type IncomingMessage, type RequestOptions } from 'node:http';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';

async function open(url: string, options: RequestOptions = {}): Promise<IncomingMessage> {
  const [response] = (await once(get(url, options), 'response')) as [IncomingMessage];
  if (response.statusCode === 200 || response.statusCode === 206) return response;
  throw new Error(`${url} gave status ${response.statusCode}`);
}

export async function download(url: string, options?: RequestOptions): Promise<void> {
  await finished((await open(url, options)).resume());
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
