/** Maps ranges of the data to ranges of its padded form, and back. @module */
import { checkInteger } from '@x/primitives';
import { DATA_BLOCK, PADDED_BLOCK } from './sizes.ts';

/** A range of bytes. */
export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

/** A range that was widened to whole blocks, because only whole blocks can be padded or unpadded. */
export interface CoveringRange extends ByteRange {
  /** After converting these blocks, the wanted bytes start this far in. */
  readonly skip: number;
}

/**
 * Returns the range of padded bytes to read, and unpad, to get a range of the data.
 * @example
 * ```js
 * import { paddedRange } from '@x/fr32';
 *
 * const { offset, length, skip } = paddedRange({ offset: 130, length: 10 });
 * console.log(offset, length, skip); // 128 128 3
 * ```
 */
export function paddedRange(range: ByteRange): CoveringRange {
  return cover(range, DATA_BLOCK, PADDED_BLOCK);
}

/**
 * Returns the range of the data to read, and pad, to get a range of the padded bytes.
 * @example
 * ```js
 * import { unpaddedRange } from '@x/fr32';
 *
 * const { offset, length, skip } = unpaddedRange({ offset: 130, length: 10 });
 * console.log(offset, length, skip); // 127 127 2
 * ```
 */
export function unpaddedRange(range: ByteRange): CoveringRange {
  return cover(range, PADDED_BLOCK, DATA_BLOCK);
}

function cover(range: ByteRange, fromBlock: number, toBlock: number): CoveringRange {
  const maxEnd = (2 ** 53 / PADDED_BLOCK - 1) * fromBlock;
  const offset = checkInteger('offset', range?.offset, 0, maxEnd);
  const length = checkInteger('length', range.length, 0, maxEnd - offset);
  const skip = offset % fromBlock;
  const blocks = length === 0 ? 0 : Math.ceil((skip + length) / fromBlock);
  return { offset: ((offset - skip) / fromBlock) * toBlock, length: blocks * toBlock, skip };
}
