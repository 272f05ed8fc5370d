/**
 * Decides which transactions in a journal (the "attempts") a resumed write keeps, and which it drops.
 *
 * When a node answers "unknown" for an attempt, it may still be in another node's pool, or in a block that
 * this node has not seen. Dropping it is safe only if it cannot be committed beside the write's other
 * transactions. That holds when the attempt's first input is one of these:
 *
 * 1. A cell that a kept attempt spends, or that the write's next transaction will spend.
 * 2. The change output of another dropped attempt.
 * 3. A cell that an unrelated transaction has spent, and the node shows that transaction in a block.
 *
 * Otherwise the write stops, because going on could pay twice.
 * @module
 */
import { StowageError, sleep } from '@x/primitives';
import {
  feeFor,
  feeOf,
  isPlainCell,
  outPointKey,
  type PlacedCell,
  spends,
  spentBy,
  transactionSize,
} from '../../format/ckb/transaction.ts';
import type { Chain, FoundTransaction } from '../chain.ts';
import type { StateSource } from '../read/states.ts';
import { type FundingStart, feeRateOf, MAX_FEE_RATE, type PaymentOptions } from './funding.ts';
import type { Attempt } from './journal.ts';
import type { Signed, SignerInfo } from './signer.ts';

export interface ResumePlan extends FundingStart {
  /** The attempts that stay part of the write, oldest first. */
  readonly kept: readonly string[];
  /** The pending attempts that pay too low a fee rate, and are built again. */
  readonly replaced: readonly string[];
  /** The cells that pending attempts spend, and that are free again once those are replaced. */
  readonly reclaimed: ReadonlySet<string>;
  /** Fetches a kept attempt with the cells that it spends. `known` are cells that need no request. */
  load(txHash: string, known: readonly PlacedCell[]): Promise<Signed & FoundTransaction>;
}

/** An attempt that the chain has. Only a pending one is kept whole, because a journal can name gigabytes. */
interface FoundAttempt extends Attempt {
  readonly position: number;
  readonly spent: ReadonlySet<string>;
  readonly pending: FoundTransaction | undefined;
}

/** Answers can contradict each other when a block arrives between them, or when several nodes share a URL. */
const ROUNDS = 3;
const PAUSE = 100;

/** @throws {StowageError} `PAYMENT_UNCERTAIN` if going on could pay twice. */
export async function planResume(
  chain: Chain,
  { states, payer: { lock } }: { readonly states: StateSource; readonly payer: SignerInfo },
  attempts: readonly Attempt[],
  options: PaymentOptions,
): Promise<ResumePlan> {
  const { signal, onWait } = options;
  const onChain = new Map<string, FoundAttempt>();
  for (let round = 1; ; round++) {
    await lookUp();
    const result = await tryPlan();
    if ('kept' in result) return result;
    if (round === ROUNDS) throw uncertain(result);
    if (!(await chain.waitForChange?.(lock, { signal, onWait }))) await sleep(PAUSE, signal);
  }

  async function load(txHash: string, known: readonly PlacedCell[]): Promise<Signed & FoundTransaction> {
    const found = onChain.get(txHash)?.pending ?? (await states.fetch(txHash));
    if (found === undefined) throw vanished(txHash);
    const inputs: PlacedCell[] = [];
    for (const spent of spentBy(found.transaction)) {
      const cell = known.find(({ outPoint }) => outPointKey(outPoint) === outPointKey(spent));
      const input = cell ?? (await states.cellAt(spent));
      if (input === undefined) throw vanished(spent.txHash);
      inputs.push(input);
    }
    return { ...found, txHash, inputs };
  }

  async function lookUp(): Promise<void> {
    for (const [position, attempt] of attempts.entries()) {
      const before = onChain.get(attempt.txHash);
      if (before !== undefined && before.pending === undefined) continue;
      const found = await states.fetch(attempt.txHash);
      if (found === undefined) onChain.delete(attempt.txHash);
      else {
        const spent = new Set(spentBy(found.transaction).map(outPointKey));
        const pending = found.committed ? undefined : found;
        onChain.set(attempt.txHash, { ...attempt, position, spent, pending });
      }
    }
  }

  /** Returns the plan, or else an attempt that can be neither kept nor safely dropped. */
  async function tryPlan(): Promise<ResumePlan | Attempt> {
    const kept = attemptsToKeep();
    const replaced = await takeUnderpaid(kept);
    const keptHashes = new Set(kept.map(({ txHash }) => txHash));
    const dropped = new Set(attempts.map(({ txHash }) => txHash).filter((hash) => !keptHashes.has(hash)));
    const spent = new Set(kept.flatMap((attempt) => [...attempt.spent]));
    const freed = replaced
      .flatMap(({ inputs }) => inputs)
      .filter(({ outPoint }) => !dropped.has(outPoint.txHash));
    const reclaimed = new Set(freed.map(({ outPoint }) => outPointKey(outPoint)));

    const required: PlacedCell[] = [];
    for (const [position, attempt] of attempts.entries()) {
      const { txHash, firstInput } = attempt;
      const key = outPointKey(firstInput);
      if (keptHashes.has(txHash) || spent.has(key) || dropped.has(firstInput.txHash)) continue;
      const cell = await states.cellAt(firstInput);
      if (cell === undefined || !isPlainCell(cell, lock)) return attempt;
      if (reclaimed.has(key) || (await chain.isLive(firstInput, { signal }))) {
        // A later attempt that left this cell unspent must have followed this attempt, so the node is behind.
        if (kept.some((attempt) => attempt.position > position)) return attempt;
        required.push(cell);
      } else if (!(await isSpentElsewhere(cell))) return attempt;
      spent.add(key);
    }
    const [first] = replaced;
    return {
      kept: [...keptHashes],
      replaced: replaced.map(({ txHash }) => txHash),
      required,
      preferred: freed,
      reclaimed,
      load,
      replaces: first && {
        size: transactionSize(first.transaction),
        minReplaceFee: first.minReplaceFee as bigint,
      },
    };
  }

  /**
   * The attempts that the chain has, except one whose parent is missing, and a pending one that conflicts with a
   * committed or later attempt.
   */
  function attemptsToKeep(): FoundAttempt[] {
    const seen = [...onChain.values()].sort((a, b) => a.position - b.position);
    const missing = new Set(attempts.map(({ txHash }) => txHash));
    return seen.filter(({ txHash, firstInput, position, pending }) => {
      const losesTo = (other: FoundAttempt): boolean =>
        other.spent.has(outPointKey(firstInput)) &&
        (other.pending === undefined || other.position > position);
      if (missing.has(firstInput.txHash) || (pending !== undefined && seen.some(losesTo))) return false;
      missing.delete(txHash);
      return true;
    });
  }

  /** Removes from `kept` the first pending attempt that pays under the fee rate, and all that follow it. */
  async function takeUnderpaid(kept: FoundAttempt[]): Promise<(Signed & FoundTransaction)[]> {
    const replaced: (Signed & FoundTransaction)[] = [];
    for (const { txHash, pending } of kept.slice(kept.findLastIndex(({ pending }) => !pending) + 1)) {
      if (replaced.length === 0 && pending?.minReplaceFee === undefined) continue;
      const attempt = await load(txHash, []);
      if (replaced.length > 0 || isWorthReplacing(attempt)) replaced.push(attempt);
    }
    kept.length -= replaced.length;
    return replaced;
  }

  function isWorthReplacing(attempt: Signed & FoundTransaction): boolean {
    const size = transactionSize(attempt.transaction);
    // This price comes from the node, which could be lying, so it gets the same upper limit as `feeRate`.
    const isAffordable = (attempt.minReplaceFee as bigint) <= feeFor(size, MAX_FEE_RATE);
    return isAffordable && feeOf(attempt.transaction, attempt.inputs) < feeFor(size, feeRateOf(options));
  }

  async function isSpentElsewhere(cell: PlacedCell): Promise<boolean> {
    const spender = await chain.findSpender?.(cell, { signal });
    if (spender === undefined || attempts.some(({ txHash }) => txHash === spender)) return false;
    const found = await states.fetch(spender);
    return found?.committed === true && spends(found.transaction, cell.outPoint);
  }
}

function uncertain({ txHash }: Attempt): StowageError {
  return new StowageError(
    'PAYMENT_UNCERTAIN',
    `the node does not show transaction ${txHash} of an earlier run, and cannot rule it out either, so going on could pay twice. The node may be behind: try again later, or with another node`,
    { details: { txHash } },
  );
}

function vanished(txHash: string): StowageError {
  return new StowageError(
    'PAYMENT_UNCERTAIN',
    `the node no longer shows transaction ${txHash}, which the rest of this write depends on`,
    { details: { txHash } },
  );
}
