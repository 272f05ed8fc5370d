/** Runs a fetch handler on Node's HTTP server, with limits on connections, requests and time. @module */
import type { IncomingMessage, Server } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { checkInteger } from '../checks.ts';
import { escapeText, StowageError } from '../error.ts';
import { isAllowedHost, isLoopback, limitConnections, rateLimiter } from './clients.ts';
import { type CorsOptions, type FetchHandler, withCors } from './cors.ts';
import { respond } from './respond.ts';

/** Options of every Node server. */
export interface ServerOptions extends CorsOptions {
  /** The address to listen on. Default: 127.0.0.1, which only this machine can reach. */
  readonly host?: string | undefined;
  /** Default: any free port. */
  readonly port?: number | undefined;
  /**
   * On loopback, a request is refused unless its Host is a loopback address, `localhost` or one of these names.
   * Give the name that a reverse proxy passes on, or `*` for all.
   */
  readonly allowedHosts?: readonly string[] | undefined;
  /** How many connections may be open. One address may have half of them. Default: 512. */
  readonly maxConnections?: number | undefined;
  /** How many requests one address may make in a second. Further ones are told to retry. Default: no limit. */
  readonly maxRate?: number | undefined;
  /** Called for a failure on the server's side. The client is told no details. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** A server that is listening. */
export interface RunningServer {
  /** Such as `http://127.0.0.1:40123`. */
  readonly url: string;
  /** Stops listening, and drops the open connections. */
  close(): Promise<void>;
}

/** In milliseconds. They keep a slow or silent client from holding a connection for good. */
const TIMEOUTS = { headersTimeout: 10_000, requestTimeout: 300_000, connectionsCheckingInterval: 2000 };
const IDLE_TIMEOUT = 30_000;
const MAX_PIPELINED = 64;

const LISTEN_FAILURES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'permission denied',
  EADDRNOTAVAIL: 'this machine has no such address',
};

/**
 * Serves a fetch handler in Node. The handler sees every request's URL under `http://localhost`. A body's chunk of
 * 16 KiB or more has been sent before the next is read, so its buffer can then be reused.
 * @throws {StowageError} `IO_ERROR` if it cannot listen.
 * @example
 * ```js
 * import { serveHandler } from '@x/primitives/server';
 *
 * const server = await serveHandler(async () => new Response('hello'));
 * console.log(await (await fetch(server.url)).text()); // hello
 * await server.close();
 * ```
 */
export async function serveHandler(
  handle: FetchHandler,
  options: ServerOptions = {},
): Promise<RunningServer> {
  // Node takes an empty host to mean every interface.
  const host = options.host || '127.0.0.1';
  const port = checkInteger('port', options.port ?? 0, 0, 65_535);
  const isWithinRate = rateLimiter(checkInteger('maxRate', options.maxRate ?? Number.MAX_SAFE_INTEGER, 1));
  const answer = withCors(catchErrors(handle, options), options);
  const askToWait = withCors(tooManyRequests, options);
  const pipelined = new WeakMap<Socket, number>();
  let allowedHosts = options.allowedHosts ?? [];

  function handlerFor({ headers, socket }: IncomingMessage): FetchHandler {
    // Only HTTP/1.0 may leave out the Host, and no browser speaks it.
    if (!isAllowedHost(headers.host ?? 'localhost', allowedHosts)) return unknownHost;
    return isWithinRate(socket) ? answer : askToWait;
  }

  // This is not an import, so that the rest of this entry point loads in any runtime.
  const server = process.getBuiltinModule('node:http').createServer(TIMEOUTS, (incoming, outgoing) => {
    const { socket } = incoming;
    const handler = handlerFor(incoming);
    if (outgoing.socket !== null) return void respond(handler, incoming, outgoing);
    // A pipelined request waits for its turn, so that each connection has one response in progress.
    const waiting = (pipelined.get(socket) ?? 0) + 1;
    pipelined.set(socket, waiting);
    if (waiting > MAX_PIPELINED) socket.destroy();
    outgoing.once('socket', () => {
      pipelined.set(socket, (pipelined.get(socket) as number) - 1);
      void respond(handler, incoming, outgoing);
    });
  });
  limitConnections(server, checkInteger('maxConnections', options.maxConnections ?? 512, 1));
  server.timeout = IDLE_TIMEOUT;
  const bound = await listen(server, host, port);
  if (!isLoopback(bound.address)) allowedHosts = ['*'];
  server.on('error', (error) => options.onError?.(error));
  return {
    url: `http://${bound.address.includes(':') ? `[${bound.address}]` : bound.address}:${bound.port}`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}

function listen(server: Server, host: string, port: number): Promise<AddressInfo> {
  return new Promise((resolve, reject) => {
    server.once('error', (cause: NodeJS.ErrnoException) => {
      const reason = LISTEN_FAILURES[cause.code ?? ''] ?? cause.code;
      const message = `cannot listen on ${escapeText(host)}, port ${port}: ${reason}`;
      reject(new StowageError('IO_ERROR', message, { cause }));
    });
    server.listen(port, host, () => resolve(server.address() as AddressInfo));
  });
}

function catchErrors(handle: FetchHandler, { onError }: ServerOptions): FetchHandler {
  return async (request) => {
    try {
      return await handle(request);
    } catch (error) {
      if (!request.signal.aborted) onError?.(error);
      return new Response('the server failed\n', { status: 500 });
    }
  };
}

async function unknownHost(): Promise<Response> {
  return new Response('this server answers only to localhost, and to its allowed hosts\n', { status: 403 });
}

async function tooManyRequests(): Promise<Response> {
  return new Response('too many requests\n', { status: 429, headers: { 'retry-after': '1' } });
}
