/** Data blocks and their linked index. The number of stored bytes decides how long each of their entries is. @module */
import { type BackendOptions, formatHex, Rechunker, StowageError } from '@x/primitives';
import { HASH_SIZE } from '../hashing/hashes.ts';
import {
  decodeEntry,
  encodeEntry,
  type HashedEntry,
  HEADER_SIZE,
  MAX_PAYLOAD_SIZE,
  withHash,
} from './entry.ts';
import type { StoreFields } from './first-entry.ts';

export const BLOCK_SIZE: number = MAX_PAYLOAD_SIZE;
const HASHES_IN_LAST = 320;
/** The link to the next index entry takes 34 bytes, which leaves room for two hashes fewer. */
const HASHES_IN_LINKED = 318;

export function storedSizeOf({ size, compression }: StoreFields<number>): number {
  return compression?.size ?? size;
}

export function countBlocks(storedSize: number): number {
  return Math.ceil(storedSize / BLOCK_SIZE);
}

export function countIndexEntries(blockCount: number): number {
  return 1 + Math.max(0, Math.ceil((blockCount - HASHES_IN_LAST) / HASHES_IN_LINKED));
}

/** The index entries in reading order. Each holds the hash of the next, so they are built from the last. */
export function encodeIndex(
  chainId: Uint8Array,
  blockHashes: Uint8Array,
  options: BackendOptions,
): HashedEntry[] {
  const entries: HashedEntry[] = [];
  let end = blockHashes.length;
  for (let position = countIndexEntries(end / HASH_SIZE) - 1; position >= 0; position--) {
    const start = position * HASHES_IN_LINKED * HASH_SIZE;
    const extIds = entries.slice(-1).map((next) => next.hash);
    entries.push(
      withHash(encodeEntry({ chainId, extIds, content: blockHashes.subarray(start, end) }), options),
    );
    end = start;
  }
  return entries.reverse();
}

/** @param outstanding how many block hashes this entry and those after it must hold. */
export function decodeIndexEntry(
  { hash, bytes }: HashedEntry,
  outstanding: number,
): { blockHashes: Uint8Array; next: Uint8Array | undefined } {
  const { extIds, content } = decodeEntry(bytes);
  const invalid = (problem: string) => invalidEntry('index entry', hash, problem);
  const isLast = outstanding <= HASHES_IN_LAST;
  if (isLast && extIds.length > 0) throw invalid('is the last, and must have no ExtID');
  if (!isLast && (extIds.length !== 1 || extIds[0]?.length !== HASH_SIZE))
    throw invalid('must have one ExtID, the 32-byte hash of the next');
  const count = isLast ? outstanding : HASHES_IN_LINKED;
  if (content.length !== count * HASH_SIZE)
    throw invalid(`must hold ${count} hashes in ${count * HASH_SIZE} bytes, found ${content.length} bytes`);
  return { blockHashes: bytes.subarray(-content.length), next: extIds[0] };
}

/** A copy of the content of the block at `position`. */
export function decodeBlock({ hash, bytes }: HashedEntry, position: number, storedSize: number): Uint8Array {
  const { extIds, content } = decodeEntry(bytes);
  const size = Math.min(BLOCK_SIZE, storedSize - position * BLOCK_SIZE);
  if (extIds.length > 0) throw invalidEntry(`data block ${position}`, hash, 'must have no ExtID');
  if (content.length !== size) {
    throw invalidEntry(`data block ${position}`, hash, `must hold ${size} bytes, found ${content.length}`);
  }
  return content;
}

/** Cuts a stream into encoded data blocks. It reuses one buffer, so each block is valid only until the next is requested. */
export async function* cutBlocks(
  stored: AsyncIterable<Uint8Array>,
  chainId: Uint8Array,
): AsyncGenerator<Uint8Array> {
  const entry = encodeEntry({ chainId, extIds: [], content: new Uint8Array(BLOCK_SIZE) });
  for await (const content of new Rechunker(new Uint8Array(BLOCK_SIZE)).cut(stored)) {
    entry.set(content, HEADER_SIZE);
    yield entry.subarray(0, HEADER_SIZE + content.length);
  }
}

function invalidEntry(role: string, hash: Uint8Array, problem: string): StowageError {
  return new StowageError('INVALID_STORE', `${role} (${formatHex(hash)}) ${problem}`);
}
