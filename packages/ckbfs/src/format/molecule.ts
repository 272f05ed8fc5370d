/**
 * Molecule, CKB's serialisation, as far as CKBFS needs it. Unlike Lumos's codecs, the readers refuse
 * every encoding but the canonical one. They return views of their input.
 * @module
 */
import { checkInteger, concatBytes, StowageError } from '@x/primitives';

export function encodeU32(value: number, name?: string): Uint8Array {
  const bytes = new Uint8Array(4);
  putU32(bytes, 0, value, name);
  return bytes;
}

/** Takes a number in any of the forms that Lumos and CCC use. Throws a `RangeError` unless it fits. */
export function encodeUint(value: string | number | bigint, bits: 32 | 64 | 128): Uint8Array {
  const number = BigInt(value);
  if (number !== BigInt.asUintN(bits, number)) throw new RangeError(`${value} does not fit in ${bits} bits`);
  const bytes = new Uint8Array(bits / 8);
  for (let i = 0, rest = number; rest > 0n; i++, rest >>= 8n) bytes[i] = Number(rest & 0xffn);
  return bytes;
}

/** Encodes a vector whose items all have the same size. */
export function encodeFixvec(items: readonly Uint8Array[]): Uint8Array {
  return concatBytes([encodeU32(items.length), ...items]);
}

export function encodeBytes(bytes: Uint8Array): Uint8Array {
  return concatBytes([encodeU32(bytes.length), bytes]);
}

/** Encodes a table or a dynvec (a vector of items of varying size). Both have the same layout. */
export function encodeTable(members: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  let offset = 4 + 4 * members.length;
  const table = new Uint8Array(members.reduce((size, member) => size + member.length, offset));
  putU32(table, 0, table.length);
  for (const [i, member] of members.entries()) {
    putU32(table, 4 + 4 * i, offset);
    table.set(member, offset);
    offset += member.length;
  }
  return table;
}

/** Reads one encoded value. Malformed bytes throw an error with `code`, whose message has the field's path. */
export class Molecule {
  readonly bytes: Uint8Array;
  readonly #code: string;
  readonly #name: string | number;
  readonly #parent: Molecule | undefined;

  constructor(bytes: Uint8Array, code: string, name: string | number, parent?: Molecule) {
    this.bytes = bytes;
    this.#code = code;
    this.#name = name;
    this.#parent = parent;
  }

  fixed(length: number): Uint8Array {
    if (this.bytes.length !== length) this.#fail(`${length} bytes`, this.bytes.length);
    return this.bytes;
  }

  u32(): number {
    this.fixed(4);
    return this.#u32At(0);
  }

  /** The items of a vector whose items all have `itemSize` bytes, back to back. */
  fixvec(itemSize: number): Uint8Array {
    return this.fixed(4 + itemSize * this.#u32At(0)).subarray(4);
  }

  dynvec(): Molecule[] {
    return this.#members([]);
  }

  /** @param lenient ignores fields after the named ones. */
  table<const Name extends string>(names: readonly Name[], lenient = false): Record<Name, Molecule> {
    const members = this.#members(names);
    if (lenient ? members.length < names.length : members.length !== names.length) {
      this.#fail(`${names.length} fields`, members.length);
    }
    const fields = {} as Record<Name, Molecule>;
    for (const [i, name] of names.entries()) fields[name] = members[i] as Molecule;
    return fields;
  }

  #members(names: readonly string[]): Molecule[] {
    const size = this.fixed(this.#u32At(0)).length;
    if (size === 4) return [];
    const first = this.#u32At(4);
    if (first % 4 !== 0 || first < 8 || first > size) {
      this.#fail(`a first offset that is a multiple of 4 from 8 to ${size}`, first);
    }
    const members: Molecule[] = [];
    for (let at = 4, start = first; at < first; at += 4) {
      const end = at + 4 < first ? this.#u32At(at + 4) : size;
      if (end < start || end > size) this.#fail(`an offset from ${start} to ${size}`, end);
      members.push(
        new Molecule(
          this.bytes.subarray(start, end),
          this.#code,
          names[members.length] ?? members.length,
          this,
        ),
      );
      start = end;
    }
    return members;
  }

  #u32At(offset: number): number {
    if (this.bytes.length < offset + 4) this.#fail(`at least ${offset + 4} bytes`, this.bytes.length);
    return u32At(this.bytes, offset);
  }

  #path(): string {
    return this.#parent === undefined ? `${this.#name}` : `${this.#parent.#path()}.${this.#name}`;
  }

  #fail(expected: string, found: number): never {
    throw new StowageError(this.#code, `${this.#path()} must have ${expected}, found ${found}`);
  }
}

/** Avoids DataView, because a long file has thousands of small fields, and making a view for each is slow. */
export function putU32(bytes: Uint8Array, offset: number, value: number, name = 'a 32-bit field'): void {
  checkInteger(name, value, 0, 0xffffffff);
  for (let i = 0; i < 4; i++) bytes[offset + i] = value >>> (8 * i);
}

/** The caller has checked the length. */
export function u32At(bytes: Uint8Array, offset: number): number {
  let value = 0;
  for (let i = 3; i >= 0; i--) value = 256 * value + (bytes[offset + i] as number);
  return value;
}
