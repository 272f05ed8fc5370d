/** Size arithmetic. It divides and never shifts: shifts wrap at 32 bits, and a sector can be 64 GiB. @module */
import { describeValue, StowageError } from '@x/primitives';

export const DATA_BLOCK = 127;
export const PADDED_BLOCK = 128;

/** The most data whose padded size is still a safe integer. */
const MAX_DATA_SIZE = (2 ** 53 / PADDED_BLOCK - 1) * DATA_BLOCK;

/**
 * Returns how many bytes `pad` makes of `size` bytes. That is whole blocks; it is not rounded up to a power of two.
 * @throws {StowageError} `INVALID_SIZE` for a size that is negative or fractional, or whose result would pass 2^53.
 * @example
 * ```js
 * import { paddedSize } from '@x/fr32';
 *
 * console.log(paddedSize(128)); // 256
 * ```
 */
export function paddedSize(size: number): number {
  if (!Number.isInteger(size) || size < 0 || size > MAX_DATA_SIZE) {
    const message = `the size must be a whole number from 0 to ${MAX_DATA_SIZE}, got ${describeValue(size)}`;
    throw new StowageError('INVALID_SIZE', message);
  }
  return Math.ceil(size / DATA_BLOCK) * PADDED_BLOCK;
}

/**
 * Returns how many bytes of data fit in `size` padded bytes.
 * @throws {StowageError} `INVALID_SIZE` unless the size is a whole number of 128-byte blocks.
 * @example
 * ```js
 * import { unpaddedSize } from '@x/fr32';
 *
 * console.log(unpaddedSize(2048)); // 2032
 * ```
 */
export function unpaddedSize(size: number): number {
  if (!Number.isSafeInteger(size) || size < 0 || size % PADDED_BLOCK !== 0) {
    const message = `the padded size must be a multiple of ${PADDED_BLOCK} bytes, got ${describeValue(size)}`;
    throw new StowageError('INVALID_SIZE', message);
  }
  return (size / PADDED_BLOCK) * DATA_BLOCK;
}
