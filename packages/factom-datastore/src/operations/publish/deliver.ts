/**
 * Sends commits or reveals until the node acknowledges them. A reply of "Success" is not enough,
 * because factomd also gives it to messages that it then drops.
 * @module
 */
import { type AbortOptions, checkInteger, formatHex, StowageError } from '@x/primitives';
import { isTemporaryFailure } from '@x/primitives/http';
import { type ConcurrencyOptions, filterTasks } from '../concurrency.ts';
import {
  describeEntries,
  type EntryTracker,
  hashesOf,
  isUnpaid,
  pauseBetweenPolls,
  type TrackedEntry,
} from './entry-tracker.ts';

export interface DeliveryOptions extends ConcurrencyOptions {
  /** For how many milliseconds the node may be unreachable, or acknowledge nothing new. Default: 120,000. */
  readonly ackTimeout?: number | undefined;
}

export type MessageKind = 'commit' | 'reveal';

export interface Message {
  readonly entry: TrackedEntry;
  /** Must send the same bytes each time, because a node never charges twice for the same bytes. */
  send(options: AbortOptions): Promise<unknown>;
}

const LIKELY_CAUSES = {
  commit: "this machine's clock differs from the node's, or the node is cut off from its network",
  reveal: 'the node is overloaded, or is cut off from its network',
};

export function ackTimeoutOf(options: DeliveryOptions): number {
  return checkInteger('ackTimeout', options.ackTimeout ?? 120_000, 1);
}

/**
 * Returns true once every message is acknowledged. Returns false if the node has lost something that
 * these reveals depend on: their commits, or the chain's first entry.
 * @throws {StowageError} `NOT_ACKNOWLEDGED` or `ENTRY_REJECTED`.
 */
export async function deliver(
  tracker: EntryTracker,
  kind: MessageKind,
  messages: readonly Message[],
  options: DeliveryOptions,
): Promise<boolean> {
  const timeout = ackTimeoutOf(options);
  let lastFailure: StowageError | undefined;

  /** Returns the messages whose requests failed. Those may or may not have arrived. */
  async function send(batch: readonly Message[]): Promise<Set<Message>> {
    const failed = await filterTasks(batch, options, async (message, callOptions) => {
      try {
        await message.send(callOptions);
        return false;
      } catch (error) {
        if (!isTemporaryFailure(error)) throw error;
        lastFailure = error as StowageError;
        return true;
      }
    });
    return new Set(failed);
  }

  let waiting = messages;
  let failed = await send(waiting);
  let [lastProgress, resends] = [performance.now(), 0];
  for (let turn = 0; ; turn++) {
    const before = waiting.length;
    await tracker.refresh(waiting.map(({ entry }) => entry));
    waiting = waiting.filter(({ entry }) => !isAcknowledged(entry, kind));
    if (waiting.length === 0) return true;
    if (waiting.length < before) [lastProgress, resends] = [performance.now(), 0];
    const idleTime = performance.now() - lastProgress;
    const isOverdue = idleTime >= ((resends + 1) * timeout) / 4;
    if (kind === 'reveal' && (await hasLostCommitOrChain(tracker, waiting, isOverdue))) return false;
    if (idleTime >= timeout && resends > 0) throw notAcknowledged(kind, waiting, timeout, lastFailure);
    // A failed request is repeated at once. The others are repeated after each quarter of the time-out.
    if (isOverdue) resends++;
    failed = await send(waiting.filter((message) => isOverdue || failed.has(message)));
    await pauseBetweenPolls(turn, options.signal);
  }
}

function isAcknowledged({ hash, status }: TrackedEntry, kind: MessageKind): boolean {
  if (status !== 'invalid') return status === 'revealed' || (status === 'committed' && kind === 'commit');
  throw new StowageError('ENTRY_REJECTED', `the node found the ${kind} of entry ${formatHex(hash)} invalid`);
}

async function hasLostCommitOrChain(
  tracker: EntryTracker,
  reveals: readonly Message[],
  isOverdue: boolean,
): Promise<boolean> {
  // Ask once more before starting over, because that answer may have come from a backend that lags.
  const uncommitted = reveals.map(({ entry }) => entry).filter(isUnpaid);
  await tracker.refresh(uncommitted);
  if (uncommitted.some(isUnpaid)) return true;
  const first = tracker.entries[0] as TrackedEntry;
  if (!isOverdue || first.status !== 'revealed' || first.confirmed) return false;
  await tracker.refresh([first]);
  return first.status !== 'revealed';
}

function notAcknowledged(
  kind: MessageKind,
  waiting: readonly Message[],
  timeout: number,
  cause: StowageError | undefined,
): StowageError {
  const entries = waiting.map(({ entry }) => entry);
  const problem = `the node did not acknowledge the ${kind} of ${describeEntries(entries)} in ${timeout / 1000} s`;
  const reason =
    cause === undefined ? `Most likely ${LIKELY_CAUSES[kind]}` : `The last failure was: ${cause.message}`;
  return new StowageError('NOT_ACKNOWLEDGED', `${problem}. ${reason}`, {
    cause,
    details: { kind, entryHashes: hashesOf(entries) },
  });
}
