/** Tells the user what a write on a node is waiting for, and what would speed it up. @module */
import type { Wait } from '@x/ckbfs';
import type { Context } from '../../shell/command.ts';
import type { Connection } from './connect.ts';
import { withoutPrefix } from './describe.ts';

/** A long write waits for hundreds of transactions. One line in this many milliseconds is enough. */
const NOTE_INTERVAL = 10_000;
/** A transaction normally needs under a minute. */
const STUCK_AFTER = 90_000;

/** Compares the chosen fee rate with the node's statistics. */
export async function describeFeeRate({ node }: Connection, feeRate: number | undefined): Promise<string> {
  const median = await node?.feeRate().catch(() => undefined);
  const chosen = feeRate === undefined ? 'the minimum' : `${feeRate}`;
  return median === undefined ? chosen : `${chosen}; recent blocks paid a median of ${median}`;
}

export class WaitNotes {
  readonly #context: Context;
  readonly #connection: Connection;
  readonly #feeRate: number | undefined;
  #last = { reason: '', time: 0 };
  #stuckTimer: NodeJS.Timeout | undefined;

  constructor(context: Context, connection: Connection, feeRate: number | undefined) {
    this.#context = context;
    this.#connection = connection;
    this.#feeRate = feeRate;
  }

  show({ reason, txHash }: Wait): void {
    if (this.#connection.local !== undefined) return;
    const subject =
      txHash === undefined
        ? "an earlier transaction, which holds this key's funds,"
        : `transaction ${withoutPrefix(txHash)}`;
    if (reason !== this.#last.reason || performance.now() - this.#last.time >= NOTE_INTERVAL) {
      this.#context.note(`waiting for ${subject} to be in a block`);
      this.#last = { reason, time: performance.now() };
    }
    this.stop();
    if (reason === 'block') this.#stuckTimer = setTimeout(() => this.#suggestFee(subject), STUCK_AFTER);
  }

  stop(): void {
    clearTimeout(this.#stuckTimer);
  }

  async #suggestFee(subject: string): Promise<void> {
    const rates = await describeFeeRate(this.#connection, this.#feeRate);
    this.#context.note(`still waiting for ${subject}. Its fee rate is ${rates}.`);
    this.#context.note('To replace it, press Ctrl-C and run the same command with a higher --fee-rate.');
  }
}
