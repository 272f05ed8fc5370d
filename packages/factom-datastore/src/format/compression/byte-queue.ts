import { concatBytes, StowageError } from '@x/primitives';

export function badStream(problem: string, cause?: unknown): StowageError {
  return new StowageError('INVALID_COMPRESSION', `the compressed data ${problem}`, { cause });
}

/** Lets a parser pull from a stream of chunks, and put back bytes that it did not use. */
export class ByteQueue {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #head: Uint8Array = new Uint8Array(0);

  constructor(chunks: AsyncIterator<Uint8Array>) {
    this.#chunks = chunks;
  }

  async isEmpty(): Promise<boolean> {
    while (this.#head.length === 0) {
      const next = await this.#chunks.next();
      if (next.done) return true;
      this.#head = next.value;
    }
    return false;
  }

  /** Takes at least one byte, and at most `most`. */
  async takeSome(most: number): Promise<Uint8Array> {
    if (await this.isEmpty()) throw badStream('ends too early');
    const taken = this.#head.subarray(0, most);
    this.#head = this.#head.subarray(taken.length);
    return taken;
  }

  async take(length: number): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    for (let left = length; left > 0; ) {
      const part = await this.takeSome(left);
      parts.push(part);
      left -= part.length;
    }
    return concatBytes(parts);
  }

  putBack(bytes: Uint8Array): void {
    this.#head = concatBytes([bytes, this.#head]);
  }
}
