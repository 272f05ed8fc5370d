/** Turns chunks of any length into chunks as long as its buffer. Each is valid until the next is asked for. */
export class Rechunker {
  readonly #buffer: Uint8Array;
  #filled = 0;

  constructor(buffer: Uint8Array) {
    this.#buffer = buffer;
  }

  /** Yields the chunks of a whole stream. Only the last can be shorter. */
  async *cut(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) yield* this.add(chunk);
    yield* this.flush();
  }

  /** Yields each chunk that these bytes complete. */
  *add(bytes: Uint8Array): Generator<Uint8Array> {
    const buffer = this.#buffer;
    if (this.#filled === 0 && bytes.length === buffer.length) return yield bytes;
    for (let start = 0; start < bytes.length; ) {
      const room = buffer.length - this.#filled;
      // Making a view of a very small array is slow.
      const part = start === 0 && bytes.length <= room ? bytes : bytes.subarray(start, start + room);
      buffer.set(part, this.#filled);
      start += part.length;
      this.#filled = (this.#filled + part.length) % buffer.length;
      if (this.#filled === 0) yield buffer;
    }
  }

  /** Yields the bytes that do not fill a chunk yet, if there are any. */
  *flush(): Generator<Uint8Array> {
    const rest = this.#buffer.subarray(0, this.#filled);
    this.#filled = 0;
    if (rest.length > 0) yield rest;
  }
}
