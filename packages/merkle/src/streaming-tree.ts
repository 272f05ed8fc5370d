/** The root of any number of leaves, keeping only one node for each level in memory. @module */
import { checkInteger, checkLimit, concatBytes, StowageError } from '@x/primitives';
import {
  BATCH_PAIRS,
  checkHasher,
  hashBatch,
  hashPair,
  heightFor,
  MAX_HEIGHT,
  type TreeHasher,
  type TreeOptions,
} from './hasher.ts';
import { joinNodes, type Nodes } from './nodes.ts';
import { type ZeroRoots, zeroRootsOf } from './zero-roots.ts';

/**
 * Computes a root from leaves that arrive from left to right, and keeps only one node for each level. Like
 * `buildTree`, it pads the leaves with empty ones up to a power of two.
 * @example
 * ```js
 * import { createHasher, StreamingTree } from '@x/merkle';
 * import { sha256 } from '@x/primitives';
 *
 * const hasher = createHasher(sha256);
 * const tree = new StreamingTree(hasher);
 * for (let n = 0; n < 100; n++) tree.append(hasher.hashLeaf(Uint8Array.of(n)));
 * console.log(tree.leafCount, tree.root().length); // 100 32
 * ```
 */
export class StreamingTree {
  readonly #hasher: TreeHasher;
  #zeroRoots: ZeroRoots;
  /** By level, the left child that waits for its sibling: one for each set bit of the leaf count. */
  #waiting: (Uint8Array | undefined)[] = [];
  #leafCount = 0;

  constructor(hasher: TreeHasher, options: TreeOptions = {}) {
    this.#hasher = checkHasher(hasher);
    this.#zeroRoots = zeroRootsOf(hasher, options);
  }

  /** How many leaves the nodes so far cover. */
  get leafCount(): number {
    return this.#leafCount;
  }

  /**
   * Adds leaves, or the roots of subtrees whose top is at `level`.
   * @throws {StowageError} `MISALIGNED` unless the leaves so far fill whole subtrees of that level.
   */
  append(run: Nodes, level = 0): this {
    const nodes = joinNodes('the nodes', run, this.#hasher.nodeSize);
    const count = nodes.length / this.#hasher.nodeSize;
    const width = 2 ** checkInteger('level', level, 0, MAX_HEIGHT);
    if (this.#leafCount % width !== 0) {
      const message = `a subtree of level ${level} must start at a multiple of ${width} leaves, not at ${this.#leafCount}`;
      throw new StowageError('MISALIGNED', message);
    }
    checkLimit('the number of leaves', this.#leafCount + count * width, Number.MAX_SAFE_INTEGER);
    const batchSize = 2 * BATCH_PAIRS * this.#hasher.nodeSize;
    for (let start = 0; start < nodes.length; start += batchSize) {
      this.#absorb(nodes.subarray(start, start + batchSize), level);
    }
    this.#leafCount += count * width;
    return this;
  }

  /**
   * Returns the root so far, padded on the right with empty leaves. More can be appended afterwards.
   * @param height by default, the smallest that has room for the leaves.
   */
  root(height: number = heightFor(this.#leafCount)): Uint8Array<ArrayBuffer> {
    checkInteger('height', height, heightFor(this.#leafCount), MAX_HEIGHT);
    let edge: Uint8Array<ArrayBuffer> | undefined;
    for (let level = 0; level < height; level++) {
      const left = this.#waiting[level];
      if (left !== undefined) edge = hashPair(this.#hasher, left, edge ?? this.#zeroRoots(level));
      else if (edge !== undefined) edge = hashPair(this.#hasher, edge, this.#zeroRoots(level));
    }
    return edge ?? (this.#waiting[height] ?? this.#zeroRoots(height)).slice();
  }

  /** Returns an independent copy of this tree. */
  clone(): StreamingTree {
    const copy = new StreamingTree(this.#hasher);
    copy.#zeroRoots = this.#zeroRoots;
    copy.#waiting = [...this.#waiting];
    copy.#leafCount = this.#leafCount;
    return copy;
  }

  /** Hashes these nodes in pairs, starting with any node that waits at their level, and then their parents. */
  #absorb(nodes: Uint8Array, level: number): void {
    const { nodeSize } = this.#hasher;
    const left = this.#waiting[level];
    const row = left === undefined ? nodes : concatBytes([left, nodes]);
    const paired = row.length - (row.length % (2 * nodeSize));
    this.#waiting[level] = paired < row.length ? new Uint8Array(row.subarray(paired)) : undefined;
    if (paired === 0) return;
    const parents = new Uint8Array(paired / 2);
    hashBatch(this.#hasher, row.subarray(0, paired), parents);
    this.#absorb(parents, level + 1);
  }
}
