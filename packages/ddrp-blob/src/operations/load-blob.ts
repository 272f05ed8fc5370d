/** Content as a blob: whatever is short of the blob's size counts as zeros. @module */
import { type Content, chunksOf, equalBytes, sizeOf, type WorkOptions } from '@x/primitives';
import { foldBase } from '../format/base.ts';
import { type BlobOptions, checkInside, HASH_SIZE, rulesOf } from '../format/profiles.ts';
import { SparseBlob } from '../format/sparse-blob.ts';
import { SectorHasher } from '../hashing/sector-hasher.ts';

export interface LoadOptions extends BlobOptions, WorkOptions {}

/** @throws {StowageError} `OUT_OF_BOUNDS` as soon as the content outgrows the blob. */
export async function loadBlob(content: Content, options: LoadOptions = {}): Promise<SparseBlob> {
  const blob = new SparseBlob(options);
  for await (const [offset, chunk] of placedChunks(content, options)) blob.write(offset, chunk);
  return blob;
}

/**
 * The root of `content`, without keeping it.
 * @throws {StowageError} `OUT_OF_BOUNDS` as soon as the content outgrows the blob.
 */
export async function computeRoot(content: Content, options: LoadOptions = {}): Promise<Uint8Array> {
  const rules = rulesOf(options.profile);
  const hasher = new SectorHasher(rules, options.backend);
  const empty = new SparseBlob(options);
  const base = empty.base();
  let end = 0;
  for await (const sectors of wholeSectors(placedChunks(content, options), rules.sectorSize)) {
    for (const hash of hasher.hashSectors(sectors)) {
      base.set(hash, end);
      end += HASH_SIZE;
    }
  }
  return equalBytes(base, empty.base()) ? empty.root() : foldBase(base, options);
}

async function* placedChunks(content: Content, options: LoadOptions): AsyncGenerator<[number, Uint8Array]> {
  const { profile } = rulesOf(options.profile);
  checkInside(profile, 0, sizeOf(content) ?? 0);
  let offset = 0;
  for await (const chunk of chunksOf(content, options)) {
    checkInside(profile, offset, chunk.length);
    yield [offset, chunk];
    offset += chunk.length;
  }
}

/** Sectors come two or more at a time, to fill both lanes, and uncopied where a chunk holds a whole pair. */
async function* wholeSectors(
  chunks: AsyncIterable<[number, Uint8Array]>,
  sectorSize: number,
): AsyncGenerator<Uint8Array[]> {
  const split = (bytes: Uint8Array): Uint8Array[] =>
    Array.from({ length: bytes.length / sectorSize }, (_, i) =>
      bytes.subarray(i * sectorSize, (i + 1) * sectorSize),
    );
  const pair = new Uint8Array(2 * sectorSize);
  let filled = 0;
  for await (let [, rest] of chunks) {
    while (rest.length > 0) {
      const direct = filled === 0 ? rest.length - (rest.length % pair.length) : 0;
      const taken = rest.subarray(0, direct || pair.length - filled);
      rest = rest.subarray(taken.length);
      if (direct > 0) yield split(taken);
      else {
        pair.set(taken, filled);
        filled = (filled + taken.length) % pair.length;
        if (filled === 0) yield split(pair);
      }
    }
  }
  if (filled > 0) yield split(pair.fill(0, filled));
}
