/** Tells the user what a failed publish has paid, and how to go on. @module */
import { formatHex, isStowageError, StowageError } from '@x/primitives';
import type { StoreInfo } from '../read/find-store.ts';
import { type EntryTracker, hashesOf, sumCredits } from './entry-tracker.ts';

const RESUME =
  'Publishing again with the same options resumes without paying twice. Do so within an hour, as the node then discards payments for entries that it has not received';
const ADVICE: Readonly<Record<string, string>> = {
  CHAIN_TAKEN:
    'The entries are not wasted: republishing from this first entry under another namespace reuses them, for the price of one entry',
  SOURCE_CHANGED: `Restore the content as it was. ${RESUME}`,
  INSUFFICIENT_FUNDS: `Add credits to the address. ${RESUME}`,
};

/**
 * Returns `error` with the payments added to its message and details. It is returned as it is if nothing
 * has been paid for the store, or if it is the caller's own error and this call has paid nothing.
 */
export function withPaymentReport(error: unknown, store: StoreInfo, tracker: EntryTracker): unknown {
  const { entries } = tracker;
  const unpaid = tracker.unpaid();
  const hasSentCommits = entries.some(({ commits }) => commits.length > 0);
  if (!hasSentCommits && (unpaid.length === entries.length || !isStowageError(error))) return error;

  const paidEntries = tracker.withCommits('charged', 'lapsed');
  const unrevealed = tracker.unrevealed();
  const details = {
    chainId: formatHex(store.chainId),
    firstEntryHash: formatHex(store.firstEntryHash),
    paid: sumCredits(paidEntries),
    unacknowledgedCredits: sumCredits(tracker.withCommits('unacknowledged')),
    paidEntryHashes: hashesOf(paidEntries),
    unrevealedEntryHashes: hashesOf(unrevealed),
  };
  const uncertain =
    details.unacknowledgedCredits === 0
      ? ''
      : `, and sent commits for ${details.unacknowledgedCredits} more that the node may still charge`;
  const known = isStowageError(error) ? error : undefined;
  const code = known?.code ?? 'PUBLISH_FAILED';
  const message = [
    error instanceof Error ? error.message : String(error),
    `This run paid ${details.paid} entry credits${uncertain}`,
    `Of the ${entries.length} entries of chain ${details.chainId} (first entry ${details.firstEntryHash}), ${entries.length - unpaid.length} are paid for and ${entries.length - unrevealed.length} revealed`,
    ADVICE[code] ?? RESUME,
  ].join('. ');
  return new StowageError(code, message, {
    cause: known?.cause ?? error,
    details: { ...known?.details, ...details },
  });
}
