/**
 * The index beside a stored blob file: each sector's hash, and where its bytes are. It has two levels, so
 * that a client can find one changed sector without downloading all 256 hashes.
 * See docs/formats/blob-http.md.
 * @module
 */
import { buildTree } from '@x/merkle';
import { ByteReader, concatBytes, encodeUtf8, encodeVarint } from '@x/primitives';
import { hashAt, hasherOf } from '../merkle-base.ts';
import { type BlobOptions, HASH_SIZE, type Rules, SECTOR_COUNT } from '../profiles.ts';
import type { SparseBlob } from '../sparse-blob.ts';
import { encodeUint, readMagic } from '../wire.ts';
import { storedSector } from './stored-version.ts';

export interface SectorEntry {
  readonly hash: Uint8Array;
  /** Counted from the end of the blob file's head. */
  readonly offset: number;
  /** Without the zeros at the sector's end, which the file leaves out. */
  readonly length: number;
}

const MAGIC = 'STOWINDX';
const VERSION = 1;
const ENTRY_SIZE = HASH_SIZE + 8;

export const GROUP_SIZE = 16;
export const GROUP_COUNT: number = SECTOR_COUNT / GROUP_SIZE;

/** Where the entries of a group start in the index. Everything before group 0 is the summary. */
export function groupOffset(group: number): number {
  return MAGIC.length + 1 + GROUP_COUNT * HASH_SIZE + group * GROUP_SIZE * ENTRY_SIZE;
}

/** The Merkle root of each run of 16 sectors, end to end. */
export function groupHashes(base: Uint8Array, options: BlobOptions): Uint8Array {
  const hasher = hasherOf(options);
  const span = GROUP_SIZE * HASH_SIZE;
  return concatBytes(
    Array.from({ length: GROUP_COUNT }, (_, group) =>
      buildTree(hasher, base.subarray(group * span, (group + 1) * span)).root(),
    ),
  );
}

export function encodeSectorIndex(blob: SparseBlob): Uint8Array<ArrayBuffer> {
  const base = blob.base();
  const fields = [encodeUtf8(MAGIC), Uint8Array.of(VERSION), groupHashes(base, blob)];
  for (let id = 0, offset = 0; id < SECTOR_COUNT; id++) {
    const { length } = storedSector(blob, id);
    offset += encodeVarint(length).length;
    fields.push(hashAt(base, id), encodeUint('offset', offset, 4), encodeUint('length', length, 4));
    offset += length;
  }
  return concatBytes(fields);
}

/**
 * Returns the group hashes.
 * @throws {StowageError} `INVALID_STORE` or `UNSUPPORTED_VERSION`.
 */
export function decodeIndexSummary(bytes: Uint8Array): Uint8Array {
  const reader = new ByteReader(bytes, 'INVALID_STORE', 'the sector index');
  readMagic(reader, 'the sector index', MAGIC, VERSION);
  return reader.bytes('the group hashes', GROUP_COUNT * HASH_SIZE);
}

/** @throws {StowageError} `INVALID_STORE`. */
export function decodeIndexEntries(bytes: Uint8Array, count: number, { sectorSize }: Rules): SectorEntry[] {
  const reader = new ByteReader(bytes, 'INVALID_STORE', 'the sector index');
  return Array.from({ length: count }, () => {
    const hash = reader.bytes('a hash', HASH_SIZE);
    const [offset, length] = [reader.u32('an offset'), reader.u32('a length')];
    if (length > sectorSize) reader.fail(`a sector has at most ${sectorSize} bytes, found ${length}`);
    return { hash, offset, length };
  });
}
