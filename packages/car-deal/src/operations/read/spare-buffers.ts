/** Buffers to read into again. New ones cost page faults, and as garbage they set off full collections. @module */

/** A shorter buffer is cheap to make. */
const MIN_SIZE = 2 ** 17;
/** Lengths are rounded up to this, so that batches of about one length share their buffers. */
const SIZE_STEP = 2 ** 16;
const MAX_SPARE_BYTES = 20 * 2 ** 20;

export class SpareBuffers {
  /** The one that was given last comes last. */
  readonly #spare: ArrayBuffer[] = [];

  /** The bytes may be those of an earlier read. */
  take(length: number): Uint8Array<ArrayBuffer> {
    if (length < MIN_SIZE) return new Uint8Array(length);
    const found = this.#spare.findLastIndex(
      ({ byteLength }) => byteLength >= length && byteLength < 2 * length,
    );
    const [buffer] = found < 0 ? [] : this.#spare.splice(found, 1);
    return new Uint8Array(buffer ?? new ArrayBuffer(Math.ceil(length / SIZE_STEP) * SIZE_STEP), 0, length);
  }

  /** Nobody may use the buffer of `bytes` after this. */
  give({ buffer }: Uint8Array<ArrayBuffer>): void {
    if (buffer.byteLength < MIN_SIZE) return;
    this.#spare.push(buffer);
    while (this.#spare.reduce((sum, { byteLength }) => sum + byteLength, 0) > MAX_SPARE_BYTES)
      this.#spare.shift();
  }
}
