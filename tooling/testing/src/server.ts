import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export type Handler = (request: IncomingMessage, response: ServerResponse, body: Buffer) => unknown;

export interface TestServer {
  /** `http://127.0.0.1:<port>`, without a final slash. */
  readonly url: string;
  readonly requests: readonly IncomingMessage[];
}

/** Serves on loopback until the current test ends. */
export async function serve(handler: Handler): Promise<TestServer> {
  const requests: IncomingMessage[] = [];
  const server = createServer(async (request, response) => {
    requests.push(request);
    const body = await buffer(request).catch(() => undefined);
    if (body !== undefined) await handler(request, response, body);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests };
}

/** A plain web server's answers for one file, with standard ranges. */
export function rangeHandler(bytes: Uint8Array): Handler {
  return (request, response) => {
    const range = /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '');
    if (range === null) return response.writeHead(200, { 'content-length': bytes.length }).end(bytes);
    const start = Number(range[1]);
    const last = Math.min(Number(range[2] || Number.POSITIVE_INFINITY), bytes.length - 1);
    if (start > last) return response.writeHead(416, { 'content-range': `bytes */${bytes.length}` }).end();
    const headers = {
      'content-range': `bytes ${start}-${last}/${bytes.length}`,
      'content-length': last + 1 - start,
    };
    return response.writeHead(206, headers).end(bytes.subarray(start, last + 1));
  };
}

function sendForever(response: ServerResponse): void {
  const spaces = Buffer.alloc(2 ** 16, ' ');
  const fill = (): void => {
    while (!response.destroyed && response.write(spaces));
  };
  response.on('drain', fill);
  fill();
}

/** What every network client must meet with a coded error. Give the client a short `timeout`. */
export const NETWORK_FAULTS: readonly [name: string, handler: Handler][] = [
  ['a stall before the headers', () => {}],
  ['a stall in the body', (_, response) => response.writeHead(200).write('{"jsonrpc"')],
  ['a dropped connection', (request) => request.socket.destroy()],
  [
    'a cut reply',
    (_, response) => response.writeHead(200, { 'content-length': 999 }).write('{', () => response.destroy()),
  ],
  [
    'an endless reply',
    ({ method }, response) => (method === 'HEAD' ? response.end() : sendForever(response.writeHead(200))),
  ],
  ['an HTML error page', (_, response) => response.writeHead(502).end('<html><h1>Bad Gateway</h1></html>')],
  ['an HTML page with status 200', (_, response) => response.end('<html><h1>Sign in</h1></html>')],
  ['429', (_, response) => response.writeHead(429, { 'retry-after': '0' }).end('slow down')],
  ['wrong bytes', (_, response) => response.end(Buffer.alloc(300, 0xf7))],
];
