/**
 * Verified ranges of files that have only one hash for the whole. The first read checks the whole file. A small
 * file is then kept. Of a large one we keep a hash of each block, and check the blocks that are read again.
 * @module
 */
import { equalBytes } from '../bytes.ts';
import { describeValue, StowageError } from '../error.ts';
import { Rechunker } from '../rechunker.ts';
import { sha256 } from '../sha256.ts';
import type { Item, RangeOptions } from './contract.ts';
import { SharedCache } from './shared-cache.ts';

const BLOCK_SIZE = 2 ** 18;
const MAX_KEPT_FILE = 16 * 2 ** 20;
const MAX_CACHE_SIZE = 64 * 2 ** 20;
/** Roughly the memory that an array takes besides its bytes. */
const ARRAY_OVERHEAD = 256;

/** Takes the next chunk of a file. Wait for it before you write another. */
export type Write = (chunk: Uint8Array) => Promise<void>;

/** The two ways to read one file. */
export interface WholeFile {
  readonly item: Item;
  /** Writes the whole file, and then throws unless it was right. */
  readAll(write: Write): Promise<unknown>;
  /** Writes a range without checking it. */
  readonly readUnverified: ((offset: number, length: number, write: Write) => Promise<unknown>) | undefined;
}

export interface VerifiedFile {
  readonly size: number;
  /** The blocks of a small file, or the hashes of a large file's blocks. */
  readonly blocks: readonly Uint8Array[];
}

interface WantedRange extends Pick<RangeOptions, 'reuseBuffers'> {
  readonly start: number;
  readonly end: number;
}

/** Returns a function that verifies a file, unless that has been done lately or is being done now. */
export function createVerifier(): (file: WholeFile, signal?: AbortSignal) => Promise<VerifiedFile> {
  const cache = new SharedCache(MAX_CACHE_SIZE, memoryOf);
  return (file, signal) => cache.get(`${file.item.id} ${file.item.name}`, () => readBlocks(file), signal);
}

export function fileChanged(name: string): StowageError {
  return new StowageError('SOURCE_CHANGED', `${describeValue(name)} has changed since it was first read`);
}

/** Writes the bytes from `start` to `end` of a file that has been verified. */
export async function writeVerified(
  file: WholeFile,
  { size, blocks }: VerifiedFile,
  { start, end, reuseBuffers }: WantedRange,
  write: Write,
): Promise<void> {
  let position = start - (start % BLOCK_SIZE);
  async function writeBlock(block: Uint8Array): Promise<void> {
    const wanted = block.subarray(Math.max(0, start - position), end - position);
    position += BLOCK_SIZE;
    // A block of a small file is always copied, because the reader could change the cache.
    await write(reuseBuffers && size > MAX_KEPT_FILE ? wanted : new Uint8Array(wanted));
  }
  if (size <= MAX_KEPT_FILE) {
    while (position < end) await writeBlock(blocks[position / BLOCK_SIZE] as Uint8Array);
    return;
  }

  const blocksEnd = Math.min(size, Math.ceil(end / BLOCK_SIZE) * BLOCK_SIZE);
  await inBlocks(
    BLOCK_SIZE,
    (take) => readAgain(file, position, blocksEnd, take),
    async (block) => {
      const hash = blocks[position / BLOCK_SIZE];
      if (hash === undefined || !equalBytes(sha256(block), hash)) throw fileChanged(file.item.name);
      await writeBlock(block);
    },
  );
  if (position < end) throw fileChanged(file.item.name);
}

async function readBlocks(file: WholeFile): Promise<VerifiedFile> {
  let blocks: Uint8Array[] = [];
  let size = 0;
  const { name, size: expected } = file.item;
  // A server reads thousands of small files a second, and a whole block for each would keep the collector busy.
  await inBlocks(Math.min(BLOCK_SIZE, expected || BLOCK_SIZE), file.readAll, async (block) => {
    if (size === MAX_KEPT_FILE) blocks = blocks.map((kept) => sha256(kept));
    size += block.length;
    blocks.push(size <= MAX_KEPT_FILE ? new Uint8Array(block) : sha256(block));
  });
  if (expected === undefined || size === expected) return { size, blocks };
  throw new StowageError(
    'SIZE_MISMATCH',
    `${describeValue(name)} should have ${expected} bytes, but has ${size}`,
  );
}

/** Passes on what `read` writes, in blocks that are valid only until `take` has settled. */
async function inBlocks(
  blockSize: number,
  read: (write: Write) => Promise<unknown>,
  take: Write,
): Promise<void> {
  const rechunker = new Rechunker(new Uint8Array(blockSize));
  await read(async (chunk) => {
    for (const block of rechunker.add(chunk)) await take(block);
  });
  for (const block of rechunker.flush()) await take(block);
}

/** Where a format cannot seek, the file is read from its start, and the read is stopped at `end`. */
async function readAgain(file: WholeFile, start: number, end: number, write: Write): Promise<unknown> {
  if (file.readUnverified) return file.readUnverified(start, end - start, write);
  let position = 0;
  let isComplete = false;
  async function take(chunk: Uint8Array): Promise<void> {
    await write(chunk.subarray(Math.max(0, start - position), end - position));
    position += chunk.length;
    isComplete = position >= end;
    if (isComplete) throw new StowageError('ABORTED', 'the range has been read');
  }
  return file.readAll(take).catch((error) => {
    if (!isComplete) throw error;
  });
}

function memoryOf({ blocks }: VerifiedFile): number {
  return blocks.reduce((sum, block) => sum + block.length + ARRAY_OVERHEAD, ARRAY_OVERHEAD);
}
