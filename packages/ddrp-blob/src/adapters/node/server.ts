/** Runs the blob handler on Node's HTTP server, with limits on connections and requests. @module */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { checkInteger, escapeText, StowageError } from '@x/primitives';
import type { ListableReplica } from '../../operations/replica.ts';
import { type BlobHandlerOptions, createBlobHandler } from '../http/handler.ts';
import { respond } from './respond.ts';

/** Options of {@link serveStore}. */
export interface ServeOptions extends BlobHandlerOptions {
  /** The address to listen on. Default: 127.0.0.1, which only this machine can reach. */
  readonly host?: string | undefined;
  /** Default: any free port. */
  readonly port?: number | undefined;
  /** How many connections may be open. Further ones are closed at once. Default: 64. */
  readonly maxConnections?: number | undefined;
  /** How many requests one address may make in a second. Further ones are told to retry. Default: 200. */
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
    const handler = isWithinRate(incoming.socket.remoteAddress) ? handle : tooManyRequests;
    const start = (): void => void respond(handler, incoming, outgoing);
    // A pipelined request waits for its turn on the connection, so that each connection has one file open.
    if (outgoing.socket === null) outgoing.once('socket', start);
    else start();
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

async function tooManyRequests(): Promise<Response> {
  return new Response('too many requests\n', { status: 429, headers: { 'retry-after': '1' } });
}
