/**
 * The index at the end of a deal: where it lies, and its 64-byte entries. Byte order and the meaning
 * of `size` follow go-data-segment, which providers run; the FRC's text leaves them open.
 * @module
 */
import {
  checkBytes,
  checkInteger,
  describeValue,
  equalBytes,
  isZero,
  StowageError,
  sha256,
  viewOf,
} from '@x/primitives';
import { checkPiece, isPieceSize, NODE_SIZE, type Piece } from './piece.ts';

export const ENTRY_SIZE = 64;
/** An entry fills two leaves, so it is one node at this level of the tree. */
export const ENTRY_LEVEL = 1;
export const MIN_DEAL_SIZE = 256;
export const CHECKSUM_AT = 48;

/** Where a deal's index lies, in padded bytes, and how many entries it has room for. */
export interface IndexGeometry {
  readonly slots: number;
  readonly offset: number;
  readonly size: number;
}

/** A piece at its place in a deal. */
export interface Placement extends Piece {
  /** Padded, and a multiple of `size`. */
  readonly offset: number;
}

/** Why an entry cannot name a piece of its deal, in the order of checking. */
export type EntryFault = 'bad-checksum' | 'bad-size' | 'misaligned' | 'out-of-bounds' | 'overlaps-index';

/** An entry as it was read from an index. Its offset and size have not been checked. */
export interface IndexEntry {
  readonly root: Uint8Array;
  readonly offset: bigint;
  readonly size: bigint;
  readonly checksumMatches: boolean;
}

/**
 * Where the index lies in a deal of this padded size.
 * @throws {StowageError} `INVALID_DEAL_SIZE` unless `dealSize` is a power of two from 256 up.
 */
export function indexGeometry(dealSize: number): IndexGeometry {
  if (!isPieceSize(dealSize) || dealSize < MIN_DEAL_SIZE) {
    const message = `a deal's padded size must be a power of two from 256 up, got ${describeValue(dealSize)}`;
    throw new StowageError('INVALID_DEAL_SIZE', message);
  }
  const slots = Math.max(4, dealSize / 2048 / ENTRY_SIZE);
  return { slots, offset: dealSize - slots * ENTRY_SIZE, size: slots * ENTRY_SIZE };
}

/** The 64 bytes of a piece's index entry, as they stand in the padded deal. */
export function encodeIndexEntry(placement: Placement): Uint8Array<ArrayBuffer> {
  const { root, size, offset } = placement;
  checkPiece({ root, size });
  checkInteger('offset / size', offset / size, 0, 2 ** 64 / size - 1);
  const entry = new Uint8Array(ENTRY_SIZE);
  writeIndexEntry(entry, placement);
  return entry;
}

/** Writes an entry into 64 zero bytes. The placement must have been checked already. */
export function writeIndexEntry(entry: Uint8Array, { root, offset, size }: Placement): void {
  entry.set(root);
  const view = viewOf(entry);
  view.setBigUint64(NODE_SIZE, BigInt(offset), true);
  view.setBigUint64(NODE_SIZE + 8, BigInt(size), true);
  entry.set(checksumOf(entry), CHECKSUM_AT);
}

/** Reads the 64 bytes of one index entry. An unused slot gives `undefined`. */
export function decodeIndexEntry(entry: Uint8Array): IndexEntry | undefined {
  if (isZero(checkBytes('an index entry', entry, ENTRY_SIZE))) return undefined;
  const view = viewOf(entry);
  const blanked = new Uint8Array(entry).fill(0, CHECKSUM_AT);
  return {
    root: blanked.slice(0, NODE_SIZE),
    offset: view.getBigUint64(NODE_SIZE, true),
    size: view.getBigUint64(NODE_SIZE + 8, true),
    checksumMatches: equalBytes(checksumOf(blanked), entry.subarray(CHECKSUM_AT)),
  };
}

/** Checks an entry's offset and size, but not its checksum. It uses `bigint`, so that nothing is rounded. */
export function placementFault({ offset, size }: IndexEntry, dealSize: number): EntryFault | undefined {
  if (size < 128n || (size & (size - 1n)) !== 0n) return 'bad-size';
  if (offset % size !== 0n) return 'misaligned';
  if (offset + size > dealSize) return 'out-of-bounds';
  return offset + size > indexGeometry(dealSize).offset ? 'overlaps-index' : undefined;
}

/** The checksum has 126 bits, so that the entry's second half is a valid 254-bit leaf. */
function checksumOf(blankedEntry: Uint8Array): Uint8Array {
  const checksum = sha256(blankedEntry).subarray(0, 16);
  checksum[15] = (checksum[15] as number) & 0x3f;
  return checksum;
}
