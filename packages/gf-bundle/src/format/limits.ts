/** Limits on the size of an index. Writers apply them too, so that whatever is written can be read. @module */
import { checkInteger, StowageError } from '@x/primitives';

/** Limits that keep a hostile index from using up memory. */
export interface IndexLimits {
  /** The largest index, in bytes. Default: 256 MiB, which holds a million entries with hashes, types and 180-byte names. */
  readonly maxIndexSize?: number | undefined;
  /** The most entries and tags together. One can take two bytes in the file and far more in memory. Default: 4,000,000. */
  readonly maxRecords?: number | undefined;
}

/** The most that `maxRecords` can be, because a `Map` holds no more. */
export const MOST_RECORDS: number = 2 ** 24;

/** Goes before a figure that covers only the part of the index that has been seen so far. */
type Extent = '' | 'at least ';

export function checkIndexSize(size: number, limits: IndexLimits, extent: Extent = ''): void {
  const limit = checkInteger('maxIndexSize', limits.maxIndexSize ?? 256 * 2 ** 20, 0, 2 ** 31 - 1);
  if (size <= limit) return;
  const message = `the index needs ${extent}${size} bytes, over the limit of ${limit} (maxIndexSize raises it)`;
  const details = { reason: 'index-size', limit, option: 'maxIndexSize' };
  throw new StowageError('LIMIT_EXCEEDED', message, { details });
}

export function checkRecordCount(count: number, limits: IndexLimits, extent: Extent = ''): void {
  const limit = checkInteger('maxRecords', limits.maxRecords ?? 4_000_000, 0, MOST_RECORDS);
  if (count <= limit) return;
  const remedy = count > MOST_RECORDS ? '' : ' (maxRecords raises it)';
  const message = `the number of entries and tags is ${extent}${count}, over the limit of ${limit}${remedy}`;
  throw new StowageError('LIMIT_EXCEEDED', message, { details: { limit, option: 'maxRecords' } });
}
