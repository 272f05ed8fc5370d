/** What the node last said about each entry of a store, and which of our commits it has charged. @module */
import { type AbortOptions, formatHex, StowageError, sleep, type WorkOptions } from '@x/primitives';
import type { Payment } from '../../format/commit.ts';
import { keyOf } from '../../hashing/hashes.ts';
import { mapTasks } from '../concurrency.ts';
import type { StoreInfo } from '../read/find-store.ts';
import type { EntryStatus } from './factom-node.ts';
import type { PublishJob } from './publish-job.ts';

/** A node discards an unrevealed commit this many milliseconds after its timestamp, without a refund. */
const COMMIT_LIFETIME = 60 * 60_000;

/** A commit that this call signed and sent. */
export interface SentCommit {
  /** From `keyOf`. */
  readonly txId: string;
  readonly timestamp: number;
  /** `free`: another commit paid for the entry. `lapsed`: it was charged, and then discarded unrevealed. */
  outcome: 'unacknowledged' | 'charged' | 'free' | 'lapsed';
}

export interface TrackedEntry extends Payment {
  status: EntryStatus;
  confirmed: boolean;
  commits: readonly SentCommit[];
}

type TrackedJob = Pick<PublishJob, 'node' | 'options' | 'payments'> & { readonly store: StoreInfo };
type RefreshOptions = Pick<WorkOptions, 'onProgress'> & { readonly retries?: number };

export class EntryTracker {
  readonly entries: readonly TrackedEntry[];
  readonly job: TrackedJob;

  constructor(job: TrackedJob) {
    this.job = job;
    const unknown = { status: 'unknown', confirmed: false, commits: [] } as const;
    this.entries = job.payments.map((payment) => ({ ...payment, ...unknown }));
  }

  unpaid(): TrackedEntry[] {
    return this.entries.filter(isUnpaid);
  }

  unrevealed(): TrackedEntry[] {
    return this.entries.filter(({ status }) => status !== 'revealed');
  }

  unconfirmed(): TrackedEntry[] {
    return this.entries.filter(({ confirmed }) => !confirmed);
  }

  /** The entries for which this call sent a commit with one of these outcomes, once for each such commit. */
  withCommits(...outcomes: SentCommit['outcome'][]): TrackedEntry[] {
    return this.entries.flatMap((entry) =>
      entry.commits.filter(({ outcome }) => outcomes.includes(outcome)).map(() => entry),
    );
  }

  /** The credits that the node has charged for this call's commits. */
  paid(): number {
    return sumCredits(this.withCommits('charged', 'lapsed'));
  }

  /** Asks the node about these entries. */
  async refresh(entries: readonly TrackedEntry[], given: RefreshOptions = {}): Promise<void> {
    const { onProgress, ...retry } = given;
    const updates = mapTasks(entries, this.job.options, (entry, call) =>
      this.#update(entry, { ...retry, ...call }),
    );
    let done = 0;
    for await (const _ of updates) onProgress?.({ done: ++done, total: entries.length });
  }

  /** Like `refresh`, but reports progress. It is for steps that may ask about a whole store. */
  check(entries: readonly TrackedEntry[]): Promise<void> {
    return this.refresh(entries, { onProgress: this.job.options.onCheckProgress });
  }

  /**
   * Decides what became of charged commits whose entries the node no longer knows. After an hour a commit
   * has lapsed, and stays charged. Before that, it was lost in a restart, which also undid the charge.
   */
  settleLostCommits(now: number): void {
    for (const commit of this.unpaid().flatMap(({ commits }) => commits)) {
      if (commit.outcome !== 'charged') continue;
      commit.outcome = now - commit.timestamp >= COMMIT_LIFETIME ? 'lapsed' : 'unacknowledged';
    }
  }

  /**
   * Waits until every entry is in a block, or until the node has lost one.
   * @param deadline a time on the clock of `performance.now()`.
   * @throws {StowageError} `CHAIN_PENDING` at the deadline.
   */
  async awaitBlocks(deadline: number): Promise<void> {
    const total = this.entries.length;
    for (let waiting = this.unconfirmed(); ; waiting = this.unconfirmed()) {
      this.job.options.onBlockProgress?.({ done: total - waiting.length, total });
      const newest = waiting.at(-1);
      if (newest === undefined || this.unrevealed().length > 0) return;
      if (performance.now() >= deadline) {
        const message = `every entry was acknowledged, but ${waiting.length} of ${total} are not in a block yet; the network may have stalled`;
        throw new StowageError('CHAIN_PENDING', message, { details: { entryHashes: hashesOf(waiting) } });
      }
      // A new block or a restart changes the newest entry too, so polling that one is enough.
      for (let turn = 0; newest.status === 'revealed' && !newest.confirmed; turn++) {
        if (performance.now() >= deadline) break;
        await pauseBetweenPolls(turn, this.job.options.signal);
        await this.refresh([newest]);
      }
      await this.refresh(this.unconfirmed());
    }
  }

  async #update(entry: TrackedEntry, options: AbortOptions): Promise<void> {
    const { node, store } = this.job;
    const { status, confirmed, commitTxId } = await node.getReceipt(entry.hash, store.chainId, options);
    entry.status = status;
    entry.confirmed = confirmed;
    if (isUnpaid(entry)) return;
    const chargedId = commitTxId && keyOf(commitTxId);
    for (const commit of entry.commits) {
      if (commit.outcome === 'lapsed') continue;
      // A node drops a second commit for an entry free of charge, although it answers "Success".
      if (chargedId !== undefined) commit.outcome = commit.txId === chargedId ? 'charged' : 'free';
      else if (!node.namesCommits && commit === entry.commits.at(-1) && commit.outcome !== 'free')
        commit.outcome = 'charged';
    }
  }
}

export function isUnpaid({ status }: TrackedEntry): boolean {
  return status !== 'committed' && status !== 'revealed';
}

export function sumCredits(payments: readonly Payment[]): number {
  return payments.reduce((sum, { credits }) => sum + credits, 0);
}

export function hashesOf(entries: readonly Payment[]): string[] {
  return entries.map(({ hash }) => formatHex(hash));
}

/** Names the first of these entries and counts the rest, for a message. */
export function describeEntries(entries: readonly Payment[]): string {
  const others = entries.length > 1 ? ` and ${entries.length - 1} more` : '';
  return `entry ${hashesOf(entries.slice(0, 1))}${others}`;
}

/** The pauses start short, which suits a local node, and grow to one second. */
export function pauseBetweenPolls(turn: number, signal: AbortSignal | undefined): Promise<void> {
  return sleep(Math.min(10 * 2 ** turn, 1000), signal);
}
