/** A tree that keeps its nodes, so that it can be updated and can prove them. @module */
import { checkBytes, checkInteger, StowageError } from '@x/primitives';
import {
  BATCH_PAIRS,
  checkHasher,
  hashBatch,
  heightFor,
  lastPosition,
  MAX_HEIGHT,
  sideOf,
  type TreeHasher,
  type TreeOptions,
} from './hasher.ts';
import { EMPTY, GIVEN, NodeStore, ROOT } from './node-store.ts';
import { joinNodes, type Nodes } from './nodes.ts';
import type { MerkleProof } from './proof.ts';
import { type ZeroRoots, zeroRootsOf } from './zero-roots.ts';

/**
 * A tree of fixed height that can be updated. It stores only the nodes that were set and their ancestors;
 * all other leaves are empty. Reading a node hashes only the paths that changed since the last read.
 *
 * A node that is set above the leaves replaces its whole subtree. The nodes under it are then unknown,
 * so setting, reading or proving one throws `HIDDEN_NODE`.
 * @example
 * ```js
 * import { createHasher, SparseTree, verifyProof } from '@x/merkle';
 * import { sha256 } from '@x/primitives';
 *
 * const hasher = createHasher(sha256);
 * const [tree, leaf] = [new SparseTree(hasher, 40), new Uint8Array(32).fill(7)];
 * tree.set(0, 2 ** 39, leaf);
 * console.log(verifyProof(hasher, leaf, tree.prove(0, 2 ** 39), tree.root(), { height: 40 })); // true
 * ```
 */
export class SparseTree {
  /** The root's level. Leaves are level 0. */
  readonly height: number;
  readonly #hasher: TreeHasher;
  readonly #zeroRoots: ZeroRoots;
  readonly #store: NodeStore;

  constructor(hasher: TreeHasher, height: number, options: TreeOptions = {}) {
    this.height = checkInteger('height', height, 0, MAX_HEIGHT);
    this.#hasher = checkHasher(hasher);
    this.#zeroRoots = zeroRootsOf(hasher, options);
    this.#store = new NodeStore(hasher.nodeSize);
  }

  /** Sets or replaces one leaf (level 0), or the root of a whole subtree. */
  set(level: number, position: number, node: Uint8Array): void {
    this.#checkPlace(level, position);
    checkBytes('the node', node, this.#hasher.nodeSize);
    this.#store.write(this.#claim(level, position), node, 0);
  }

  /** Sets several neighbouring nodes. If it throws, it has set none of them. */
  setRun(level: number, firstPosition: number, run: Nodes): void {
    const nodes = joinNodes('the nodes', run, this.#hasher.nodeSize);
    const count = nodes.length / this.#hasher.nodeSize;
    this.#checkPlace(level, firstPosition);
    if (count > 1) this.#checkPlace(level, firstPosition + (count - 1));
    for (let i = 0; i < count; i++) this.#find(level, firstPosition + i);
    for (let i = 0; i < count; i++) this.#store.write(this.#claim(level, firstPosition + i), nodes, i);
  }

  /** Returns the node at this level and position. */
  node(level: number, position: number): Uint8Array<ArrayBuffer> {
    this.#checkPlace(level, position);
    this.#rehash();
    const node = new Uint8Array(this.#hasher.nodeSize);
    this.#read(this.#find(level, position), level, node, 0);
    return node;
  }

  /** Returns the root. */
  root(): Uint8Array<ArrayBuffer> {
    return this.node(this.height, 0);
  }

  /** Proves a leaf or a subtree's root, whether it was set, computed or left empty. */
  prove(level: number, position: number): MerkleProof<Uint8Array<ArrayBuffer>> {
    this.#checkPlace(level, position);
    this.#rehash();
    const path = new Array<Uint8Array<ArrayBuffer>>(this.height - level);
    const { nodeSize } = this.#hasher;
    // Views of one buffer per proof cost the garbage collector far less than a buffer per sibling.
    const buffer = new ArrayBuffer(path.length * nodeSize);
    const siblings = new Uint8Array(buffer);
    let slot: number | undefined = ROOT;
    for (let up = path.length - 1; up >= 0; up--) {
      slot = this.#child(slot, level, position, up);
      this.#read(slot === undefined ? undefined : slot ^ 1, level + up, siblings, up);
      path[up] = new Uint8Array(buffer, up * nodeSize, nodeSize);
    }
    return { index: position, path };
  }

  #checkPlace(level: number, position: number): void {
    checkInteger('level', level, 0, this.height);
    checkInteger('position', position, 0, lastPosition(this.height - level));
  }

  /** Returns a node's slot. A node inside an empty subtree has none. */
  #find(level: number, position: number): number | undefined {
    let slot: number | undefined = ROOT;
    for (let up = this.height - level - 1; up >= 0 && slot !== undefined; up--) {
      slot = this.#child(slot, level, position, up);
    }
    return slot;
  }

  /** One step down towards a node: from `parent` to the ancestor `up` levels above that node. */
  #child(parent: number | undefined, level: number, position: number, up: number): number | undefined {
    const link = parent === undefined ? EMPTY : this.#store.link(parent);
    if (link === GIVEN) throw hiddenNode(level, position, up + 1);
    return link === EMPTY ? undefined : link + sideOf(position, up);
  }

  /** The slot for a node about to be set. Its ancestors are made where missing, and marked stale. */
  #claim(level: number, position: number): number {
    const store = this.#store;
    let slot = ROOT;
    for (let up = this.height - level - 1; up >= 0; up--) {
      if (store.link(slot) === EMPTY) store.setLink(slot, store.addPair());
      const child = this.#child(slot, level, position, up) as number;
      store.markStale(slot);
      slot = child;
    }
    store.setLink(slot, GIVEN);
    return slot;
  }

  #read(slot: number | undefined, level: number, nodes: Uint8Array, index: number): void {
    if (slot !== undefined && this.#store.link(slot) !== EMPTY) this.#store.read(slot, nodes, index);
    else nodes.set(this.#zeroRoots(level), index * this.#hasher.nodeSize);
  }

  /** Finds the stale nodes from the top down, then hashes them from the bottom up. */
  #rehash(): void {
    const store = this.#store;
    if (!store.isStale(ROOT)) return;
    const staleByDepth: number[][] = [];
    for (let slots = [ROOT]; slots.length > 0; ) {
      staleByDepth.push(slots);
      const children: number[] = [];
      for (const slot of slots) {
        const left = store.link(slot);
        if (store.isStale(left)) children.push(left);
        if (store.isStale(left + 1)) children.push(left + 1);
      }
      slots = children;
    }
    for (let depth = staleByDepth.length - 1; depth >= 0; depth--) {
      this.#hashLevel(this.height - depth, staleByDepth[depth] as number[]);
    }
  }

  #hashLevel(level: number, slots: readonly number[]): void {
    const { nodeSize } = this.#hasher;
    const room = Math.min(slots.length, BATCH_PAIRS) * nodeSize;
    const [pairs, parents] = [new Uint8Array(2 * room), new Uint8Array(room)];
    for (let start = 0; start < slots.length; start += BATCH_PAIRS) {
      const batch = slots.slice(start, start + BATCH_PAIRS);
      batch.forEach((slot, i) => {
        const left = this.#store.link(slot);
        this.#read(left, level - 1, pairs, 2 * i);
        this.#read(left + 1, level - 1, pairs, 2 * i + 1);
      });
      const size = batch.length * nodeSize;
      hashBatch(this.#hasher, pairs.subarray(0, 2 * size), parents.subarray(0, size));
      batch.forEach((slot, i) => {
        this.#store.write(slot, parents, i);
      });
    }
  }
}

/** Returns the smallest `SparseTree` over `leaves`, padded with empty leaves up to a power of two. */
export function buildTree(hasher: TreeHasher, leaves: Nodes, options: TreeOptions = {}): SparseTree {
  const nodes = joinNodes('the leaves', leaves, checkHasher(hasher).nodeSize);
  const tree = new SparseTree(hasher, heightFor(nodes.length / hasher.nodeSize), options);
  tree.setRun(0, 0, nodes);
  return tree;
}

function hiddenNode(level: number, position: number, up: number): StowageError {
  const ancestor = `node ${Math.floor(position / 2 ** up)} of level ${level + up}`;
  const message = `node ${position} of level ${level} lies under ${ancestor}, which was set as a whole`;
  return new StowageError('HIDDEN_NODE', message);
}
