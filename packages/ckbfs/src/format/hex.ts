/** Bytes and numbers as Lumos and the node write them: lower-case hex after `0x`. @module */
import { formatHex, parseHex } from '@x/primitives';
import { ckbHash } from '../hashing/ckb-hash.ts';

// Whole files pass through here, and Buffer is many times faster than a loop.
const { Buffer: NodeBuffer } = globalThis as Partial<typeof globalThis>;

export const ZERO_HASH: string = `0x${'0'.repeat(64)}`;

export function toHex(bytes: Uint8Array): string {
  return `0x${NodeBuffer?.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex') ?? formatHex(bytes)}`;
}

/** @throws {StowageError} `INVALID_HEX`. */
export function fromHex(hex: string, name?: string): Uint8Array {
  if (NodeBuffer === undefined || typeof hex !== 'string' || !hex.startsWith('0x'))
    return parseHex(hex, name);
  const bytes = new Uint8Array(hexLength(hex));
  const written = NodeBuffer.from(bytes.buffer).write(hex.slice(2), 'hex');
  // Buffer stops quietly at a bad digit, and sees only the low byte of a wide character.
  const isClean = 2 + 2 * written === hex.length && NodeBuffer.byteLength(hex) === hex.length;
  return isClean ? bytes : parseHex(hex, name);
}

/** How many bytes `hex` stands for. */
export function hexLength(hex: string): number {
  return (hex.length - 2) >> 1;
}

/** Reads a 32-byte hash as people paste it. */
export function parseHash(text: string, name: string): string {
  return toHex(parseHex(text, name, 32));
}

/** CKB's hash of `parts`, one after another. */
export function hashHex(...parts: readonly (Uint8Array | string)[]): string {
  return toHex(ckbHash(parts.map((part) => (typeof part === 'string' ? fromHex(part) : part))));
}

export function hexNumber(value: number | bigint): string {
  return `0x${value.toString(16)}`;
}
