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
import { invalidTree } from '../../format/unixfs-node.ts';
import { type DealSet, missingDealError } from './deal-set.ts';
import type { Entry } from './list-entries.ts';
import type { NodeReader } from './node-reader.ts';
import { type BlockRequest, locate, readBlocks } from './read-blocks.ts';

/** Called for each file in turn. To get the file's content, call `copyTo` once and await it. */
export type FileVisitor = (file: Entry, copyTo: (sink: Sink) => Promise<void>) => unknown;

/** Some of a file's bytes. A part without `size` marks the file's end. */
type Part = BlockRequest & { readonly size?: number };

const END_OF_FILE: Part = { bytes: new Uint8Array(0) };
const MAX_FILE_DEPTH = 64;

/** All files share one stream of blocks, so that small files that lie together are read together. */
export async function readFiles(
  set: DealSet,
  newNodeReader: () => NodeReader,
  files: readonly Entry[],
  visit: FileVisitor,
  { signal, onProgress }: WorkOptions,
): Promise<void> {
  if (set.sources.includes(undefined)) await checkDealsPresent(set, partsOf(newNodeReader(), files), signal);
  const blocks = readBlocks(set, partsOf(newNodeReader(), files), signal);
  const total = files.reduce((sum, { size }) => sum + size, 0);
  let done = 0;

  async function copyFile(file: Entry, write: ByteSink): Promise<void> {
    for (;;) {
      const [{ size }, bytes] = (await blocks.next()).value as [Part, Uint8Array];
      if (size === undefined) return;
      if (bytes.length !== size) {
        const message = `a block of ${describeValue(file.name)} has ${bytes.length} bytes, but its link says ${size}`;
        throw new StowageError('INVALID_TREE', message);
      }
      if (size > 0) await write(bytes);
      done += size;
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

/** Names every deal that these files need and that is missing, before any content is fetched. */
async function checkDealsPresent(
  set: DealSet,
  parts: AsyncIterable<Part>,
  signal: AbortSignal | undefined,
): Promise<void> {
  const missing = new Set<number>();
  for await (const part of parts) {
    const at = 'cid' in part ? await locate(set, part.cid, signal) : part.bytes;
    if ('deal' in at && at.deal < set.earlierDeals.length && !set.sources[at.deal]) missing.add(at.deal);
    await yieldToEventLoop(signal);
  }
  if (missing.size > 0)
    throw missingDealError(
      set,
      [...missing].sort((a, b) => a - b),
    );
}

async function* partsOf(nodes: NodeReader, files: readonly Entry[]): AsyncGenerator<Part> {
  for (const file of files) {
    const cid = parseCid(file.cid, "an entry's CID");
    if (cid.code === RAW) yield { cid, size: file.size };
    else yield* partsUnder(nodes, cid, file.size, 0);
    yield END_OF_FILE;
  }
}

async function* partsUnder(nodes: NodeReader, cid: CID, size: number, depth: number): AsyncGenerator<Part> {
  checkLimit("the depth of a file's tree", depth, MAX_FILE_DEPTH);
  const node = await nodes.read(cid);
  if (node.type !== 'file' || node.size !== size)
    throw invalidTree(cid, `it should hold ${size} bytes of a file`);
  if (node.bytes.length > 0) yield { bytes: node.bytes, size: node.bytes.length };
  for (const part of node.parts) {
    if (part.cid.code === RAW) yield part;
    else yield* partsUnder(nodes, part.cid, part.size, depth + 1);
  }
}

/** @throws {StowageError} `INVALID_ARGUMENT`. */
export function parseCid(value: string | CID, name: string): CID {
  try {
    return CID.asCID(value) ?? CID.parse((value as string).trim());
  } catch (cause) {
    throw new StowageError('INVALID_ARGUMENT', `${name} must be an IPFS CID, got ${describeValue(value)}`, {
      cause,
    });
  }
}
