/** Answers a request of Node's HTTP server with a fetch handler. @module */
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { FetchHandler } from './cors.ts';

/** More than the largest body that any of our handlers accepts. */
const MAX_DISCARDED = 20 * 2 ** 20;
const MAX_UNSENT = 2 ** 14;

export async function respond(
  handle: FetchHandler,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<void> {
  if (incoming.socket.destroyed) return;
  const hangUp = new AbortController();
  let isClientAwaited = false;
  outgoing.once('close', () => {
    if (!outgoing.writableFinished) hangUp.abort();
  });
  // Verifying a large file can keep a connection silent for minutes, and that is not the client's fault.
  outgoing.on('timeout', () => {
    if (isClientAwaited || outgoing.writableEnded || !incoming.complete) outgoing.destroy();
  });

  async function send(body: ReadableStreamDefaultReader<Uint8Array>): Promise<void> {
    const cancel = (): Promise<void> => body.cancel().catch(() => {});
    if (hangUp.signal.aborted) return cancel();
    outgoing.once('close', cancel);
    // Once the body has been cancelled, the next read ends the loop.
    for (let next = await body.read(); !next.done; next = await body.read()) {
      isClientAwaited = true;
      if (!hangUp.signal.aborted) await write(outgoing, next.value);
      isClientAwaited = false;
    }
  }

  try {
    const response = await handle(toRequest(incoming, hangUp.signal));
    discardBody(incoming);
    outgoing.writeHead(response.status, [...response.headers].flat());
    if (response.body !== null) await send(response.body.getReader());
    outgoing.end();
  } catch {
    // Handlers do not throw. Either the body failed, or `Request` refused the method or the URL.
    if (outgoing.headersSent) outgoing.destroy();
    else outgoing.writeHead(400, { connection: 'close' }).end();
  }
}

/**
 * Short chunks are gathered. Otherwise this waits for the chunk itself to be sent, and not for `drain`, which a
 * pipelined request can set off too early.
 */
function write(outgoing: ServerResponse, chunk: Uint8Array): Promise<void> | undefined {
  if (outgoing.writableLength + chunk.length < MAX_UNSENT) return void outgoing.write(chunk);
  return new Promise((resolve) => {
    function done(): void {
      outgoing.off('close', done);
      resolve();
    }
    outgoing.on('close', done).write(chunk, done);
  });
}

/**
 * A client that is still sending a refused body sees the refusal only if the rest is read. One that
 * goes on for too long is disconnected.
 */
function discardBody(incoming: IncomingMessage): void {
  let allowed = MAX_DISCARDED;
  incoming.resume().on('data', (chunk: Uint8Array) => {
    allowed -= chunk.length;
    if (allowed < 0) incoming.socket.destroy();
  });
}

function toRequest(incoming: IncomingMessage, signal: AbortSignal): Request {
  const { method = 'GET', headers, url = '/' } = incoming;
  const body = method === 'POST' ? incoming.iterator({ destroyOnReturn: false }) : null;
  const init = { method, headers, body, duplex: 'half' };
  // Joined as text, because `new URL(url, base)` would take a path that starts with `//` for a host.
  const request = new Request(url.startsWith('/') ? `http://localhost${url}` : url, init as RequestInit);
  // Given in `init`, the signal would be followed through weak references, which are slow to make and to collect.
  return Object.defineProperty(request, 'signal', { value: signal });
}
