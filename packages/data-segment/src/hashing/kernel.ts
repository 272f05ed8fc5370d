/** What every implementation of the piece tree's hashing provides. @module */

export const NODE_SIZE = 32;

/** The code that does the hashing. The first three belong to the `native` backend. */
export type KernelName = 'avx512' | 'sha-ni' | 'hashtree' | 'wasm' | 'js';

/** Kernels trust their arguments. They keep nothing between calls, so all hashers share one. */
export interface Kernel {
  readonly name: KernelName;
  /** Writes the parent of each 64 bytes of `pairs`. */
  hashPairs(pairs: Uint8Array, parents: Uint8Array): void;
  /** The root at `height`, from 2 to `MAX_SUBTREE_HEIGHT`, over a payload that fits under it. */
  hashSubtree(payload: Uint8Array, height: number): Uint8Array<ArrayBuffer>;
  /** Only the addon has this. Call it through `digestBlocks`. */
  readonly hashBlocks?: ((bytes: Uint8Array, ranges: Uint32Array, digests: Uint8Array) => void) | undefined;
}

/** A subtree of 4 MiB. No kernel is asked for more at once, so that no call blocks for long. */
export const MAX_SUBTREE_HEIGHT = 17;

/**
 * Where data starts in a buffer that files are read into. A large buffer starts 16 bytes into a page, and at that
 * distance from a page, Linux copies three times more slowly on AMD's Zen 3.
 */
export const READ_OFFSET = 64;

/** How many payload bytes fit under a node at `height`. */
export function capacityAt(height: number): number {
  return 127 * 2 ** (height - 2);
}

/** The height of the lowest node that `length` payload bytes fit under. */
export function heightFor(length: number): number {
  let height = 2;
  for (let capacity = 127; capacity < length; capacity *= 2) height++;
  return height;
}

/** The height of the tallest node that starts at `position` and covers at most `room` bytes, which is at least 127. */
export function tallestSubtree(position: number, room: number): number {
  let height = 2;
  for (let next = 254; position % next === 0 && next <= room; next *= 2) height++;
  return height;
}

/** Cuts `bytes` into payloads of the given lengths, and returns the root of each, end to end. */
export function hashSubtrees(
  kernel: Kernel,
  bytes: Uint8Array,
  lengths: readonly number[],
): Uint8Array<ArrayBuffer> {
  const roots = new Uint8Array(lengths.length * NODE_SIZE);
  let start = 0;
  for (const [i, length] of lengths.entries()) {
    roots.set(kernel.hashSubtree(bytes.subarray(start, start + length), heightFor(length)), i * NODE_SIZE);
    start += length;
  }
  return roots;
}
