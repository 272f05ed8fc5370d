/** Streams the content of stored files, with every block verified before it is handed on. @module */
import {
  type ByteSink,
  checkLimit,
  describeValue,
  type Sink,
  StowageError,
  type WorkOptions,
  withSink,
  yieldToEventLoop,
} from '@x/primitives';
import { CID } from 'multiformats/cid';
import { RAW } from '../../format/block.ts';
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

async function* partsOf(nodes: NodeReader, files: readonly Entry[], range: Range): AsyncGenerator<Part> {
  for (const file of files) {
    const top = { cid: parseCid(file.cid, "an entry's CID"), size: file.size, ...range };
    if (top.cid.code === RAW) yield top;
    else yield* partsUnder(nodes, top, 0);
    yield END_OF_FILE;
  }
}

/** Leaves out the blocks, and whole branches, that hold nothing of the range. */
async function* partsUnder(
  nodes: NodeReader,
  { cid, size, start, end }: FilePart & Range,
  depth: number,
): AsyncGenerator<Part> {
  checkLimit("the depth of a file's tree", depth, MAX_FILE_DEPTH);
  const node = await nodes.read(cid);
  if (node.type !== 'file' || node.size !== size)
    throw invalidTree(cid, `it should hold ${size} bytes of a file`);
  let offset = node.bytes.length;
  if (offset > 0) yield { bytes: node.bytes, size: offset, start, end };
  for (const child of node.parts) {
    const part = { ...child, start: start - offset, end: end - offset };
    offset += child.size;
    if (Math.max(0, part.start) >= Math.min(child.size, part.end)) continue;
    if (child.cid.code === RAW) yield part;
    else yield* partsUnder(nodes, part, depth + 1);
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
