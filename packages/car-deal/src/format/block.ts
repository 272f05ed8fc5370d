/** Blocks and their CIDs. Everything that this package writes has a CIDv1 with a SHA-256 digest. @module */
import { equalBytes, sha256 } from '@x/primitives';
import type { CID } from 'multiformats/cid';

export const RAW = 0x55;
export const DAG_PB = 0x70;
export const IDENTITY = 0x00;
export const SHA2_256 = 0x12;
export const DIGEST_SIZE = 32;
export const CID_SIZE = 36;

export interface Block {
  /** The binary form of its CID. */
  readonly cid: Uint8Array;
  readonly bytes: Uint8Array;
}

export function encodeCid(codec: number, digest: Uint8Array): Uint8Array {
  const cid = new Uint8Array(CID_SIZE);
  cid.set([1, codec, SHA2_256, DIGEST_SIZE]);
  cid.set(digest, CID_SIZE - DIGEST_SIZE);
  return cid;
}

export function createBlock(codec: number, bytes: Uint8Array): Block {
  return { cid: encodeCid(codec, sha256(bytes)), bytes };
}

export function digestOf({ cid }: Block): Uint8Array {
  // A view would make V8 move so small an array off its heap, which costs far more than a copy.
  return cid.slice(-DIGEST_SIZE);
}

/** @param digests has each block's digest, by block number. */
export function digestIn(digests: Uint8Array, block: number): Uint8Array {
  return digests.subarray(block * DIGEST_SIZE, (block + 1) * DIGEST_SIZE);
}

/** Gives the hash function with a multihash code and a length of digest, if it knows one. */
export type FindHash = (code: number, size: number) => ((bytes: Uint8Array) => Uint8Array) | undefined;

export const findSha256: FindHash = (code, size) =>
  code === SHA2_256 && size === DIGEST_SIZE ? sha256 : undefined;

export function matchesCid(bytes: Uint8Array, { multihash }: CID, findHash: FindHash = findSha256): boolean {
  const hash = findHash(multihash.code, multihash.digest.length);
  return hash !== undefined && equalBytes(hash(bytes), multihash.digest);
}
