/** The hash of Filecoin's piece trees: SHA-256 of two nodes, cut to 254 bits. @module */
import { zeroRoot as emptyRoot, type TreeHasher } from '@x/merkle';
import type { Backend } from '@x/primitives';
import { pickTier } from './tier.ts';

/**
 * The hasher to use with @x/merkle for piece trees.
 * @throws {StowageError} `BACKEND_UNAVAILABLE` when a forced tier cannot run here.
 */
export function treeHasher(backend?: Backend): TreeHasher & { readonly backend: Backend } {
  return pickTier(backend);
}

/**
 * The tier that does the hashing: `wanted`, or else the fastest one that this runtime has.
 * @throws {StowageError} `BACKEND_UNAVAILABLE` when a forced tier cannot run here.
 */
export function activeBackend(wanted?: Backend): Backend {
  return pickTier(wanted).backend;
}

/** The root over 2^`level` leaves of zeros. */
export function zeroRoot(level: number): Uint8Array {
  return emptyRoot(pickTier(), level);
}
