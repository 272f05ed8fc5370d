/**
 * Content that can be read more than once. Every block holds the chain ID, which comes from the hash of
 * all the data, so no store can be made in one pass.
 * @module
 */
import {
  type BackendOptions,
  type ByteSource,
  type Content,
  checkInteger,
  checkLimit,
  chunksOf,
  encodeUtf8,
  equalBytes,
  StowageError,
  sha256,
  sizeOf,
  type WorkOptions,
} from '@x/primitives';
import { hashData, hashingFor } from '../../hashing/hashes.ts';
import { checkSize, type SizeOptions } from '../limits.ts';

export interface SourceOptions extends WorkOptions, BackendOptions, SizeOptions {
  /** How much of a stream, which can be read only once, may be held in memory. Default: 1 GiB. */
  readonly maxBufferSize?: number | undefined;
}

export interface StoreSource {
  readonly size: number;
  readonly dataHash: Uint8Array;
  /** Reads the content again. @throws {StowageError} `SOURCE_CHANGED` at the end, if the bytes differ. */
  chunks(): AsyncIterable<Uint8Array>;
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
  const { signal, onProgress } = options;
  const given = typeof input === 'string' ? encodeUtf8(input, 'the content') : input;
  const { content, size } = await makeRepeatable(given, options);
  checkSize('the size of the content', size, options);
  if (size === 0)
    throw new StowageError('EMPTY_CONTENT', 'a data store cannot be empty: readers refuse a size of 0');

  const total = passes * size;
  let done = 0;
  async function* pass(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunksOf(content, { signal })) {
      yield chunk;
      done += chunk.length;
      if (done <= total) onProgress?.({ done, total });
    }
  }

  const dataHash = await hashData(pass(), options);

  async function* checkedPass(): AsyncGenerator<Uint8Array> {
    const hasher = hashingFor(options).createSha256();
    for await (const chunk of pass()) {
      hasher.update(chunk);
      yield chunk;
    }
    if (!equalBytes(sha256(hasher.digest()), dataHash)) throw sourceChanged();
  }

  // A file or a server can change between passes. A Blob cannot, and only the caller can change bytes in memory.
  const mayChange = typeof (content as Partial<ByteSource>).read === 'function';
  return { size, dataHash, chunks: mayChange ? checkedPass : pass };
}

export function sourceChanged(): StowageError {
  return new StowageError('SOURCE_CHANGED', 'the content changed between two passes over it');
}

async function makeRepeatable(
  content: Content,
  options: SourceOptions,
): Promise<{ content: Content; size: number }> {
  const known = sizeOf(content);
  if (known !== undefined) return { content, size: known };
  const limit = checkInteger('maxBufferSize', options.maxBufferSize ?? 2 ** 30);
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunksOf(content, { signal: options.signal })) {
    size += chunk.length;
    checkSize('the size read so far', size, options);
    checkLimit('the part of a stream held in memory', size, limit, 'maxBufferSize');
    parts.push(new Uint8Array(chunk));
  }
  return { content: parts, size };
}
