/** Which bytes to fetch on one side of the padding to get a range on the other. @module */
import { checkInteger } from '@x/primitives';
import { DATA_BLOCK, PADDED_BLOCK } from './sizes.ts';

export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

/** Whole blocks, because only those can be converted. */
export interface CoveringRange extends ByteRange {
  /** After converting these blocks, the wanted bytes start this far in. */
  readonly skip: number;
}

/**
 * The padded blocks that hold a range of the data.
 * @example
 * paddedRange({ offset: 130, length: 10 }); // { offset: 128, length: 128, skip: 3 }
 */
export function paddedRange(range: ByteRange): CoveringRange {
  return cover(range, DATA_BLOCK, PADDED_BLOCK);
}

/** The blocks of data from which a range of the padded form is made. */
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
