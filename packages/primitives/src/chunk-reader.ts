import { concatBytes } from './bytes.ts';

/** Takes bytes from a stream of chunks in pieces of any length, and can put back those that were not used. */
export class ChunkReader {
  /** How many bytes have been taken and not put back. */
  offset = 0;
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #endsEarly: (size: number) => Error;
  #head: Uint8Array = new Uint8Array(0);

  /** @param endsEarly makes the error for a stream that has only `size` bytes, when more are asked for. */
  constructor(chunks: AsyncIterable<Uint8Array>, endsEarly: (size: number) => Error) {
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#endsEarly = endsEarly;
  }

  async isAtEnd(): Promise<boolean> {
    while (this.#head.length === 0) {
      const next = await this.#chunks.next();
      if (next.done) return true;
      this.#head = next.value;
    }
    return false;
  }

  /** Takes from one to `most` bytes, as a view that is valid until the next call. */
  async takeSome(most: number): Promise<Uint8Array> {
    if (await this.isAtEnd()) throw this.#endsEarly(this.offset);
    const taken = this.#head.subarray(0, most);
    this.#head = this.#head.subarray(taken.length);
    this.offset += taken.length;
    return taken;
  }

  /** Takes exactly `length` bytes, as a copy. Check the length first, because that much is allocated. */
  async take(length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; ) {
      const part = await this.takeSome(length - filled);
      bytes.set(part, filled);
      filled += part.length;
    }
    return bytes;
  }

  putBack(bytes: Uint8Array): void {
    this.#head = concatBytes([bytes, this.#head]);
    this.offset -= bytes.length;
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}
