/** Reads the nodes of a tree, within a budget. @module */
import { checkLimit, StowageError } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { DAG_PB, RAW } from '../../format/block.ts';
import { decodeNode, type UnixFsNode } from '../../format/unixfs-node.ts';
import type { DealSet } from './deal-set.ts';
import { type BlockRequest, readBlocks } from './read-blocks.ts';

type Link = { readonly cid: CID };

const MAX_CACHED_BYTES = 16 * 2 ** 20;
/** What the key and the array cost besides the bytes. */
const CACHE_ENTRY_OVERHEAD = 300;

/** Keeps the nodes of files, and the folders on the way to them. That saves requests when a file is read. */
export class NodeCache {
  readonly #blocks = new Map<string, Uint8Array>();
  #size = 0;

  get(cid: CID): Uint8Array | undefined {
    return this.#blocks.get(String.fromCharCode(...cid.bytes.subarray(0, 64)));
  }

  add(cid: CID, bytes: Uint8Array): void {
    if (this.#size + bytes.length > MAX_CACHED_BYTES || cid.bytes.length > 64) return;
    this.#size += bytes.length + CACHE_ENTRY_OVERHEAD;
    this.#blocks.set(String.fromCharCode(...cid.bytes), new Uint8Array(bytes));
  }
}

/**
 * Many links may point to one block, so a few small blocks can describe an enormous tree. The
 * bytes of all nodes visited are therefore counted against a budget.
 */
export class NodeReader {
  readonly #set: DealSet;
  readonly #cache: NodeCache;
  readonly #budget: number;
  readonly #signal: AbortSignal | undefined;
  #visited = 0;

  /** @param allowance how many bytes may be visited beyond the size of the deals. */
  constructor(set: DealSet, cache: NodeCache, allowance: number, signal: AbortSignal | undefined) {
    this.#set = set;
    this.#cache = cache;
    this.#budget = storedSize(set) + allowance;
    this.#signal = signal;
  }

  /** Yields each item with the node that its `cid` names, in order. */
  async *readAll<T extends Link>(items: Iterable<T>, keepFolders = false): AsyncGenerator<[T, UnixFsNode]> {
    const blocks = readBlocks(this.#set, this.#requestsFor(items), this.#signal);
    for await (const [request, bytes] of blocks) {
      const { cid } = request.item;
      this.#visited += bytes.length;
      checkLimit('the size of the tree, counting each repeat of a block,', this.#visited, this.#budget);
      const node = decodeNode(bytes, cid);
      if ('cid' in request && (keepFolders || node.type === 'file')) this.#cache.add(cid, bytes);
      yield [request.item, node];
    }
  }

  async read(cid: CID): Promise<UnixFsNode> {
    let node: UnixFsNode | undefined;
    for await ([, node] of this.readAll([{ cid }], true));
    return node as UnixFsNode;
  }

  *#requestsFor<T extends Link>(items: Iterable<T>): Generator<BlockRequest & { item: T }> {
    for (const item of items) {
      const { cid } = item;
      if (cid.code !== DAG_PB && cid.code !== RAW) {
        const message = `block ${cid} is not a file or folder: its codec is 0x${cid.code.toString(16)}, not raw or dag-pb`;
        throw new StowageError('UNSUPPORTED_BLOCK', message);
      }
      const bytes = this.#cache.get(cid);
      yield bytes === undefined ? { item, cid } : { item, bytes };
    }
  }
}

/** The length of all the deals given. */
export function storedSize({ sources }: DealSet): number {
  return sources.reduce((sum, source) => sum + (source?.size ?? 0), 0);
}
