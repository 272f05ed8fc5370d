/** The steps that every paid write shares: quote, confirm, journal and resume. @module */
import { StowageError } from '../error.ts';
import { type AbortOptions, createQueue, untilAborted, type WorkOptions } from '../work.ts';
import type { Journal, SavedText } from './journal.ts';

/** One part of a price. */
export interface Cost {
  /** A `fee` is paid once, and `rent` for as long as the data is kept. What is `locked` cannot be spent meanwhile. */
  readonly kind: 'fee' | 'rent' | 'locked';
  readonly amount: bigint;
  /** The network's smallest unit, such as `shannon`. It is `byte` where only the billed size is known. */
  readonly unit: string;
}

/** What a write will cost. Each protocol adds figures of its own. */
export interface Quote {
  readonly costs: readonly Cost[];
  /** Sentences to show before paying. */
  readonly warnings?: readonly string[] | undefined;
}

/** Options of {@link Plan.publish}. */
export interface PlanOptions<Q extends Quote = Quote> extends WorkOptions {
  /** Lets another process resume the write. Without it, only this plan object remembers what it has paid. */
  readonly journal?: Journal | undefined;
  /**
   * Is called with the price of what is left to do, before anything more is paid. Throw, or return false, to
   * stop. Without it, the write goes on unless that price is above the plan's quote.
   */
  confirm?(quote: Q): unknown;
}

/** A paid write that has been priced. Planning spends nothing, and publishing again pays for nothing twice. */
export interface Plan<Result, Q extends Quote = Quote> {
  readonly quote: Q;
  /** @throws {StowageError} `NOT_CONFIRMED`, and the protocol's own errors. */
  publish(options?: PlanOptions<Q>): Promise<Result>;
}

/** What a protocol's write gets from its plan. */
export interface PlanRun<Q extends Quote> extends WorkOptions {
  readonly journal: Journal;
  /** Call this with the price of what is left, before paying. It throws unless that may be paid. */
  confirm(quote: Q): Promise<void>;
}

/**
 * Makes the {@link Plan} of a protocol's write. Runs of one plan take turns and share a journal, so `write` only
 * has to resume from that journal or from the network.
 */
export function createPlan<Result, Q extends Quote>(
  quote: Q,
  write: (run: PlanRun<Q>) => Promise<Result>,
): Plan<Result, Q> {
  const runs = createQueue();
  let latest: { readonly text: SavedText; readonly journal: Journal | undefined } | undefined;

  /** A run may come with another journal than the last one, or with none, so the plan keeps a copy. */
  function withCopy(journal: Journal | undefined): Journal {
    return {
      location: journal === undefined ? 'this plan object' : journal.location,
      async load() {
        const saved = await journal?.load();
        const text = latest?.journal === journal ? (saved ?? latest?.text) : (latest?.text ?? saved);
        if (text === saved) latest = { text, journal };
        return text;
      },
      save(text) {
        latest = { text, journal };
        return journal?.save(text);
      },
    };
  }

  function publish(options: PlanOptions<Q> = {}): Promise<Result> {
    const { signal, onProgress, journal, confirm = (rest: Q) => checkWithin(quote, rest) } = options;
    const run = { signal, onProgress, journal: withCopy(journal) };
    return runs(() => write({ ...run, confirm: (rest) => confirmQuote(rest, { confirm, signal }) }), signal);
  }

  return { quote, publish };
}

/**
 * Asks the caller's `confirm`, if there is one, whether a price may be paid.
 * @throws {StowageError} `NOT_CONFIRMED` if it returns false.
 */
export async function confirmQuote<Q>(
  quote: Q,
  { confirm, signal }: AbortOptions & { readonly confirm?: ((quote: Q) => unknown) | undefined },
): Promise<void> {
  // `confirm` may wait for a person, so an abort must not wait for it.
  const answer = await untilAborted(Promise.resolve(confirm?.(quote)), signal);
  if (answer === false)
    throw new StowageError('NOT_CONFIRMED', 'the price was not confirmed, so nothing more was sent');
}

function checkWithin(quote: Quote, rest: Quote): void {
  for (const { unit } of rest.costs) {
    const [quoted, needed] = [totalIn(unit, quote), totalIn(unit, rest)];
    if (needed <= quoted) continue;
    const message = `the price has risen from ${quoted} to ${needed} (${unit}); plan again, or pass a confirm function`;
    throw new StowageError('NOT_CONFIRMED', message, { details: { quoted, needed, unit } });
  }
}

function totalIn(unit: string, { costs }: Quote): bigint {
  return costs.reduce((sum, cost) => (cost.unit === unit ? sum + cost.amount : sum), 0n);
}
