/** Lets web pages of other origins read a handler's responses. @module */
import { describeValue, StowageError } from '../error.ts';

/** What Deno, Bun, workers and most frameworks take as a server. */
export type FetchHandler = (request: Request) => Promise<Response>;

/** The option of every server. */
export interface CorsOptions {
  /** The origins whose pages may use the server, such as `https://example.org`, or `*` for all. Default: none. */
  readonly cors?: string | readonly string[] | undefined;
}

/**
 * Wraps a handler, so that it answers preflight requests and adds CORS headers for the origins in `cors`.
 * @throws {StowageError} `INVALID_ARGUMENT` for something that is not an origin.
 */
export function withCors(handle: FetchHandler, { cors = [] }: CorsOptions): FetchHandler {
  const origins = [cors].flat().map(parseOrigin);
  if (origins.length === 0) return handle;
  return async (request) => {
    const origin = origins.includes('*') ? '*' : (request.headers.get('origin') ?? '');
    const isAllowed = origins.includes(origin);
    const isPreflight = request.method === 'OPTIONS' && request.headers.has('access-control-request-method');
    const answer = isAllowed && isPreflight ? preflightResponse(request) : await handle(request);
    // A copy, because the headers of some responses cannot be changed.
    const response = new Response(answer.body, answer);
    if (origin !== '*') response.headers.append('vary', 'origin');
    if (isAllowed) {
      response.headers.set('access-control-allow-origin', origin);
      response.headers.set('access-control-expose-headers', '*');
    }
    return response;
  };
}

function preflightResponse(request: Request): Response {
  const headers = {
    'access-control-allow-methods': 'GET, HEAD, POST',
    'access-control-allow-headers': request.headers.get('access-control-request-headers') ?? '',
    'access-control-max-age': '600',
  };
  return new Response(null, { status: 204, headers });
}

function parseOrigin(text: string): string {
  if (text === '*') return text;
  if (/^https?:\/\/[^/?#*]+\/?$/i.test(text) && URL.canParse(text)) return new URL(text).origin;
  const message = `cors must be * or an origin such as https://example.org, got ${describeValue(text)}`;
  throw new StowageError('INVALID_ARGUMENT', message, { details: { argument: 'cors' } });
}
