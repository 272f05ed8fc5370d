/** A tree over a fixed list of leaves, in any of the shapes that other software uses. @module */
import { checkBytes, checkInteger, viewOf } from '@x/primitives';
import { BATCH_PAIRS, checkHasher, hashBatch, hashPair, type TreeHasher } from './hasher.ts';
import { checkIndices, foldLeaves, type MultiProof } from './multiproof.ts';
import { compareNodes, copyWords, joinNodes, type Nodes, sortedOrder } from './nodes.ts';
import type { MerkleProof } from './proof.ts';
import {
  isArrayTree,
  type Level,
  pathOf,
  positionOf,
  type ResolvedLayout,
  resolveLayout,
  type TreeShape,
} from './shape.ts';

/** The options of {@link MerkleTree}. */
export interface MerkleTreeOptions {
  /** Default: `promote`. */
  readonly shape?: TreeShape | undefined;
  /** Sorts the leaves by their bytes first, as OpenZeppelin does. Indices then count in that order. */
  readonly sortLeaves?: boolean | undefined;
}

/**
 * A Merkle tree over one or more leaves, which gives their root and proofs. The leaves are used as they
 * are, so hash your data first. The tree is built at once, and takes about twice the leaves' memory.
 * @example
 * ```js
 * import { createHasher, MerkleTree, verifyProof } from '@x/merkle';
 * import { encodeUtf8, sha256 } from '@x/primitives';
 *
 * const hasher = createHasher(sha256);
 * const tree = new MerkleTree(hasher, ['a', 'b', 'c'].map((text) => hasher.hashLeaf(encodeUtf8(text))));
 * console.log(verifyProof(hasher, tree.leaf(2), tree.prove(2), tree.root())); // true
 * ```
 */
export class MerkleTree {
  readonly shape: TreeShape;
  readonly leafCount: number;
  readonly #nodeSize: number;
  readonly #layout: ResolvedLayout;
  /** Each level's nodes end to end, from the leaves to the root. */
  readonly #levels: Uint8Array<ArrayBuffer>[];

  constructor(hasher: TreeHasher, leaves: Nodes, options: MerkleTreeOptions = {}) {
    const { nodeSize } = checkHasher(hasher);
    const given = joinNodes('the leaves', leaves, nodeSize);
    const layout = resolveLayout({ leafCount: given.length / nodeSize, shape: options.shape });
    this.shape = layout.shape;
    this.leafCount = layout.leafCount;
    this.#nodeSize = nodeSize;
    this.#layout = layout;
    let nodes = given as Uint8Array<ArrayBuffer>;
    if (options.sortLeaves || isArrayTree(layout.shape))
      nodes = placeLeaves(given, nodeSize, layout, options);
    else if (given === leaves) nodes = new Uint8Array(given);
    this.#levels = [nodes];
    for (const level of layout.levels) {
      nodes = hashLevel(hasher, nodes, level);
      this.#levels.push(nodes);
    }
  }

  /** Returns the root. */
  root(): Uint8Array<ArrayBuffer> {
    return this.#node(this.#levels.length - 1, 0);
  }

  /** Returns leaf number `index`, counted from 0. */
  leaf(index: number): Uint8Array<ArrayBuffer> {
    checkInteger("the leaf's index", index, 0, this.leafCount - 1);
    return this.#node(0, positionOf(this.#layout, index));
  }

  /** Returns the index of the first leaf with these bytes, or -1. It searches the leaves one by one. */
  indexOf(leaf: Uint8Array): number {
    checkBytes('the leaf', leaf, this.#nodeSize);
    const leaves = this.#levels[0] as Uint8Array;
    for (let index = 0; index < this.leafCount; index++) {
      if (compareNodes(leaves, positionOf(this.#layout, index), leaf, 0, this.#nodeSize) === 0) return index;
    }
    return -1;
  }

  /**
   * Returns the proof of one leaf, for `verifyProof`. The proof's own `index` says on which side each
   * sibling lies, and can differ from the leaf's index; `locateLeaf` gives one from the other.
   */
  prove(leafIndex: number): MerkleProof<Uint8Array<ArrayBuffer>> {
    const { index, siblings } = pathOf(this.#layout, leafIndex);
    return { index, path: siblings.map(([level, position]) => this.#node(level, position)) };
  }

  /** Returns one proof of several leaves, for `verifyMultiProof`. */
  proveMany(indices: readonly number[]): MultiProof<Uint8Array<ArrayBuffer>> {
    checkIndices(indices, this.#layout);
    const nodes: Uint8Array<ArrayBuffer>[] = [];
    foldLeaves<unknown>(
      this.#layout,
      indices.map((index) => [index, undefined]),
      { sibling: (level, position) => nodes.push(this.#node(level, position)), join() {} },
    );
    return { indices: [...indices], nodes };
  }

  #node(level: number, position: number): Uint8Array<ArrayBuffer> {
    const start = position * this.#nodeSize;
    return (this.#levels[level] as Uint8Array<ArrayBuffer>).slice(start, start + this.#nodeSize);
  }
}

/** Copies the leaves into the order of the bottom level. */
function placeLeaves(
  leaves: Uint8Array,
  nodeSize: number,
  layout: ResolvedLayout,
  { sortLeaves }: MerkleTreeOptions,
): Uint8Array<ArrayBuffer> {
  const order = sortLeaves ? sortedOrder(leaves, nodeSize) : undefined;
  const placed = new Uint8Array(leaves.length);
  const [source, target] = [viewOf(leaves), viewOf(placed)];
  for (let index = 0; index < layout.leafCount; index++) {
    const from = order?.[index] ?? index;
    copyWords(source, from * nodeSize, target, positionOf(layout, index) * nodeSize, nodeSize);
  }
  return placed;
}

function hashLevel(hasher: TreeHasher, nodes: Uint8Array, { count, paired }: Level): Uint8Array<ArrayBuffer> {
  const { nodeSize } = hasher;
  const pairCount = Math.floor(paired / 2);
  const parents = new Uint8Array((count - pairCount) * nodeSize);
  const end = pairCount * nodeSize;
  for (let start = 0; start < end; start += BATCH_PAIRS * nodeSize) {
    const stop = Math.min(start + BATCH_PAIRS * nodeSize, end);
    hashBatch(hasher, nodes.subarray(2 * start, 2 * stop), parents.subarray(start, stop));
  }
  const rest = nodes.subarray(2 * end);
  parents.set(paired % 2 === 1 ? hashPair(hasher, rest, rest) : rest, end);
  return parents;
}
