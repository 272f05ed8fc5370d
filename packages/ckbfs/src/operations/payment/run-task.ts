/** The steps that every paid write goes through: resume, quote, confirm, sign, record, send and wait. @module */
import { isStowageError, StowageError, throwIfAborted, untilAborted, yieldToEventLoop } from '@x/primitives';
import type { Signer } from '../../format/ckb/default-lock.ts';
import { NODE_ERRORS } from '../../format/ckb/node-errors.ts';
import { cellsOf, outPointKey, type PlacedCell } from '../../format/ckb/transaction.ts';
import type { Quote } from '../../format/plan.ts';
import type { Chain } from '../chain.ts';
import type { StateSource } from '../read/states.ts';
import { type Expense, expenseOf, explainFailure, totalCost, type WriteRecord } from './expenses.ts';
import { Funding, type PaymentOptions, type Signed } from './funding.ts';
import { AttemptLog, type Journal } from './journal.ts';
import { enqueue } from './queue.ts';
import { planResume, type ResumePlan } from './resume.ts';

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
  prepare(reclaimed: ReadonlySet<string>): Promise<Quote>;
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

/** Runs a task until its last transaction is in a block. Any error says what was paid by then. */
export async function runTask<T extends Task>(
  chain: Chain,
  options: ResumableOptions,
  target: WriteRecord['target'],
  open: () => Promise<T>,
): Promise<{ task: T; receipt: Receipt }> {
  const run = new TaskRun(chain, options, target);
  try {
    return await enqueue(chain, options.signal, async () => {
      await run.log.load();
      const task = await open();
      return { task, receipt: await run.finish(task).finally(() => task.close?.()) };
    });
  } catch (error) {
    throw explainFailure(error, run);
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
  // `confirm` may wait for a person, so an abort must not wait for it.
  const answer = await untilAborted(Promise.resolve(options.confirm?.(quote)), options.signal);
  if (answer === false) throw new StowageError('NOT_CONFIRMED', 'nothing was sent');
  while (!task.isDone()) {
    await yieldToEventLoop(options.signal);
    yield await task.buildNext(funding);
  }
}

class TaskRun implements WriteRecord {
  readonly log: AttemptLog;
  readonly target: WriteRecord['target'];
  expenses: Expense[] = [];
  replaced: readonly string[] = [];
  readonly #chain: Chain;
  readonly #options: ResumableOptions;
  /** Oldest first. */
  readonly #unconfirmed: string[] = [];

  constructor(chain: Chain, options: ResumableOptions, target: WriteRecord['target']) {
    this.#chain = chain;
    this.#options = options;
    this.log = new AttemptLog(options.journal);
    this.target = target;
  }

  async finish(task: Task): Promise<Receipt> {
    this.log.bindTo(task.identity);
    const plan = await this.#resume(task);
    for await (const signed of signRest(this.#chain, task, this.#options, plan)) {
      await this.#waitUntilAtMost(MAX_UNCONFIRMED - 1);
      await this.log.record(signed);
      await task.beforeSend?.(signed);
      await this.#send(signed);
      task.reportProgress?.();
    }
    await this.#waitUntilAtMost(0);
    const resumed = plan.kept.length;
    const transactions = this.expenses.map(({ txHash }) => txHash);
    return { transactions, resumed, ...totalCost(this.expenses.slice(resumed)) };
  }

  async #resume(task: Task): Promise<ResumePlan> {
    const { signal } = this.#options;
    const plan = await planResume(this.#chain, task, this.log.earlier, this.#options);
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
    this.expenses = adopted;
    this.replaced = plan.replaced;
    for (const { transaction, txHash } of pending) {
      // The client keeps a copy of what it sends, and can then resend this if the node loses its pool.
      await this.#chain.send(transaction, { signal });
      this.#unconfirmed.push(txHash);
    }

    const change = outputs.at(-1);
    if (change === undefined || task.isDone()) return plan;
    const isRequired = plan.required.some(
      ({ outPoint }) => outPointKey(outPoint) === outPointKey(change.outPoint),
    );
    if (isRequired) return plan;
    if (await this.#chain.isLive(change.outPoint, { signal }))
      return { ...plan, required: [change, ...plan.required] };
    // Something else has spent the change, so the next transaction could be committed before the earlier
    // ones. Wait for them.
    await this.#waitUntilAtMost(0);
    return plan;
  }

  async #send(signed: Signed): Promise<void> {
    const { signal } = this.#options;
    throwIfAborted(signal);
    // A request that fails may still have arrived, so the transaction counts from now on.
    this.expenses.push(expenseOf(signed));
    try {
      await this.#chain.send(signed.transaction, { signal });
    } catch (error) {
      if (isStowageError(error) && INVALID_TRANSACTION_CODES.includes(error.details.rpcCode))
        this.expenses.pop();
      throw error;
    }
    this.#unconfirmed.push(signed.txHash);
  }

  async #waitUntilAtMost(count: number): Promise<void> {
    const { signal, onWait } = this.#options;
    while (this.#unconfirmed.length > count) {
      const txHash = this.#unconfirmed.shift() as string;
      onWait?.({ reason: 'block', txHash });
      await this.#chain.waitForCommit(txHash, { signal });
    }
  }
}
