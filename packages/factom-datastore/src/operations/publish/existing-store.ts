/**
 * Checks a store that is already on the node, before a publish relies on it. Reading it back is not
 * enough, because factomd also serves entries that are in no block, even ones that a restart has lost.
 * @module
 */
import { StowageError } from '@x/primitives';
import type { Payment } from '../../format/commit.ts';
import { keyOf } from '../../hashing/hashes.ts';
import type { FoundStore } from '../read/find-store.ts';
import { type ReadOptions, readFound } from '../read/read-store.ts';
import { describeEntries, EntryTracker, hashesOf, type TrackerOptions } from './entry-tracker.ts';
import type { RetryingNode } from './retrying-node.ts';

/**
 * Verifies the store's data, and returns a tracker of its blocks and index entries.
 * @throws {StowageError} as `readStore` does, and `ENTRY_NOT_FOUND` for an entry that the network has lost.
 */
export async function checkExistingStore(
  node: RetryingNode,
  store: FoundStore,
  options: ReadOptions & TrackerOptions,
): Promise<EntryTracker> {
  const entries = new Map<string, Payment>();
  const onEntry = ({ hash }: { hash: Uint8Array }): unknown => entries.set(keyOf(hash), { hash, credits: 0 });
  await readFound(node, store, { onEntry }, options);
  entries.delete(keyOf(store.firstEntry.hash));
  // The entries may be on other chains. That does no harm, because factomd finds them by hash alone.
  const tracker = new EntryTracker(node, store.info.chainId, [...entries.values()], options);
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
