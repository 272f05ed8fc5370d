/** A {@link ByteSource} over HTTP ranges. @module */
import { type ByteSource, streamRange } from '../byte-source.ts';
import { checkInteger } from '../checks.ts';
import { collectBytes } from '../content.ts';
import { describeValue, StowageError } from '../error.ts';
import { type AbortOptions, untilAborted } from '../work.ts';
import { type DownloadOptions, downloadLimitOf, downloadOnce } from './download.ts';
import { type HttpOptions, type OpenReply, openRequest, parseHttpUrl } from './exchange.ts';
import { httpError, readReply } from './request.ts';
import { isTemporaryFailure, retryRequest } from './retry.ts';

/** Options of {@link openHttpSource}. */
export interface HttpSourceOptions extends HttpOptions, DownloadOptions, AbortOptions {
  /** The file's length, if you know it. This saves one request. */
  readonly size?: number | undefined;
  /**
   * What to do if the server ignores `Range` and sends the whole file: `download` it once and keep it, `skip` to
   * the wanted part in each reply, or `refuse`. Default: `download`, or `skip` for a file that is too large to keep.
   */
  readonly ignoredRange?: 'download' | 'skip' | 'refuse' | undefined;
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
  const probe = options.size === undefined ? await askSize(target, options) : undefined;
  const size = checkInteger('size', options.size ?? (probe?.size as number));
  const isTooLarge = size > downloadLimitOf(options) && options.maxDownloadSize === undefined;
  const { ignoredRange = isTooLarge ? 'skip' : 'download' } = options;
  let mustDownload = ignoredRange === 'download' && probe?.ignoresRanges === true;
  let download: Promise<ByteSource> | undefined;

  async function* stream(offset: number, length: number, { signal = options.signal }: AbortOptions = {}) {
    const end = offset + length;
    let position = offset;
    while (position < end && !mustDownload) {
      const start = position;
      const part = await retryRequest(() => openPart(start, end, signal), { ...options, signal });
      try {
        for (let next = part.first; !next.done; next = await part.rest.next()) {
          position += next.value.length;
          yield next.value;
        }
      } catch (error) {
        // The transfer made progress before it broke, so resuming it does not count as a retry.
        if (!isTemporaryFailure(error) || options.retries === 0) throw error;
      } finally {
        part.cancel();
      }
    }
    if (position === end) return;
    // Other reads share the download, so this read's signal does not stop it.
    download ??= downloadOnce(target, { ...options, size }).catch((error) => {
      download = undefined;
      throw error;
    });
    yield* streamRange(await untilAborted(download, signal), position, end - position, { signal });
  }

  /** Requests a range, and waits for its first bytes. */
  async function openPart(start: number, end: number, signal: AbortSignal | undefined) {
    const reply = await requestRange(target, start, end, { ...options, signal });
    try {
      const sent = sentRange(reply, start, end, size);
      const isIgnored = sent.start < start || sent.end > end;
      if (isIgnored && ignoredRange === 'refuse') {
        throw new StowageError(
          'BAD_REPLY',
          `${reply.origin} ignores ranges and would send all ${size} bytes`,
        );
      }
      if (isIgnored && ignoredRange === 'download') mustDownload = true;
      const rest = wantedPart(reply, sent, start, end);
      return {
        first: await (mustDownload ? rest.return(undefined) : rest.next()),
        rest,
        cancel: reply.cancel,
      };
    } catch (error) {
      reply.cancel();
      throw error;
    }
  }

  return {
    size,
    name: target.pathname.split('/').at(-1),
    stream,
    read: (offset, length, readOptions) => collectBytes(stream(offset, length, readOptions)),
  };
}

async function askSize(
  target: URL,
  options: HttpSourceOptions,
): Promise<{ size: number; ignoresRanges: boolean }> {
  // Try GET before HEAD, because signed URLs and some providers allow only GET.
  const reply = await retryRequest(() => requestRange(target, 0, 1, options, [200, 206, 416]), options);
  reply.cancel();
  const range = reply.headers.get('content-range');
  const ignoresRanges = range === null && reply.status === 200;
  let stated = ignoresRanges ? lengthOf(reply) : /\/(\d+)$/.exec(range ?? '')?.[1];
  if (stated === undefined) {
    const headers = { 'accept-encoding': 'identity' };
    const head = await openRequest(target, { method: 'HEAD', headers, signal: options.signal }, options);
    head.cancel();
    stated = head.status === 200 ? lengthOf(head) : undefined;
  }
  if (Number.isSafeInteger(Number(stated))) return { size: Number(stated), ignoresRanges };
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
  const reply = await openRequest(target, request, options);
  if (accepted.includes(reply.status)) return reply;
  throw httpError(await readReply(reply, options));
}

async function* wantedPart(
  reply: OpenReply,
  sent: { start: number; end: number },
  start: number,
  end: number,
): AsyncGenerator<Uint8Array> {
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
