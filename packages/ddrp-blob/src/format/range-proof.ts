/**
 * Proofs of a range of bytes. A proof holds the pieces that the range touches, the hashes of the other
 * pieces in its first and last sector, and each sector's Merkle path. The length of each follows from the range.
 * @module
 */
import { type BackendOptions, checkInteger, concatBytes, describeValue, StowageError } from '@x/primitives';
import { checkPath, checkProofPart, hasherOf, PATH_SIZE } from './merkle-base.ts';
import { isPartition, type Owner } from './owner.ts';
import { checkInside, checkUnder, HASH_SIZE, type Rules, rulesOf } from './profiles.ts';
import { checkSeal, type SignedHeader } from './seal.ts';
import type { SparseBlob } from './sparse-blob.ts';

/** Shows that some bytes are part of a signed blob, without the rest of the blob. */
export interface RangeProof {
  readonly offset: number;
  readonly length: number;
  /** The range, widened to whole pieces: 256 bytes each in `pip3`, else 4,096. */
  readonly pieces: Uint8Array;
  /** The hashes of the earlier pieces in the range's first sector. */
  readonly hashesBefore: Uint8Array;
  /** The hashes of the later pieces in the range's last sector. */
  readonly hashesAfter: Uint8Array;
  /** A Merkle path of 256 bytes for each sector that the range touches. */
  readonly paths: Uint8Array;
}

/** A range, widened to whole pieces and to whole sectors. */
interface Extent {
  readonly pieceStart: number;
  readonly pieceEnd: number;
  readonly sectorStart: number;
  readonly sectorEnd: number;
  readonly sectorIds: readonly number[];
}

function extentOf({ profile, pieceSize, sectorSize }: Rules, offset: number, length: number): Extent {
  checkInside(profile, checkInteger('offset', offset), checkInteger('length', length, 1));
  const [first, end] = [Math.floor(offset / sectorSize), Math.ceil((offset + length) / sectorSize)];
  return {
    pieceStart: offset - (offset % pieceSize),
    pieceEnd: Math.ceil((offset + length) / pieceSize) * pieceSize,
    sectorStart: first * sectorSize,
    sectorEnd: end * sectorSize,
    sectorIds: Array.from({ length: end - first }, (_, i) => first + i),
  };
}

/**
 * Makes a proof of `length` bytes at `offset`, for `verifyRange`.
 * @throws {StowageError} `OUT_OF_BOUNDS`.
 * @example
 * ```js
 * import { loadBlob, proveRange } from '@x/ddrp-blob';
 *
 * const proof = proveRange(await loadBlob('hello, world'), 7, 5);
 * console.log(proof.pieces.length, proof.paths.length); // 256 256
 * ```
 */
export function proveRange(blob: SparseBlob, offset: number, length: number): RangeProof {
  const rules = rulesOf(blob.profile);
  const hasher = hasherOf(blob);
  const { pieceStart, pieceEnd, sectorStart, sectorEnd, sectorIds } = extentOf(rules, offset, length);
  return {
    offset,
    length,
    pieces: blob.read(pieceStart, pieceEnd - pieceStart),
    hashesBefore: hasher.hashPieces(blob.read(sectorStart, pieceStart - sectorStart)),
    hashesAfter: hasher.hashPieces(blob.read(pieceEnd, sectorEnd - pieceEnd)),
    paths: concatBytes(sectorIds.map((id) => blob.proveSector(id))),
  };
}

/**
 * Checks a proof, and returns the bytes that the owner signed at `proof.offset`. Check yourself that the
 * header's name and the proof's range are the ones that you asked for.
 * @throws {StowageError} `INVALID_SEAL`, `INVALID_PROOF` or `OUTSIDE_PARTITION`.
 * @example
 * ```js
 * import { createSigner, generateKey, loadBlob, proveRange, signBlob, verifyRange } from '@x/ddrp-blob';
 *
 * const signer = createSigner(generateKey());
 * const blob = await loadBlob('hello, world');
 * const header = await signBlob(blob, { name: 'my-name', signer });
 * const bytes = verifyRange(proveRange(blob, 7, 5), header, signer.publicKey);
 * console.log(new TextDecoder().decode(bytes)); // world
 * ```
 */
export function verifyRange(
  proof: RangeProof,
  header: SignedHeader,
  owner: Owner,
  { backend }: BackendOptions = {},
): Uint8Array<ArrayBuffer> {
  return checkUnder(header.profile, (rules) => {
    checkSeal(header, owner, rules);
    const { offset, length, pieces, hashesBefore, hashesAfter, paths } = proof;
    const { pieceStart, pieceEnd, sectorStart, sectorEnd, sectorIds } = extentOf(rules, offset, length);
    if (isPartition(owner) && (offset < owner.firstByte || offset + length - 1 > owner.lastByte)) {
      const own = `${describeValue(owner.name)} has only ${owner.firstByte} to ${owner.lastByte}`;
      const message = `the proof is of bytes ${offset} to ${offset + length - 1}, and ${own}`;
      throw new StowageError('OUTSIDE_PARTITION', message);
    }
    const hashesFor = (byteCount: number): number => (byteCount / rules.pieceSize) * HASH_SIZE;
    checkProofPart('pieces', pieces, pieceEnd - pieceStart);
    checkProofPart('hashesBefore', hashesBefore, hashesFor(pieceStart - sectorStart));
    checkProofPart('hashesAfter', hashesAfter, hashesFor(sectorEnd - pieceEnd));
    checkProofPart('paths', paths, sectorIds.length * PATH_SIZE);

    const hasher = hasherOf({ profile: rules.profile, backend });
    const hashes = concatBytes([hashesBefore, hasher.hashPieces(pieces), hashesAfter]);
    const stride = hashesFor(rules.sectorSize);
    for (const [i, id] of sectorIds.entries()) {
      const sectorHash = hasher.combinePieces(hashes.subarray(i * stride, (i + 1) * stride));
      checkPath(hasher, sectorHash, id, paths.subarray(i * PATH_SIZE, (i + 1) * PATH_SIZE), header.root);
    }
    return new Uint8Array(pieces.subarray(offset - pieceStart, offset - pieceStart + length));
  });
}
