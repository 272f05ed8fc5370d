/** What a tree needs of a hash function, and the terms that all trees here share. @module */
import { checkBytes, checkInteger, StowageError } from '@x/primitives';

/** Hashes many pairs in one call, so that native or WASM code is entered once per batch. */
export interface TreeHasher {
  /** The length of every node, leaves included. */
  readonly nodeSize: number;
  /** Reads n pairs (left, then right) and writes their n parents. The two arrays never overlap. */
  hashPairs(pairs: Uint8Array, parents: Uint8Array): void;
}

export interface TreeOptions {
  /** The leaf wherever none was given. Default: zero bytes. */
  readonly emptyLeaf?: Uint8Array | undefined;
}

/** Leaves are level 0, and the root's level is the tree's height. */
export const MAX_HEIGHT = 64;

/** Enough pairs to hide the cost of a call, and few enough to stay in the processor's cache. */
export const BATCH_PAIRS = 1024;

export function hashPair(hasher: TreeHasher, left: Uint8Array, right: Uint8Array): Uint8Array {
  const pair = new Uint8Array(2 * hasher.nodeSize);
  pair.set(left);
  pair.set(right, hasher.nodeSize);
  const parent = new Uint8Array(hasher.nodeSize);
  hasher.hashPairs(pair, parent);
  return parent;
}

export function checkHasher(hasher: TreeHasher): TreeHasher {
  checkInteger("the hasher's nodeSize", hasher?.nodeSize, 1, 1024);
  return hasher;
}

/** How many nodes lie end to end in `nodes`. */
export function countNodes({ nodeSize }: TreeHasher, name: string, nodes: Uint8Array): number {
  if (checkBytes(name, nodes).length % nodeSize === 0) return nodes.length / nodeSize;
  const message = `${name} must be a multiple of ${nodeSize} bytes, got ${nodes.length}`;
  throw new StowageError('INVALID_ARGUMENT', message);
}

// A table, because `2 **` with a variable exponent is a library call in hot loops.
const WIDTHS = /* @__PURE__ */ Array.from({ length: MAX_HEIGHT + 1 }, (_, depth) => 2 ** depth);

/** The last position among the nodes `depth` levels under a root that a `number` can name. */
export function lastPosition(depth: number): number {
  return Math.min((WIDTHS[depth] as number) - 1, Number.MAX_SAFE_INTEGER);
}

/** The height of the smallest tree with room for `leafCount` leaves. */
export function heightFor(leafCount: number): number {
  return WIDTHS.findIndex((width) => width >= leafCount);
}

/** Whether the ancestor `up` levels above `position` is a left (0) or a right (1) child. */
export function sideOf(position: number, up: number): number {
  // A shift sees only the low 32 bits, so the high ones are divided down first.
  return (up < 32 ? position >>> up : (position / 2 ** 32) >>> (up - 32)) & 1;
}
