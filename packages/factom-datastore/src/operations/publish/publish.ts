/**
 * The steps of a publish: ask the node what is missing, pay for that alone, send it, and check that it
 * stayed. The node holds all the state, so resuming is the same as starting.
 * @module
 */
import { checkInteger, formatHex, StowageError } from '@x/primitives';
import type { StoreQuote } from '../write/build-store.ts';
import { billFor, explainUnacknowledged, getBalance, withPaymentReport } from './billing.ts';
import { describeEntries, EntryTracker, hashesOf, pauseBetweenPolls } from './entry-tracker.ts';
import { awaitExistingStore, type ChainState, checkExistingStore, inspectChain } from './existing-store.ts';
import type { PublishJob } from './publish-job.ts';
import type { Bill } from './publish-options.ts';
import { Uploader } from './upload.ts';

/** One call sends the missing entries at most this many times, in case the node keeps losing them. */
const MAX_ROUNDS = 8;

/** The result of a publish: the store as the chain has it. `entryCount` and `credits` are those of the quote. */
export interface Publication extends StoreQuote {
  /** `exists` means that all of the data was there already. */
  readonly status: 'published' | 'exists';
  /** The entry credits that the node charged for this call's commits. */
  readonly paid: number;
  /**
   * Whether every entry is in a block. Until then a restart of the network can lose entries, someone
   * else can still take the chain, and readers may need `firstEntryHash`.
   */
  readonly confirmed: boolean;
  /** True when the chain holds the same data, verified, but with other metadata, compression or index. */
  readonly differs: boolean;
}

/** Throws unless the bill may be paid. `total` also counts what this attempt has paid so far. */
type Confirm = (bill: Bill, total: number) => Promise<void>;

/** One attempt at a job. Use it for one call only. */
export class Publisher {
  readonly #job: PublishJob;
  readonly #tracker: EntryTracker;
  readonly #uploader: Uploader;
  #chain: ChainState = 'absent';
  #rounds = 0;
  #blockDeadline: number | undefined;
  /** The total that the caller has agreed to spend in this attempt. */
  #approvedCredits = 0;
  #hasBilledLapse = false;

  constructor(job: PublishJob) {
    if (job.options.blockTimeout !== undefined) checkInteger('blockTimeout', job.options.blockTimeout);
    this.#job = job;
    this.#tracker = new EntryTracker(job);
    this.#uploader = new Uploader(job, this.#tracker);
  }

  /** Returns the bill for what is left to pay, and sends nothing. */
  async quote(): Promise<Bill> {
    try {
      const isStored = await this.#findsEquivalentStore();
      if (!isStored) await this.#tracker.check(this.#tracker.entries);
      const bill = isStored ? undefined : await this.#nextBill();
      return bill ?? billFor(this.#job, [], await getBalance(this.#job), false);
    } catch (error) {
      throw withPaymentReport(error, this.#job, this.#tracker);
    }
  }

  async publish(confirm: Confirm): Promise<Publication> {
    const reused = this.#job.reused && (await checkExistingStore(this.#job, this.#job.reused));
    try {
      await this.#storeEntries(confirm);
      return await this.#conclude(reused);
    } catch (error) {
      const explained = await explainUnacknowledged(error, this.#job, this.#tracker);
      throw withPaymentReport(explained, this.#job, this.#tracker);
    }
  }

  /** Returns once all entries are revealed (and in blocks, if asked), or an equivalent store has the chain. */
  async #storeEntries(confirm: Confirm): Promise<void> {
    const tracker = this.#tracker;
    if (await this.#findsEquivalentStore()) return;
    do {
      await tracker.check(tracker.unconfirmed());
      if (tracker.unrevealed().length > 0) {
        const bill = await this.#nextBill();
        if (bill !== undefined) await this.#approve(bill, confirm);
        if (typeof this.#chain === 'object') return;
        await this.#sendRound();
      }
      if (this.#job.options.blockTimeout !== undefined && tracker.unrevealed().length === 0)
        await tracker.awaitBlocks(this.#deadline());
    } while (tracker.unrevealed().length > 0);
  }

  /** Returns the bill for the unpaid entries, unless there are none or an equivalent store has the chain. */
  async #nextBill(): Promise<Bill | undefined> {
    const tracker = this.#tracker;
    // Asking for the balance waits for a node that is still loading. Such a node, like a lagging one,
    // calls paid entries unknown, so the entries are asked about again afterwards.
    let balance = tracker.unpaid().length > 0 ? await getBalance(this.#job) : undefined;
    if (this.#chain === 'pending' && (await this.#findsEquivalentStore())) return undefined;
    await tracker.check(tracker.unrevealed());
    this.#refuseSecondChainCommit();
    tracker.settleLostCommits((this.#job.options.now ?? Date.now)());
    const unpaid = tracker.unpaid();
    if (unpaid.length === 0) return undefined;
    balance ??= await getBalance(this.#job);
    return billFor(this.#job, unpaid, balance, this.#rounds > 0);
  }

  /**
   * Asks the caller only about credits beyond what it has approved, so commits that a restart has lost
   * and refunded are resent without a new approval.
   */
  async #approve(bill: Bill, confirm: Confirm): Promise<void> {
    const total = this.#tracker.paid() + bill.credits;
    if (total > this.#approvedCredits) {
      // With automatic approval, a link that is too slow would otherwise pay for the same entries every hour.
      if (bill.lapsed && this.#hasBilledLapse) {
        throw new StowageError(
          'NOT_ACKNOWLEDGED',
          'for a second time, the node discarded commits before their entries arrived; use a smaller batch size',
        );
      }
      this.#hasBilledLapse = bill.lapsed;
      await confirm(bill, total);
      this.#approvedCredits = total;
    }
    // Approval can take long, and someone may have created the chain meanwhile.
    if (this.#chain !== 'absent' || (await this.#findsEquivalentStore())) return;
    if (this.#chain !== 'absent') await this.#tracker.refresh(this.#tracker.unrevealed());
    this.#refuseSecondChainCommit();
  }

  async #sendRound(): Promise<void> {
    const missing = this.#tracker.unrevealed();
    if (missing.length === 0) return;
    if (++this.#rounds > MAX_ROUNDS) {
      throw new StowageError(
        'NOT_ACKNOWLEDGED',
        `the node lost accepted entries ${MAX_ROUNDS} times, and now lacks ${describeEntries(missing)}`,
        { details: { kind: 'reveal', entryHashes: hashesOf(missing) } },
      );
    }
    await this.#uploader.sendMissing();
    // A restart during the upload loses entries that were acknowledged earlier. A wait for blocks finds those too.
    if (this.#job.options.blockTimeout === undefined) await this.#tracker.check(this.#tracker.unconfirmed());
  }

  /** Checks whose chain it became, and waits for the other entries on which the result depends. */
  async #conclude(reused: EntryTracker | undefined): Promise<Publication> {
    const waits = this.#job.options.blockTimeout !== undefined;
    for (let turn = 0; ; turn++) {
      if ((await this.#findsEquivalentStore()) || this.#chain === 'ours' || !waits) break;
      if (performance.now() >= this.#deadline()) throw this.#chainPending('has no first block on this node');
      await pauseBetweenPolls(turn, this.#job.options.signal);
    }
    const chain = this.#chain;
    const existing = typeof chain === 'object' ? chain.tracker : reused;
    if (waits && existing !== undefined) await awaitExistingStore(existing, this.#deadline());
    const inBlocks = existing === undefined || existing.unconfirmed().length === 0;
    const result = { ...this.#job.store, paid: this.#tracker.paid() };
    if (typeof chain === 'object')
      return { ...result, ...chain.info, status: 'exists', confirmed: inBlocks, differs: true };
    return {
      ...result,
      status: this.#rounds === 0 ? 'exists' : 'published',
      confirmed: chain === 'ours' && inBlocks && this.#tracker.unconfirmed().length === 0,
      differs: false,
    };
  }

  /** Updates what is known of the chain. Once it has a block, its first entry cannot change. */
  async #findsEquivalentStore(): Promise<boolean> {
    if (this.#chain === 'absent' || this.#chain === 'pending') this.#chain = await inspectChain(this.#job);
    return typeof this.#chain === 'object';
  }

  /** A node charges in full for a commit that creates a chain which already exists. */
  #refuseSecondChainCommit(): void {
    if (this.#chain === 'absent' || this.#tracker.entries[0]?.status === 'revealed') return;
    throw this.#chainPending(
      this.#chain === 'pending'
        ? 'is being created by another upload; try again once its block has closed'
        : 'exists, but the node does not know its first entry; try again once the node has synced',
    );
  }

  #chainPending(problem: string): StowageError {
    return new StowageError('CHAIN_PENDING', `chain ${formatHex(this.#job.store.chainId)} ${problem}`);
  }

  /** `blockTimeout` counts from the first wait for a block. */
  #deadline(): number {
    this.#blockDeadline ??= performance.now() + (this.#job.options.blockTimeout ?? 0);
    return this.#blockDeadline;
  }
}
