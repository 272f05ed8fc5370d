/** Reading without a new buffer for each chunk, which costs a good part of what hashing it does. @module */
import { type AbortOptions, type ByteSource, chunksOf, type RandomAccess, toByteSource } from '@x/primitives';

export interface LendingSource extends ByteSource {
  /** Like `stream`, but each chunk is valid only until the next one is asked for. */
  lend(offset: number, length: number, options?: AbortOptions): AsyncIterable<Uint8Array>;
}

export function sourceOf(input: RandomAccess): ByteSource | LendingSource {
  const source = toByteSource(input);
  if (!(input instanceof Uint8Array)) return source;
  return { ...source, lend: (offset, length) => chunksOf(input.subarray(offset, offset + length)) };
}

/** For a reader that keeps no chunk. */
export function borrowFrom(source: ByteSource | LendingSource): ByteSource {
  return 'lend' in source ? { size: source.size, read: source.read, stream: source.lend } : source;
}
