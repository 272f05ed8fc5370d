/** Streams the content of stored files, with every block verified before it is handed on. @module */
import {
  type ByteSink,
  type ByteSource,
  checkLimit,
  equalBytes,
  isStowageError,
  readRange,
  type Sink,
  StowageError,
  type WorkOptions,
  withSink,
  yieldToEventLoop,
} from '@x/primitives';
import { DAG_PB, matchesCid, RAW } from '../../format/block.ts';
import { MAX_SECTION_SIZE } from '../../format/car.ts';
import { parseCid } from '../../format/cid-text.ts';
import { type FilePart, invalidTree } from '../../format/unixfs-node.ts';
import { type DealSet, missingDealError } from './deal-set.ts';
import { withFileNames } from './file-faults.ts';
import type { Entry } from './list-entries.ts';
import type { NodeReader } from './node-reader.ts';
import { type BlockRequest, type BlockResult, locate, tryBlocks } from './read-blocks.ts';
import { blockFault } from './recover-block.ts';

/** Called for each file in turn. To get the file's content, call `copyTo` once and await it. */
export type FileVisitor = (file: Entry, copyTo: (sink: Sink) => Promise<void>) => unknown;

/** The bytes of a file from `start` up to, but not including, `end`. Either may lie outside the file. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface ReuseOption {
  /**
   * Lets a chunk be overwritten once the sink's promise for it has resolved, which saves time and memory. It is
   * ignored for a stream. Default: the sink may keep every chunk.
   */
  readonly reuseBuffers?: boolean | undefined;
}

export interface FailureOption {
  /**
   * Is told of each file that is missing or damaged, and the reading then goes on with the next. If that file has been
   * visited, its `copyTo` has thrown, so discard what the sink received. Without this option, the first such file throws.
   */
  readonly onFailure?: ((file: Entry, error: StowageError) => void) | undefined;
}

/** A block of a file and the range of it that is wanted, or the `fault` that hides the rest of the file's blocks. */
type Part = BlockRequest & Partial<Range> & { readonly size?: number; readonly fault?: StowageError };

export const WHOLE_FILE: Range = { start: 0, end: Number.POSITIVE_INFINITY };
const NO_BYTES = new Uint8Array(0);
export const END_OF_FILE: Part = { bytes: NO_BYTES };
const MAX_FILE_DEPTH = 64;
/** Each link beyond the reader's limit must be earned by this many bytes of content. */
const BYTES_PER_LINK = 4096;
/** Enough for our files of up to 4 GiB, at about 50 kB for each branch. */
const MAX_PREFETCHED_BRANCHES = 4;
const MAX_BATCH_FILES = 1024;
const MAX_BATCH_SIZE = 8 * 2 ** 20;

/** All files share one stream of blocks, so that small files that lie together are read together. */
export async function readFiles(
  set: DealSet,
  newNodeReader: () => NodeReader,
  wanted: readonly Entry[],
  range: Range,
  visit: FileVisitor,
  { signal, onProgress, onFailure, reuseBuffers }: WorkOptions & FailureOption & ReuseOption,
): Promise<void> {
  // What is known to fail is reported now, and not after all the files before it have been copied.
  const suspects = set.sources.includes(undefined) ? wanted : wanted.filter(isUnreadable);
  const lost = await findLost(set, newNodeReader(), suspects, range);
  if (lost.size > 0 && onFailure === undefined) throw lossError(set, lost);
  // A lost deal may hold a million files, which share one error.
  const errors = new Map<string | StowageError, StowageError>();
  for (const [file, loss] of lost) {
    const key = isStowageError(loss) ? loss : [...loss].join();
    const error = errors.get(key) ?? errorOf(set, loss);
    errors.set(key, error);
    onFailure?.(file, error);
  }

  const files = lost.size === 0 ? wanted : wanted.filter((file) => !lost.has(file));
  const nodes = newNodeReader();
  const blocks = tryBlocks(set, partsOf(nodes, files, range), nodes, reuseBuffers);
  const total = sizeInRange(files, range);
  let done = 0;
  let fault: StowageError | undefined;

  const nextBlock = async (): Promise<[Part, BlockResult]> => (await blocks.next()).value;

  async function copyFile(file: Entry, write: ByteSink): Promise<void> {
    for (;;) {
      const [part, block] = await nextBlock();
      if (part === END_OF_FILE) return;
      const bytes = checkPart(part, block);
      if (isStowageError(bytes)) {
        fault = bytes;
        throw withFileNames(bytes, [file.name]);
      }
      const wanted = bytes.subarray(Math.max(0, part.start ?? 0), part.end);
      done += wanted.length;
      if (wanted.length > 0) await write(wanted);
      onProgress?.({ done, total });
    }
  }

  try {
    for (const file of files) {
      let copied: Promise<void> | undefined;
      try {
        await visit(file, (sink) => {
          if (copied !== undefined)
            throw new StowageError('INVALID_ARGUMENT', 'a file can be copied only once');
          // A stream keeps chunks in its queue.
          const isKept = reuseBuffers && typeof sink !== 'function';
          copied = withSink(sink, { signal }, (write) =>
            copyFile(file, isKept ? (chunk) => write(chunk.slice()) : write),
          );
          return copied;
        });
        await (copied ?? copyFile(file, () => {}));
      } catch (error) {
        if (onFailure === undefined || fault === undefined) throw error;
        onFailure(file, fault);
        fault = undefined;
        while ((await nextBlock())[0] !== END_OF_FILE);
      }
      await yieldToEventLoop(signal);
    }
  } finally {
    await blocks.return(undefined);
  }
}

function checkPart({ fault, size }: Part, block: BlockResult): BlockResult {
  if (fault !== undefined) return fault;
  if (!('length' in block) || block.length === size) return block;
  return new StowageError('INVALID_TREE', `a block has ${block.length} bytes, but its link says ${size}`);
}

export function isUnreadable({ problem }: Entry): boolean {
  return problem === 'missing' || problem === 'unsupported';
}

export function sizeInRange(files: readonly Entry[], { start, end }: Range): number {
  return files.reduce((sum, { size }) => sum + Math.min(size, end) - Math.min(size, start), 0);
}

/** The positions of the missing deals that a file needs, or another reason why it cannot be read. */
type Loss = Set<number> | StowageError;

/** The files that cannot be read, as far as that shows without fetching any content. */
async function findLost(
  set: DealSet,
  nodes: NodeReader,
  files: readonly Entry[],
  range: Range,
): Promise<Map<Entry, Loss>> {
  const lost = new Map<Entry, Loss>();
  for await (const { file, deals, fault } of locateFiles(set, nodes, files, range)) {
    const missing = [...deals].filter((deal) => deal < set.earlierDeals.length && !set.sources[deal]);
    if (missing.length > 0) lost.set(file, new Set(missing));
    else if (fault !== undefined) lost.set(file, fault);
  }
  return lost;
}

function errorOf(set: DealSet, loss: Loss): StowageError {
  return isStowageError(loss) ? loss : missingDealError(set, [...loss]);
}

/** Names every missing deal and the files that need them, or else the files that fail as the first one does. */
function lossError(set: DealSet, lost: ReadonlyMap<Entry, Loss>): StowageError {
  const losses = [...lost.values()];
  const missing = new Set(losses.flatMap((loss) => (isStowageError(loss) ? [] : [...loss])));
  const error = errorOf(set, missing.size > 0 ? missing : (losses[0] as Loss));
  const alike = [...lost].filter(([, loss]) => !isStowageError(loss) || loss.code === error.code);
  return withFileNames(
    error,
    alike.map(([{ name }]) => name),
  );
}

export interface LocatedFile {
  readonly file: Entry;
  /** The positions of the deals that its content would be read from. */
  readonly deals: ReadonlySet<number>;
  /** Why some of its blocks cannot be found. */
  readonly fault: StowageError | undefined;
}

/** Tells where each file's content lies, and reads none of it. */
export async function* locateFiles(
  set: DealSet,
  nodes: NodeReader,
  files: readonly Entry[],
  range: Range = WHOLE_FILE,
): AsyncGenerator<LocatedFile> {
  let next = 0;
  let deals = new Set<number>();
  let fault: StowageError | undefined;
  for await (const part of partsOf(nodes, files, range)) {
    if (part === END_OF_FILE) {
      yield { file: files[next++] as Entry, deals, fault };
      deals = new Set();
      fault = undefined;
      continue;
    }
    fault ??= part.fault;
    try {
      const at = 'cid' in part ? await locate(set, part.cid, nodes.signal) : part.bytes;
      if ('deal' in at) deals.add(at.deal);
    } catch (error) {
      fault ??= blockFault(error, nodes);
    }
    await yieldToEventLoop(nodes.signal);
  }
}

/** How many bytes at the start of `source` are whole blocks of the file. It reads none of the file's raw blocks. */
export async function compareFile(
  set: DealSet,
  nodes: NodeReader,
  file: Entry,
  source: ByteSource,
): Promise<number> {
  let length = 0;
  for await (const part of partsOf(nodes, [file], WHOLE_FILE)) {
    if (part.fault !== undefined) throw withFileNames(part.fault, [file.name]);
    if (part.size === undefined || part.size > MAX_SECTION_SIZE || length + part.size > source.size) break;
    const bytes = await readRange(source, length, part.size, { signal: nodes.signal });
    if (!('cid' in part ? matchesCid(bytes, part.cid, set.findHash) : equalBytes(bytes, part.bytes))) break;
    length += part.size;
  }
  return length;
}

/** The blocks of the files in order, without those, and whole branches, that hold nothing of the range. */
export async function* partsOf(
  nodes: NodeReader,
  files: readonly Entry[],
  range: Range,
): AsyncGenerator<Part> {
  let links = 0;
  let contentSize = 0;

  async function* partsUnder(
    { cid, size, start, end }: FilePart & Range,
    depth: number,
  ): AsyncGenerator<Part> {
    checkLimit("the depth of a file's tree", depth, MAX_FILE_DEPTH);
    const node = await nodes.read(cid);
    if (node.type !== 'file' || node.size !== size)
      throw invalidTree(cid, `it should hold ${size} bytes of a file`);
    links += node.parts.length;
    const limit = nodes.maxLinks + Math.floor(contentSize / BYTES_PER_LINK);
    checkLimit("the number of the files' links, counting each repeat,", links, limit, 'maxEntries');
    if (depth === 0) await prefetchBranches(nodes, node.parts);

    let offset = node.bytes.length;
    contentSize += offset;
    // A copy, because the node is cached and the sink may change what it gets.
    if (offset > 0) yield { bytes: node.bytes.slice(), size: offset, start, end };
    for (const child of node.parts) {
      const childStart = start - offset;
      const childEnd = end - offset;
      offset += child.size;
      if (Math.max(0, childStart) >= Math.min(child.size, childEnd)) continue;
      const part = { ...child, start: childStart, end: childEnd };
      if (child.cid.code === RAW) {
        contentSize += child.size;
        yield part;
      } else {
        yield* partsUnder(part, depth + 1);
      }
    }
  }

  for (const batch of inBatches(files)) {
    const tops = batch.map(({ cid, size }) => ({ cid: parseCid(cid, "an entry's CID"), size, ...range }));
    // With modes or times, even a small file has a node, and one request for each would be slow.
    if (tops.length > 1) await prefetch(nodes, tops);
    for (const top of tops) {
      try {
        if (top.cid.code !== RAW) yield* partsUnder(top, 0);
        // An empty file is known from its CID, even if the deal with its block is lost.
        else if (top.size > 0 || !matchesCid(NO_BYTES, top.cid)) yield top;
      } catch (error) {
        yield { bytes: NO_BYTES, fault: blockFault(error, nodes) };
      }
      yield END_OF_FILE;
    }
  }
}

/** Groups files so that the cache can hold their nodes, which at worst contain the files' bytes. */
function* inBatches(files: readonly Entry[]): Generator<Entry[]> {
  let batch: Entry[] = [];
  let size = 0;
  for (const file of files) {
    batch.push(file);
    size += file.size;
    if (batch.length < MAX_BATCH_FILES && size < MAX_BATCH_SIZE) continue;
    yield batch;
    batch = [];
    size = 0;
  }
  yield batch;
}

/** Caches the few branches of a large file, so that a later range needs only a page of the index and its block. */
async function prefetchBranches(nodes: NodeReader, parts: readonly FilePart[]): Promise<void> {
  if (parts.length > MAX_PREFETCHED_BRANCHES || (parts[0]?.size ?? 0) <= MAX_SECTION_SIZE) return;
  await prefetch(nodes, parts);
}

async function prefetch(nodes: NodeReader, parts: readonly FilePart[]): Promise<void> {
  try {
    for await (const _ of nodes.readAll(parts.filter(({ cid }) => cid.code === DAG_PB)));
  } catch {
    // A node that is needed is read again, and throws then.
  }
}
