/** Writing a deal or a piece to a sink, with as little copying as the sink allows. @module */
import { type AbortOptions, type Sink, throwIfAborted, withSink } from '@x/primitives';
import type { BytesPolicy } from './pool/pipeline.ts';

/** The option that lets a writer reuse its output buffers. */
export interface BufferOptions {
  /**
   * Says that a function sink has finished with each chunk once it returns, or once its promise settles,
   * so the chunk's memory can be used again. That is faster. It is safe for the sink of `writeFileAtomic`.
   */
  readonly reuseBuffers?: boolean | undefined;
}

export interface Output {
  readonly bytesPolicy: BytesPolicy;
  write(bytes: Uint8Array): Promise<void>;
  /** Calls `onWritten` with the length of each part. */
  writeZeros(length: number, signal: AbortSignal, onWritten: (length: number) => void): Promise<void>;
}

/** A long run of zeros is written in parts of this size, between which progress is reported. */
const ZEROS_AT_ONCE = 2 ** 24;

/** Like `withSink`, for the writers that hash what they write. */
export function withOutput<T>(
  sink: Sink,
  options: AbortOptions & BufferOptions,
  use: (output: Output) => Promise<T>,
): Promise<T> {
  // A stream holds on to chunks after it has accepted them.
  const isReused = options.reuseBuffers === true && typeof sink === 'function';
  return withSink(sink, options, (write) =>
    use({
      bytesPolicy: isReused ? 'reused' : 'kept',
      write,
      async writeZeros(length, signal, onWritten) {
        for (let left = length; left > 0; ) {
          throwIfAborted(signal);
          const part = Math.min(left, ZEROS_AT_ONCE);
          await write.writeZeros(part);
          left -= part;
          onWritten(part);
        }
      },
    }),
  );
}
