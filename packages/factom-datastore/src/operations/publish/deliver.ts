/** Sending messages until the node acknowledges them. It answers "Success" even to what it then drops. @module */
import {
  type AbortOptions,
  checkInteger,
  formatHex,
  isStowageError,
  StowageError,
  sleep,
} from '@x/primitives';
import { type ConcurrencyOptions, filterTasks } from '../concurrency.ts';
import type { FactomNode } from './factom-node.ts';

export interface DeliveryOptions extends ConcurrencyOptions {
  /** Milliseconds to wait while the node acknowledges nothing more. Default: 120,000. */
  readonly ackTimeout?: number | undefined;
}

export interface Message {
  /** Of the entry. A commit's own ID stays unknown when another commit has paid for the entry. */
  readonly hash: Uint8Array;
  /** Must send the same bytes each time, which a node never charges for twice. */
  send(options: AbortOptions): Promise<unknown>;
}

const LIKELY_CAUSES = {
  commit:
    "this machine's clock is off the node's, the credits were spent meanwhile, or the node is out of sync",
  reveal: 'a commit is over an hour old, or the node is overloaded or out of sync',
};

export function ackTimeoutOf(options: DeliveryOptions): number {
  return checkInteger('ackTimeout', options.ackTimeout ?? 120_000, 1);
}

/** Pauses that start short, for a node next door, and grow to a second. */
export function pause(turn: number, signal: AbortSignal | undefined): Promise<void> {
  return sleep(Math.min(10 * 2 ** turn, 1000), signal);
}

/** @throws {StowageError} `NOT_ACKNOWLEDGED` or `ENTRY_REJECTED`. */
export async function deliver(
  node: FactomNode,
  chainId: Uint8Array,
  kind: 'commit' | 'reveal',
  messages: readonly Message[],
  options: DeliveryOptions,
): Promise<void> {
  const timeout = ackTimeoutOf(options);
  let lastLoss: StowageError | undefined;

  async function isLost(message: Message, callOptions: AbortOptions): Promise<boolean> {
    try {
      await message.send(callOptions);
      return false;
    } catch (error) {
      if (!isPassingFault(error)) throw error;
      lastLoss = error;
      return true;
    }
  }

  async function isWaiting({ hash }: Message, callOptions: AbortOptions): Promise<boolean> {
    const status = await node.getStatus(hash, chainId, callOptions);
    if (status !== 'invalid') return status === 'unknown' || (status === 'committed' && kind === 'reveal');
    throw new StowageError(
      'ENTRY_REJECTED',
      `the node found the ${kind} of entry ${formatHex(hash)} invalid`,
    );
  }

  let waiting = messages;
  let lost = new Set(await filterTasks(waiting, options, isLost));
  let [quietSince, resends] = [performance.now(), 0];
  for (let turn = 0; ; turn++) {
    const before = waiting.length;
    waiting = await filterTasks(waiting, options, isWaiting);
    if (waiting.length === 0) return;
    if (waiting.length < before) [quietSince, resends] = [performance.now(), 0];
    const quiet = performance.now() - quietSince;
    if (quiet >= timeout && resends > 0) throw notAcknowledged(kind, waiting, timeout, lastLoss);
    // A lost message goes again at once; one that the node may only be slow with, at each quarter of the wait.
    const isOverdue = quiet >= ((resends + 1) * timeout) / 4;
    if (isOverdue) resends++;
    lost = new Set(
      await filterTasks(
        waiting.filter((message) => isOverdue || lost.has(message)),
        options,
        isLost,
      ),
    );
    await pause(turn, options.signal);
  }
}

/** The message may or may not have arrived. */
function isPassingFault(error: unknown): error is StowageError {
  if (!isStowageError(error)) return false;
  const status = Number(error.details.status);
  return error.code === 'NETWORK_ERROR' || error.code === 'TIMEOUT' || status === 429 || status >= 500;
}

function notAcknowledged(
  kind: 'commit' | 'reveal',
  waiting: readonly Message[],
  timeout: number,
  cause: StowageError | undefined,
): StowageError {
  const entryHashes = waiting.map(({ hash }) => formatHex(hash));
  const others = waiting.length > 1 ? ` and ${waiting.length - 1} more` : '';
  const message = [
    `the node did not acknowledge the ${kind} of entry ${entryHashes[0]}${others} in ${timeout / 1000} s`,
    `Likely causes: ${cause === undefined ? '' : `${cause.message}; or `}${LIKELY_CAUSES[kind]}`,
    'Publishing again within the hour resumes without paying twice',
  ].join('. ');
  return new StowageError('NOT_ACKNOWLEDGED', message, { cause, details: { kind, entryHashes } });
}
