/** The hash of Filecoin's piece trees: SHA-256 of two nodes, cut to 254 bits. @module */
import { zeroRoot as emptyRoot, type TreeHasher } from '@x/merkle';
import type { Backend } from '@x/primitives';
import type { KernelName } from './kernel.ts';
import { pickTier } from './tier.ts';

/**
 * Returns the hasher that makes @x/merkle build Filecoin's piece trees.
 * @throws {StowageError} `BACKEND_UNAVAILABLE` when `backend` cannot run here.
 */
export function treeHasher(backend?: Backend): TreeHasher & { readonly backend: Backend } {
  return pickTier(backend);
}

/**
 * Returns the backend that does the hashing: `wanted`, or else the fastest one that this runtime has.
 * @throws {StowageError} `BACKEND_UNAVAILABLE` when `wanted` cannot run here.
 */
export function activeBackend(wanted?: Backend): Backend {
  return pickTier(wanted).backend;
}

/**
 * Names the code that does the hashing, which for the `native` backend depends on the CPU.
 * @throws {StowageError} `BACKEND_UNAVAILABLE` when `backend` cannot run here.
 * @example
 * ```js
 * import { activeKernel } from '@x/data-segment';
 *
 * console.log(activeKernel('wasm')); // wasm
 * ```
 */
export function activeKernel(backend?: Backend): KernelName {
  return pickTier(backend).name;
}

/** Returns the root of a piece tree whose 2^`level` leaves are all zero. */
export function zeroRoot(level: number): Uint8Array<ArrayBuffer> {
  return new Uint8Array(emptyRoot(pickTier(), level));
}
