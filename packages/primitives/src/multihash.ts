/** The hash functions that IPFS blocks use. They have an entry of their own because they add 6 kB to a bundle. @module */
import { blake2b } from '@noble/hashes/blake2.js';
import { blake3 } from '@noble/hashes/blake3.js';
import { sha512 } from '@noble/hashes/sha2.js';
import { sha256 } from './sha256.ts';

const SHA2_256 = 0x12;
const SHA2_512 = 0x13;
const BLAKE3 = 0x1e;
/** BLAKE2b has a code for each length of digest: this number plus that length. */
const BLAKE2B = 0xb200;
/** A shorter digest proves too little. */
const MIN_SIZE = 20;
const MAX_SIZE = 64;

/**
 * Returns the hash function with this multihash code and a digest of `size` bytes, or `undefined` unless it is
 * SHA-256, SHA-512, BLAKE2b or BLAKE3 with a digest of 20 to 64 bytes.
 */
export function findHash(code: number, size: number): ((bytes: Uint8Array) => Uint8Array) | undefined {
  if (size < MIN_SIZE || size > MAX_SIZE) return undefined;
  if (code === SHA2_256 && size <= 32) return (bytes) => sha256(bytes).subarray(0, size);
  if (code === SHA2_512) return (bytes) => sha512(bytes).subarray(0, size);
  if (code === BLAKE2B + size) return (bytes) => blake2b(bytes, { dkLen: size });
  if (code === BLAKE3) return (bytes) => blake3(bytes, { dkLen: size });
  return undefined;
}
