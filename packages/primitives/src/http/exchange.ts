/** One HTTP exchange, with a time-out and coded failures. @module */
import { checkInteger } from '../checks.ts';
import { chunksOf } from '../content.ts';
import { escapeText, isStowageError, StowageError } from '../error.ts';
import { type AbortOptions, throwIfAborted, untilAborted } from '../work.ts';

/** The options that every network client takes. */
export interface HttpOptions {
  /** Your own transport. Default: the runtime's `fetch`. */
  readonly fetch?: typeof fetch | undefined;
  /** Sent with every request, such as `authorization`. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** Milliseconds to wait for a reply to start, and then for each further chunk of it. Default: 30,000. */
  readonly timeout?: number | undefined;
  /** How many times a failed request is sent again, if that is safe. Default: 3. */
  readonly retries?: number | undefined;
  /** The largest reply that is read into memory. Default: 32 MiB. */
  readonly maxReplySize?: number | undefined;
}

/** What to send. The default method is GET. */
export interface HttpRequest extends AbortOptions {
  readonly method?: string | undefined;
  readonly headers?: Readonly<Record<string, string>> | undefined;
  readonly body?: BodyInit | undefined;
  /** Default: `follow` for GET and HEAD, else `manual`. */
  readonly redirect?: RequestRedirect | undefined;
}

/** A reply whose headers have arrived, and whose body has not been read yet. */
export interface OpenReply {
  readonly status: number;
  readonly headers: Headers;
  /** Names the server in messages. The path and query are left out, because they often hold an API key. */
  readonly origin: string;
  /** Either read this to its end or call `cancel`, so that the connection is released. */
  readonly body: AsyncIterable<Uint8Array>;
  cancel(): void;
}

/**
 * Parses the URL of a server.
 * @throws {StowageError} `INVALID_ARGUMENT`, without quoting the URL, unless it is http or https.
 */
export function parseHttpUrl(url: string | URL): URL {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.protocol === 'http:' || parsed?.protocol === 'https:') return parsed;
  throw new StowageError(
    'INVALID_ARGUMENT',
    'the URL must be well formed and start with http:// or https://',
  );
}

export function timeoutOf(options: HttpOptions): number {
  return checkInteger('timeout', options.timeout ?? 30_000, 1, 2 ** 31 - 1);
}

/**
 * Sends a request once, and returns as soon as the reply's headers have arrived, whatever its status.
 * @throws {StowageError} `TIMEOUT`, `NETWORK_ERROR` or `ABORTED`, here or from the body.
 */
export async function openRequest(
  url: string | URL,
  request: HttpRequest,
  options: HttpOptions = {},
): Promise<OpenReply> {
  const target = parseHttpUrl(url);
  const { origin } = target;
  const { method = 'GET', signal } = request;
  const headers = buildHeaders(target, [options.headers, request.headers]);
  const timeout = timeoutOf(options);
  const connection = new AbortController();
  const cancel = (): void => connection.abort();

  // The timer runs only while we wait for the server, so a slow consumer cannot cause a time-out.
  async function waitFor<T>(start: () => Promise<T>): Promise<T> {
    throwIfAborted(signal);
    const timer = setTimeout(cancel, timeout);
    try {
      return await untilAborted(untilAborted(start(), connection.signal), signal);
    } catch (cause) {
      const timedOut = connection.signal.aborted;
      cancel();
      throwIfAborted(signal);
      if (timedOut) throw new StowageError('TIMEOUT', `${origin} sent nothing for ${timeout} ms`);
      // If reading the request's own body failed, report that error and not a network error.
      throw findStowageError(cause) ?? networkError(origin, cause);
    } finally {
      clearTimeout(timer);
    }
  }

  const redirect = request.redirect ?? (method === 'GET' || method === 'HEAD' ? 'follow' : 'manual');
  const init = { method, headers, redirect, body: request.body ?? null, duplex: 'half' };
  const send = options.fetch ?? fetch;
  const response = await waitFor(() => send(target.href, { ...init, signal: connection.signal }));

  async function* body(): AsyncGenerator<Uint8Array> {
    const chunks = chunksOf(response.body ?? []);
    let complete = false;
    try {
      for (;;) {
        const next = await waitFor(() => chunks.next());
        if (next.done) break;
        yield next.value;
      }
      complete = true;
    } finally {
      if (!complete) cancel();
    }
  }

  return { status: response.status, headers: response.headers, origin, body: body(), cancel };
}

/** Merges the headers. `fetch` refuses `user:password@` in a URL, so that becomes an `authorization` header. */
function buildHeaders(target: URL, sets: readonly HttpOptions['headers'][]): Headers {
  try {
    const headers = new Headers();
    if (target.username !== '' || target.password !== '') {
      const login = new TextEncoder().encode(decodeURIComponent(`${target.username}:${target.password}`));
      headers.set('authorization', `Basic ${btoa(String.fromCharCode(...login))}`);
      target.username = target.password = '';
    }
    for (const [name, value] of sets.flatMap((set) => Object.entries(set ?? {}))) headers.set(name, value);
    return headers;
  } catch {
    // The cause is left out, because it would quote the value, which may be a secret.
    throw new StowageError('INVALID_ARGUMENT', 'a header or login holds characters that HTTP cannot carry');
  }
}

function findStowageError(error: unknown): StowageError | undefined {
  return [error, (error as Error | undefined)?.cause].find((candidate) => isStowageError(candidate));
}

function networkError(origin: string, cause: unknown): StowageError {
  const inner = ((cause as Error | undefined)?.cause ?? cause) as
    | Partial<Error & { code: string }>
    | undefined;
  const reason = escapeText(String(inner?.code ?? inner?.message));
  return new StowageError('NETWORK_ERROR', `the connection to ${origin} failed: ${reason}`, { cause });
}
