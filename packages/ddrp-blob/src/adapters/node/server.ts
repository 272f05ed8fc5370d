/** Runs the blob handler on Node's HTTP server, with limits on connections and requests. @module */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { checkInteger, chunksOf, escapeText, StowageError } from '@x/primitives';
import type { ListableReplica } from '../../operations/replica.ts';
import { type BlobHandlerOptions, createBlobHandler } from '../http/handler.ts';

/** Options of {@link serveStore}. */
export interface ServeOptions extends BlobHandlerOptions {
  /** The address to listen on. Default: 127.0.0.1, which only this machine can reach. */
  readonly host?: string | undefined;
  /** Default: any free port. */
  readonly port?: number | undefined;
  /** Further connections are closed at once. Default: 64. */
  readonly maxConnections?: number | undefined;
  /** Requests a second from one address. Further ones are told to retry. Default: 200. */
  readonly maxRate?: number | undefined;
}

/** A running server. */
export interface BlobServer {
  /** Such as `http://127.0.0.1:40123`. */
  readonly url: string;
  /** Stops listening, and drops the open connections. */
  close(): Promise<void>;
}

/** In milliseconds. They keep a slow or silent client from holding a connection for good. */
const TIMEOUTS = { headersTimeout: 10_000, requestTimeout: 300_000, connectionsCheckingInterval: 2000 };
const IDLE_TIMEOUT = 30_000;

const LISTEN_FAILURES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'permission denied',
  EADDRNOTAVAIL: 'this machine has no such address',
};

/**
 * Serves a store over HTTP. It is read-only unless `acceptUpdates` is set.
 * @throws {StowageError} `IO_ERROR` if it cannot listen.
 * @example
 * ```js
 * import { openStore, serveStore } from '@x/ddrp-blob/node';
 *
 * const server = await serveStore(await openStore('my-store'));
 * console.log(server.url); // http://127.0.0.1:…
 * await server.close();
 * ```
 */
export async function serveStore(store: ListableReplica, options: ServeOptions = {}): Promise<BlobServer> {
  // Node takes an empty host to mean every interface.
  const host = options.host || '127.0.0.1';
  const port = checkInteger('port', options.port ?? 0, 0, 65_535);
  const isWithinRate = rateLimiter(checkInteger('maxRate', options.maxRate ?? 200, 1));
  const handle = createBlobHandler(store, options);

  const server = createServer(TIMEOUTS, (incoming, outgoing) => {
    if (isWithinRate(incoming.socket.remoteAddress)) void respond(handle, incoming, outgoing);
    else outgoing.writeHead(429, { 'retry-after': '1' }).end('too many requests\n');
  });
  server.maxConnections = checkInteger('maxConnections', options.maxConnections ?? 64, 1);
  server.timeout = IDLE_TIMEOUT;
  await once(server.listen(port, host), 'listening').catch((cause: NodeJS.ErrnoException) => {
    const reason = LISTEN_FAILURES[cause.code ?? ''] ?? cause.code;
    const message = `cannot listen on ${escapeText(host)}, port ${port}: ${reason}`;
    throw new StowageError('IO_ERROR', message, { cause });
  });
  server.on('error', (error) => options.onError?.(error));

  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.address.includes(':') ? `[${bound.address}]` : bound.address}:${bound.port}`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}

/** Counts requests in windows of one second, so that it remembers no address for longer. */
function rateLimiter(maxRate: number): (address: string | undefined) => boolean {
  const counts = new Map<string | undefined, number>();
  let windowStart = Number.NEGATIVE_INFINITY;
  return (address) => {
    if (performance.now() - windowStart >= 1000) {
      counts.clear();
      windowStart = performance.now();
    }
    const count = (counts.get(address) ?? 0) + 1;
    counts.set(address, count);
    return count <= maxRate;
  };
}

async function respond(
  handle: (request: Request) => Promise<Response>,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<void> {
  try {
    const response = await handle(toRequest(incoming));
    // A client that is still sending a refused update sees the refusal only if the rest is read.
    incoming.resume();
    outgoing.writeHead(response.status, Object.fromEntries(response.headers));
    await pipeline(chunksOf(response.body ?? []), outgoing);
  } catch {
    // The handler never throws, so the client has gone or sent what `Request` cannot hold.
    if (outgoing.headersSent) outgoing.destroy();
    else outgoing.writeHead(400).end();
  }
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
  return new Request(new URL(url, 'http://localhost'), init as RequestInit);
}
