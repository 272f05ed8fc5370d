import { type AbortOptions, type Content, chunksOf, StowageError } from '@x/primitives';

/** Reads content in pieces of a chosen length, and checks that it has the size that was quoted. */
export class ContentReader {
  readonly #chunks: AsyncGenerator<Uint8Array>;
  readonly #size: number;
  /** Chunks that were read from the content, and not yet returned by `take`. */
  #held: Uint8Array[] = [];
  #offset = 0;

  constructor(content: Content, size: number, { signal }: AbortOptions) {
    this.#chunks = chunksOf(content, { signal });
    this.#size = size;
  }

  /** @throws {StowageError} `SIZE_MISMATCH`, at the latest before the last piece is returned. */
  async take(length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; ) {
      const chunk = await this.#next();
      if (chunk === undefined) throw this.#mismatch(`ends after ${this.#offset + filled}`);
      const used = Math.min(chunk.length, length - filled);
      bytes.set(chunk.subarray(0, used), filled);
      if (used < chunk.length) this.#held.unshift(chunk.subarray(used));
      filled += used;
    }
    this.#offset += length;
    if (this.#offset === this.#size && (await this.#next()) !== undefined) throw this.#mismatch('has more');
    return bytes;
  }

  /** Gives back the end of the last piece, so that the next `take` starts with it. */
  putBack(bytes: Uint8Array): void {
    if (bytes.length > 0) this.#held.unshift(bytes);
    this.#offset -= bytes.length;
  }

  async close(): Promise<void> {
    await this.#chunks.return(undefined);
  }

  async #next(): Promise<Uint8Array | undefined> {
    return this.#held.shift() ?? (await this.#chunks.next()).value;
  }

  #mismatch(found: string): StowageError {
    return new StowageError('SIZE_MISMATCH', `the content should have ${this.#size} bytes, but ${found}`);
  }
}
