/** Unsigned varints, as protobuf and multiformats write them: seven bits in each byte, lowest first. @module */
import { StowageError } from './error.ts';

/** What {@link decodeVarint} found. */
export interface Varint {
  /** A `bigint` only from 2^53 up, where a number would be rounded. */
  readonly value: number | bigint;
  /** The offset of the byte after it. */
  readonly end: number;
  /** Protobuf accepts a varint that is padded with zero bits; multiformats does not. */
  readonly isShortest: boolean;
}

const MAX_LENGTH = 10;

/** Reads the varint at `start`. Returns `undefined` if it does not stop before `end`, or has more than 64 bits. */
export function decodeVarint(bytes: Uint8Array, start = 0, end: number = bytes.length): Varint | undefined {
  const limit = Math.min(end, bytes.length, start + MAX_LENGTH);
  let value = 0;
  for (let at = start, scale = 1; at < limit; at++, scale *= 128) {
    const byte = bytes[at] as number;
    value += (byte & 0x7f) * scale;
    if (byte >= 0x80) continue;
    if (at === start + MAX_LENGTH - 1 && byte > 1) return undefined;
    const exact = Number.isSafeInteger(value) ? value : toBigInt(bytes.subarray(start, at + 1));
    return { value: exact, end: at + 1, isShortest: byte !== 0 || at === start };
  }
  return undefined;
}

function toBigInt(varint: Uint8Array): bigint {
  return varint.reduceRight((high, byte) => (high << 7n) | BigInt(byte & 0x7f), 0n);
}

/** Writes a value from 0 to 2^64 − 1 in its shortest form. */
export function encodeVarint(value: number | bigint): Uint8Array<ArrayBuffer> {
  if (!(typeof value === 'bigint' || Number.isSafeInteger(value)) || value < 0 || value >= 2 ** 64) {
    throw new StowageError(
      'INVALID_ARGUMENT',
      `a varint must be a whole number from 0 to 2^64 - 1, got ${value}`,
    );
  }
  const bytes: number[] = [];
  let rest = BigInt(value);
  for (; rest >= 0x80n; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80);
  return Uint8Array.of(...bytes, Number(rest));
}
