/** Keeps concurrent writes from spending the same cells. @module */
import { untilAborted } from '@x/primitives';
import type { Chain } from '../chain.ts';

const queues = new WeakMap<Chain, Promise<unknown>>();

/**
 * Runs the writes on one chain object one after another, so that they do not pick the same cells.
 * A write that is aborted while it is queued rejects at once, and the others keep their order.
 */
export function enqueue<T>(
  chain: Chain,
  signal: AbortSignal | undefined,
  write: () => Promise<T>,
): Promise<T> {
  const earlier = queues.get(chain) ?? Promise.resolve();
  const result = untilAborted(earlier, signal).then(write);
  queues.set(
    chain,
    Promise.allSettled([earlier, result]).then(() => {}),
  );
  return result;
}
