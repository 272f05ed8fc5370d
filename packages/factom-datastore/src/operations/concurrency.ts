/** Running requests side by side, and cancelling them together. @module */
import {
  type AbortOptions,
  checkInteger,
  mapConcurrent,
  throwIfAborted,
  yieldToEventLoop,
} from '@x/primitives';

export interface ConcurrencyOptions extends AbortOptions {
  /** How many lookups or requests may be under way at once. Default: 32. */
  readonly concurrency?: number | undefined;
}

/** Like `mapConcurrent`, but the running tasks are cancelled when one fails or the consumer stops reading. */
export async function* mapTasks<T, R>(
  items: Iterable<T>,
  options: ConcurrencyOptions,
  task: (item: T, options: AbortOptions) => Promise<R>,
): AsyncGenerator<R> {
  const { signal } = options;
  const concurrency = checkInteger('concurrency', options.concurrency ?? 32, 1, 1024);
  // Each running task has its own signal, because a caller's lookup may listen to it, and Node warns
  // about an eleventh listener. Signals are costly to make, so a finished task's is used again.
  const controllers: AbortController[] = [];
  const failures: unknown[] = [];
  let started = 0;
  let running = 0;
  let isCancelled = false;
  const cancel = (): void => {
    isCancelled = true;
    if (running > 0) for (const controller of controllers) controller.abort(signal?.reason);
  };
  const results = mapConcurrent(items, concurrency, async (item) => {
    const slot = started++ % concurrency;
    controllers[slot] ??= new AbortController();
    const controller = controllers[slot];
    if (isCancelled) controller.abort(signal?.reason);
    running++;
    try {
      throwIfAborted(controller.signal);
      return await task(item, { signal: controller.signal });
    } catch (error) {
      failures.push(error);
      cancel();
      throw error;
    } finally {
      running--;
    }
  });
  throwIfAborted(signal);
  signal?.addEventListener('abort', cancel);
  try {
    // Not `for await`, which would wait for the running tasks before they are cancelled.
    for (let next = await results.next(); !next.done; next = await results.next()) {
      await yieldToEventLoop(signal);
      yield next.value;
    }
  } catch (error) {
    throwIfAborted(signal);
    throw failures[0] ?? error;
  } finally {
    signal?.removeEventListener('abort', cancel);
    cancel();
    await results.return(undefined);
  }
}
