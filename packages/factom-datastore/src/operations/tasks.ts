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
  const tasks = new AbortController();
  const cancel = (): void => tasks.abort(signal?.reason);
  const failures: unknown[] = [];
  const results = mapConcurrent(items, concurrencyOf(options), async (item) => {
    try {
      throwIfAborted(tasks.signal);
      return await task(item, { signal: tasks.signal });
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
