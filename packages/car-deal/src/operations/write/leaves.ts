/** Reads files, in order, as the raw blocks (leaves) of their UnixFS trees, and hashes them in batches. @module */
import { activeKernel, type HashOptions, hashBlocks } from '@x/data-segment';
import { type Content, createQueue, mapConcurrent } from '@x/primitives';
import { type Block, DIGEST_SIZE, encodeCid, RAW } from '../../format/block.ts';
import { countLeaves, LEAF_SIZE, type SizedFile } from '../../format/tree-plan.ts';
import { type FilePart, LeafReader } from './leaf-reader.ts';

export interface SizedContent extends SizedFile {
  readonly content: Content;
}

/** Leaves that are read into one buffer, and hashed in one call. */
interface Batch {
  readonly parts: FilePart[];
  length: number;
  leafCount: number;
}

interface HashedBatch {
  readonly leaves: readonly { offset: number; length: number }[];
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly digests: Uint8Array;
}

/** AVX-512 hashes 16 leaves at once. The SHA instructions hash 3, and other kernels gain nothing from a batch. */
const WIDE_BATCH = 16;
const NARROW_BATCH = 3;
/** Small leaves are hashed soon after they are read, while they are in the CPU's cache. */
const MAX_BATCH_LEAVES = 512;
/**
 * Sending a wide batch to a thread and back makes V8 collect garbage, which costs more than hashing it does.
 * So the calling thread hashes it, for as many threads as it can keep supplied.
 */
const MAX_SUPPLIED_THREADS = 3;
/** The most bytes in all batches together. */
const MAX_BUFFERED = 2 ** 26;

/**
 * A leaf's bytes are valid only until the next one is asked for.
 * @param isWanted gets each leaf's number, counted over all files. A file without a wanted leaf is not opened.
 * @throws {StowageError} `PAYLOAD_MISMATCH` when a file's length differs from its `size`.
 */
export async function* readLeaves(
  files: readonly SizedContent[],
  options: HashOptions,
  isWanted: (leaf: number) => boolean = () => true,
): AsyncGenerator<Block> {
  for await (const { leaves, bytes, digests } of hashBatches(files, options, isWanted)) {
    for (const [i, { offset, length }] of leaves.entries()) {
      const digest = digests.subarray(i * DIGEST_SIZE, (i + 1) * DIGEST_SIZE);
      yield { cid: encodeCid(RAW, digest), bytes: bytes.subarray(offset, offset + length) };
    }
  }
}

/** Returns the digests of all leaves, end to end. It throws as {@link readLeaves} does. */
export async function hashLeaves(files: readonly SizedContent[], options: HashOptions): Promise<Uint8Array> {
  const total = totalSize(files);
  const all = new Uint8Array(DIGEST_SIZE * files.reduce((sum, { size }) => sum + countLeaves(size), 0));
  let filled = 0;
  let done = 0;
  for await (const { bytes, digests } of hashBatches(files, options, () => true)) {
    all.set(digests, filled);
    filled += digests.length;
    done += bytes.length;
    options.onProgress?.({ done, total });
  }
  return all;
}

/** While one batch is in use, the next ones are read and hashed. */
async function* hashBatches(
  files: readonly SizedContent[],
  options: HashOptions,
  isWanted: (leaf: number) => boolean,
): AsyncGenerator<HashedBatch> {
  const { backend } = options;
  const stop = new AbortController();
  const signal = AbortSignal.any([stop.signal, options.signal ?? stop.signal]);
  // Wide batches take 26 MB more, which a caller who asks for one thread would rather save.
  const isWide = activeKernel(backend) === 'avx512' && options.pool?.threads !== 1;
  const capacity = LEAF_SIZE * (isWide ? WIDE_BATCH : NARROW_BATCH);
  const pool = isWide && (options.pool?.threads ?? 0) <= MAX_SUPPLIED_THREADS ? undefined : options.pool;
  const bufferSize = Math.min(capacity, totalSize(files));
  const reader = new LeafReader(signal);
  const inTurn = createQueue();
  const freeBuffers: ArrayBuffer[] = [];

  async function readAndHash({ parts, length }: Batch): Promise<HashedBatch> {
    const bytes = new Uint8Array(freeBuffers.pop() ?? new ArrayBuffer(bufferSize), 0, length);
    await inTurn(() => reader.read(parts, bytes));
    const leaves = parts.flatMap((part) => part.leaves);
    return { leaves, ...(await hashBlocks(bytes, leaves, { pool, backend, signal })) };
  }

  const ahead = Math.min((pool?.threads ?? 1) + 1, MAX_BUFFERED / capacity);
  const batches = mapConcurrent(planBatches(files, capacity, isWanted), Math.floor(ahead), readAndHash);
  try {
    for (let next = await batches.next(); !next.done; next = await batches.next()) {
      yield next.value;
      freeBuffers.push(next.value.bytes.buffer);
    }
  } finally {
    // This comes first, so that a stream that has stalled does not hold up the rest.
    stop.abort();
    await batches.return(undefined);
    await reader.close();
  }
}

function totalSize(files: readonly SizedFile[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}

function* planBatches(
  files: readonly SizedContent[],
  capacity: number,
  isWanted: (leaf: number) => boolean,
): Generator<Batch> {
  let batch: Batch = { parts: [], length: 0, leafCount: 0 };
  let number = 0;
  for (const file of files) {
    let part: FilePart | undefined;
    for (let leaf = 0; leaf < countLeaves(file.size); leaf++) {
      if (!isWanted(number++)) continue;
      const position = leaf * LEAF_SIZE;
      const length = Math.min(LEAF_SIZE, file.size - position);
      if (batch.length + length > capacity || batch.leafCount === MAX_BATCH_LEAVES) {
        yield batch;
        batch = { parts: [], length: 0, leafCount: 0 };
        part = undefined;
      }
      if (part === undefined) {
        part = { file, leaves: [], isLast: false };
        batch.parts.push(part);
      }
      part.leaves.push({ position, offset: batch.length, length });
      batch.length += length;
      batch.leafCount++;
    }
    if (part !== undefined) part.isLast = true;
  }
  if (batch.leafCount > 0) yield batch;
}
