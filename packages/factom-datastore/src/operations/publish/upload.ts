/**
 * Commits entries and then reveals them. The standard asks for this order so that a node cannot see
 * any of the content, and censor it, before all of it is paid for.
 * @module
 */
import { checkInteger, equalBytes, untilAborted, yieldToEventLoop } from '@x/primitives';
import { signPayment } from '../../format/commit.ts';
import type { HashedEntry } from '../../format/entry.ts';
import { keyOf } from '../../hashing/hashes.ts';
import { sourceChanged } from '../write/store-source.ts';
import { deliver, type MessageKind, type Messages, type Send } from './deliver.ts';
import { type EntryTracker, isUnpaid, type SentCommit, type TrackedEntry } from './entry-tracker.ts';
import type { PublishJob } from './publish-job.ts';

/** The milliseconds in which a batch should be committed and revealed: a commit lapses after an hour. */
const BATCH_TIME = 50 * 60_000;
/** The least time planned for one reveal, in milliseconds. It assumes a link of 200 kB/s. */
const MIN_REVEAL_TIME = 100;
/** Messages are sent and acknowledged in groups. The first is small, and measures how fast the node is. */
const FIRST_GROUP_SIZE = 16;
const MAX_GROUP_SIZE = 512;

export class Uploader {
  readonly #job: PublishJob;
  readonly #tracker: EntryTracker;
  readonly #now: () => number;
  readonly #batchSize: number;
  #done = 0;
  #total = 0;

  constructor(job: PublishJob, tracker: EntryTracker) {
    this.#job = job;
    this.#tracker = tracker;
    this.#now = job.options.now ?? Date.now;
    this.#batchSize = checkInteger('batchSize', job.options.batchSize ?? job.payments.length, 1);
  }

  /** Sends what the tracker lists as missing. Stops early if the node loses messages that it had accepted. */
  async sendMissing(): Promise<void> {
    const unrevealed = this.#tracker.unrevealed();
    this.#total = this.#done + this.#tracker.unpaid().length + unrevealed.length;
    const contents = this.#job.entries(this.#job.options.signal);
    try {
      for (let start = 0; start < unrevealed.length; ) {
        const batch = await this.#commitBatch(unrevealed.slice(start, start + this.#batchSize));
        if (!(await this.#reveal(batch, contents))) return;
        start += batch.length;
      }
    } finally {
      await contents.return(undefined);
    }
  }

  /** Commits as many entries as can also be revealed in time at the speed so far, and returns those. */
  async #commitBatch(entries: readonly TrackedEntry[]): Promise<readonly TrackedEntry[]> {
    const started = this.#now();
    let count = 0;
    let committed = 0;
    let groupSize = FIRST_GROUP_SIZE;
    while (groupSize > 0 && count < entries.length) {
      const group = entries.slice(count, count + groupSize);
      const unpaid = group.filter(isUnpaid);
      const messages = new Map<TrackedEntry, Send>();
      for (const entry of unpaid) {
        messages.set(entry, await this.#signCommit(entry));
        await yieldToEventLoop(this.#job.options.signal);
      }
      await this.#deliver('commit', messages);
      count += group.length;
      committed += unpaid.length;
      const commitTime = Math.max(0, this.#now() - started) / Math.max(1, committed);
      const fitting = Math.floor(BATCH_TIME / (commitTime + Math.max(commitTime, MIN_REVEAL_TIME)));
      groupSize = Math.min(fitting - count, count, MAX_GROUP_SIZE);
    }
    return entries.slice(0, count);
  }

  async #signCommit(entry: TrackedEntry): Promise<Send> {
    const { node, signer, options } = this.#job;
    const timestamp = this.#now();
    const { message, txId } = await untilAborted(signPayment(entry, signer, timestamp), options.signal);
    const commit: SentCommit = { txId: keyOf(txId), timestamp, outcome: 'unacknowledged' };
    return async (callOptions) => {
      const isFirstTry = !entry.commits.some(({ txId }) => txId === commit.txId);
      // Recorded before the request, because the node may act on it even if the reply is lost.
      if (isFirstTry) entry.commits = [...entry.commits, commit];
      const answer = await node.commit(message, callOptions);
      // On a later try, "repeated" may refer to this same commit.
      if (answer === 'repeated' && isFirstTry) commit.outcome = 'free';
    };
  }

  async #reveal(entries: readonly TrackedEntry[], contents: AsyncIterator<HashedEntry>): Promise<boolean> {
    const group = new Map<TrackedEntry, Send>();
    for (const entry of entries) {
      const bytes = await skipTo(entry.hash, contents);
      group.set(entry, (options) => this.#job.node.reveal(bytes, options));
      // The first entry goes alone, because a node holds the others back until their chain exists.
      if (entry.newChainId === undefined && group.size < MAX_GROUP_SIZE) continue;
      if (!(await this.#deliver('reveal', group))) return false;
      group.clear();
    }
    return this.#deliver('reveal', group);
  }

  async #deliver(kind: MessageKind, messages: Messages): Promise<boolean> {
    if (messages.size === 0) return true;
    if (!(await deliver(this.#tracker, kind, messages))) return false;
    this.#done += messages.size;
    this.#job.options.onProgress?.({ stage: 'send', done: this.#done, total: this.#total });
    return true;
  }
}

async function skipTo(hash: Uint8Array, contents: AsyncIterator<HashedEntry>): Promise<Uint8Array> {
  for (let next = await contents.next(); !next.done; next = await contents.next()) {
    if (equalBytes(next.value.hash, hash)) return next.value.bytes.slice();
  }
  throw sourceChanged();
}
