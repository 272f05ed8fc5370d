/** Waiting for something that another party does. @module */
import { StowageError } from '@x/primitives';
import { retryTemporary } from '@x/primitives/http';

/** How long a transaction or a provider is waited for by default, in milliseconds. */
export const DEFAULT_WAIT = 600_000;

/** Calls `check`, with growing pauses, until it returns something. Gives `undefined` after `timeout` milliseconds. */
export async function poll<T>(
  check: () => Promise<T | undefined>,
  timeout: number,
  signal: AbortSignal | undefined,
): Promise<T | undefined> {
  const notYet = new StowageError('TIMEOUT', 'the wait is over');
  async function checkOnce(): Promise<T> {
    const result = await check();
    if (result === undefined) throw notYet;
    return result;
  }
  try {
    return await retryTemporary(checkOnce, { timeout, signal, isTemporary: (error) => error === notYet });
  } catch (error) {
    if (error !== notYet) throw error;
    return undefined;
  }
}
