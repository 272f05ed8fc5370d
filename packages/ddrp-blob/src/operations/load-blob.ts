/** Reads and hashes content as a blob. Content shorter than a blob is padded with zeros. @module */
import {
  type AbortOptions,
  type Content,
  chunksOf,
  concatBytes,
  equalBytes,
  Rechunker,
  sizeOf,
  type WorkOptions,
  yieldToEventLoop,
} from '@x/primitives';
import { foldBase, hasherOf } from '../format/merkle-base.ts';
import { type BlobOptions, checkInside, rulesOf, SECTOR_COUNT } from '../format/profiles.ts';
import { SparseBlob } from '../format/sparse-blob.ts';

/** Options of {@link loadBlob} and {@link computeRoot}. */
export interface LoadOptions extends BlobOptions, WorkOptions {}

/**
 * Reads content into a new blob, from offset 0. The rest of the blob is zeros.
 * @throws {StowageError} `OUT_OF_BOUNDS` as soon as the content is larger than a blob.
 * @example
 * ```js
 * import { loadBlob } from '@x/ddrp-blob';
 *
 * const blob = await loadBlob('hello');
 * console.log(blob.usedSize); // 5
 * ```
 */
export async function loadBlob(content: Content, options: LoadOptions = {}): Promise<SparseBlob> {
  const blob = new SparseBlob(options);
  let offset = 0;
  for await (const chunk of boundedChunks(content, options)) {
    blob.write(offset, chunk);
    offset += chunk.length;
  }
  return blob;
}

/**
 * Computes the Merkle root that a blob of `content` would have, without keeping the content in memory.
 * @throws {StowageError} `OUT_OF_BOUNDS` as soon as the content is larger than a blob.
 * @example
 * ```js
 * import { computeRoot } from '@x/ddrp-blob';
 *
 * const root = await computeRoot('');
 * console.log(Buffer.from(root).toString('hex')); // 1f418552d31a1712…
 * ```
 */
export async function computeRoot(
  content: Content,
  options: LoadOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const hasher = hasherOf(options);
  const empty = new SparseBlob(options);
  const { sectorSize } = empty;
  // The kernel hashes two sectors at once.
  const pairs = new Rechunker(new Uint8Array(2 * sectorSize));
  const hashes: Uint8Array[] = [];

  function hashPair(pair: Uint8Array): void {
    hashes.push(...hasher.hashSectors([pair.subarray(0, sectorSize), pair.subarray(sectorSize)]));
  }

  for await (const chunk of boundedChunks(content, options)) {
    for (const pair of pairs.add(chunk)) hashPair(pair);
  }
  for (const rest of pairs.flush())
    hashPair(concatBytes([rest, new Uint8Array(2 * sectorSize - rest.length)]));
  const base = empty.base();
  base.set(concatBytes(hashes));
  return equalBytes(base, empty.base()) ? empty.root() : foldBase(base, options);
}

/** Hashes the sectors that were written, pausing so that timers and signals work. The blob keeps the hashes. */
export async function hashSectors(blob: SparseBlob, { signal }: AbortOptions): Promise<void> {
  for (let id = 0; id < SECTOR_COUNT; id += 2) {
    blob.sectorHash(id);
    await yieldToEventLoop(signal);
  }
}

/** Yields content that is meant for a blob, and refuses it as soon as it is larger than one. */
export async function* boundedChunks(content: Content, options: LoadOptions): AsyncGenerator<Uint8Array> {
  const { profile } = rulesOf(options.profile);
  checkInside(profile, 0, sizeOf(content) ?? 0);
  let offset = 0;
  for await (const chunk of chunksOf(content, options)) {
    checkInside(profile, offset, chunk.length);
    yield chunk;
    offset += chunk.length;
  }
}
