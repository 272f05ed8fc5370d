/** Retrying requests to the service without storing anything twice. @module */
import { type AbortOptions, isStowageError, sleep } from '@x/primitives';
import { isTemporaryFailure, retryTemporary } from '@x/primitives/http';
import type { BundleService } from './service.ts';

/** Milliseconds that we give the service to finish a request, or a lagging backend to catch up. */
const SETTLING_TIME = 200;

/** One "not found" may come from a backend that lags behind, so ask again before believing it. */
export async function askTwice<T>(
  ask: () => Promise<T | undefined>,
  { signal }: AbortOptions,
): Promise<T | undefined> {
  const answer = await ask();
  if (answer !== undefined) return answer;
  await sleep(SETTLING_TIME, signal);
  return ask();
}

export type SendOutcome<T> =
  | { readonly upload: 'accepted'; readonly result: T }
  | { readonly upload: 'refused' | 'unknown'; readonly error: unknown; readonly sends: number };

/**
 * Sends a request that is not safe to repeat blindly. After a failure that leaves its effect unknown,
 * `findResult` asks the service, and the request is sent again only if it had no effect.
 */
export async function sendAtMostOnce<T>(
  { retries }: BundleService,
  send: () => Promise<T>,
  findResult: () => Promise<T | undefined>,
  { signal }: AbortOptions,
): Promise<SendOutcome<T>> {
  let sends = 0;
  let sendError: unknown;

  async function attempt(): Promise<T> {
    try {
      sends++;
      return await send();
    } catch (error) {
      sendError = error;
      // The service refuses a repeat when the first request has arrived after all.
      const mayHaveArrived = isReplyLost(error) || (sends > 1 && isStowageError(error, 'SERVICE_ERROR'));
      const wasRateLimited = sends === 1 && isStowageError(error) && error.details.status === 429;
      const result = mayHaveArrived && !wasRateLimited ? await askTwice(findResult, { signal }) : undefined;
      if (result === undefined) throw error;
      return result;
    }
  }

  const isTemporary = (error: unknown): boolean => error === sendError && isReplyLost(error);
  try {
    return { upload: 'accepted', result: await retryTemporary(attempt, { retries, signal, isTemporary }) };
  } catch (error) {
    const isRefused = error === sendError && !isReplyLost(error) && !isStowageError(error, 'ABORTED');
    return { upload: isRefused ? 'refused' : 'unknown', error, sends };
  }
}

/** Whether a failure leaves it unknown what the service did with the request. */
function isReplyLost(error: unknown): boolean {
  const isUnreadable = isStowageError(error, 'BAD_REPLY') || isStowageError(error, 'REPLY_TOO_LARGE');
  return isUnreadable || isTemporaryFailure(error);
}
