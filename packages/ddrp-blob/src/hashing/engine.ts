/**
 * What each backend provides: a loop that computes BLAKE2b-256 inside a scratch memory. The kernel's
 * source reads this layout too, so this file imports nothing.
 * @module
 */

/**
 * Hashes two sequences of messages at once, one in each SIMD lane (A and B). Each sequence has `count`
 * messages of `length` bytes, a multiple of 32. Messages are `fromStep` bytes apart, and their digests
 * are written `toStep` apart. Each lane works in order, so one digest may be part of its next message.
 * To hash a single sequence, give both lanes the same addresses.
 */
export type HashRows = (
  length: number,
  count: number,
  fromA: number,
  fromB: number,
  fromStep: number,
  toA: number,
  toB: number,
  toStep: number,
) => void;

export interface Engine {
  readonly memory: Uint8Array;
  readonly hashRows: HashRows;
}

export const HASH_SIZE = 32;

// The kernel keeps its own tables below INPUT. The input and output areas each serve two sectors at a time.
export const INPUT = 1024;
export const INPUT_SIZE: number = 2 * 65_536;
export const OUTPUT: number = INPUT + INPUT_SIZE;
export const MEMORY_SIZE: number = OUTPUT + INPUT_SIZE / 2;
