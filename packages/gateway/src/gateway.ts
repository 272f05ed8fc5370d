/** Decides what a request names, and what a failure tells the client. @module */
import { describeValue, type Files, isNotFound, isStowageError, StowageError } from '@x/primitives';
import { isTemporaryFailure } from '@x/primitives/http';
import { type CorsOptions, type FetchHandler, withCors } from '@x/primitives/server';
import { type Download, downloadAtOnce } from './download.ts';
import { fileResponse } from './file-response.ts';
import { listingResponse } from './listing.ts';
import { nameOf } from './paths.ts';

/** Answers a request, or returns `undefined` to pass it on. A long body should be read through `download`. */
export type Route = (request: Request, download?: Download) => Promise<Response | undefined>;

/** Options of {@link createGateway}. */
export interface GatewayOptions extends CorsOptions {
  /** The path at which the top folder is served, as it appears in a URL. Default: `/`. */
  readonly base?: string | undefined;
  /** Further handlers, which are tried in order before the files. What they throw is handled like any failure. */
  readonly routes?: readonly Route[] | undefined;
  /** Called for each failure, such as a damaged file. The client is told only the error's code. */
  readonly onError?: ((error: unknown, request: Request) => void) | undefined;
  /** Reads every long body. `serveFiles` gives one that keeps them all within a budget of memory. */
  readonly download?: Download | undefined;
}

/**
 * Serves `Files` as a function from `Request` to `Response`. It never throws, and sends no byte that has not been verified.
 * @example
 * ```js
 * import { createGateway } from '@x/gateway';
 * import { createFiles } from '@x/primitives/files';
 *
 * const files = createFiles({
 *   trust: 'none',
 *   items: [{ name: 'a.txt', type: 'file' }],
 *   readAll: (_, write) => write(new TextEncoder().encode('hello, world')),
 * });
 * const handle = createGateway(files);
 * const response = await handle(new Request('http://localhost/a.txt', { headers: { range: 'bytes=7-' } }));
 * console.log(response.status, await response.text()); // 206 world
 * ```
 */
export function createGateway(files: Files, options: GatewayOptions = {}): FetchHandler {
  const { routes = [], onError, download = downloadAtOnce } = options;
  const base = checkBase(options.base ?? '/');

  async function answer(request: Request, report: (error: unknown) => void): Promise<Response> {
    for (const route of routes) {
      const response = await route(request, download);
      if (response !== undefined) return response;
    }
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      return textResponse(405, 'these files can only be read', { allow: 'GET, HEAD' });
    }
    const { signal } = request;
    const url = new URL(request.url);
    const name = nameOf(url.pathname, base);
    const item = name === undefined ? undefined : await files.stat(name, { signal });
    const endsInSlash = url.pathname.endsWith('/');
    if (item?.type === 'file' && !endsInSlash) return fileResponse(request, files, item, download, report);
    if (item?.type === 'symlink') return textResponse(404, 'this is a symbolic link, which is not followed');
    if (item?.type !== 'folder') return notFound();
    if (!endsInSlash) return redirectToFolder(url);
    const index = await files.stat(name === '' ? 'index.html' : `${name}/index.html`, { signal });
    if (index?.type === 'file') return fileResponse(request, files, index, download, report);
    return listingResponse(request, files, item.name);
  }

  return withCors(async (request) => {
    function report(error: unknown): void {
      // A client that hangs up is not a failure of the server.
      if (!request.signal.aborted) onError?.(error, request);
    }
    const response = await answer(request, report).catch((error) => {
      if (isNotFound(error)) return notFound();
      report(error);
      return failureResponse(error);
    });
    if (request.method !== 'HEAD' || response.body === null) return response;
    await response.body.cancel().catch(() => {});
    return new Response(null, response);
  }, options);
}

function checkBase(base: string): string {
  if (base.startsWith('/')) return base.endsWith('/') ? base : `${base}/`;
  const message = `base must be a path that starts with a slash, got ${describeValue(base)}`;
  throw new StowageError('INVALID_ARGUMENT', message, { details: { argument: 'base' } });
}

/** The location is relative, so that it is right behind a proxy too, and can never name another host. */
function redirectToFolder({ pathname, search }: URL): Response {
  const location = `.${pathname.slice(pathname.lastIndexOf('/'))}/${search}`;
  return new Response(null, { status: 302, headers: { location } });
}

/** The error's own message may name the server's files or hold a URL with a token. */
function failureResponse(error: unknown): Response {
  const code = isStowageError(error) ? error.code : 'INTERNAL_ERROR';
  if (isTemporaryFailure(error)) return textResponse(502, `the source of the files did not answer [${code}]`);
  return textResponse(500, `this could not be read and verified [${code}]`);
}

function notFound(): Response {
  return textResponse(404, 'there is no such file or folder');
}

function textResponse(status: number, text: string, headers: Record<string, string> = {}): Response {
  return new Response(`${text}\n`, { status, headers: { 'cache-control': 'no-store', ...headers } });
}
