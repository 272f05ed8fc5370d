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

export function waitNotes(
  context: Context,
  connection: Connection,
  feeRate: number | undefined,
): { show(wait: Wait): void; stop(): void } {
  let last = { reason: '', time: 0 };
  let stuckTimer: NodeJS.Timeout | undefined;

  function show({ reason, txHash }: Wait): void {
    if (connection.local !== undefined) return;
    const subject = txHash
      ? `transaction ${withoutPrefix(txHash)}`
      : "an earlier transaction, which holds this key's funds,";
    if (reason !== last.reason || performance.now() - last.time >= NOTE_INTERVAL) {
      context.note(`waiting for ${subject} to be in a block`);
      last = { reason, time: performance.now() };
    }
    clearTimeout(stuckTimer);
    if (reason === 'block') stuckTimer = setTimeout(suggestFee, STUCK_AFTER, subject);
  }

  async function suggestFee(subject: string): Promise<void> {
    context.note(
      `still waiting for ${subject}. Its fee rate is ${await describeFeeRate(connection, feeRate)}.`,
    );
    context.note('To replace it, press Ctrl-C and run the same command with a higher --fee-rate.');
  }

  return { show, stop: () => clearTimeout(stuckTimer) };
}
