/** Which failures are temporary, and how long to wait before trying again. @module */
import { checkInteger } from '../checks.ts';
import { isStowageError } from '../error.ts';
import { type AbortOptions, sleep } from '../work.ts';

const TEMPORARY_CODES = ['NETWORK_ERROR', 'TIMEOUT'];
/** Server errors that describe the request or the server's set-up, so a repeat would fail the same way. */
const PERMANENT_SERVER_ERRORS = [501, 505, 511];
const JSON_RPC_INTERNAL_ERROR = -32603;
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

/** How long {@link retryTemporary} goes on, and after which failures. */
export interface RetryOptions extends AbortOptions {
  /** Milliseconds after which no further try starts. */
  readonly timeout: number;
  /** Default: {@link isTemporaryFailure}. */
  readonly isTemporary?: ((error: unknown) => boolean) | undefined;
}

/**
 * Runs `task` again after each temporary failure, with growing pauses, until it succeeds or the
 * time is up. Then it throws the last failure. Use it only for requests that are safe to repeat.
 */
export async function retryTemporary<T>(task: () => Promise<T>, options: RetryOptions): Promise<T> {
  const { signal, isTemporary = isTemporaryFailure } = options;
  const deadline = performance.now() + checkInteger('timeout', Math.max(0, Math.ceil(options.timeout)));
  for (let attempt = 0; ; attempt++) {
    try {
      return await task();
    } catch (error) {
      const timeLeft = deadline - performance.now();
      if (timeLeft <= 0 || !isTemporary(error)) throw error;
      await sleep(Math.min(pauseAfter(attempt), timeLeft), signal);
    }
  }
}

/** Waits before the next try: as long as the server's `Retry-After` asks, or 100 ms, tripled after each failure. */
export function backOff(attempt: number, headers?: Headers, signal?: AbortSignal): Promise<void> {
  const seconds = Number.parseInt(headers?.get('retry-after') ?? '', 10);
  return sleep(seconds >= 0 ? Math.min(1000 * seconds, LONGEST_PAUSE) : pauseAfter(attempt), signal);
}

function pauseAfter(attempt: number): number {
  return Math.min(100 * 3 ** attempt, LONGEST_PAUSE);
}
