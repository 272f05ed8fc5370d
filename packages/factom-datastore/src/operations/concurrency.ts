import { type AbortOptions, checkInteger, mapConcurrent, throwIfAborted } from '@x/primitives';

export interface ConcurrencyOptions extends AbortOptions {
  /** How many lookups or requests may be under way at once. Default: 32. */
  readonly concurrency?: number | undefined;
}

export function concurrencyOf(options: ConcurrencyOptions): number {
  return checkInteger('concurrency', options.concurrency ?? 32, 1, 1024);
}

/** `mapConcurrent`, except that the first failure, or the consumer leaving, cancels the other tasks. */
export async function* mapTasks<T, R>(
  items: Iterable<T>,
  options: ConcurrencyOptions,
  task: (item: T, options: AbortOptions) => Promise<R>,
): AsyncGenerator<R> {
  const { signal } = options;
  // A signal for each lane, because a caller's lookup may listen to it, and Node warns at the eleventh.
  const lanes = Array.from({ length: concurrencyOf(options) }, () => new AbortController());
  const cancel = (): void => {
    for (const lane of lanes) lane.abort(signal?.reason);
  };
  const failures: unknown[] = [];
  let started = 0;
  const results = mapConcurrent(items, lanes.length, async (item) => {
    const lane = lanes[started++ % lanes.length] as AbortController;
    try {
      throwIfAborted(lane.signal);
      return await task(item, { signal: lane.signal });
    } catch (error) {
      failures.push(error);
      cancel();
      throw error;
    }
  });
  throwIfAborted(signal);
  signal?.addEventListener('abort', cancel);
  try {
    // Not `for await`, which would wait for the running tasks before they are cancelled.
    for (let next = await results.next(); !next.done; next = await results.next()) {
      throwIfAborted(signal);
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

/** The items for which `test` resolves to true, in order. */
export async function filterTasks<T>(
  items: readonly T[],
  options: ConcurrencyOptions,
  test: (item: T, options: AbortOptions) => Promise<boolean>,
): Promise<T[]> {
  const kept: T[] = [];
  let position = 0;
  for await (const passed of mapTasks(items, options, test)) {
    if (passed) kept.push(items[position] as T);
    position++;
  }
  return kept;
}
