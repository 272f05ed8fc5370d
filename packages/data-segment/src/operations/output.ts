/** Writing a deal or a piece to a sink, with as little copying as the sink allows. @module */
import { type Sink, type SinkWriter, throwIfAborted } from '@x/primitives';
import { type HashOptions, Pipeline } from './pool/pipeline.ts';

/** The option that lets a writer reuse its output buffers. */
export interface BufferOptions {
  /**
   * Says that a function sink has finished with each chunk once it returns, or once its promise settles,
   * so the chunk's memory can be used again. That is faster. It is safe for the sink of `writeFileAtomic`.
   */
  readonly reuseBuffers?: boolean | undefined;
}

/** A long run of zeros is written in parts of this size, between which progress is reported. */
const ZEROS_AT_ONCE = 2 ** 24;

/** A pipeline whose handlers write what it has hashed. What they write counts as progress. */
export class OutputPipeline extends Pipeline {
  readonly #writer: SinkWriter;

  /** @param writer what `withSink` gave for `sink`. */
  constructor(sink: Sink, writer: SinkWriter, total: number, options: HashOptions & BufferOptions) {
    // A stream holds on to chunks after it has accepted them.
    super(total, options, options.reuseBuffers === true && typeof sink === 'function' ? 'reused' : 'kept');
    this.#writer = writer;
  }

  async write(bytes: Uint8Array): Promise<void> {
    // Read first, because the sink may transfer the bytes to another thread.
    const { length } = bytes;
    await this.#writer(bytes);
    this.advance(length);
  }

  async writeZerosUntil(end: number): Promise<void> {
    while (this.done < end) {
      throwIfAborted(this.signal);
      const length = Math.min(end - this.done, ZEROS_AT_ONCE);
      await this.#writer.writeZeros(length);
      this.advance(length);
    }
  }
}
