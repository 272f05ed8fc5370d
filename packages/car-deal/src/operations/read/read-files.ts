/** Streams the content of stored files, with every block verified before it is handed on. @module */
import {
  type ByteSink,
  checkLimit,
  describeValue,
  isStowageError,
  type Sink,
  StowageError,
  type WorkOptions,
  withDetails,
  withSink,
  yieldToEventLoop,
} from '@x/primitives';
import { CID } from 'multiformats/cid';
import { DAG_PB, RAW } from '../../format/block.ts';
import { MAX_SECTION_SIZE } from '../../format/car.ts';
import { type FilePart, invalidTree } from '../../format/unixfs-node.ts';
import { type DealSet, missingDealError } from './deal-set.ts';
import type { Entry } from './list-entries.ts';
import type { NodeReader } from './node-reader.ts';
import { type BlockRequest, locate, readBlocks } from './read-blocks.ts';

/** Called for each file in turn. To get the file's content, call `copyTo` once and await it. */
export type FileVisitor = (file: Entry, copyTo: (sink: Sink) => Promise<void>) => unknown;

/** The bytes of a file from `start` up to, but not including, `end`. Either may lie outside the file. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** A block of a file, and the range of it that is wanted. A part without `size` marks the file's end. */
type Part = BlockRequest & Partial<Range> & { readonly size?: number };

const END_OF_FILE: Part = { bytes: new Uint8Array(0) };
const MAX_FILE_DEPTH = 64;
/** Each link beyond the reader's limit must be earned by this many bytes of content. */
const BYTES_PER_LINK = 4096;
/** Enough for our files of up to 4 GiB, at about 50 kB for each branch. */
const MAX_PREFETCHED_BRANCHES = 4;

/** All files share one stream of blocks, so that small files that lie together are read together. */
export async function readFiles(
  set: DealSet,
  newNodeReader: () => NodeReader,
  files: readonly Entry[],
  range: Range,
  visit: FileVisitor,
  { signal, onProgress }: WorkOptions,
): Promise<void> {
  const parts = (): AsyncGenerator<Part> => partsOf(newNodeReader(), files, range);
  const unreadable = files.find(isUnreadable);
  if (unreadable !== undefined) {
    // This throws the reason now, and not after all the files before it have been copied.
    await checkDealsPresent(set, partsOf(newNodeReader(), [unreadable], range), signal).catch((error) => {
      throw isStowageError(error)
        ? withDetails(error, { hint: `the entry is ${describeValue(unreadable.name)}` })
        : error;
    });
  }
  if (set.sources.includes(undefined)) await checkDealsPresent(set, parts(), signal);
  const blocks = readBlocks(set, parts(), signal);
  const total = sizeInRange(files, range);
  let done = 0;

  async function copyFile(file: Entry, write: ByteSink): Promise<void> {
    for (;;) {
      const [{ size, start = 0, end }, bytes] = (await blocks.next()).value as [Part, Uint8Array];
      if (size === undefined) return;
      if (bytes.length !== size) {
        const message = `a block of ${describeValue(file.name)} has ${bytes.length} bytes, but its link says ${size}`;
        throw new StowageError('INVALID_TREE', message);
      }
      const wanted = bytes.subarray(Math.max(0, start), end);
      done += wanted.length;
      if (wanted.length > 0) await write(wanted);
      onProgress?.({ done, total });
    }
  }

  try {
    for (const file of files) {
      let copied: Promise<void> | undefined;
      await visit(file, (sink) => {
        if (copied !== undefined)
          throw new StowageError('INVALID_ARGUMENT', 'a file can be copied only once');
        copied = withSink(sink, { signal }, (write) => copyFile(file, write));
        return copied;
      });
      await (copied ?? copyFile(file, () => {}));
      await yieldToEventLoop(signal);
    }
  } finally {
    await blocks.return(undefined);
  }
}

export function isUnreadable({ problem }: Entry): boolean {
  return problem === 'missing' || problem === 'unsupported';
}

export function sizeInRange(files: readonly Entry[], { start, end }: Range): number {
  return files.reduce((sum, { size }) => sum + Math.min(size, end) - Math.min(size, start), 0);
}

/** Names every deal that these files need and that is missing, before any content is fetched. */
async function checkDealsPresent(
  set: DealSet,
  parts: AsyncIterable<Part>,
  signal?: AbortSignal,
): Promise<void> {
  const missing = new Set<number>();
  for await (const part of parts) {
    const at = 'cid' in part ? await locate(set, part.cid, signal) : part.bytes;
    if ('deal' in at && at.deal < set.earlierDeals.length && !set.sources[at.deal]) missing.add(at.deal);
    await yieldToEventLoop(signal);
  }
  if (missing.size > 0) throw missingDealError(set, [...missing]);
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

  for (const file of files) {
    const top = { cid: parseCid(file.cid, "an entry's CID"), size: file.size, ...range };
    if (top.cid.code === RAW) yield top;
    else yield* partsUnder(top, 0);
    yield END_OF_FILE;
  }
}

/** Caches the few branches of a large file, so that a later range needs only a page of the index and its block. */
async function prefetchBranches(nodes: NodeReader, parts: readonly FilePart[]): Promise<void> {
  if (parts.length > MAX_PREFETCHED_BRANCHES || (parts[0]?.size ?? 0) <= MAX_SECTION_SIZE) return;
  try {
    for await (const _ of nodes.readAll(parts.filter(({ cid }) => cid.code === DAG_PB)));
  } catch {
    // A branch that this range needs is read again, and throws then.
  }
}

/** @throws {StowageError} `INVALID_ARGUMENT`. */
export function parseCid(value: string | CID, name: string): CID {
  try {
    return CID.asCID(value) ?? CID.parse((value as string).trim());
  } catch (cause) {
    const message = `${name} must be an IPFS CID, got ${describeValue(value)}`;
    throw new StowageError('INVALID_ARGUMENT', message, { cause });
  }
}
