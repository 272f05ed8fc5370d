import { viewOf } from './bytes.ts';
import { StowageError } from './error.ts';

/** Reads fields in order and never past the end. Its errors carry `code` and name `subject` and the field. */
export class ByteReader {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #code: string;
  readonly #subject: string;
  #offset = 0;

  constructor(bytes: Uint8Array, code: string, subject: string) {
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    this.#code = code;
    this.#subject = subject;
  }

  get offset(): number {
    return this.#offset;
  }

  get remaining(): number {
    return this.#bytes.length - this.#offset;
  }

  /** A copy, so that a result does not change with the input. */
  bytes(field: string, length: number): Uint8Array<ArrayBuffer> {
    const start = this.#take(field, length);
    return new Uint8Array(this.#bytes.subarray(start, start + length));
  }

  u8(field: string): number {
    return this.#view.getUint8(this.#take(field, 1));
  }

  u16(field: string, order: 'be' | 'le' = 'be'): number {
    return this.#view.getUint16(this.#take(field, 2), order === 'le');
  }

  u32(field: string, order: 'be' | 'le' = 'be'): number {
    return this.#view.getUint32(this.#take(field, 4), order === 'le');
  }

  u64(field: string, order: 'be' | 'le' = 'be'): bigint {
    return this.#view.getBigUint64(this.#take(field, 8), order === 'le');
  }

  /** Refuses leftover bytes. */
  end(): void {
    if (this.remaining > 0) this.fail(`expected the end, found ${this.remaining} more bytes`);
  }

  /** Throws this reader's error for a fault at the current offset. */
  fail(problem: string): never {
    throw new StowageError(this.#code, `${this.#subject}, at byte ${this.#offset}: ${problem}`);
  }

  #take(field: string, length: number): number {
    if (!Number.isInteger(length) || length < 0 || length > this.remaining) {
      this.fail(`${field} needs ${length} bytes, found ${this.remaining}`);
    }
    this.#offset += length;
    return this.#offset - length;
  }
}
