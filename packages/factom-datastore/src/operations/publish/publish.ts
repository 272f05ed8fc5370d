/**
 * The steps of a publish: ask the node what is missing, pay for that alone, send it, and check that it
 * stayed. The node holds all the state, so resuming is the same as starting.
 * @module
 */
import { checkInteger, formatHex, isStowageError, StowageError } from '@x/primitives';
import type { Signer } from '../../format/commit.ts';
import type { ReadOptions } from '../read/read-store.ts';
import type { StoreQuote } from '../write/build-store.ts';
import { Billing, type BillingOptions } from './billing.ts';
import { type ChainState, inspectChain } from './chain-state.ts';
import {
  describeEntries,
  EntryTracker,
  hashesOf,
  pauseBetweenPolls,
  type TrackerOptions,
} from './entry-tracker.ts';
import { awaitExistingStore } from './existing-store.ts';
import { withPaymentReport } from './failure.ts';
import type { RetryingNode, RetryOptions } from './retrying-node.ts';
import { Uploader, type UploadOptions, type UploadPlan } from './upload.ts';

/** One call sends the missing entries at most this many times, in case the node keeps losing them. */
const MAX_ROUNDS = 8;

/** The options that `publishStore` and `republishStore` share. */
export interface PublishOptions
  extends UploadOptions,
    BillingOptions,
    RetryOptions,
    TrackerOptions,
    Omit<ReadOptions, 'onProgress'> {
  /**
   * For how many milliseconds to wait until every entry is in a block. Entries that the node loses
   * meanwhile are sent again. Default: do not wait.
   */
  readonly blockTimeout?: number | undefined;
}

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

export class Publisher {
  readonly #node: RetryingNode;
  readonly #store: StoreQuote;
  readonly #options: PublishOptions;
  readonly #tracker: EntryTracker;
  readonly #billing: Billing;
  readonly #uploader: Uploader;
  #chain: ChainState = 'absent';
  #rounds = 0;
  #blockDeadline: number | undefined;

  constructor(
    node: RetryingNode,
    signer: Signer,
    store: StoreQuote,
    plan: UploadPlan,
    options: PublishOptions,
  ) {
    if (options.blockTimeout !== undefined) checkInteger('blockTimeout', options.blockTimeout);
    this.#node = node;
    this.#store = store;
    this.#options = options;
    this.#tracker = new EntryTracker(node, store.chainId, plan.payments, options);
    this.#billing = new Billing(node, signer, store, this.#tracker, options);
    this.#uploader = new Uploader(node, signer, plan, this.#tracker, options);
  }

  /** @param reused the entries of another store that this one's first entry points to. */
  async publish(reused?: EntryTracker): Promise<Publication> {
    try {
      await this.#storeEntries();
      return await this.#conclude(reused);
    } catch (error) {
      const isStuck = isStowageError(error, 'NOT_ACKNOWLEDGED') && error.details.kind === 'commit';
      const explained = isStuck ? await this.#billing.explainUnacknowledged(error) : error;
      throw withPaymentReport(explained, this.#store, this.#tracker);
    }
  }

  /** Returns once all entries are revealed (and in blocks, if asked), or an equivalent store has the chain. */
  async #storeEntries(): Promise<void> {
    const tracker = this.#tracker;
    if (await this.#findsEquivalentStore()) return;
    do {
      await tracker.check(tracker.unconfirmed());
      if (tracker.unrevealed().length > 0) {
        if (!(await this.#prepareRound())) return;
        await this.#sendRound();
      }
      if (this.#options.blockTimeout !== undefined && tracker.unrevealed().length === 0)
        await tracker.awaitBlocks(this.#deadline());
    } while (tracker.unrevealed().length > 0);
  }

  /** Gets the missing entries approved. Returns false if an equivalent store has made them unnecessary. */
  async #prepareRound(): Promise<boolean> {
    const tracker = this.#tracker;
    // Asking for the balance waits for a node that is still loading. Such a node, like a lagging one,
    // calls paid entries unknown, so the entries are asked about again afterwards.
    const balance = tracker.unpaid().length > 0 ? await this.#billing.getBalance() : undefined;
    if (this.#chain === 'pending' && (await this.#findsEquivalentStore())) return false;
    await tracker.check(tracker.unrevealed());
    this.#refuseSecondChainCommit();
    tracker.settleLostCommits((this.#options.now ?? Date.now)());
    await this.#billing.approve(balance, this.#rounds > 0);
    if (this.#chain !== 'absent' || tracker.unpaid().length === 0) return true;
    // Approval can take long, and someone may have created the chain meanwhile.
    if (await this.#findsEquivalentStore()) return false;
    if (this.#chain !== 'absent') await tracker.refresh(tracker.unrevealed());
    this.#refuseSecondChainCommit();
    return true;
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
    if (this.#options.blockTimeout === undefined) await this.#tracker.check(this.#tracker.unconfirmed());
  }

  /** Checks whose chain it became, and waits for the other entries on which the result depends. */
  async #conclude(reused: EntryTracker | undefined): Promise<Publication> {
    const waits = this.#options.blockTimeout !== undefined;
    for (let turn = 0; !(await this.#findsEquivalentStore()) && this.#chain !== 'ours' && waits; turn++) {
      if (performance.now() >= this.#deadline()) throw this.#chainPending('has no first block on this node');
      await pauseBetweenPolls(turn, this.#options.signal);
    }
    const chain = this.#chain;
    const existing = typeof chain === 'object' ? chain.tracker : reused;
    if (waits && existing !== undefined) await awaitExistingStore(existing, this.#deadline());
    const inBlocks = existing === undefined || existing.unconfirmed().length === 0;
    const result = { ...this.#store, paid: this.#tracker.paid() };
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
    if (this.#chain === 'absent' || this.#chain === 'pending')
      this.#chain = await inspectChain(this.#node, this.#store, { ...this.#options, onProgress: undefined });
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
    return new StowageError('CHAIN_PENDING', `chain ${formatHex(this.#store.chainId)} ${problem}`);
  }

  /** `blockTimeout` counts from the first wait for a block. */
  #deadline(): number {
    this.#blockDeadline ??= performance.now() + (this.#options.blockTimeout ?? 0);
    return this.#blockDeadline;
  }
}
