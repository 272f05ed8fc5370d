/**
 * Finds out who holds a chain ID. The ID comes from the data's hash and namespace alone, so anyone who
 * knows those can create the chain first.
 * @module
 */
import { equalBytes, formatHex, isStowageError, StowageError } from '@x/primitives';
import { findStore, type StoreInfo } from '../read/find-store.ts';
import type { ReadOptions } from '../read/read-store.ts';
import type { EntryTracker } from './entry-tracker.ts';
import { checkExistingStore } from './existing-store.ts';
import { findFirstEntryOrPending, type RetryingNode } from './retrying-node.ts';

/** A store with our data and chain ID, but with another first entry. */
export interface EquivalentStore {
  readonly info: StoreInfo;
  readonly tracker: EntryTracker;
}

/** `pending` means that the chain has been revealed but is in no block, so its first entry is not yet known. */
export type ChainState = 'absent' | 'pending' | 'ours' | EquivalentStore;

/** The errors that are the fault of a chain's own entries, and not of the node or the connection. */
const STORE_FAULTS = [
  'INVALID_ENTRY',
  'INVALID_STORE',
  'UNSUPPORTED_VERSION',
  'INVALID_COMPRESSION',
  'HASH_MISMATCH',
  'ENTRY_NOT_FOUND',
  'LIMIT_EXCEEDED',
];

/** @throws {StowageError} `CHAIN_TAKEN` when the chain has another first entry, which does not lead to the data. */
export async function inspectChain(
  node: RetryingNode,
  ours: StoreInfo,
  options: ReadOptions,
): Promise<ChainState> {
  const { chainId } = ours;
  const firstEntryHash = await findFirstEntryOrPending(node, chainId, options);
  if (firstEntryHash === undefined) return 'absent';
  if (firstEntryHash === 'pending') return 'pending';
  if (equalBytes(firstEntryHash, ours.firstEntryHash)) return 'ours';
  try {
    const found = await findStore(node, { chainId, firstEntryHash }, { ...options, strict: false });
    if (found.info.size !== ours.size) {
      throw new StowageError(
        'INVALID_STORE',
        `it declares ${found.info.size} bytes, and the data has ${ours.size}`,
      );
    }
    return { info: found.info, tracker: await checkExistingStore(node, found, options) };
  } catch (cause) {
    if (!isStowageError(cause) || !STORE_FAULTS.includes(cause.code)) throw cause;
    const advice =
      cause.code === 'ENTRY_NOT_FOUND'
        ? 'If that upload was yours, resume it with the same metadata and compression. Otherwise use'
        : 'Use';
    throw new StowageError(
      'CHAIN_TAKEN',
      `chain ${formatHex(chainId)} already exists, but this data cannot be read from it: ${cause.message}. ${advice} another namespace`,
      { cause },
    );
  }
}
