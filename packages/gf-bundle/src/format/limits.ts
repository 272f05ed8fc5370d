/** Bounds on an index. Writers keep to them too, so that what is written can be read. @module */
import { checkInteger, checkLimit, StowageError } from '@x/primitives';

export interface IndexLimits {
  /** In bytes. Default: 256 MiB, which holds a million entries with hashes, types and 180-byte names. */
  readonly maxIndexSize?: number | undefined;
  /** Entries and tags together. Each takes two bytes to write and far more to hold. Default: 4,000,000. */
  readonly maxRecords?: number | undefined;
}

/** What a `Map` can hold. */
const MOST_RECORDS = 2 ** 24;

export function checkIndexSize(size: number, limits: IndexLimits): void {
  const limit = checkInteger('maxIndexSize', limits.maxIndexSize ?? 256 * 2 ** 20, 0, 2 ** 31 - 1);
  if (size <= limit) return;
  const message = `the index needs ${size} bytes, over the limit of ${limit} (maxIndexSize raises it)`;
  throw new StowageError('LIMIT_EXCEEDED', message, { details: { reason: 'index-size' } });
}

export function checkRecordCount(count: number, limits: IndexLimits): void {
  const limit = checkInteger('maxRecords', limits.maxRecords ?? 4_000_000, 0, MOST_RECORDS);
  checkLimit('the number of entries and tags', count, limit, 'maxRecords');
}
