import { checkInteger, checkLimit } from '@x/primitives';

/** This is 13.4 million blocks. Their hashes are kept in a `Set`, which holds at most 2^24 items. */
const LARGEST_MAX_SIZE = 2 ** 37;

/** The option that limits the size of a store. */
export interface SizeOptions {
  /** The most bytes of data, compressed or not. Default: 16 GiB; at most 128 GiB. */
  readonly maxSize?: number | undefined;
}

export function checkSize(what: string, size: number | bigint, { maxSize = 2 ** 34 }: SizeOptions): void {
  checkInteger('maxSize', maxSize, 0, LARGEST_MAX_SIZE);
  checkLimit(what, size, maxSize, size <= LARGEST_MAX_SIZE ? 'maxSize' : undefined);
}
