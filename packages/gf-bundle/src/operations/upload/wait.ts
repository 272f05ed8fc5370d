/** Waiting until the service has put a bundle on chain. @module */
import { type AbortOptions, checkInteger, describeValue, StowageError, sleep } from '@x/primitives';
import { type BundleRecord, explainRefusal } from '../../format/service-replies.ts';
import { withUploadDetails } from './errors.ts';
import { askTwice } from './retry.ts';
import type { BundleService } from './service.ts';

/** Options of `waitUntilSealed`. */
export interface WaitOptions extends AbortOptions {
  /** Milliseconds between polls. Default: 5,000. */
  readonly interval?: number | undefined;
  /** Milliseconds until `TIMEOUT`. Temporary failures are retried until then. Default: an hour. */
  readonly maxWait?: number | undefined;
  /** Called with the first record, and whenever its status or error changes. */
  readonly onStatus?: ((record: BundleRecord) => void) | undefined;
}

export function deadlineOf({ maxWait = 3_600_000 }: WaitOptions): number {
  return Date.now() + checkInteger('maxWait', maxWait);
}

export async function waitUntilSealed(
  service: BundleService,
  bucket: string,
  name: string,
  options: WaitOptions,
  deadline: number = deadlineOf(options),
): Promise<BundleRecord> {
  const { signal } = options;
  const interval = checkInteger('interval', options.interval ?? 5000, 1, 2 ** 31 - 1);
  const poll = (): Promise<BundleRecord | undefined> =>
    service.queryBundle(bucket, name, { signal, retryFor: deadline - Date.now() });
  const key = { bucket, bundle: name };
  let last: BundleRecord | undefined;
  try {
    for (;;) {
      const record = await askTwice(poll, options);
      const previous = last;
      last = record;
      if (record === undefined) {
        const message = `${bucket} has no bundle ${describeValue(name)}`;
        throw new StowageError('BUNDLE_NOT_FOUND', message, { details: key });
      }
      if (record.status !== previous?.status || record.lastError !== previous.lastError)
        options.onStatus?.(record);
      if (record.status === 'sealed') return record;
      if (record.status === 'expired') {
        const message = `${describeValue(name)} expired before it was finalized, so its files were not stored`;
        throw new StowageError('BUNDLE_EXPIRED', message, { details: key });
      }
      if (Date.now() >= deadline) throw notSealedInTime(record);
      await sleep(Math.min(interval, deadline - Date.now()), signal);
    }
  } catch (error) {
    const isAccepted = last?.status === 'finalized' || last?.status === 'created';
    throw isAccepted ? withUploadDetails(error, { ...key, upload: 'accepted' }) : error;
  }
}

function notSealedInTime({ name, status, lastError }: BundleRecord): StowageError {
  const why = lastError === '' ? '' : `; the service's last attempt failed with ${describeValue(lastError)}`;
  return new StowageError('TIMEOUT', `${describeValue(name)} is ${status} and not yet sealed${why}`, {
    details: { bundleStatus: status, lastError, ...explainRefusal(lastError) },
  });
}
