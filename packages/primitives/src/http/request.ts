/** Requests whose reply fits in memory, repeated where that is safe. @module */
import { concatBytes } from '../bytes.ts';
import { checkInteger } from '../checks.ts';
import { describeValue, isStowageError, StowageError } from '../error.ts';
import {
  type HttpOptions,
  type HttpRequest,
  hasStreamBody,
  type OpenReply,
  openRequest,
  timeoutOf,
} from './exchange.ts';
import { isTemporaryStatus, retryRequest } from './retry.ts';

/** A reply whose body has been read into memory. */
export interface HttpReply extends Pick<OpenReply, 'status' | 'headers' | 'origin'> {
  readonly body: Uint8Array;
}

/** A request for {@link sendRequest}. */
export interface RepeatableRequest extends HttpRequest {
  /** Whether sending it twice does no harm. Default: true for GET and HEAD only. A stream is never sent twice. */
  readonly repeatable?: boolean | undefined;
  /** Reads only this many bytes of the body. Use it with a server that may ignore `Range` and send everything. */
  readonly readUpTo?: number | undefined;
}

/**
 * Sends a request and returns the whole reply, whatever its status. A repeatable request is sent again after a
 * dropped connection or a temporary HTTP status. It is not sent again after a time-out, which would multiply the wait.
 * @throws {StowageError} as {@link openRequest} does, and `REPLY_TOO_LARGE`.
 */
export async function sendRequest(
  url: string | URL,
  request: RepeatableRequest,
  options: HttpOptions = {},
): Promise<HttpReply> {
  const repeatable = request.repeatable ?? ['GET', 'HEAD'].includes(request.method ?? 'GET');
  const retries = repeatable && !hasStreamBody(request) ? options.retries : 0;
  let reply: HttpReply | undefined;
  async function send(): Promise<HttpReply> {
    reply = undefined;
    reply = await readReply(await openRequest(url, request, options), options, request.readUpTo);
    if (isTemporaryStatus(reply.status)) throw httpError(reply);
    return reply;
  }
  return retryRequest(send, { retries, signal: request.signal }).catch((error) => {
    if (reply === undefined || !isStowageError(error, 'HTTP_ERROR')) throw error;
    return reply;
  });
}

/** Reads the body within the size limit, and within the time-out even if it keeps trickling in. */
export async function readReply(
  reply: OpenReply,
  options: HttpOptions = {},
  readUpTo: number = Number.POSITIVE_INFINITY,
): Promise<HttpReply> {
  const { status, headers, origin } = reply;
  const limit = checkInteger('maxReplySize', options.maxReplySize ?? 32 * 2 ** 20);
  const timeout = timeoutOf(options);
  const started = performance.now();
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const received of reply.body) {
    const chunk = received.subarray(0, readUpTo - size);
    size += chunk.length;
    if (size > limit) {
      throw new StowageError(
        'REPLY_TOO_LARGE',
        `${origin} sent over ${limit} bytes (maxReplySize raises it)`,
        { details: { limit, option: 'maxReplySize' } },
      );
    }
    if (performance.now() - started > timeout) {
      throw new StowageError('TIMEOUT', `${origin} did not finish its reply in ${timeout} ms`);
    }
    parts.push(chunk);
    if (chunk.length < received.length) break;
  }
  return { status, headers, origin, body: concatBytes(parts) };
}

/**
 * Makes the `HTTP_ERROR` for a reply with an unwanted status. It quotes the start of the body, and has `details.status`
 * and, if the server asks for a pause, `details.retryAfter` in seconds.
 */
export function httpError({ status, origin, body, headers }: HttpReply): StowageError {
  const text = new TextDecoder().decode(body.subarray(0, 400)).replace(/\s+/g, ' ').trim();
  const message = `${origin} answered HTTP ${status}${text === '' ? '' : `: ${describeValue(text)}`}`;
  const retryAfter = Number.parseInt(headers?.get('retry-after') ?? '', 10);
  return new StowageError('HTTP_ERROR', message, {
    details: retryAfter >= 0 ? { status, retryAfter } : { status },
  });
}
