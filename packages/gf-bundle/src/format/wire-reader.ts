/**
 * Reads protobuf strictly. @bufbuild/protobuf's readers would drop a varint's bits above 64, read a known field
 * whatever its wire type, and let a field run past the end of its message.
 * @module
 */
import { decodeUtf8, decodeVarint } from '@x/primitives';
import { invalidBundle } from './entry.ts';

export const VARINT = 0;
export const DELIMITED = 2;
const FIXED_64 = 1;
const FIXED_32 = 5;

/** The wire type of each known field of a message, by the field's number. */
export type WireTypes = Readonly<Record<number, number>>;

/** Walks the fields of one message. Every fault throws `INVALID_BUNDLE`, for the reason `protobuf` or `utf8`. */
export class WireReader {
  /** The current field's number. */
  field = 0;
  /** Its value if it is a varint, and otherwise its length. */
  #value: number | bigint = 0;
  /** Where its bytes start. They end at `#position`. */
  #start = 0;
  readonly #bytes: Uint8Array;
  readonly #wireTypes: WireTypes;
  readonly #end: number;
  #position: number;

  constructor(bytes: Uint8Array, wireTypes: WireTypes, start = 0, end: number = bytes.length) {
    this.#bytes = bytes;
    this.#wireTypes = wireTypes;
    this.#position = start;
    this.#end = end;
  }

  /** Moves to the next field, known or not. Returns false at the end of the message. */
  next(): boolean {
    if (this.#position === this.#end) return false;
    const tag = Number(this.#varint(5));
    const wireType = tag % 8;
    this.field = Math.floor(tag / 8);
    if (this.field === 0 || this.field >= 2 ** 29) this.#fail(`${this.field} is not a field number`);
    const expected = this.#wireTypes[this.field] ?? wireType;
    if (wireType !== expected)
      this.#fail(`field ${this.field} must have wire type ${expected}, got ${wireType}`);
    this.#value = this.#valueOrLength(wireType);
    if (wireType === VARINT) return true;
    const left = this.#end - this.#position;
    if (this.#value > left) this.#fail(`a field needs ${this.#value} bytes, found ${left}`);
    this.#start = this.#position;
    this.#position += Number(this.#value);
    return true;
  }

  /** The current field, rounded above 2^53. */
  uint64(): number {
    return Number(this.#value);
  }

  /** An enum is the low 32 bits of its varint. */
  enum(): number {
    return typeof this.#value === 'number' ? this.#value | 0 : Number(BigInt.asIntN(32, this.#value));
  }

  /** A view of the input. */
  bytes(): Uint8Array {
    return this.#bytes.subarray(this.#start, this.#position);
  }

  string(): string {
    const text = decodeUtf8(this.bytes());
    if (text !== undefined) return text;
    const place = `bytes ${this.#start} to ${this.#position}`;
    throw invalidBundle('utf8', `a name, type or tag in ${place} of the index is not UTF-8`);
  }

  message(wireTypes: WireTypes): WireReader {
    return new WireReader(this.#bytes, wireTypes, this.#start, this.#position);
  }

  #valueOrLength(wireType: number): number | bigint {
    if (wireType === VARINT || wireType === DELIMITED) return this.#varint();
    if (wireType === FIXED_64) return 8;
    return wireType === FIXED_32 ? 4 : this.#fail(`wire type ${wireType} is not allowed`);
  }

  #varint(longest = 10): number | bigint {
    const found = decodeVarint(this.#bytes, this.#position, this.#end);
    if (found === undefined) {
      this.#fail(this.#end - this.#position < 10 ? 'a number is cut off' : 'a number has more than 64 bits');
    }
    if (found.end - this.#position > longest) this.#fail(`a field's tag is longer than ${longest} bytes`);
    this.#position = found.end;
    return found.value;
  }

  #fail(problem: string): never {
    throw invalidBundle('protobuf', `at byte ${this.#position} of the index, ${problem}`);
  }
}
