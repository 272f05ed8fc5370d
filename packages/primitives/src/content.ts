/** The kinds of input that every package takes. @module */
import { type ByteSource, CHUNK_SIZE, isByteSource, streamRange, toByteSource } from './byte-source.ts';
import { concatBytes, unshared } from './bytes.ts';
import { checkBytes, checkLimit, isBytes } from './checks.ts';
import { describeValue, StowageError } from './error.ts';
import { readStream } from './streams.ts';
import { encodeUtf8 } from './text.ts';
import { type AbortOptions, throwIfAborted, type WorkOptions, yieldToEventLoop } from './work.ts';

/** Any input of bytes. A string stands for its UTF-8 encoding, and a Node stream is an async iterable. */
export type Content =
  | Uint8Array
  | string
  | Blob
  | ByteSource
  | ReadableStream<Uint8Array>
  | Iterable<Uint8Array>
  | AsyncIterable<Uint8Array>;

/** Returns the length of `content` in bytes, or `undefined` if only reading it would tell. */
export function sizeOf(content: Content): number | undefined {
  if (typeof content === 'string') return encodeUtf8(content).length;
  if (isBytes(content)) return content.length;
  return content instanceof Blob || isByteSource(content) ? content.size : undefined;
}

/**
 * Yields `content` in non-empty chunks of at most 1 MiB. The content may reuse a chunk's buffer for the next
 * chunk, so copy any bytes that you keep.
 * @example
 * ```js
 * import { chunksOf } from '@x/primitives';
 *
 * for await (const chunk of chunksOf(new Blob(['hello']))) {
 *   console.log(chunk.length); // 5
 * }
 * ```
 */
export async function* chunksOf(
  content: Content,
  options: WorkOptions = {},
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const { signal, onProgress } = options;
  const bytes = typeof content === 'string' ? encodeUtf8(content, 'the content') : content;
  const total = sizeOf(bytes);
  let done = 0;
  throwIfAborted(signal);
  for await (const chunk of produce(bytes, signal)) {
    if (checkBytes('each chunk', chunk).length === 0) await yieldToEventLoop(signal);
    for (let start = 0; start < chunk.length; start += CHUNK_SIZE) {
      const part = chunk.subarray(start, start + CHUNK_SIZE);
      yield unshared(part);
      done += part.length;
      onProgress?.({ done, total });
      await yieldToEventLoop(signal);
    }
  }
}

/**
 * Reads all of `content` into one array.
 * @throws {StowageError} `LIMIT_EXCEEDED` past `maxSize`, which is 2 GiB by default.
 * @example
 * ```js
 * import { collectBytes } from '@x/primitives';
 *
 * console.log((await collectBytes(new Blob(['hello']).stream())).length); // 5
 * ```
 */
export async function collectBytes(
  content: Content,
  options: AbortOptions & { readonly maxSize?: number | undefined } = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const { maxSize = 2 ** 31, signal } = options;
  checkLimit('the size of the content', sizeOf(content) ?? 0, maxSize);
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunksOf(content, { signal })) {
    size += chunk.length;
    if (size > maxSize) {
      // The rest was not read, so the true size is unknown.
      const message = `the content is longer than the limit of ${maxSize} bytes`;
      throw new StowageError('LIMIT_EXCEEDED', message, { details: { limit: maxSize } });
    }
    parts.push(new Uint8Array(chunk));
  }
  return concatBytes(parts);
}

function produce(
  content: Exclude<Content, string>,
  signal: AbortSignal | undefined,
): Iterable<Uint8Array> | AsyncIterable<Uint8Array> {
  if (isBytes(content)) return [content];
  if (content instanceof Blob || isByteSource(content)) {
    return streamRange(toByteSource(content), 0, content.size, { signal });
  }
  if (typeof content === 'object' && content !== null) {
    if ('getReader' in content || Symbol.asyncIterator in content) return readStream(content, signal);
    if (Symbol.iterator in content) return content;
  }
  throw new StowageError(
    'INVALID_ARGUMENT',
    `content must be bytes, a string, a Blob, a ByteSource, a stream or an iterable, got ${describeValue(content)}`,
  );
}
