/** Starts a transfer again when the other side gets a new version in the middle of it. @module */
import { describeValue, isStowageError, StowageError } from '@x/primitives';
import { type RetryOptions, retryTemporary } from '@x/primitives/http';

const RESTARTED_CODES = ['SOURCE_CHANGED', 'ROOT_MISMATCH', 'BAD_REPLY'];

export function sourceChanged(name: string, cause?: unknown): StowageError {
  const message = `${describeValue(name)} got a new version while it was being transferred, so try again`;
  return new StowageError('SOURCE_CHANGED', message, { cause });
}

/** Runs `transfer` again, at most `retries` times, after a change or a reply that was wrong. */
export function withRestarts<T>(
  transfer: () => Promise<T>,
  { retries = 2, signal }: RetryOptions,
): Promise<T> {
  const isTemporary = (error: unknown): boolean =>
    isStowageError(error) && RESTARTED_CODES.includes(error.code);
  return retryTemporary(transfer, { retries, signal, isTemporary });
}
