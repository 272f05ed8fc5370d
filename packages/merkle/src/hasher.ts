/** What a tree needs of a hash function, and the terms that all trees here share. @module */
import { checkInteger, StowageError } from '@x/primitives';

/**
 * Hashes many pairs of nodes in one call, so that native or WASM code is entered once per batch.
 * `createHasher` makes one from a plain hash function.
 */
export interface TreeHasher {
  /** The length of every node, leaves included. */
  readonly nodeSize: number;
  /** Reads n pairs (left, then right) and writes their n parents before it returns. The two arrays never overlap. */
  hashPairs(pairs: Uint8Array, parents: Uint8Array): void;
}

/** The options of trees that are padded with empty leaves. */
export interface TreeOptions {
  /** The value of every leaf that was not given. Default: all zeros. */
  readonly emptyLeaf?: Uint8Array | undefined;
}

/** Leaves are level 0, and the root's level is the tree's height. */
export const MAX_HEIGHT = 64;

/** Enough pairs to hide the cost of a call, and few enough to stay in the processor's cache. */
export const BATCH_PAIRS = 1024;

/**
 * Calls the hasher, and checks that it wrote the last parent. One that is async, or that returns its
 * digest, would otherwise give roots of zeros without an error.
 */
export function hashBatch(hasher: TreeHasher, pairs: Uint8Array, parents: Uint8Array): void {
  // A very short digest may equal one filler by chance, but not both.
  if (overwrites(hasher, pairs, parents, 0xa5) || overwrites(hasher, pairs, parents, 0x5a)) return;
  throw wrongHasher('must fill `parents` before it returns, so it cannot be async or return its digest');
}

function overwrites(hasher: TreeHasher, pairs: Uint8Array, parents: Uint8Array, filler: number): boolean {
  const last = parents.length - hasher.nodeSize;
  for (let at = last; at < parents.length; at++) parents[at] = filler;
  const result: unknown = hasher.hashPairs(pairs, parents);
  for (let at = last; at < parents.length; at++) if (parents[at] !== filler) return true;
  // If the hasher is async, a later failure of this call must not crash the program.
  Promise.resolve(result).catch(() => {});
  return false;
}

export function hashPair(hasher: TreeHasher, left: Uint8Array, right: Uint8Array): Uint8Array<ArrayBuffer> {
  const pair = new Uint8Array(2 * hasher.nodeSize);
  pair.set(left);
  pair.set(right, hasher.nodeSize);
  const parent = new Uint8Array(hasher.nodeSize);
  hashBatch(hasher, pair, parent);
  return parent;
}

export function checkHasher(hasher: TreeHasher): TreeHasher {
  if (typeof hasher?.hashPairs !== 'function') throw wrongHasher('must be a function');
  checkInteger("the hasher's nodeSize", hasher.nodeSize, 1, 1024);
  return hasher;
}

function wrongHasher(rule: string): StowageError {
  const message = `the hasher's hashPairs ${rule}; createHasher makes a hasher from a plain hash function`;
  return new StowageError('INVALID_ARGUMENT', message);
}

// A table, because `2 **` with a variable exponent is a library call in hot loops.
const WIDTHS = /* @__PURE__ */ Array.from({ length: MAX_HEIGHT + 1 }, (_, depth) => 2 ** depth);

/** The last position in the level that lies `depth` levels under a root, capped at the largest safe integer. */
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
