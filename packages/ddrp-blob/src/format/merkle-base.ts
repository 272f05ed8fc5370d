/** The Merkle base, which is the 256 sector hashes end to end, and the tree above it. @module */
import { buildTree, verifyProof } from '@x/merkle';
import { checkBytes, checkInteger, equalBytes, formatHex, StowageError, unshared } from '@x/primitives';
import { SectorHasher } from '../hashing/sector-hasher.ts';
import {
  BASE_SIZE,
  type BlobOptions,
  checkUnder,
  HASH_SIZE,
  rulesOf,
  SECTOR_COUNT,
  TREE_HEIGHT,
} from './profiles.ts';

export const PATH_SIZE: number = TREE_HEIGHT * HASH_SIZE;

export function hashAt(hashes: Uint8Array, index: number): Uint8Array {
  return hashes.subarray(index * HASH_SIZE, (index + 1) * HASH_SIZE);
}

export function hasherOf({ profile, backend }: BlobOptions): SectorHasher {
  return new SectorHasher(rulesOf(profile), backend);
}

export function hashSector(sector: Uint8Array, options: BlobOptions): Uint8Array {
  return hasherOf(options).hashSectors([sector])[0] as Uint8Array;
}

export function checkSectorId(id: number): number {
  return checkInteger('the sector id', id, 0, SECTOR_COUNT - 1);
}

/** Computes a blob's root from its base, which is its 256 sector hashes end to end. */
export function foldBase(base: Uint8Array, options: BlobOptions = {}): Uint8Array<ArrayBuffer> {
  return unshared(buildTree(hasherOf(options), checkBytes('the base', base, BASE_SIZE)).root());
}

/**
 * Compares two blobs by their bases, and returns the ids of the sectors that differ, in ascending order.
 * @example
 * ```js
 * import { diffBases, SparseBlob } from '@x/ddrp-blob';
 *
 * const before = new SparseBlob();
 * const after = before.clone().write(70_000, Uint8Array.of(1));
 * console.log(diffBases(before.base(), after.base())); // [ 1 ]
 * ```
 */
export function diffBases(a: Uint8Array, b: Uint8Array): number[] {
  for (const base of [a, b]) checkBytes('a base', base, BASE_SIZE);
  const ids = Array.from({ length: SECTOR_COUNT }, (_, id) => id);
  return ids.filter((id) => !equalBytes(hashAt(a, id), hashAt(b, id)));
}

/**
 * Checks a whole sector against a root that you trust, with the path from `SparseBlob.proveSector`.
 * @throws {StowageError} `INVALID_PROOF`.
 */
export function verifySector(
  sector: Uint8Array,
  id: number,
  path: Uint8Array,
  root: Uint8Array,
  { profile, backend }: BlobOptions = {},
): void {
  checkSectorId(id);
  checkUnder(profile, (rules) => {
    // Leaves and inner nodes are hashed in the same way. Only this length check stops a pair of hashes passing as data.
    checkProofPart('sector', sector, rules.sectorSize);
    const hasher = new SectorHasher(rules, backend);
    checkPath(hasher, hasher.hashSectors([sector])[0] as Uint8Array, id, path, root);
  });
}

export function checkProofPart(part: string, bytes: Uint8Array, length: number): void {
  if (checkBytes(`the proof's ${part}`, bytes).length === length) return;
  throw new StowageError('INVALID_PROOF', `the proof's ${part} must be ${length} bytes, got ${bytes.length}`);
}

export function checkPath(
  hasher: SectorHasher,
  sectorHash: Uint8Array,
  id: number,
  siblings: Uint8Array,
  root: Uint8Array,
): void {
  checkProofPart('path', siblings, PATH_SIZE);
  const path = Array.from({ length: TREE_HEIGHT }, (_, level) => hashAt(siblings, level));
  if (verifyProof(hasher, sectorHash, { index: id, path }, root)) return;
  throw new StowageError('INVALID_PROOF', `sector ${id} does not lead to the root ${formatHex(root)}`);
}
