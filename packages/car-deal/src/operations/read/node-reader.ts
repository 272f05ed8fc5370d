/** Reads the nodes of a tree, within a budget. @module */
import { checkInteger, checkLimit, isStowageError, StowageError, yieldToEventLoop } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { DAG_PB, RAW } from '../../format/block.ts';
import { decodeNode, type UnixFsNode } from '../../format/unixfs-node.ts';
import type { DealSet } from './deal-set.ts';
import { keyOf, type NodeCache } from './node-cache.ts';
import { type BlockRequest, tryBlocks } from './read-blocks.ts';
import { blockFault, type FaultOptions } from './recover-block.ts';

type Link = { readonly cid: CID };
/** A node, or the reason why it is missing, is damaged or is not a file or folder. */
export type NodeResult = UnixFsNode | StowageError;

export interface NodeReaderOptions extends FaultOptions {
  readonly maxEntries?: number | undefined;
}

const DEFAULT_MAX_ENTRIES = 2_000_000;
/** However small the deals are, their tree may unfold to this many links. */
const MIN_LINKS = 50_000;
/** A link with a hash takes over twice this many bytes, so only repeated blocks can give more links. */
const STORED_BYTES_PER_LINK = 16;
const NODE_BYTES_PER_LINK = 128;
const NO_BYTES = new Uint8Array(0);

/**
 * Many links may point to one block, so a few small blocks can describe an enormous tree. The work of one
 * call therefore has limits, which follow from the size of the deals.
 */
export class NodeReader {
  readonly signal: AbortSignal | undefined;
  readonly keepGoing: boolean | undefined;
  readonly #set: DealSet;
  readonly #cache: NodeCache;
  readonly #maxEntries: number | undefined;
  readonly #contentSize: number;
  #bytesRead = 0;

  /** @param contentSize how many bytes of files will be read. Nodes may hold those too. */
  constructor(set: DealSet, cache: NodeCache, options: NodeReaderOptions, contentSize = 0) {
    const { maxEntries } = options;
    this.signal = options.signal;
    this.keepGoing = options.keepGoing;
    this.#set = set;
    this.#cache = cache;
    this.#maxEntries = maxEntries === undefined ? undefined : checkInteger('maxEntries', maxEntries);
    this.#contentSize = contentSize;
  }

  get maxLinks(): number {
    const bySize = MIN_LINKS + Math.floor(this.#set.openSize() / STORED_BYTES_PER_LINK);
    return Math.max(bySize, this.#maxEntries ?? 0);
  }

  get maxEntries(): number {
    return this.#maxEntries ?? Math.min(DEFAULT_MAX_ENTRIES, this.maxLinks);
  }

  /** Yields each item with the node that its `cid` names, in order. */
  async *readAll<T extends Link>(items: Iterable<T>, keepFolders = false): AsyncGenerator<[T, NodeResult]> {
    for await (const [{ item, result }, block] of tryBlocks(this.#set, this.#requestsFor(items), this)) {
      yield [item, result ?? (isStowageError(block) ? block : this.#decode(item.cid, block, keepFolders))];
    }
  }

  async read(cid: CID): Promise<UnixFsNode> {
    await yieldToEventLoop(this.signal);
    let result: NodeResult | undefined = this.#cache.get(keyOf(cid.bytes));
    if (result === undefined) for await ([, result] of this.readAll([{ cid }], true));
    if (isStowageError(result)) throw result;
    return result as UnixFsNode;
  }

  #decode(cid: CID, bytes: Uint8Array, keepFolders: boolean): NodeResult {
    this.#bytesRead += bytes.length;
    const budget = this.#contentSize + NODE_BYTES_PER_LINK * this.maxLinks;
    checkLimit(
      'the size of the tree, counting each repeat of a block,',
      this.#bytesRead,
      budget,
      'maxEntries',
    );
    try {
      // A copy, because a node has views of its bytes, and these share a buffer with their neighbours.
      const node = decodeNode(new Uint8Array(bytes), cid);
      if (keepFolders || node.type === 'file') this.#cache.add(keyOf(cid.bytes), node, bytes.length);
      return node;
    } catch (error) {
      return blockFault(error);
    }
  }

  *#requestsFor<T extends Link>(
    items: Iterable<T>,
  ): Generator<BlockRequest & { item: T; result?: NodeResult }> {
    for (const item of items) {
      const result = this.#cache.get(keyOf(item.cid.bytes)) ?? codecFault(item.cid);
      yield result === undefined ? { item, cid: item.cid } : { item, result, bytes: NO_BYTES };
    }
  }
}

function codecFault(cid: CID): StowageError | undefined {
  if (cid.code === DAG_PB || cid.code === RAW) return undefined;
  const message = `block ${cid} is not a file or folder: its codec is 0x${cid.code.toString(16)}, not raw or dag-pb`;
  return new StowageError('UNSUPPORTED_BLOCK', message);
}
