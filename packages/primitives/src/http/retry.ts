/** Which failures are temporary, and how long to wait before trying again. @module */
import { checkInteger } from '../checks.ts';
import { isStowageError, type StowageError } from '../error.ts';
import { type AbortOptions, sleep } from '../work.ts';

const TEMPORARY_CODES = ['NETWORK_ERROR', 'TIMEOUT'];
/** Server errors that describe the request or the server's set-up, so a repeat would fail the same way. */
const PERMANENT_SERVER_ERRORS = [501, 505, 511];
const JSON_RPC_INTERNAL_ERROR = -32603;
const DEFAULT_RETRIES = 3;
const LONGEST_PAUSE = 10_000;

/** Whether an HTTP status means that the same request may succeed later. Unknown 5xx statuses count, because proxies use their own, such as 520. */
export function isTemporaryStatus(status: number): boolean {
  return status === 408 || status === 429 || (status >= 500 && !PERMANENT_SERVER_ERRORS.includes(status));
}

/**
 * Whether the same request may succeed later. That is so after a failed connection, a time-out,
 * HTTP 408 or 429, most 5xx statuses, and JSON-RPC's "internal error" (-32603).
 */
export function isTemporaryFailure(error: unknown): boolean {
  if (!isStowageError(error)) return false;
  if (error.code === 'HTTP_ERROR') return isTemporaryStatus(Number(error.details.status));
  if (error.code === 'RPC_ERROR') return error.details.rpcCode === JSON_RPC_INTERNAL_ERROR;
  return TEMPORARY_CODES.includes(error.code);
}

/** How long {@link retryTemporary} goes on, and after which failures. It stops at whichever limit comes first. */
export interface RetryOptions extends AbortOptions {
  /** Milliseconds after which no further try starts. */
  readonly timeout?: number | undefined;
  /** The most times to try again. Default: 3, or no limit if `timeout` is given. */
  readonly retries?: number | undefined;
  /** Default: {@link isTemporaryFailure}. */
  readonly isTemporary?: ((error: unknown) => boolean) | undefined;
  /** Is told of each failure after which the task is tried again. */
  readonly onRetry?: ((error: StowageError) => void) | undefined;
}

/**
 * Runs `task` again after each temporary failure, with growing pauses, until it succeeds or a limit is
 * reached. Then it throws the last failure. Use it only for requests that are safe to repeat.
 */
export async function retryTemporary<T>(task: () => Promise<T>, options: RetryOptions = {}): Promise<T> {
  const { timeout, retries = timeout === undefined ? DEFAULT_RETRIES : Number.MAX_SAFE_INTEGER } = options;
  checkInteger('retries', retries);
  const deadline = deadlineAfter(timeout ?? Number.MAX_SAFE_INTEGER);
  return repeat(task, options, (_, repeats) => (repeats < retries ? deadline - performance.now() : 0));
}

/** Repeats one request `retries` times at most. A time-out is not repeated, because that would multiply the wait. */
export function retryRequest<T>(task: () => Promise<T>, { retries, signal }: RetryOptions): Promise<T> {
  const isTemporary = (error: unknown): boolean =>
    isTemporaryFailure(error) && !isStowageError(error, 'TIMEOUT');
  return retryTemporary(task, { retries, signal, isTemporary });
}

/** Runs a task that sends one request, once, and repeats it by the client's policy. `options` override the client's. */
export type Retrier = <T>(
  task: () => Promise<T>,
  options?: RetryOptions & {
    /** Waits even for a server that has never answered. */
    readonly isReachable?: boolean | undefined;
  },
) => Promise<T>;

/**
 * Creates the retry policy of a client that should outlast an outage of its server. It goes on until `timeout`
 * has passed, but never beyond `retries` if that is given. A server that could never be reached most likely has a
 * mistyped URL, so by default it is tried only three more times.
 */
export function createRetrier(defaults: RetryOptions & { readonly timeout: number }): Retrier {
  let hasAnswered = false;
  return async (task, overrides = {}) => {
    const options = { ...defaults, ...overrides };
    const { retries } = options;
    if (retries !== undefined) checkInteger('retries', retries);
    const deadline = deadlineAfter(overrides.timeout ?? defaults.timeout);
    const result = await repeat(task, options, (error, repeats) => {
      const isUnreachable = isStowageError(error, 'NETWORK_ERROR');
      const isSilent = isStowageError(error, 'TIMEOUT');
      if (!isUnreachable && !isSilent) hasAnswered = true;
      if (repeats === retries) return 0;
      // However short the time, a failure that came quickly gets the repeats of any other request.
      if (!isSilent && repeats < (retries ?? DEFAULT_RETRIES)) return LONGEST_PAUSE;
      const isPatient = hasAnswered || isSilent || overrides.isReachable;
      return isPatient ? deadline - performance.now() : 0;
    }).catch((error) => {
      if (isStowageError(error, 'RPC_ERROR')) hasAnswered = true;
      throw error;
    });
    hasAnswered = true;
    return result;
  };
}

/** @param timeLeft gives the longest pause before another try, or 0 to stop. */
async function repeat<T>(
  task: () => Promise<T>,
  { signal, isTemporary = isTemporaryFailure, onRetry }: RetryOptions,
  timeLeft: (error: unknown, repeats: number) => number,
): Promise<T> {
  for (let repeats = 0; ; repeats++) {
    try {
      return await task();
    } catch (error) {
      const left = isTemporary(error) ? timeLeft(error, repeats) : 0;
      if (left <= 0) throw error;
      onRetry?.(error as StowageError);
      await sleep(Math.min(pauseAfter(error, repeats), LONGEST_PAUSE, left), signal);
    }
  }
}

/** As long as the server's `Retry-After` asks, or 100 ms, tripled after each failure. */
function pauseAfter(error: unknown, repeats: number): number {
  const seconds = isStowageError(error) ? error.details.retryAfter : undefined;
  return typeof seconds === 'number' ? 1000 * seconds : 100 * 3 ** repeats;
}

function deadlineAfter(timeout: number): number {
  return performance.now() + checkInteger('timeout', Math.max(0, Math.ceil(timeout)));
}
