import type { Files } from '@x/primitives';
import { type RunningServer, type ServerOptions, serveHandler } from '@x/primitives/server';
import { createGateway, type GatewayOptions } from '../../gateway.ts';
import { limitDownloads } from './limit-downloads.ts';

/** Options of {@link serveFiles}. */
export interface ServeFilesOptions
  extends Omit<ServerOptions, 'onError'>,
    Omit<GatewayOptions, 'onError' | 'download'> {
  /** Called for each failure. There is no request if the server itself failed, as when it ran out of descriptors. */
  readonly onError?: ((error: unknown, request?: Request) => void) | undefined;
}

/**
 * Runs the gateway on Node's HTTP server, with limits on connections and on the memory of downloads.
 * @throws {StowageError} `IO_ERROR` if it cannot listen.
 * @example
 * ```js
 * import { serveFiles } from '@x/gateway/node';
 * import { createFiles } from '@x/primitives/files';
 *
 * const server = await serveFiles(createFiles({ trust: 'none', items: [] }));
 * console.log(server.url); // http://127.0.0.1:…
 * await server.close();
 * ```
 */
export async function serveFiles(files: Files, options: ServeFilesOptions = {}): Promise<RunningServer> {
  const { base, routes, onError } = options;
  return serveHandler(createGateway(files, { base, routes, onError, download: limitDownloads() }), options);
}
