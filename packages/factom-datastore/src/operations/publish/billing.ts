/** What a publish is about to pay, and what a failed one has paid. @module */
import { formatHex, isStowageError, StowageError } from '@x/primitives';
import { formatAddress } from '../../format/address.ts';
import type { Payment } from '../../format/commit.ts';
import { type EntryTracker, hashesOf, sumCredits } from './entry-tracker.ts';
import type { PublishJob } from './publish-job.ts';
import type { Bill } from './publish-options.ts';

const RESUME =
  'Publishing again with the same options resumes without paying twice. Do so within an hour, as the node then discards payments for entries that it has not received';
const ADVICE: Readonly<Record<string, string>> = {
  CHAIN_TAKEN:
    'The entries are not wasted: republishing from this first entry under another namespace reuses them, for the price of one entry',
  SOURCE_CHANGED: `Restore the content as it was. ${RESUME}`,
  INSUFFICIENT_FUNDS: `Add credits to the address. ${RESUME}`,
};

export function getBalance({ node, signer, options }: PublishJob): Promise<number> {
  return node.getBalance(formatAddress(signer?.publicKey), { signal: options.signal });
}

/** @throws {StowageError} `INSUFFICIENT_FUNDS` unless the balance covers the bill. */
export function billFor(job: PublishJob, unpaid: readonly Payment[], balance: number, lapsed: boolean): Bill {
  const { store, signer } = job;
  const address = formatAddress(signer.publicKey);
  const credits = sumCredits(unpaid);
  if (credits === 0 || credits <= balance)
    return { store, entryCount: unpaid.length, credits, address, balance, lapsed };
  const what = lapsed ? 'paying again for commits that the node has discarded' : 'publishing';
  const message = `${what} needs ${credits} entry credits, and ${address} has ${balance}`;
  throw new StowageError('INSUFFICIENT_FUNDS', message, { details: { credits, balance } });
}

/** Returns a clearer error than `error` if commits went unacknowledged because the credits ran out. */
export async function explainUnacknowledged(
  error: unknown,
  job: PublishJob,
  tracker: EntryTracker,
): Promise<unknown> {
  if (!isStowageError(error, 'NOT_ACKNOWLEDGED') || error.details.kind !== 'commit') return error;
  const credits = sumCredits(tracker.unpaid());
  const balance = await getBalance(job).catch(() => credits);
  if (balance >= credits) return error;
  return new StowageError(
    'INSUFFICIENT_FUNDS',
    `the remaining entries need ${credits} entry credits, and ${formatAddress(job.signer.publicKey)} now has only ${balance}. The node holds the commits that it could not charge for up to an hour, and charges them as soon as credits arrive`,
    { cause: error, details: { ...error.details, credits, balance } },
  );
}

/**
 * Returns `error` with the payments added to its message and details. It is returned as it is if nothing
 * has been paid for the store, or if it is the caller's own error and this call has paid nothing.
 */
export function withPaymentReport(error: unknown, { store }: PublishJob, tracker: EntryTracker): unknown {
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
