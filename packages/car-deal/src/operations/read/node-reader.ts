/** Reads the nodes of a tree, within a budget. @module */
import { checkInteger, checkLimit, isStowageError, StowageError, yieldToEventLoop } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { DAG_PB, RAW } from '../../format/block.ts';
import { decodeNode, type UnixFsNode } from '../../format/unixfs-node.ts';
import { checkLocation, type DealSet } from './deal-set.ts';
import { keyOf, type NodeCache } from './node-cache.ts';
import { type BlockRequest, locate, readBlocks } from './read-blocks.ts';

type Link = { readonly cid: CID };
/** A node, or the reason why it is missing or is not a file or folder. */
export type NodeResult = UnixFsNode | StowageError;

export interface NodeReaderOptions {
  readonly maxEntries?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

const DEFAULT_MAX_ENTRIES = 2_000_000;
/** However small the deals are, their tree may unfold to this many links. */
const MIN_LINKS = 50_000;
/** A link with a hash takes over twice this many bytes, so only repeated blocks can give more links. */
const STORED_BYTES_PER_LINK = 16;
const NODE_BYTES_PER_LINK = 128;
const FAULTS_OF_ONE_NODE = ['MISSING_BLOCK', 'MISSING_DEAL', 'UNSUPPORTED_BLOCK', 'INVALID_TREE'];
const NO_BYTES = new Uint8Array(0);

/**
 * Many links may point to one block, so a few small blocks can describe an enormous tree. The work of one
 * call therefore has limits, which follow from the size of the deals.
 */
export class NodeReader {
  readonly signal: AbortSignal | undefined;
  readonly #set: DealSet;
  readonly #cache: NodeCache;
  readonly #maxEntries: number | undefined;
  readonly #contentSize: number;
  #bytesRead = 0;

  /** @param contentSize how many bytes of files will be read. Nodes may hold those too. */
  constructor(set: DealSet, cache: NodeCache, { maxEntries, signal }: NodeReaderOptions, contentSize = 0) {
    this.signal = signal;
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

  /** Yields each item with the node that its `cid` names, in order. Damage and failures of the network throw. */
  async *readAll<T extends Link>(items: Iterable<T>, keepFolders = false): AsyncGenerator<[T, NodeResult]> {
    for await (const [{ item, result }, bytes] of readBlocks(
      this.#set,
      this.#requestsFor(items),
      this.signal,
    )) {
      yield [item, result ?? this.#decode(item.cid, bytes, keepFolders)];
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
      return faultOfOneNode(error);
    }
  }

  async *#requestsFor<T extends Link>(
    items: Iterable<T>,
  ): AsyncGenerator<BlockRequest & { item: T; result?: NodeResult }> {
    for (const item of items) {
      const result =
        this.#cache.get(keyOf(item.cid.bytes)) ?? (await this.#check(item.cid).catch(faultOfOneNode));
      yield result === undefined ? { item, cid: item.cid } : { item, result, bytes: NO_BYTES };
    }
  }

  /** Throws if the node cannot be read, so that it does not fail the batch of its neighbours. */
  async #check(cid: CID): Promise<undefined> {
    if (cid.code !== DAG_PB && cid.code !== RAW) {
      const message = `block ${cid} is not a file or folder: its codec is 0x${cid.code.toString(16)}, not raw or dag-pb`;
      throw new StowageError('UNSUPPORTED_BLOCK', message);
    }
    const at = await locate(this.#set, cid, this.signal);
    if ('deal' in at) checkLocation(this.#set, at);
  }
}

function faultOfOneNode(error: unknown): StowageError {
  if (isStowageError(error) && FAULTS_OF_ONE_NODE.includes(error.code)) return error;
  throw error;
}
