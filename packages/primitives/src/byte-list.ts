/** Gathers many short records in one buffer, because an array for each would take several times the memory. */
export class ByteList {
  #buffer = new Uint8Array(1024);
  #length = 0;

  /** Adds a copy of `record` at the end. */
  push(record: Uint8Array): void {
    if (this.#length + record.length > this.#buffer.length) {
      const larger = new Uint8Array(2 * (this.#length + record.length));
      larger.set(this.#buffer);
      this.#buffer = larger;
    }
    this.#buffer.set(record, this.#length);
    this.#length += record.length;
  }

  /** Everything so far, as a view and not a copy. */
  get bytes(): Uint8Array {
    return this.#buffer.subarray(0, this.#length);
  }
}
