import { bytesToHex } from '@noble/hashes/utils.js';
import { describeValue, StowageError } from './error.ts';

const HEX_DIGITS = '0123456789abcdef';

/**
 * Writes bytes as lower-case hex, without `0x`.
 * @example
 * ```js
 * import { formatHex } from '@x/primitives';
 *
 * console.log(formatHex(Uint8Array.of(1, 171))); // 01ab
 * ```
 */
export function formatHex(bytes: Uint8Array): string {
  if (bytes.length <= 64) return bytesToHex(bytes);
  // `bytesToHex` appends a string for each byte. For long input that is slow, and takes many times the input's memory.
  const digits = new Uint8Array(2 * bytes.length);
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i] as number;
    digits[2 * i] = HEX_DIGITS.charCodeAt(byte >> 4);
    digits[2 * i + 1] = HEX_DIGITS.charCodeAt(byte & 15);
  }
  return new TextDecoder().decode(digits);
}

/**
 * Reads hex in either case, with or without `0x` and outer white space.
 * @param name what an error calls the text.
 * @throws {StowageError} `INVALID_HEX`, also if `length` is given and the number of bytes differs.
 * @example
 * ```js
 * import { parseHex } from '@x/primitives';
 *
 * console.log(parseHex('0x01AB').join()); // 1,171
 * ```
 */
export function parseHex(text: string, name = 'the value', length?: number): Uint8Array<ArrayBuffer> {
  const digits = typeof text === 'string' ? text.trim().replace(/^0x/i, '') : undefined;
  if (
    digits === undefined ||
    /[^0-9a-f]/i.test(digits) ||
    (length === undefined ? digits.length % 2 !== 0 : digits.length !== 2 * length)
  ) {
    const expected = length === undefined ? 'pairs of hex digits' : `${2 * length} hex digits`;
    throw new StowageError('INVALID_HEX', `${name} must be ${expected}, got ${describeValue(text)}`);
  }
  return decodeHex(digits);
}

/** The caller has checked the digits. */
export function decodeHex(digits: string): Uint8Array<ArrayBuffer> {
  const valueAt = (at: number): number => {
    const code = digits.charCodeAt(at);
    // A letter of either case has bit 6 set, and counts from 1 in its low four bits.
    return (code & 15) + 9 * (code >> 6);
  };
  const bytes = new Uint8Array(digits.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = 16 * valueAt(2 * i) + valueAt(2 * i + 1);
  return bytes;
}

/** Joins byte arrays. It takes them as one list, because a million separate arguments would overflow the stack. */
export function concatBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** Whether two arrays hold the same bytes. It does not run in constant time, so do not use it on secrets. */
export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Whether every byte is zero. That is true of an empty array. */
export function isZero(bytes: Uint8Array): boolean {
  let i = 0;
  if (bytes.length >= 256) {
    for (; (bytes.byteOffset + i) % 4 !== 0; i++) if (bytes[i] !== 0) return false;
    const words = new Int32Array(bytes.buffer, bytes.byteOffset + i, Math.floor((bytes.length - i) / 4));
    for (let w = 0; w < words.length; w++) if (words[w] !== 0) return false;
    i += words.byteLength;
  }
  for (; i < bytes.length; i++) if (bytes[i] !== 0) return false;
  return true;
}

/** Returns a DataView of exactly these bytes, even if they are part of a larger buffer. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/**
 * Returns the same bytes as a `Uint8Array<ArrayBuffer>`, the type that `Blob`, `fetch` and Web Crypto take.
 * It copies only bytes that lie in a `SharedArrayBuffer`.
 */
export function unshared(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return bytes.buffer instanceof ArrayBuffer ? (bytes as Uint8Array<ArrayBuffer>) : new Uint8Array(bytes);
}
