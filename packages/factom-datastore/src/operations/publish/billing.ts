/** Checks the balance and gets the caller's approval before anything is paid. @module */
import { type AbortOptions, StowageError } from '@x/primitives';
import { formatAddress } from '../../format/address.ts';
import type { Signer } from '../../format/commit.ts';
import type { StoreQuote } from '../write/build-store.ts';
import { type EntryTracker, sumCredits } from './entry-tracker.ts';
import type { RetryingNode } from './retrying-node.ts';

/** What is about to be paid. */
export interface Bill {
  readonly store: StoreQuote;
  /** How many entries the node has no payment for. That includes those whose commits have lapsed. */
  readonly entryCount: number;
  /** Their price in entry credits. */
  readonly credits: number;
  /** The `EC…` address that pays. */
  readonly address: string;
  /** That address's entry credits before the payment. */
  readonly balance: number;
  /** True if this is a second bill, for entries whose commits the node discarded while this call was running. */
  readonly lapsed: boolean;
}

export interface BillingOptions extends AbortOptions {
  /** Called before anything is paid. Throw, or return false, to stop. */
  readonly confirm?: ((bill: Bill) => unknown) | undefined;
}

export class Billing {
  readonly #node: RetryingNode;
  readonly #address: string;
  readonly #store: StoreQuote;
  readonly #tracker: EntryTracker;
  readonly #options: BillingOptions;
  /** The total that the caller has agreed to spend in this call. */
  #approvedCredits = 0;
  #hasBilledLapse = false;

  constructor(
    node: RetryingNode,
    signer: Signer,
    store: StoreQuote,
    tracker: EntryTracker,
    options: BillingOptions,
  ) {
    this.#node = node;
    this.#address = formatAddress(signer?.publicKey);
    this.#store = store;
    this.#tracker = tracker;
    this.#options = options;
  }

  getBalance(): Promise<number> {
    return this.#node.getBalance(this.#address, { signal: this.#options.signal });
  }

  /**
   * Returns once the unpaid entries may be paid for. The caller is asked only about credits beyond what
   * it has approved, so commits that a restart has lost and refunded are resent without a new approval.
   */
  async approve(knownBalance: number | undefined, lapsed: boolean): Promise<void> {
    const unpaid = this.#tracker.unpaid();
    const [address, credits] = [this.#address, sumCredits(unpaid)];
    if (credits === 0) return;
    const balance = knownBalance ?? (await this.getBalance());
    if (balance < credits) {
      const what = lapsed ? 'paying again for commits that the node has discarded' : 'publishing';
      throw new StowageError(
        'INSUFFICIENT_FUNDS',
        `${what} needs ${credits} entry credits, and ${address} has ${balance}`,
        { details: { credits, balance } },
      );
    }
    const total = this.#tracker.paid() + credits;
    if (total <= this.#approvedCredits) return;
    // With automatic approval, a link that is too slow would otherwise pay for the same entries every hour.
    if (lapsed && this.#hasBilledLapse) {
      throw new StowageError(
        'NOT_ACKNOWLEDGED',
        'for a second time, the node discarded commits before their entries arrived; use a smaller batch size',
      );
    }
    this.#hasBilledLapse = lapsed;
    const bill = { store: this.#store, entryCount: unpaid.length, credits, address, balance, lapsed };
    if ((await this.#options.confirm?.(bill)) === false)
      throw new StowageError('NOT_CONFIRMED', `the payment of ${credits} entry credits was not confirmed`);
    this.#approvedCredits = total;
  }

  /** Returns a clearer error than `timeout` if its commits went unacknowledged because the credits ran out. */
  async explainUnacknowledged(timeout: StowageError): Promise<StowageError> {
    const credits = sumCredits(this.#tracker.unpaid());
    const balance = await this.getBalance().catch(() => credits);
    if (balance >= credits) return timeout;
    return new StowageError(
      'INSUFFICIENT_FUNDS',
      `the remaining entries need ${credits} entry credits, and ${this.#address} now has only ${balance}. The node holds the commits that it could not charge for up to an hour, and charges them as soon as credits arrive`,
      { cause: timeout, details: { ...timeout.details, credits, balance } },
    );
  }
}
