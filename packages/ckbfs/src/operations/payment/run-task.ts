/** The steps that every paid write goes through: resume, quote, confirm, sign, record, send and wait. @module */
import {
  createQueue,
  isStowageError,
  type Journal,
  type Queue,
  throwIfAborted,
  yieldToEventLoop,
} from '@x/primitives';
import { confirmQuote } from '@x/primitives/publish';
import type { Signer } from '../../format/ckb/default-lock.ts';
import { NODE_ERRORS } from '../../format/ckb/node-errors.ts';
import { cellsOf, outPointKey, type PlacedCell } from '../../format/ckb/transaction.ts';
import type { PlanQuote } from '../../format/plan.ts';
import type { Chain } from '../chain.ts';
import type { StateSource } from '../read/states.ts';
import { type Expense, expenseOf, explainFailure, totalCost, type WriteRecord } from './expenses.ts';
import { Funding, type PaymentOptions } from './funding.ts';
import { AttemptLog } from './journal.ts';
import { planResume, type ResumePlan } from './resume.ts';
import type { Signed } from './signer.ts';

/** Options of a paid write that can be resumed. */
export interface ResumableOptions extends PaymentOptions {
  /**
   * Records each transaction before it is sent, so that repeating an interrupted call resumes it and pays for
   * nothing twice.
   */
  readonly journal?: Journal | undefined;
}

/** What a write sent and paid. */
export interface Receipt {
  /** The hashes of the write's transactions, in order, including those of an interrupted run. All are in blocks. */
  readonly transactions: readonly string[];
  /** How many of them an interrupted run had sent. */
  readonly resumed: number;
  /** The shannons that this call paid to miners. */
  readonly fee: bigint;
  /** The shannons that this call locked in cells. */
  readonly locked: bigint;
}

/** The steps of a write that differ between storing files and deploying programs. */
export interface Task {
  readonly states: StateSource;
  readonly payer: Signer;
  /**
   * JSON data that identifies this write. Saved journals hold its hash, so its form must stay the same in
   * later releases.
   */
  readonly identity: unknown;
  isDone(): boolean;
  /**
   * Checks that a transaction of an earlier run belongs to this write, and counts it as done.
   * @throws {StowageError} `JOURNAL_MISMATCH`.
   */
  adopt(earlier: Signed): Promise<void>;
  /**
   * Checks that the rest can be written, and prices it. Cells in `reclaimed` count as unspent, as their
   * spender is being replaced.
   */
  prepare(reclaimed: ReadonlySet<string>): Promise<PlanQuote>;
  buildNext(funding: Funding): Promise<Signed>;
  beforeSend?(signed: Signed): unknown;
  reportProgress?(): void;
  close?(): Promise<void>;
}

/** Nodes refuse a transaction with 25 unconfirmed ancestors. */
const MAX_UNCONFIRMED = 20;
/** These refusals are about the transaction itself, so no node can have accepted it, and it cost nothing. */
const INVALID_TRANSACTION_CODES: unknown[] = [
  NODE_ERRORS.verification,
  NODE_ERRORS.outputsValidator,
  NODE_ERRORS.malformed,
  NODE_ERRORS.tooLarge,
];

/** The writes on one chain object run one after another, so that they do not pick the same cells. */
const queues = new WeakMap<Chain, Queue>();

/** Runs a task until its last transaction is in a block. Any error says what was paid by then. */
export async function runTask<T extends Task>(
  chain: Chain,
  options: ResumableOptions,
  target: WriteRecord['target'],
  open: () => Promise<T>,
): Promise<{ task: T; receipt: Receipt }> {
  const record: WriteRecord = { log: new AttemptLog(options.journal), target, expenses: [], replaced: [] };
  const queue = queues.get(chain) ?? createQueue();
  queues.set(chain, queue);
  try {
    return await queue(async () => {
      await record.log.load();
      const task = await open();
      return { task, receipt: await finish(chain, task, options, record).finally(() => task.close?.()) };
    }, options.signal);
  } catch (error) {
    throw explainFailure(error, record);
  }
}

/** Finds funds for the rest of the task, asks the caller to confirm the price, and yields the signed transactions. */
export async function* signRest(
  chain: Chain,
  task: Task,
  options: PaymentOptions,
  plan?: ResumePlan,
): AsyncGenerator<Signed> {
  if (task.isDone()) return;
  const funding = new Funding(chain, task.payer, options, plan);
  const quote = funding.withReplacementFee(await task.prepare(plan?.reclaimed ?? new Set()));
  await funding.gather(quote.total, task.states.network);
  await confirmQuote(quote, options);
  while (!task.isDone()) {
    await yieldToEventLoop(options.signal);
    yield await task.buildNext(funding);
  }
}

async function finish(
  chain: Chain,
  task: Task,
  options: PaymentOptions,
  record: WriteRecord,
): Promise<Receipt> {
  const { signal, onWait } = options;
  /** Oldest first. */
  const unconfirmed: string[] = [];
  record.log.bindTo(task.identity);
  const plan = await resume(await planResume(chain, task, record.log.earlier, options));
  for await (const signed of signRest(chain, task, options, plan)) {
    await waitUntilAtMost(MAX_UNCONFIRMED - 1);
    await record.log.record(signed);
    await task.beforeSend?.(signed);
    await send(signed);
    task.reportProgress?.();
  }
  await waitUntilAtMost(0);
  const resumed = plan.kept.length;
  const transactions = record.expenses.map(({ txHash }) => txHash);
  return { transactions, resumed, ...totalCost(record.expenses.slice(resumed)) };

  async function resume(plan: ResumePlan): Promise<ResumePlan> {
    const adopted: Expense[] = [];
    const pending: Signed[] = [];
    let outputs: PlacedCell[] = [];
    for (const txHash of plan.kept) {
      await yieldToEventLoop(signal);
      const attempt = await plan.load(txHash, outputs);
      await task.adopt(attempt);
      task.reportProgress?.();
      adopted.push(expenseOf(attempt));
      if (!attempt.committed) pending.push(attempt);
      outputs = cellsOf(attempt.transaction, txHash);
    }
    record.expenses = adopted;
    record.replaced = plan.replaced;
    for (const { transaction, txHash } of pending) {
      // The client keeps a copy of what it sends, and can then resend this if the node loses its pool.
      await chain.send(transaction, { signal });
      unconfirmed.push(txHash);
    }

    const change = outputs.at(-1);
    if (change === undefined || task.isDone()) return plan;
    const key = outPointKey(change.outPoint);
    if (plan.required.some(({ outPoint }) => outPointKey(outPoint) === key)) return plan;
    if (await chain.isLive(change.outPoint, { signal }))
      return { ...plan, required: [change, ...plan.required] };
    // Something else has spent the change, so the next transaction could be committed before the earlier
    // ones. Wait for them.
    await waitUntilAtMost(0);
    return plan;
  }

  async function send(signed: Signed): Promise<void> {
    throwIfAborted(signal);
    // A request that fails may still have arrived, so the transaction counts from now on.
    record.expenses.push(expenseOf(signed));
    try {
      await chain.send(signed.transaction, { signal });
    } catch (error) {
      if (isStowageError(error) && INVALID_TRANSACTION_CODES.includes(error.details.rpcCode))
        record.expenses.pop();
      throw error;
    }
    unconfirmed.push(signed.txHash);
  }

  async function waitUntilAtMost(count: number): Promise<void> {
    while (unconfirmed.length > count) {
      const txHash = unconfirmed.shift() as string;
      onWait?.({ reason: 'block', txHash });
      await chain.waitForCommit(txHash, { signal });
    }
  }
}
