/** A root over any number of leaves, in memory for one node a level. @module */
import { checkInteger, checkLimit, concatBytes, StowageError } from '@x/primitives';
import {
  BATCH_PAIRS,
  checkHasher,
  countNodes,
  hashPair,
  heightFor,
  MAX_HEIGHT,
  type TreeHasher,
  type TreeOptions,
} from './hasher.ts';
import { type ZeroRoots, zeroRootsOf } from './zero-roots.ts';

/** Takes leaves and whole subtrees from left to right, and keeps only what the root still needs. */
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
   * Adds leaves, or the roots of subtrees whose top is at `level`, given end to end.
   * @throws {StowageError} `MISALIGNED` unless the leaves so far fill whole subtrees of that level.
   */
  append(nodes: Uint8Array, level = 0): this {
    const count = countNodes(this.#hasher, 'the nodes', nodes);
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
   * The root so far, with empty leaves to the right. More can be appended afterwards.
   * @param height by default, the least that has room for the leaves.
   */
  root(height: number = heightFor(this.#leafCount)): Uint8Array {
    checkInteger('height', height, heightFor(this.#leafCount), MAX_HEIGHT);
    let edge: Uint8Array | undefined;
    for (let level = 0; level < height; level++) {
      const left = this.#waiting[level];
      if (left !== undefined) edge = hashPair(this.#hasher, left, edge ?? this.#zeroRoots(level));
      else if (edge !== undefined) edge = hashPair(this.#hasher, edge, this.#zeroRoots(level));
    }
    return edge ?? (this.#waiting[height] ?? this.#zeroRoots(height)).slice();
  }

  /** A tree with the same leaves, which grows apart from this one. */
  clone(): StreamingTree {
    const copy = new StreamingTree(this.#hasher);
    copy.#zeroRoots = this.#zeroRoots;
    copy.#waiting = [...this.#waiting];
    copy.#leafCount = this.#leafCount;
    return copy;
  }

  /** Pairs up a row after the node that waits at its level, and goes on with the parents. */
  #absorb(nodes: Uint8Array, level: number): void {
    const { nodeSize } = this.#hasher;
    const left = this.#waiting[level];
    const row = left === undefined ? nodes : concatBytes([left, nodes]);
    const paired = row.length - (row.length % (2 * nodeSize));
    this.#waiting[level] = paired < row.length ? new Uint8Array(row.subarray(paired)) : undefined;
    if (paired === 0) return;
    const parents = new Uint8Array(paired / 2);
    this.#hasher.hashPairs(row.subarray(0, paired), parents);
    this.#absorb(parents, level + 1);
  }
}
