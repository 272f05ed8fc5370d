/**
 * Commits entries and then reveals them. The standard asks for this order so that a node cannot see
 * any of the content, and censor it, before all of it is paid for.
 * @module
 */
import { checkInteger, equalBytes, type Progress, untilAborted, yieldToEventLoop } from '@x/primitives';
import { type Payment, type Signer, signPayment } from '../../format/commit.ts';
import type { HashedEntry } from '../../format/entry.ts';
import { keyOf } from '../../hashing/hashes.ts';
import { sourceChanged } from '../write/store-source.ts';
import { type DeliveryOptions, deliver, type Message, type MessageKind } from './deliver.ts';
import { type EntryTracker, isUnpaid, type SentCommit, type TrackedEntry } from './entry-tracker.ts';
import type { RetryingNode } from './retrying-node.ts';

/** The milliseconds in which a batch should be committed and revealed: a commit lapses after an hour. */
const BATCH_TIME = 50 * 60_000;
/** The least time planned for one reveal, in milliseconds. It assumes a link of 200 kB/s. */
const MIN_REVEAL_TIME = 100;
/** Messages are sent and acknowledged in groups. The first is small, and measures how fast the node is. */
const FIRST_GROUP_SIZE = 16;
const MAX_GROUP_SIZE = 512;

/** How far a publish has come. */
export interface PublishProgress extends Progress {
  /** `read` counts bytes; `send` counts commits and reveals that the node has acknowledged. */
  readonly stage: 'read' | 'send';
}

export interface UploadOptions extends DeliveryOptions {
  readonly onProgress?: ((progress: PublishProgress) => void) | undefined;
  /** The most entries to commit before revealing them. Set it if the link to the node is under 200 kB/s. */
  readonly batchSize?: number | undefined;
  /** The clock for commits, in Unix milliseconds. Default: `Date.now`. */
  readonly now?: (() => number) | undefined;
}

/** The entries to put on the network. */
export interface UploadPlan {
  /** One for each distinct entry, starting with the chain's first entry. */
  readonly payments: readonly Payment[];
  /** Yields the entries in the same order, possibly with duplicates in between. */
  entries(): AsyncGenerator<HashedEntry>;
}

export class Uploader {
  readonly #node: RetryingNode;
  readonly #signer: Signer;
  readonly #plan: UploadPlan;
  readonly #tracker: EntryTracker;
  readonly #options: UploadOptions;
  readonly #now: () => number;
  readonly #batchSize: number;
  #done = 0;
  #total = 0;

  constructor(
    node: RetryingNode,
    signer: Signer,
    plan: UploadPlan,
    tracker: EntryTracker,
    options: UploadOptions,
  ) {
    this.#node = node;
    this.#signer = signer;
    this.#plan = plan;
    this.#tracker = tracker;
    this.#options = options;
    this.#now = options.now ?? Date.now;
    this.#batchSize = checkInteger('batchSize', options.batchSize ?? plan.payments.length, 1);
  }

  /** Sends what the tracker lists as missing. Stops early if the node loses messages that it had accepted. */
  async sendMissing(): Promise<void> {
    const unrevealed = this.#tracker.unrevealed();
    this.#total = this.#done + this.#tracker.unpaid().length + unrevealed.length;
    const contents = this.#plan.entries();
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
    let [count, committed, groupSize] = [0, 0, FIRST_GROUP_SIZE];
    while (groupSize > 0 && count < entries.length) {
      const group = entries.slice(count, count + groupSize);
      const unpaid = group.filter(isUnpaid);
      const messages: Message[] = [];
      for (const entry of unpaid) {
        messages.push(await this.#signCommit(entry));
        await yieldToEventLoop(this.#options.signal);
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

  async #signCommit(entry: TrackedEntry): Promise<Message> {
    const timestamp = this.#now();
    const { message, txId } = await untilAborted(
      signPayment(entry, this.#signer, timestamp),
      this.#options.signal,
    );
    const commit: SentCommit = { txId: keyOf(txId), timestamp, outcome: 'unacknowledged' };
    return {
      entry,
      send: async (options) => {
        const isFirstTry = !entry.commits.some(({ txId }) => txId === commit.txId);
        // Recorded before the request, because the node may act on it even if the reply is lost.
        if (isFirstTry) entry.commits = [...entry.commits, commit];
        const answer = await this.#node.commit(message, options);
        // On a later try, "repeated" may refer to this same commit.
        if (answer === 'repeated' && isFirstTry) commit.outcome = 'free';
      },
    };
  }

  async #reveal(entries: readonly TrackedEntry[], contents: AsyncIterator<HashedEntry>): Promise<boolean> {
    const group: Message[] = [];
    for (const entry of entries) {
      const bytes = await skipTo(entry.hash, contents);
      group.push({ entry, send: (options) => this.#node.reveal(bytes, options) });
      // The first entry goes alone, because a node holds the others back until their chain exists.
      const isFull = entry.newChainId !== undefined || group.length === MAX_GROUP_SIZE;
      if (isFull && !(await this.#deliver('reveal', group.splice(0)))) return false;
    }
    return this.#deliver('reveal', group);
  }

  async #deliver(kind: MessageKind, messages: readonly Message[]): Promise<boolean> {
    if (messages.length === 0) return true;
    if (!(await deliver(this.#tracker, kind, messages, this.#options))) return false;
    this.#done += messages.length;
    this.#options.onProgress?.({ stage: 'send', done: this.#done, total: this.#total });
    return true;
  }
}

async function skipTo(hash: Uint8Array, contents: AsyncIterator<HashedEntry>): Promise<Uint8Array> {
  for (let next = await contents.next(); !next.done; next = await contents.next()) {
    if (equalBytes(next.value.hash, hash)) return next.value.bytes.slice();
  }
  throw sourceChanged();
}
