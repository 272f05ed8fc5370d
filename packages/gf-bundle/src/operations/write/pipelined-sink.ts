/** Overlaps writing to a sink with reading and hashing. @module */
import { type ByteSink, throwIfAborted, type WorkOptions } from '@x/primitives';
import type { ChecksumHasher } from '../../hashing/checksum-hasher.ts';

/** Runs one chunk ahead, so that the sink works on a chunk while the next is read and hashed. */
export class PipelinedSink {
  readonly #sink: ByteSink;
  readonly #checksums: ChecksumHasher | undefined;
  readonly #options: WorkOptions;
  #pending: unknown;

  constructor(sink: ByteSink, checksums: ChecksumHasher | undefined, options: WorkOptions) {
    this.#sink = sink;
    this.#checksums = checksums;
    this.#options = options;
  }

  /** Returns once the sink has been handed the chunk. */
  async write(chunk: Uint8Array): Promise<void> {
    this.#checksums?.update(chunk);
    await this.#pending;
    throwIfAborted(this.#options.signal);
    const pending = Promise.resolve(this.#sink(chunk));
    // A failure is thrown at the next call; until then it must not count as unhandled.
    pending.catch(() => {});
    this.#pending = pending;
  }

  async drain(): Promise<void> {
    await this.#pending;
  }
}
