/** Answers a request of Node's HTTP server with a function from `Request` to `Response`. @module */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ReadableStream } from 'node:stream/web';
import { rulesOf } from '../../format/profiles.ts';
import { maxFileSize } from '../../format/store/stored-version.ts';

export async function respond(
  handle: (request: Request) => Promise<Response>,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<void> {
  try {
    const response = await handle(toRequest(incoming));
    discardBody(incoming);
    outgoing.writeHead(response.status, Object.fromEntries(response.headers));
    if (response.body === null) outgoing.end();
    else await pipeline(Readable.fromWeb(response.body as ReadableStream), outgoing);
  } catch {
    // The handler never throws. Either the transfer broke off, or `Request` refused the method or the URL.
    if (outgoing.headersSent) outgoing.destroy();
    else outgoing.writeHead(400, { connection: 'close' }).end();
  }
}

/**
 * A client that is still sending a refused update sees the refusal only if the rest is read. One that
 * sends more than any update could hold is disconnected.
 */
function discardBody(incoming: IncomingMessage): void {
  let allowed = maxFileSize(rulesOf());
  incoming.resume().on('data', (chunk: Buffer) => {
    allowed -= chunk.length;
    if (allowed < 0) incoming.socket.destroy();
  });
}

function toRequest(incoming: IncomingMessage): Request {
  const { method = 'GET', headers, url = '/' } = incoming;
  const hangUp = new AbortController();
  incoming.on('error', () => hangUp.abort());
  const init = {
    method,
    headers: headers.range === undefined ? {} : { range: headers.range },
    body: method === 'POST' ? incoming.iterator({ destroyOnReturn: false }) : null,
    duplex: 'half',
    signal: hangUp.signal,
  };
  // Joined as text, because `new URL(url, base)` would take a path that starts with `//` for a host.
  return new Request(url.startsWith('/') ? `http://localhost${url}` : url, init as RequestInit);
}
