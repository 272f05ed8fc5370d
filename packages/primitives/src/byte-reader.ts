import { viewOf } from './bytes.ts';
import { StowageError } from './error.ts';
import type { ErrorCode } from './error-code.ts';

/**
 * Reads the fields of a binary format in order, and never past the end. Its errors have the given `code`, and
 * name the `subject`, the field and the offset.
 * @example
 * ```js
 * import { ByteReader } from '@x/primitives';
 *
 * const reader = new ByteReader(Uint8Array.of(0, 2, 7, 9), 'INVALID_ENTRY', 'the entry');
 * console.log(reader.bytes('the body', reader.u16('the length')).join()); // 7,9
 * reader.end();
 * ```
 */
export class ByteReader {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #code: ErrorCode;
  readonly #subject: string;
  #offset = 0;

  constructor(bytes: Uint8Array, code: ErrorCode, subject: string) {
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    this.#code = code;
    this.#subject = subject;
  }

  /** How many bytes have been read. */
  get offset(): number {
    return this.#offset;
  }

  /** How many bytes are left. */
  get remaining(): number {
    return this.#bytes.length - this.#offset;
  }

  /** Reads `length` bytes into a copy, so that the result does not change if the input does. */
  bytes(field: string, length: number): Uint8Array<ArrayBuffer> {
    const start = this.#take(field, length);
    return new Uint8Array(this.#bytes.subarray(start, start + length));
  }

  /** Reads one byte. */
  u8(field: string): number {
    return this.#view.getUint8(this.#take(field, 1));
  }

  /** Reads an unsigned 16-bit integer, big-endian by default. */
  u16(field: string, order: 'be' | 'le' = 'be'): number {
    return this.#view.getUint16(this.#take(field, 2), order === 'le');
  }

  /** Reads an unsigned 32-bit integer, big-endian by default. */
  u32(field: string, order: 'be' | 'le' = 'be'): number {
    return this.#view.getUint32(this.#take(field, 4), order === 'le');
  }

  /** Reads an unsigned 64-bit integer, big-endian by default. */
  u64(field: string, order: 'be' | 'le' = 'be'): bigint {
    return this.#view.getBigUint64(this.#take(field, 8), order === 'le');
  }

  /** Throws if any bytes are left over. */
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
