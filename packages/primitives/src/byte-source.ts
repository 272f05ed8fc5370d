/** Random access to bytes, wherever they are. @module */
import { unshared } from './bytes.ts';
import { checkInteger, isArrayBuffer, isBytes } from './checks.ts';
import { describeValue, StowageError } from './error.ts';
import { isNodeStream, readStream } from './streams.ts';
import { type AbortOptions, mapConcurrent, throwIfAborted, untilAborted, yieldToEventLoop } from './work.ts';

export const CHUNK_SIZE: number = 2 ** 20;

/**
 * Random access to bytes, such as a file or a URL. You can implement it for your own storage.
 * Read from one through {@link readRange} or {@link streamRange}, which check the bounds and the length returned.
 */
export interface ByteSource {
  readonly size: number;
  /** The file's name, without its folders, if it has one. */
  readonly name?: string | undefined;
  /** Returns `length` bytes that the caller may keep. */
  read(offset: number, length: number, options?: AbortOptions): Promise<Uint8Array>;
  /** Optional. Streams a range, for sources where one long request costs less than many short ones. */
  stream?(offset: number, length: number, options?: AbortOptions): AsyncIterable<Uint8Array>;
}

/** Any input that allows random access. */
export type RandomAccess = ByteSource | Uint8Array | ArrayBuffer | Blob;

export function isByteSource(value: unknown): value is ByteSource {
  const source = value as Partial<ByteSource> | null | undefined;
  // A Node stream has a `read` too, and some, such as a tar entry, have a `size`.
  return typeof source?.read === 'function' && typeof source.size === 'number' && !isNodeStream(value);
}

/**
 * Makes a {@link ByteSource} of bytes or a Blob. A ByteSource is returned as it is.
 * @example
 * ```js
 * import { toByteSource } from '@x/primitives';
 *
 * console.log(toByteSource(new Blob(['hello'])).size); // 5
 * ```
 */
export function toByteSource(input: RandomAccess): ByteSource {
  if (isArrayBuffer(input)) return toByteSource(new Uint8Array(input));
  if (isBytes(input)) {
    return {
      size: input.length,
      read: async (offset, length) => new Uint8Array(input.subarray(offset, offset + length)),
    };
  }
  if (input instanceof Blob) {
    return {
      size: input.size,
      name: (input as File).name,
      read: (offset, length) => readBlob(input.slice(offset, offset + length)),
    };
  }
  if (isByteSource(input)) return input;
  const found = isNodeStream(input) ? 'a stream, which cannot be read at random' : describeValue(input);
  throw new StowageError(
    'INVALID_ARGUMENT',
    `the source must be bytes, a Blob or a ByteSource, got ${found}`,
  );
}

async function readBlob(blob: Blob): Promise<Uint8Array> {
  try {
    return new Uint8Array(await blob.arrayBuffer());
  } catch (cause) {
    throw new StowageError('IO_ERROR', 'cannot read the Blob; its file may have changed', { cause });
  }
}

/**
 * Reads `length` bytes at `offset`.
 * @throws {StowageError} `TRUNCATED` for a range past the end; `SHORT_READ` if the source returns another length.
 * @example
 * ```js
 * import { readRange, toByteSource } from '@x/primitives';
 *
 * const bytes = await readRange(toByteSource(new Blob(['hello, world'])), 7, 5);
 * console.log(new TextDecoder().decode(bytes)); // world
 * ```
 */
export async function readRange(
  source: ByteSource,
  offset: number,
  length: number,
  options: AbortOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  checkRange(source, offset, length);
  throwIfAborted(options.signal);
  if (length === 0) return new Uint8Array(0);
  const bytes = await untilAborted(Promise.resolve(source.read(offset, length, options)), options.signal);
  checkCount(offset, length, bytes.length);
  await yieldToEventLoop(options.signal);
  return unshared(bytes);
}

/**
 * Like {@link readRange}, but yields the range in chunks, so that memory use does not grow with its length.
 * @example
 * ```js
 * import { collectBytes, streamRange, toByteSource } from '@x/primitives';
 *
 * const chunks = streamRange(toByteSource(new Uint8Array(5000)), 1000, 3000);
 * console.log((await collectBytes(chunks)).length); // 3000
 * ```
 */
export async function* streamRange(
  source: ByteSource,
  offset: number,
  length: number,
  options: AbortOptions = {},
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  checkRange(source, offset, length);
  if (length === 0) return;
  const end = offset + length;
  const stream = source.stream?.(offset, length, options);
  // Two reads at once, so that the next one overlaps the consumer's work.
  const chunks = stream
    ? readStream(stream, options.signal)
    : mapConcurrent(chunkStarts(offset, end), 2, (start) =>
        readRange(source, start, Math.min(CHUNK_SIZE, end - start), options),
      );
  let count = 0;
  for await (const chunk of chunks) {
    await yieldToEventLoop(options.signal);
    count += chunk.length;
    if (count > length) break;
    yield unshared(chunk);
  }
  checkCount(offset, length, count);
}

function* chunkStarts(start: number, end: number): Generator<number> {
  for (let at = start; at < end; at += CHUNK_SIZE) yield at;
}

function checkRange(source: ByteSource, offset: number, length: number): void {
  if (checkInteger('offset', offset) + checkInteger('length', length) <= source.size) return;
  throw new StowageError(
    'TRUNCATED',
    `expected ${length} bytes at offset ${offset}, but the source ends at ${source.size}`,
  );
}

function checkCount(offset: number, expected: number, found: number): void {
  if (found === expected) return;
  throw new StowageError('SHORT_READ', `expected ${expected} bytes at offset ${offset}, got ${found}`);
}
