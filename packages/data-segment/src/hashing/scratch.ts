/**
 * The layout of the scratch memory in which the layered kernels work. The source of the WebAssembly
 * reads it too, so this file imports nothing.
 * @module
 */

/** A batch is a subtree of 256 KiB: long enough to hide the cost of calls, short enough to stay in cache. */
export const BATCH_HEIGHT = 13;
export const BATCH_SIZE: number = 32 * 2 ** BATCH_HEIGHT;
export const BATCH_PAYLOAD: number = (BATCH_SIZE / 128) * 127;

/** Where the WebAssembly finds SHA-256's constants. It keeps its own variables between them and `LEAVES`. */
export const TABLES = { rounds: 0, padding: 1024, initial: 2048 } as const;
// Each layer is hashed from one area into the other.
export const LEAVES = 4096;
export const SPARE: number = LEAVES + BATCH_SIZE;
export const MEMORY_SIZE: number = SPARE + BATCH_SIZE;
