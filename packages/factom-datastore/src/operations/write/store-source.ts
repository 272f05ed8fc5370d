/**
 * Content that can be read more than once. Every block holds the chain ID, which comes from the hash of
 * all the data, so no store can be made in one pass.
 * @module
 */
import {
  type BackendOptions,
  type Content,
  checkInteger,
  checkLimit,
  chunksOf,
  encodeUtf8,
  equalBytes,
  type Hasher,
  isRereadable,
  StowageError,
  sha256,
  sizeOf,
  type WorkOptions,
} from '@x/primitives';
import { hashData, pickHashing } from '../../hashing/hashes.ts';
import { checkSize, type SizeOptions } from '../limits.ts';

export interface SourceOptions extends WorkOptions, BackendOptions, SizeOptions {
  /** How much of a stream, which can be read only once, may be held in memory. Default: 1 GiB. */
  readonly maxBufferSize?: number | undefined;
}

export interface StoreSource {
  readonly content: Content;
  readonly size: number;
  readonly dataHash: Uint8Array;
  /** Reads the content again. @throws {StowageError} `SOURCE_CHANGED` at the end, if the bytes differ. */
  chunks(signal: AbortSignal | undefined): AsyncIterable<Uint8Array>;
}

/**
 * Makes the first pass, for the hash.
 * @param passes how many passes `onProgress` is to cover, this one included.
 */
export async function openSource(
  input: Content,
  passes: number,
  options: SourceOptions,
): Promise<StoreSource> {
  const given = typeof input === 'string' ? encodeUtf8(input, 'the content') : input;
  const [content, size] = await makeRepeatable(given, options);
  checkSize('the size of the content', size, options);
  if (size === 0)
    throw new StowageError('EMPTY_CONTENT', 'a data store cannot be empty: readers refuse a size of 0');

  const total = passes * size;
  let done = 0;
  async function* pass(signal: AbortSignal | undefined, hasher?: Hasher): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunksOf(content, { signal })) {
      hasher?.update(chunk);
      yield chunk;
      done += chunk.length;
      if (done <= total) options.onProgress?.({ done, total });
    }
    if (hasher && !equalBytes(sha256(hasher.digest()), dataHash)) throw sourceChanged();
  }

  const dataHash = await hashData(pass(options.signal), options);
  // A file or a server can change between passes. A Blob cannot, and only the caller can change bytes in memory.
  const isFixed = content instanceof Blob || content instanceof Uint8Array || Array.isArray(content);
  const { createSha256 } = pickHashing(options.backend);
  return { content, size, dataHash, chunks: (signal) => pass(signal, isFixed ? undefined : createSha256()) };
}

export function sourceChanged(): StowageError {
  return new StowageError('SOURCE_CHANGED', 'the content changed between two passes over it');
}

/** Returns content that can be read again, and its size. */
async function makeRepeatable(content: Content, options: SourceOptions): Promise<[Content, number]> {
  const known = sizeOf(content);
  if (known !== undefined && isRereadable(content)) return [content, known];
  const limit = checkInteger('maxBufferSize', options.maxBufferSize ?? 2 ** 30);
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunksOf(content, { signal: options.signal })) {
    size += chunk.length;
    checkSize('the size read so far', size, options);
    checkLimit('the part of a stream held in memory', size, limit, 'maxBufferSize');
    parts.push(new Uint8Array(chunk));
  }
  return [parts, size];
}
