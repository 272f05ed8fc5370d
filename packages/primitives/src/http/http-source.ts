/** A {@link ByteSource} over HTTP ranges. @module */
import type { ByteSource } from '../byte-source.ts';
import { checkInteger } from '../checks.ts';
import { collectBytes } from '../content.ts';
import { describeValue, isStowageError, StowageError } from '../error.ts';
import type { AbortOptions } from '../work.ts';
import { type HttpOptions, type OpenReply, openRequest, parseHttpUrl } from './exchange.ts';
import { httpError, readReply, retriesOf } from './request.ts';
import { backOff, isTemporaryStatus } from './retry.ts';

/** Options of {@link openHttpSource}. */
export interface HttpSourceOptions extends HttpOptions, AbortOptions {
  /** The file's length, if you know it. This saves one request. */
  readonly size?: number | undefined;
  /** What to do if the server ignores `Range` and sends the whole file: `skip` to the wanted part (the default), or `refuse`. */
  readonly ignoredRange?: 'skip' | 'refuse' | undefined;
}

/**
 * Opens a URL for random access. Each read is one HTTP range request, and a dropped transfer resumes where it stopped.
 * @example
 * ```js
 * import { readRange } from '@x/primitives';
 * import { openHttpSource } from '@x/primitives/http';
 *
 * const fetch = async () => new Response('hello, world', { headers: { 'content-length': '12' } });
 * const source = await openHttpSource('https://files.example/greeting.txt', { fetch });
 * console.log(new TextDecoder().decode(await readRange(source, 7, 5))); // world
 * ```
 */
export async function openHttpSource(
  url: string | URL,
  options: HttpSourceOptions = {},
): Promise<ByteSource> {
  const target = parseHttpUrl(url);
  const size = checkInteger('size', options.size ?? (await askSize(target, options)));

  async function* stream(offset: number, length: number, { signal }: AbortOptions = {}) {
    const end = offset + length;
    for (let position = offset, failures = 0; position < end; ) {
      const start = position;
      const reply = await requestRange(target, start, end, { ...options, signal: signal ?? options.signal });
      try {
        for await (const chunk of wantedPart(reply, start, end, size, options)) {
          position += chunk.length;
          yield chunk;
        }
      } catch (error) {
        const advanced = position > start;
        const dropped =
          isStowageError(error, 'NETWORK_ERROR') || (advanced && isStowageError(error, 'TIMEOUT'));
        if (advanced) failures = 0;
        if (!dropped || failures === retriesOf(options)) throw error;
        await backOff(failures++, undefined, signal);
      } finally {
        reply.cancel();
      }
    }
  }

  return {
    size,
    stream,
    read: (offset, length, readOptions) => collectBytes(stream(offset, length, readOptions)),
  };
}

async function askSize(target: URL, options: HttpSourceOptions): Promise<number> {
  // Try GET before HEAD, because signed URLs and some providers allow only GET.
  const reply = await requestRange(target, 0, 1, options, [200, 206, 416]);
  reply.cancel();
  const range = reply.headers.get('content-range');
  let stated = range === null && reply.status === 200 ? lengthOf(reply) : /\/(\d+)$/.exec(range ?? '')?.[1];
  if (stated === undefined) {
    const headers = { 'accept-encoding': 'identity' };
    const head = await openRequest(target, { method: 'HEAD', headers, signal: options.signal }, options);
    head.cancel();
    stated = head.status === 200 ? lengthOf(head) : undefined;
  }
  if (Number.isSafeInteger(Number(stated))) return Number(stated);
  throw new StowageError('BAD_REPLY', `${reply.origin} does not say how long the file is`);
}

/** The reply's `content-length`, unless the reply is compressed, because that is then not the file's length. */
function lengthOf({ headers }: OpenReply): number | undefined {
  const length = headers.get('content-length');
  const compressed = (headers.get('content-encoding') ?? 'identity') !== 'identity';
  return length === null || compressed ? undefined : Number(length);
}

async function requestRange(
  target: URL,
  start: number,
  end: number,
  options: HttpSourceOptions,
  accepted: readonly number[] = [200, 206],
): Promise<OpenReply> {
  const request = { headers: { range: `bytes=${start}-${end - 1}` }, signal: options.signal };
  for (let attempt = 0; ; attempt++) {
    const isLast = attempt === retriesOf(options);
    let reply: OpenReply | undefined;
    try {
      reply = await openRequest(target, request, options);
    } catch (error) {
      if (isLast || !isStowageError(error, 'NETWORK_ERROR')) throw error;
    }
    if (reply !== undefined) {
      if (accepted.includes(reply.status)) return reply;
      if (isLast || !isTemporaryStatus(reply.status)) throw httpError(await readReply(reply, options));
      reply.cancel();
    }
    await backOff(attempt, reply?.headers, options.signal);
  }
}

async function* wantedPart(
  reply: OpenReply,
  start: number,
  end: number,
  size: number,
  options: HttpSourceOptions,
): AsyncGenerator<Uint8Array> {
  const sent = sentRange(reply, start, end, size);
  if (options.ignoredRange === 'refuse' && (sent.start < start || sent.end > end)) {
    throw new StowageError('BAD_REPLY', `${reply.origin} ignores ranges and would send all ${size} bytes`);
  }
  let position = sent.start;
  for await (const chunk of reply.body) {
    if (position + chunk.length > sent.end) {
      throw new StowageError('BAD_REPLY', `${reply.origin} sent more than ${sent.end - sent.start} bytes`);
    }
    const part = chunk.subarray(Math.max(0, start - position), Math.max(0, end - position));
    position += chunk.length;
    if (part.length > 0) yield part;
    if (position >= end && end < sent.end) return;
  }
  if (position < sent.end) {
    const message = `${reply.origin} sent ${position - sent.start} of ${sent.end - sent.start} bytes`;
    throw new StowageError('SHORT_READ', message);
  }
}

/** Which bytes the reply holds. Greenfield's providers answer ranges with 200 and leave out the total. */
function sentRange(
  reply: OpenReply,
  start: number,
  end: number,
  size: number,
): { start: number; end: number } {
  const header = reply.headers.get('content-range');
  const length = lengthOf(reply);
  // Browsers hide Content-Range unless the server exposes it.
  if (header === null && (reply.status === 206 || length === end - start)) return { start, end };
  const [, first, last, total] = /^bytes (\d+)-(\d+)(?:\/(?:(\d+)|\*))?$/.exec(header ?? '') ?? [];
  const statedSize = header === null ? length : total;
  if (statedSize !== undefined && Number(statedSize) !== size) {
    throw new StowageError(
      'BAD_REPLY',
      `expected a file of ${size} bytes, ${reply.origin} has ${statedSize}`,
    );
  }
  if (header === null) return { start: 0, end: size };
  // A server may send a long range in parts; the caller asks for the rest.
  if (Number(first) === start && Number(last) >= start && Number(last) < end) {
    return { start, end: Number(last) + 1 };
  }
  const message = `asked ${reply.origin} for bytes ${start}-${end - 1}, got ${describeValue(header)}`;
  throw new StowageError('BAD_REPLY', message);
}
