/** Cancellation, progress and concurrency for long work. @module */
import { checkInteger } from './checks.ts';
import { StowageError } from './error.ts';

/** How far a call has come. It counts bytes, unless the call's documentation says otherwise. */
export interface Progress {
  readonly done: number;
  /** Absent for a stream of unknown length. */
  readonly total?: number | undefined;
}

/** The option of every call that can be cancelled. A cancelled call throws `ABORTED`. */
export interface AbortOptions {
  /** Cancels the call, which then throws `ABORTED`. */
  readonly signal?: AbortSignal | undefined;
}

/** The options of every long call. */
export interface WorkOptions extends AbortOptions {
  /** Is called now and then with how much has been done. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** Throws `ABORTED` if the signal has fired, with the signal's reason as the cause. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortedError(signal);
}

function abortedError(signal: AbortSignal): StowageError {
  return new StowageError('ABORTED', 'the work was cancelled', { cause: signal.reason });
}

/** Settles like `promise`, or with `ABORTED` as soon as the signal fires. */
export function untilAborted<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (signal === undefined) return promise;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortedError(signal));
    if (signal.aborted) abort();
    const waiters = waitersOf(signal).add(abort);
    promise.then(resolve, reject).finally(() => waiters.delete(abort));
  });
}

const waitersBySignal = new WeakMap<AbortSignal, Set<() => void>>();

/** All waits on a signal share one listener, because Node warns of a leak when a signal has more than ten. */
function waitersOf(signal: AbortSignal): Set<() => void> {
  const known = waitersBySignal.get(signal);
  if (known !== undefined) return known;
  const waiters = new Set<() => void>();
  waitersBySignal.set(signal, waiters);
  signal.addEventListener('abort', () => {
    for (const abort of waiters) abort();
  });
  return waiters;
}

/** Cloudflare's runtime drops a request's pending work when its client hangs up, so no other request may await that. */
export const isWorkerd = (): boolean => globalThis.navigator?.userAgent === 'Cloudflare-Workers';

/** How long work may run before timers and signals get a turn, in milliseconds. */
const TIME_SLICE = 20;
// Taken once, so that a test that fakes timers later does not stall our work.
const { setImmediate: nodeImmediate } = globalThis as { setImmediate?: (callback: () => void) => unknown };
let sliceStart = 0;
let nextTurn: Promise<void> | undefined;

/**
 * Lets timers, signals and input run, if they have not had a turn for 20 ms. Awaiting a settled promise
 * does not do that, so a long loop over bytes in memory must await this. It is cheap to call often.
 * @throws {StowageError} `ABORTED` once the signal has fired.
 */
export async function yieldToEventLoop(signal?: AbortSignal): Promise<void> {
  // The absolute value, because a faked clock can jump back.
  if (Math.abs(performance.now() - sliceStart) >= TIME_SLICE && !isWorkerd()) {
    nextTurn ??= new Promise<void>(scheduleTask).then(() => {
      nextTurn = undefined;
      sliceStart = performance.now();
    });
    await nextTurn;
  }
  throwIfAborted(signal);
}

/** Avoids `setTimeout`, which browsers delay by up to a second in a background tab. */
function scheduleTask(callback: () => void): void {
  if (nodeImmediate !== undefined) return void nodeImmediate(callback);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(undefined);
}

/** Waits for a number of milliseconds. Throws `ABORTED` as soon as the signal fires. */
export async function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const elapsed = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, milliseconds);
  });
  await untilAborted(elapsed, signal).finally(() => clearTimeout(timer));
}

/**
 * Runs `task` on up to `concurrency` items at once, and yields the results in the order of the items.
 * It stays at most that many items ahead of the consumer. If a task fails or the consumer stops early,
 * it first waits for the tasks that are still running.
 * @example
 * ```js
 * import { mapConcurrent } from '@x/primitives';
 *
 * const results = [];
 * for await (const square of mapConcurrent([1, 2, 3], 2, async (n) => n * n)) results.push(square);
 * console.log(results.join()); // 1,4,9
 * ```
 */
export async function* mapConcurrent<T, R>(
  items: Iterable<T> | AsyncIterable<T>,
  concurrency: number,
  task: (item: T) => Promise<R>,
): AsyncGenerator<R> {
  checkInteger('concurrency', concurrency, 1);
  const running: Promise<R>[] = [];
  try {
    for await (const item of items) {
      const result = task(item);
      // A failure is thrown when its result is due. Until then it must not count as an unhandled rejection.
      result.catch(() => {});
      running.push(result);
      if (running.length === concurrency) yield await (running.shift() as Promise<R>);
    }
    while (running.length > 0) yield await (running.shift() as Promise<R>);
  } finally {
    await Promise.allSettled(running);
  }
}

/** Runs a task once all earlier ones have settled. One that is aborted while it waits rejects at once. */
export type Queue = <T>(task: () => Promise<T>, signal?: AbortSignal) => Promise<T>;

/** Creates a queue that runs tasks one after another. */
export function createQueue(): Queue {
  let earlier: Promise<unknown> = Promise.resolve();
  return (task, signal) => {
    const result = untilAborted(earlier, signal).then(task);
    earlier = Promise.allSettled([earlier, result]).then(() => {});
    return result;
  };
}
