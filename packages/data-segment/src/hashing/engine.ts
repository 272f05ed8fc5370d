/**
 * What each tier of speed provides: the steps that work inside one scratch memory. The kernel's
 * source reads this layout too, so this file imports nothing.
 * @module
 */

export interface Engine {
  readonly memory: Uint8Array;
  /** Writes the Fr32 form of at most one batch of payload at `LEAVES`. */
  pad(payload: Uint8Array): void;
  /** Hashes `count` pairs from one area into the other. It may spoil that area past the parents. */
  hashLayer(from: number, to: number, count: number): void;
  /** Cuts `count` hashes to 254 bits in place, which `hashLayer` has already done for its own. */
  truncate(at: number, count: number): void;
}

/** A batch is a subtree of 256 KiB: long enough to hide the calls, short enough to stay in cache. */
export const BATCH_HEIGHT = 13;
export const BATCH_SIZE: number = 32 * 2 ** BATCH_HEIGHT;
export const BATCH_PAYLOAD: number = (BATCH_SIZE / 128) * 127;

// The kernel keeps its tables under the first area. Layers go back and forth between the two.
export const LEAVES = 4096;
export const SPARE: number = LEAVES + BATCH_SIZE;
export const MEMORY_SIZE: number = SPARE + BATCH_SIZE;
