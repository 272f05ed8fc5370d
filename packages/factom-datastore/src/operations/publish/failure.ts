/** Tells the user what a failed publish has paid, and how to go on. @module */
import { formatHex, isStowageError, StowageError } from '@x/primitives';
import type { StoreInfo } from '../read/find-store.ts';
import { type EntryTracker, hashesOf, sumCredits } from './entry-tracker.ts';

const RESUME =
  'Publishing again with the same options resumes without paying twice, but a commit that stays unrevealed for an hour is lost and must be paid again';
const ADVICE: Readonly<Record<string, string>> = {
  CHAIN_TAKEN:
    'The entries are not wasted: republishing from this first entry under another namespace reuses them, for the price of one entry',
  SOURCE_CHANGED: `Restore the content as it was. ${RESUME}`,
  INSUFFICIENT_FUNDS: `Add credits to the address. ${RESUME}`,
};

/**
 * Returns `error` with the payments added to its message and details. An error from before the first
 * payment, this call's or an earlier one's, is returned as it is.
 */
export function withPaymentReport(error: unknown, store: StoreInfo, tracker: EntryTracker): unknown {
  const { entries } = tracker;
  const unpaid = tracker.unpaid();
  if (unpaid.length === entries.length && entries.every(({ commits }) => commits.length === 0)) return error;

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
