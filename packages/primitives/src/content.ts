/** The kinds of input that every package takes. @module */
import { type ByteSource, CHUNK_SIZE, isByteSource, streamRange, toByteSource } from './byte-source.ts';
import { concatBytes, unshared } from './bytes.ts';
import { checkBytes, checkLimit, isArrayBuffer, isBytes } from './checks.ts';
import { describeValue, StowageError } from './error.ts';
import { readStream } from './streams.ts';
import { encodeUtf8 } from './text.ts';
import { type AbortOptions, throwIfAborted, type WorkOptions, yieldToEventLoop } from './work.ts';

/**
 * Any input of bytes. A string stands for its UTF-8 encoding, a Response for its body, and an InputFile for
 * its content. A Node stream is an async iterable.
 */
export type Content =
  | Uint8Array
  | ArrayBuffer
  | string
  | Blob
  | Response
  | InputFile
  | ByteSource
  | ReadableStream<Uint8Array>
  | Iterable<Uint8Array>
  | AsyncIterable<Uint8Array>;

/** A named file: what `listFiles` gives and every writer takes. Writers take a DOM `File` too. */
export interface InputFile {
  /** A path has `/` between its parts. */
  readonly name: string;
  readonly content: Content;
  /** The length that the content must have. It catches a stream that ends early without an error. */
  readonly size?: number | undefined;
  /** A media type, such as `text/html`. Formats that have no place for it leave it out. */
  readonly contentType?: string | undefined;
}

/** Gives a DOM `File` the shape of an {@link InputFile}. Anything else is returned as it is. */
export function toInputFile<T>(file: T | File): T | InputFile {
  if (!(file instanceof Blob)) return file;
  // A browser's folder picker puts the path in `webkitRelativePath`.
  const name = file.webkitRelativePath || file.name;
  return { name, content: file, size: file.size, contentType: file.type || undefined };
}

/** Whether `content` is a named file. A DOM `File` is one only after {@link toInputFile}. */
export function isInputFile(content: Content): content is InputFile {
  if (typeof content !== 'object' || content === null || !('content' in content)) return false;
  return !isByteSource(content) && !(Symbol.asyncIterator in content);
}

/**
 * For a writer that needs a size or two passes. It takes the content out of an InputFile, and downloads a
 * Response into a Blob, because a Response's stated length may be that of its compressed form.
 */
export async function bufferResponse(
  content: Content,
  options: AbortOptions = {},
): Promise<Exclude<Content, InputFile | Response | ArrayBuffer>> {
  if (isInputFile(content)) return bufferResponse(content.content, options);
  if (isArrayBuffer(content)) return new Uint8Array(content);
  return isResponse(content) ? collectBlob(chunksOf(content, options)) : content;
}

/** Small Blobs are joined without a copy, so the bytes are in memory only once. */
export async function collectBlob(chunks: AsyncIterable<Uint8Array>): Promise<Blob> {
  const parts: Blob[] = [];
  for await (const chunk of chunks) parts.push(new Blob([unshared(chunk)]));
  return new Blob(parts);
}

/** Whether `content` is certain to give its bytes again. An iterable says so with `isRereadable: true`. */
export function isRereadable(content: Content): boolean {
  if (isInputFile(content)) return isRereadable(content.content);
  if (typeof content === 'string' || Array.isArray(content) || sizeOf(content) !== undefined) return true;
  return (content as { isRereadable?: unknown } | undefined)?.isRereadable === true;
}

/** Returns the length of `content` in bytes, or `undefined` if only reading it would tell. */
export function sizeOf(content: Content): number | undefined {
  if (typeof content === 'string') return encodeUtf8(content).length;
  if (isBytes(content) || isArrayBuffer(content)) return content.byteLength;
  if (isInputFile(content)) return content.size ?? sizeOf(content.content);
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
  if (isInputFile(content) && done !== (total ?? done)) {
    const message = `expected ${total} bytes for ${describeValue(content.name)}, got ${done}`;
    throw new StowageError('SOURCE_CHANGED', message);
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
  if (isInputFile(content)) return readAtOnce(content.content) ?? chunksOf(content.content, { signal });
  const whole = readAtOnce(content);
  if (whole !== undefined) return whole;
  if (isArrayBuffer(content)) return [new Uint8Array(content)];
  if (isResponse(content)) return produce(bodyOf(content), signal);
  if (content instanceof Blob || isByteSource(content)) {
    return streamRange(toByteSource(content), 0, content.size, { signal });
  }
  if (typeof content === 'object' && content !== null) {
    if ('getReader' in content || Symbol.asyncIterator in content) return readStream(content, signal);
    if (Symbol.iterator in content) return content;
  }
  throw new StowageError(
    'INVALID_ARGUMENT',
    `content must be bytes, a string, a Blob, a Response, a ByteSource, a stream or an iterable, got ${describeValue(content)}`,
  );
}

/** A small listed file gives all of its bytes in one call, which is much quicker than iterating over it. */
function readAtOnce(content: Content): [Uint8Array] | undefined {
  const bytes = (content as { readIfSmall?(): Uint8Array | undefined } | undefined)?.readIfSmall?.();
  return bytes && [bytes];
}

/** Goes by the type tag, because merely naming `Response` makes Node load its whole HTTP client. */
function isResponse(content: Content): content is Response {
  return Object.prototype.toString.call(content) === '[object Response]';
}

/** An error page must not be stored in place of the file. */
function bodyOf({ ok, status, body, bodyUsed }: Response): Exclude<Content, string> {
  if (bodyUsed) throw new StowageError('INVALID_ARGUMENT', 'the Response has been read already');
  if (ok) return body ?? [];
  throw new StowageError('HTTP_ERROR', `the Response has status ${status}`, { details: { status } });
}
