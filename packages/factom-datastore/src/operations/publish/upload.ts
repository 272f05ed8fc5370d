/** Commit all, then reveal: nobody can censor an entry that they have not seen until it is paid for. @module */
import { checkInteger, type Progress } from '@x/primitives';
import { type Payment, type Signer, signPayment } from '../../format/commit.ts';
import type { HashedEntry } from '../../format/entry.ts';
import { keyOf } from '../../hashing/hashes.ts';
import { mapTasks } from '../concurrency.ts';
import { sourceChanged } from '../write/store-source.ts';
import { type DeliveryOptions, deliver, type Message } from './deliver.ts';
import type { FactomNode } from './factom-node.ts';

/** A commit lapses, unrefunded, an hour after its timestamp. This leaves a margin. */
const BATCH_TIME = 50 * 60_000;
/** The least that is allowed for a reveal, which is 75 times a commit's size: 200 kB/s of hex. */
const MIN_REVEAL_TIME = 100;
const FIRST_WAVE = 16;
/** The most messages that await their acknowledgement. */
const MAX_WAVE = 512;

export interface PublishProgress extends Progress {
  /** `read` counts bytes; `send` counts commits and reveals that the node has acknowledged. */
  readonly stage: 'read' | 'send';
}

export interface UploadOptions extends DeliveryOptions {
  readonly onProgress?: ((progress: PublishProgress) => void) | undefined;
  /** The most entries to commit before revealing them. Set it where the node takes under 200 kB/s. */
  readonly batchSize?: number | undefined;
  /** The clock for commits, in Unix milliseconds. Default: `Date.now`. */
  readonly now?: (() => number) | undefined;
}

/** What is to be on the network. */
export interface Parcel {
  readonly chainId: Uint8Array;
  /** One for each distinct entry, the chain's first entry first. */
  readonly payments: readonly Payment[];
  /** The entries in that order. Duplicates may come between. */
  entries(): AsyncGenerator<HashedEntry>;
}

export interface Backlog {
  readonly unrevealed: readonly Payment[];
  /** Those of them that have no commit. */
  readonly unpaid: ReadonlySet<Payment>;
}

export class Upload {
  /** The credits of the commits that the node took as new. */
  paid = 0;
  readonly #node: FactomNode;
  readonly #signer: Signer;
  readonly #parcel: Parcel;
  readonly #options: UploadOptions;
  readonly #now: () => number;
  readonly #batchSize: number;
  #done = 0;
  #total = 0;

  constructor(node: FactomNode, signer: Signer, parcel: Parcel, options: UploadOptions) {
    this.#node = node;
    this.#signer = signer;
    this.#parcel = parcel;
    this.#options = options;
    this.#now = options.now ?? Date.now;
    this.#batchSize = checkInteger('batchSize', options.batchSize ?? parcel.payments.length, 1);
  }

  /** Asks the node what is left to do, which is all that resuming takes. */
  async survey(): Promise<Backlog> {
    const { payments, chainId } = this.#parcel;
    const backlog = { unrevealed: [] as Payment[], unpaid: new Set<Payment>() };
    const statuses = mapTasks(payments, this.#options, async (payment, callOptions) => ({
      payment,
      status: await this.#node.getStatus(payment.hash, chainId, callOptions),
    }));
    for await (const { payment, status } of statuses) {
      if (status !== 'revealed') backlog.unrevealed.push(payment);
      if (status !== 'revealed' && status !== 'committed') backlog.unpaid.add(payment);
    }
    return backlog;
  }

  async send({ unrevealed, unpaid }: Backlog): Promise<void> {
    this.#total = this.#done + unpaid.size + unrevealed.length;
    const entries = this.#parcel.entries();
    try {
      for (let start = 0; start < unrevealed.length; ) {
        const batch = await this.#commitBatch(unrevealed.slice(start, start + this.#batchSize), unpaid);
        await this.#reveal(batch, entries);
        start += batch.length;
      }
    } finally {
      await entries.return(undefined);
    }
  }

  /** Commits as many as can also be revealed within the hour, at the pace so far, and returns them. */
  async #commitBatch(payments: readonly Payment[], unpaid: Backlog['unpaid']): Promise<readonly Payment[]> {
    const started = this.#now();
    let [count, committed, room] = [0, 0, FIRST_WAVE];
    while (room > 0 && count < payments.length) {
      const wave = payments.slice(count, count + room);
      const due = wave.filter((payment) => unpaid.has(payment));
      await this.#commit(due);
      count += wave.length;
      committed += due.length;
      const commitTime = Math.max(0, this.#now() - started) / Math.max(1, committed);
      const fitting = Math.floor(BATCH_TIME / (commitTime + Math.max(commitTime, MIN_REVEAL_TIME)));
      room = Math.min(fitting - count, count, MAX_WAVE);
    }
    return payments.slice(0, count);
  }

  async #commit(payments: readonly Payment[]): Promise<void> {
    const messages: Message[] = [];
    for (const payment of payments) {
      const { message } = await signPayment(payment, this.#signer, this.#now());
      let attempts = 0;
      messages.push({
        hash: payment.hash,
        send: async (callOptions) => {
          // Counted before the reply, which may be lost. After that, "repeated" may mean this very commit.
          const isFirst = attempts++ === 0;
          if (isFirst) this.paid += payment.credits;
          if ((await this.#node.commit(message, callOptions)) === 'repeated' && isFirst)
            this.paid -= payment.credits;
        },
      });
    }
    await this.#deliver('commit', messages);
  }

  async #reveal(payments: readonly Payment[], entries: AsyncIterator<HashedEntry>): Promise<void> {
    const wave: Message[] = [];
    for (const { hash, newChainId } of payments) {
      const bytes = await skipTo(hash, entries);
      wave.push({ hash, send: (callOptions) => this.#node.reveal(bytes, callOptions) });
      // The first entry goes alone: a node holds the others back until their chain exists.
      if (newChainId !== undefined || wave.length === MAX_WAVE) await this.#deliver('reveal', wave.splice(0));
    }
    await this.#deliver('reveal', wave);
  }

  async #deliver(kind: 'commit' | 'reveal', messages: readonly Message[]): Promise<void> {
    if (messages.length === 0) return;
    await deliver(this.#node, this.#parcel.chainId, kind, messages, this.#options);
    this.#done += messages.length;
    this.#options.onProgress?.({ stage: 'send', done: this.#done, total: this.#total });
  }
}

async function skipTo(hash: Uint8Array, entries: AsyncIterator<HashedEntry>): Promise<Uint8Array> {
  for (let next = await entries.next(); !next.done; next = await entries.next()) {
    if (keyOf(next.value.hash) === keyOf(hash)) return next.value.bytes.slice();
  }
  throw sourceChanged();
}
