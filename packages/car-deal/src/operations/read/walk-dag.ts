/** Streams the blocks under a CID as the sections of a CAR, each parent before its children. @module */
import { type AbortOptions, checkLimit, yieldToEventLoop } from '@x/primitives';
import { CID } from 'multiformats/cid';
import { DAG_PB, IDENTITY } from '../../format/block.ts';
import { encodeSectionHead } from '../../format/car.ts';
import { canHaveLinks, decodeLinks } from '../../format/links.ts';
import { decodeNode, type FileNode } from '../../format/unixfs-node.ts';
import type { DealSet } from './deal-set.ts';
import { keyOf } from './node-cache.ts';
import { type BlockRequest, readBlocks } from './read-blocks.ts';
import type { ReuseOption } from './read-files.ts';

/** How much is wanted: one block, one file or folder without its entries, or all that can be reached. */
export type Scope = 'block' | 'entity' | 'all';

/** The first and the last byte of a range of a file. A negative number counts from the file's end. */
export type EntityBytes = readonly [from: number, to: number];

export interface Selection {
  readonly cid: CID;
  readonly scope: Scope;
  /** With the scope `entity`, leaves out the blocks of a file that hold none of these bytes. */
  readonly range?: EntityBytes | undefined;
}

export interface WalkOptions {
  /** Gives a block again each time that it is reached. */
  readonly duplicates?: boolean | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** A `Set` holds no more than 2^24 keys. */
const MAX_BLOCKS = 2 ** 24 - 1;

/** A block to give, and the CID by which it was reached. */
export type Section = BlockRequest & { readonly link: CID };

/** Yields the two parts of each section: its length and CID, and the verified block. */
export async function* readSections(
  set: DealSet,
  sections: AsyncIterable<Section>,
  { signal, reuseBuffers }: AbortOptions & ReuseOption,
): AsyncGenerator<[head: Uint8Array, block: Uint8Array]> {
  for await (const [{ link }, bytes] of readBlocks(set, sections, signal, reuseBuffers)) {
    yield [encodeSectionHead({ cid: link.bytes, bytes }), bytes];
  }
}

export async function readBlock(set: DealSet, cid: CID, signal?: AbortSignal): Promise<Uint8Array> {
  let block: Uint8Array | undefined;
  for await ([, block] of readBlocks(set, [{ cid }], signal));
  return block as Uint8Array;
}

/**
 * Reads only the blocks whose links it needs, so that the others can be read in batches. It is not a generator,
 * because that would hold its last block for as long as a client takes, and would end when a loop leaves it.
 */
export function walk(
  set: DealSet,
  selections: readonly Selection[],
  { duplicates, signal }: WalkOptions,
): AsyncIterable<Section> {
  const given = new Set<string>();
  // A block may have been given for a path or a range, without all that lies under it.
  const walked = new Set<string>();
  const stack = selections.toReversed().map(toStep);

  async function next(): Promise<IteratorResult<Section>> {
    for (let step = stack.pop(); step !== undefined; step = stack.pop()) {
      await yieldToEventLoop(signal);
      const { key, scope, range } = step;
      if (walked.has(key)) continue;
      const cid = step.cid ?? CID.decode(Uint8Array.from(key, (character) => character.charCodeAt(0)));
      const hasChildren = scope === 'all' ? canHaveLinks(cid) : scope === 'entity' && cid.code === DAG_PB;
      const bytes = hasChildren ? await readBlock(set, cid, signal) : undefined;
      // An identity CID holds its block itself, so a CAR leaves it out.
      const isWanted = cid.multihash.code !== IDENTITY && !given.has(key);
      if (!duplicates) {
        checkLimit('the number of blocks found so far', given.add(key).size, MAX_BLOCKS);
        if (hasChildren && range === undefined) walked.add(key);
      }
      const children = bytes === undefined ? [] : childrenOf({ cid, scope, range }, bytes);
      for (const child of children.reverse()) stack.push(toStep(child));
      if (isWanted) return { value: bytes === undefined ? { link: cid, cid } : { link: cid, bytes } };
    }
    return { done: true, value: undefined };
  }

  return { [Symbol.asyncIterator]: () => ({ next }) };
}

/** A selection that waits on the stack. Its CID is kept as text, which takes a tenth of the memory, if that is whole. */
type Step = Omit<Selection, 'cid'> & { readonly key: string; readonly cid: CID | undefined };

function toStep({ cid, scope, range }: Selection): Step {
  const key = keyOf(cid.bytes);
  return { key, scope, range, cid: key.length === cid.bytes.length ? undefined : cid };
}

function childrenOf({ cid, scope, range }: Selection, bytes: Uint8Array): Selection[] {
  if (scope === 'all') return decodeLinks(bytes, cid).map((link) => ({ cid: link, scope }));
  const node = decodeNode(bytes, cid);
  if (node.type === 'file') return partsInRange(node, range ?? [0, -1]);
  const shards = node.type === 'directory' ? node.links.filter(({ name }) => name === undefined) : [];
  return shards.map((shard) => ({ cid: shard.cid, scope }));
}

function partsInRange({ size: fileSize, bytes, parts }: FileNode, range: EntityBytes): Selection[] {
  const [first, last] = range.map((at) => (at < 0 ? fileSize + at : at)) as [number, number];
  const selected: Selection[] = [];
  let offset = bytes.length;
  for (const { cid, size } of parts) {
    const from = Math.max(0, first - offset);
    const to = Math.min(size - 1, last - offset);
    const isWhole = first <= offset && offset + size - 1 <= last;
    if (isWhole || from <= to)
      selected.push({ cid, scope: 'entity', range: isWhole ? undefined : [from, to] });
    offset += size;
  }
  return selected;
}
