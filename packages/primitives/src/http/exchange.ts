/** One HTTP exchange, with a time-out and coded failures. @module */
import { checkInteger } from '../checks.ts';
import { type Content, chunksOf, sizeOf } from '../content.ts';
import { escapeText, isStowageError, StowageError } from '../error.ts';
import { toReadableStream } from '../streams.ts';
import { type AbortOptions, throwIfAborted, untilAborted } from '../work.ts';
import { nodeFetchOptions } from './node-fetch.ts';

const LONGEST_TIMER = 2 ** 31 - 1;
const LARGE_BODY = 2 ** 20;
/** Bytes per millisecond, which is 128 KiB a second. */
const SLOWEST_UPLOAD = 131;

/** The options that every network client takes. */
export interface HttpOptions {
  /** Your own transport. Default: the runtime's `fetch`. */
  readonly fetch?: typeof fetch | undefined;
  /** Sent with every request, such as `authorization`. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** Milliseconds to wait for a reply to start, and then for each further chunk of it. Default: 30,000. */
  readonly timeout?: number | undefined;
  /**
   * The most times that a failed request is sent again, if that is safe. Default: 3, except that clients of
   * chains and services go on for a while once their server has answered.
   */
  readonly retries?: number | undefined;
  /** The largest reply that is read into memory. Default: 32 MiB. */
  readonly maxReplySize?: number | undefined;
}

/** What to send. The default method is GET. */
export interface HttpRequest extends AbortOptions {
  readonly method?: string | undefined;
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** A stream is sent as it is produced, and must not reuse its buffers. Most browsers cannot send one. */
  readonly body?: BodyInit | AsyncIterable<Uint8Array> | undefined;
  /** Default: `follow` for GET and HEAD, else `manual`. In Node, it is `error` for a stream or a body over 1 MiB. */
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

export function hasStreamBody({ body }: HttpRequest): boolean {
  return ['getReader', Symbol.asyncIterator].some((key) => key in Object(body));
}

export function timeoutOf(options: HttpOptions): number {
  return checkInteger('timeout', options.timeout ?? 30_000, 1, LONGEST_TIMER);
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

  // The timer runs only while we wait for the server, so a slow consumer or producer cannot cause a time-out.
  let timer: ReturnType<typeof setTimeout> | undefined;
  let hasReplied = false;

  async function waitFor<T>(start: () => Promise<T>, limit: number = timeout): Promise<T> {
    throwIfAborted(signal);
    timer = setTimeout(cancel, Math.min(limit, LONGEST_TIMER));
    try {
      return await untilAborted(untilAborted(start(), connection.signal), signal);
    } catch (cause) {
      const timedOut = connection.signal.aborted;
      cancel();
      throwIfAborted(signal);
      if (timedOut) throw new StowageError('TIMEOUT', `${origin} sent nothing for ${limit} ms`);
      // If reading the request's own body failed, report that error and not a network error.
      throw findStowageError(cause) ?? networkError(origin, cause);
    } finally {
      clearTimeout(timer);
    }
  }

  function setUploadTimer(isRunning: boolean): void {
    if (hasReplied) return;
    clearTimeout(timer);
    if (isRunning) timer = setTimeout(cancel, timeout);
  }

  async function* upload(stream: Content): AsyncGenerator<Uint8Array> {
    setUploadTimer(false);
    for await (const chunk of chunksOf(stream, { signal: connection.signal })) {
      setUploadTimer(true);
      yield chunk;
      setUploadTimer(false);
    }
    setUploadTimer(true);
  }

  const isStream = hasStreamBody(request);
  const sent = isStream ? toReadableStream(upload(request.body as Content)) : (request.body as BodyInit);
  const size = typeof sent === 'string' ? sent.length : (sizeOf(sent as Content) ?? 0);
  const init: RequestInit = {
    method,
    headers,
    body: sent ?? null,
    signal: connection.signal,
    redirect: method === 'GET' || method === 'HEAD' ? 'follow' : 'manual',
    ...nodeFetchOptions(isStream || size > LARGE_BODY),
    ...{ duplex: 'half', ...(request.redirect && { redirect: request.redirect }) },
  };
  const send = options.fetch ?? fetch;
  // The progress of a body that is not a stream cannot be seen, so it gets the time that a slow link needs.
  const response = await waitFor(
    () => send(target.href, init),
    timeout + Math.floor(size / SLOWEST_UPLOAD),
  ).finally(() => {
    hasReplied = true;
  });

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
