/** Where the two kernels keep things. Each has a memory of its own. @module */

export const INPUT = 256;
/** An Adler-32 column's sum of sums would overflow past 5,803 rows. */
export const BATCH_SIZE: number = 2 ** 14;

// Adler-32.
export const ROW_SIZE = 16;
export const SUMS = 0;
export const SUMS_OF_SUMS = 64;

// BLAKE2b.
export const BLOCK_SIZE = 128;
export const STATE = 0;
export const COUNTER = 64;
export const LAST_BLOCK = 72;
/** Copied to `STATE`, with the zeros after it, to start a hash. */
export const INITIAL_STATE = 128;
export const STATE_SIZE = 80;
