/** PIP-1's encoding: big-endian integers, and a LEB128 length before each field of variable size. @module */
import {
  type ByteReader,
  checkBytes,
  checkInteger,
  checkVersion,
  concatBytes,
  decodeUtf8,
  decodeVarint,
  encodeUtf8,
  encodeVarint,
  equalBytes,
} from '@x/primitives';

/** The deployed nodes' limits. */
export const MAX_FIELD_SIZE = 262_144;
export const MAX_LIST_LENGTH = 1024;
/** A varint of three bytes holds any length within these limits. */
const MAX_LENGTH_SIZE = 3;

/** Messages carry a timestamp in 32 bits in every profile, although `pip3` signs it as 64. */
export const MAX_TIMESTAMP: number = 2 ** 32 - 1;

export function encodeUint(name: string, value: number, size: number): Uint8Array {
  checkInteger(name, value, 0, Math.min(256 ** size - 1, Number.MAX_SAFE_INTEGER));
  return Uint8Array.from({ length: size }, (_, i) => Math.floor(value / 256 ** (size - 1 - i)) % 256);
}

export function encodeSized(name: string, bytes: Uint8Array): Uint8Array {
  const length = checkInteger(`the length of ${name}`, checkBytes(name, bytes).length, 0, MAX_FIELD_SIZE);
  return concatBytes([encodeVarint(length), bytes]);
}

export function encodeString(name: string, text: string): Uint8Array {
  return encodeSized(name, encodeUtf8(text, name));
}

/** Accepts only the shortest form of a length, so that a value has one encoding. */
export function readLength(reader: ByteReader, field: string, max: number): number {
  const bytes = [reader.u8(`the length of ${field}`)];
  while ((bytes.at(-1) as number) >= 0x80 && bytes.length < MAX_LENGTH_SIZE)
    bytes.push(reader.u8(`the length of ${field}`));
  const length = decodeVarint(Uint8Array.from(bytes));
  if (length === undefined || length.value > max)
    reader.fail(`the length of ${field} is over the limit of ${max}`);
  if (!length.isShortest) reader.fail(`the length of ${field} is not in its shortest form`);
  return Number(length.value);
}

export function readSized(reader: ByteReader, field: string): Uint8Array {
  return reader.bytes(field, readLength(reader, field, MAX_FIELD_SIZE));
}

export function readString(reader: ByteReader, field: string): string {
  return decodeUtf8(readSized(reader, field)) ?? reader.fail(`${field} is not UTF-8`);
}

/** Reads the start of one of our own binary formats: its magic in ASCII, and a version byte. */
export function readMagic(reader: ByteReader, subject: string, magic: string, version: number): void {
  if (!equalBytes(reader.bytes('the magic', magic.length), encodeUtf8(magic)))
    reader.fail(`expected ${magic}`);
  checkVersion(subject, reader.u8('the version'), version);
}
