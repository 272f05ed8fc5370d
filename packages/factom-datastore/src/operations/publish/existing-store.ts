/**
 * Checks a store that is already on the node, before a publish relies on it. A chain's ID comes from the
 * data's hash and namespace alone, so anyone who knows those can create the chain first.
 * @module
 */
import { equalBytes, formatHex, isStowageError, StowageError } from '@x/primitives';
import type { Payment } from '../../format/commit.ts';
import { keyOf } from '../../hashing/hashes.ts';
import { type FoundStore, findStore, type StoreInfo } from '../read/find-store.ts';
import { type EntrySink, readFound } from '../read/read-store.ts';
import { describeEntries, EntryTracker, hashesOf } from './entry-tracker.ts';
import type { PublishJob } from './publish-job.ts';
import { whileReading } from './publish-options.ts';
import { findFirstEntryOrPending } from './retrying-node.ts';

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
export async function inspectChain(job: PublishJob): Promise<ChainState> {
  const { node, store: ours } = job;
  const { chainId } = ours;
  const options = { ...job.options, strict: false, onProgress: undefined };
  const firstEntryHash = await findFirstEntryOrPending(node, chainId, { signal: options.signal });
  if (firstEntryHash === undefined) return 'absent';
  if (firstEntryHash === 'pending') return 'pending';
  if (equalBytes(firstEntryHash, ours.firstEntryHash)) return 'ours';
  try {
    const found = await findStore(node, { chainId, firstEntryHash }, options);
    const { size } = found.info;
    if (size !== ours.size)
      throw new StowageError('INVALID_STORE', `it declares ${size} bytes, and the data has ${ours.size}`);
    return { info: found.info, tracker: await checkExistingStore({ ...job, options }, found) };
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

/**
 * Verifies the store's data, and returns a tracker of its blocks and index entries. Reading it back is not
 * enough, because factomd also serves entries that are in no block, even ones that a restart has lost.
 * @throws {StowageError} as `readStore` does, and `ENTRY_NOT_FOUND` for an entry that the network has lost.
 */
export async function checkExistingStore(
  { node, options }: PublishJob,
  store: FoundStore,
): Promise<EntryTracker> {
  const entries = new Map<string, Payment>();
  const onEntry: EntrySink = ({ hash }) => entries.set(keyOf(hash), { hash, credits: 0 });
  await readFound(store, { onEntry }, whileReading(options));
  entries.delete(keyOf(store.firstEntry.hash));
  // The entries may be on other chains. That does no harm, because factomd finds them by hash alone.
  const tracker = new EntryTracker({ node, options, store: store.info, payments: [...entries.values()] });
  await tracker.check(tracker.entries);
  await refuseLostEntries(tracker);
  return tracker;
}

/** Waits until all of an existing store's entries are in blocks. It cannot resend any, so a loss is an error. */
export async function awaitExistingStore(tracker: EntryTracker, deadline: number): Promise<void> {
  while (tracker.unconfirmed().length > 0) {
    await tracker.awaitBlocks(deadline);
    await refuseLostEntries(tracker);
  }
}

async function refuseLostEntries(tracker: EntryTracker): Promise<void> {
  // Ask once more, because the last answer may have come from a backend that lags.
  await tracker.refresh(tracker.unrevealed());
  const lost = tracker.unrevealed();
  if (lost.length === 0) return;
  throw new StowageError(
    'ENTRY_NOT_FOUND',
    `the network has lost ${describeEntries(lost)} of the existing store, although the node still has the bytes; publishing the original file again restores them`,
    { details: { entryHashes: hashesOf(lost) } },
  );
}
