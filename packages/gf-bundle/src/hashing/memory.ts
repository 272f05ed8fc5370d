/** The memory layout for computing parity. The kernel's build imports this file, so it must import nothing. @module */

/** How much of each shard is worked on at a time: a block and its sums stay in cache. */
export const BLOCK_SIZE: number = 2 ** 15;

/** For each weight, its products with the 16 low half-bytes and then with the 16 high ones. */
export const TABLE_SIZE = 32;
export const INPUT: number = 256 * TABLE_SIZE;
/** One block for each parity shard, of which there can be 255. Pages that stay untouched cost nothing. */
export const SUMS: number = INPUT + BLOCK_SIZE;
export const MEMORY_SIZE: number = SUMS + 255 * BLOCK_SIZE;
