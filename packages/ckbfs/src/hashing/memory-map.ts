/** Where the Adler-32 kernel keeps things. @module */

export const ROW_SIZE = 16;
/** A column's 32-bit sum of sums would overflow past 5,803 rows. */
export const BATCH_SIZE: number = 1024 * ROW_SIZE;

export const SUMS = 0;
export const SUMS_OF_SUMS = 64;
export const INPUT = 128;
