/** Runs the blob handler on Node's HTTP server, with limits on connections and requests. @module */
import { type RunningServer, type ServerOptions, serveHandler } from '@x/primitives/server';
import type { ListableReplica } from '../../operations/replica.ts';
import { type BlobHandlerOptions, createBlobHandler } from '../http/handler.ts';

/** Options of {@link serveStore}. */
export interface ServeOptions extends BlobHandlerOptions, ServerOptions {
  /** How many connections may be open. One address may have half of them. Default: 64. */
  readonly maxConnections?: number | undefined;
  /** How many requests one address may make in a second. Further ones are told to retry. Default: 200. */
  readonly maxRate?: number | undefined;
  /** The Host names that a server on loopback answers to, besides `localhost`. Default: all, for reverse proxies. */
  readonly allowedHosts?: readonly string[] | undefined;
}

/** A running server. */
export type BlobServer = RunningServer;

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
  const { maxConnections = 64, maxRate = 200, allowedHosts = ['*'] } = options;
  return serveHandler(createBlobHandler(store, options), {
    ...options,
    maxConnections,
    maxRate,
    allowedHosts,
  });
}
