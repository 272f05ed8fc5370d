/**
 * Sends commits or reveals until the node acknowledges them. A reply of "Success" is not enough,
 * because factomd also gives it to messages that it then drops.
 * @module
 */
import { type AbortOptions, formatHex, StowageError } from '@x/primitives';
import { isTemporaryFailure } from '@x/primitives/http';
import { mapTasks } from '../concurrency.ts';
import {
  describeEntries,
  type EntryTracker,
  hashesOf,
  isUnpaid,
  pauseBetweenPolls,
  type TrackedEntry,
} from './entry-tracker.ts';
import { ackTimeoutOf } from './publish-options.ts';

export type MessageKind = 'commit' | 'reveal';

/** Must send the same bytes each time, because a node never charges twice for the same bytes. */
export type Send = (options: AbortOptions) => Promise<unknown>;
export type Messages = ReadonlyMap<TrackedEntry, Send>;

const LIKELY_CAUSES = {
  commit: "this machine's clock differs from the node's, or the node is cut off from its network",
  reveal: 'the node is overloaded, or is cut off from its network',
};

/**
 * Returns true once every message is acknowledged. Returns false if the node has lost something that
 * these reveals depend on: their commits, or the chain's first entry.
 * @throws {StowageError} `NOT_ACKNOWLEDGED` or `ENTRY_REJECTED`.
 */
export async function deliver(
  tracker: EntryTracker,
  kind: MessageKind,
  messages: Messages,
): Promise<boolean> {
  const { node, options } = tracker.job;
  const timeout = ackTimeoutOf(options);
  let waiting = [...messages.keys()];
  /** A temporary failure that has outlasted the retries. */
  let failure: StowageError | undefined;

  async function sendWaiting(): Promise<void> {
    try {
      const send = (entry: TrackedEntry, call: AbortOptions) => node.retry(messages.get(entry) as Send, call);
      for await (const _ of mapTasks(waiting, options, send));
    } catch (error) {
      if (!isTemporaryFailure(error)) throw error;
      failure = error as StowageError;
    }
  }

  function notAcknowledged(reason: string): StowageError {
    const message = `the node did not acknowledge the ${kind} of ${describeEntries(waiting)}${reason}`;
    const details = { kind, entryHashes: hashesOf(waiting) };
    return new StowageError('NOT_ACKNOWLEDGED', message, { cause: failure, details });
  }

  await sendWaiting();
  let lastProgress = performance.now();
  let resends = 0;
  for (let turn = 0; ; turn++) {
    // A request that failed may still have arrived. The node has had its time, so it is asked only once.
    await tracker.refresh(waiting, failure && { retries: 0 });
    const before = waiting.length;
    waiting = waiting.filter((entry) => !isAcknowledged(entry, kind));
    if (waiting.length === 0) return true;
    if (failure !== undefined) throw notAcknowledged(`. The last failure was: ${failure.message}`);
    if (waiting.length < before) {
      lastProgress = performance.now();
      resends = 0;
    }
    const idleTime = performance.now() - lastProgress;
    // Messages that the node has dropped are sent again after each quarter of the time-out.
    const isOverdue = idleTime >= ((resends + 1) * timeout) / 4;
    if (kind === 'reveal' && (await hasLostCommitOrChain(tracker, waiting, isOverdue))) return false;
    if (idleTime >= timeout && resends > 0)
      throw notAcknowledged(` in ${timeout / 1000} s. Most likely ${LIKELY_CAUSES[kind]}`);
    if (isOverdue) {
      resends++;
      await sendWaiting();
    }
    await pauseBetweenPolls(turn, options.signal);
  }
}

function isAcknowledged({ hash, status }: TrackedEntry, kind: MessageKind): boolean {
  if (status !== 'invalid') return status === 'revealed' || (status === 'committed' && kind === 'commit');
  throw new StowageError('ENTRY_REJECTED', `the node found the ${kind} of entry ${formatHex(hash)} invalid`);
}

async function hasLostCommitOrChain(
  tracker: EntryTracker,
  reveals: TrackedEntry[],
  isOverdue: boolean,
): Promise<boolean> {
  // Ask once more before starting over, because that answer may have come from a backend that lags.
  const uncommitted = reveals.filter(isUnpaid);
  await tracker.refresh(uncommitted);
  if (uncommitted.some(isUnpaid)) return true;
  const first = tracker.entries[0] as TrackedEntry;
  if (!isOverdue || first.status !== 'revealed' || first.confirmed) return false;
  await tracker.refresh([first]);
  return first.status !== 'revealed';
}
