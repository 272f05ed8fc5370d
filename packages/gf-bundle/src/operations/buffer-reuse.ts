/** Reading into reused buffers. Allocating one for each chunk would slow verification down noticeably. @module */
import { type AbortOptions, type ByteSource, chunksOf, type RandomAccess, toByteSource } from '@x/primitives';

export interface ReusingSource extends ByteSource {
  /** Like `stream`, but each chunk is valid only until the next one is asked for. */
  streamReusing(offset: number, length: number, options?: AbortOptions): AsyncIterable<Uint8Array>;
}

export function sourceOf(input: RandomAccess): ByteSource | ReusingSource {
  const source = toByteSource(input);
  if (!(input instanceof Uint8Array)) return source;
  return { ...source, streamReusing: (offset, length) => chunksOf(input.subarray(offset, offset + length)) };
}

/** Makes `stream` reuse buffers where the source can. Only for a reader that keeps no chunk. */
export function withReusedBuffers(source: ByteSource | ReusingSource): ByteSource {
  return 'streamReusing' in source
    ? { size: source.size, read: source.read, stream: source.streamReusing }
    : source;
}
