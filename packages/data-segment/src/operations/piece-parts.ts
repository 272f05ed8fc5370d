/**
 * One commitment from many threads or machines: plan ranges, hash each anywhere, combine the parts.
 * Ranges and parts are plain data, and survive structured cloning.
 * @module
 */
import { StreamingTree } from '@x/merkle';
import {
  type BackendOptions,
  type Content,
  checkInteger,
  checkLimit,
  chunksOf,
  describeValue,
  StowageError,
  type WorkOptions,
} from '@x/primitives';
import {
  capacityOf,
  checkPiece,
  type ExactPiece,
  heightOf,
  isPieceSize,
  pieceSizeFor,
} from '../format/piece.ts';
import { treeHasher } from '../hashing/index.ts';
import { PieceHasher } from './piece-hasher.ts';

/** A stretch of a payload that lies under one node of the piece's tree, counted in payload bytes. */
export interface PieceRange {
  readonly payloadOffset: number;
  readonly payloadSize: number;
}

/** A range with the root of its bytes. */
export interface PiecePart extends PieceRange {
  readonly root: Uint8Array;
}

export interface PieceRangeOptions {
  /** Padded: a power of two from 128 up. A range holds 127/128 of it. Default: 64 MiB. */
  readonly rangeSize?: number | undefined;
}

const MAX_RANGES = 2 ** 20;

/**
 * Cuts a payload into ranges that can be hashed apart. An empty payload has one empty range.
 * @throws {StowageError} `LIMIT_EXCEEDED` for more than 2^20 ranges.
 */
export function planPieceRanges(payloadSize: number, options: PieceRangeOptions = {}): PieceRange[] {
  const { rangeSize = 2 ** 26 } = options;
  checkInteger('payloadSize', payloadSize);
  if (!isPieceSize(rangeSize)) {
    const message = `rangeSize must be a power of two from 128 up, got ${describeValue(rangeSize)}`;
    throw new StowageError('INVALID_ARGUMENT', message);
  }
  const step = capacityOf(rangeSize);
  const count = Math.max(1, Math.ceil(payloadSize / step));
  checkLimit(`the number of ranges of size ${rangeSize}`, count, MAX_RANGES);
  return Array.from({ length: count }, (_, i) => ({
    payloadOffset: i * step,
    payloadSize: Math.min(step, payloadSize - i * step),
  }));
}

/**
 * Hashes one range. `content` is that range's bytes, not the whole payload.
 * @throws {StowageError} `MISALIGNED` for a range under no single node; `SIZE_MISMATCH` for other content.
 */
export async function computePiecePart(
  content: Content,
  range: PieceRange,
  options: WorkOptions & BackendOptions = {},
): Promise<PiecePart> {
  checkRange(range);
  const { payloadOffset, payloadSize } = range;
  const hasher = new PieceHasher(options);
  let found = 0;
  for await (const chunk of chunksOf(content, options)) {
    found += chunk.length;
    if (found > payloadSize) break;
    hasher.update(chunk);
  }
  if (found !== payloadSize) {
    const message = `the range at byte ${payloadOffset} has ${payloadSize} bytes, got ${found > payloadSize ? 'more' : found}`;
    throw new StowageError('SIZE_MISMATCH', message);
  }
  return { payloadOffset, payloadSize, root: hasher.digest().root };
}

/**
 * Joins parts, in any order and of any mix of sizes, into the piece of the whole payload.
 * @param payloadSize the whole payload's length, without which a lost last part would go unnoticed.
 * @throws {StowageError} `MISSING_PART`, `OVERLAPPING_PARTS`, `MISALIGNED`, or `SIZE_MISMATCH` past the end.
 */
export function combinePieceParts(
  parts: readonly PiecePart[],
  payloadSize: number,
  options: BackendOptions = {},
): ExactPiece {
  const size = pieceSizeFor(payloadSize);
  if (!Array.isArray(parts)) {
    throw new StowageError('INVALID_ARGUMENT', `parts must be a list, got ${describeValue(parts)}`);
  }
  for (const part of parts) checkPart(part, payloadSize);
  const tree = new StreamingTree(treeHasher(options.backend));
  let covered = 0;
  for (const part of parts.toSorted((a, b) => a.payloadOffset - b.payloadOffset)) {
    if (part.payloadOffset > covered) throw missingPart(covered, part.payloadOffset);
    // The count of leaves catches an empty part given twice.
    if (part.payloadOffset < covered || (covered === 0 && tree.leafCount > 0)) {
      const message = `the part at byte ${part.payloadOffset} overlaps the one that ends at ${covered}`;
      throw new StowageError('OVERLAPPING_PARTS', message);
    }
    tree.append(part.root, heightOf(pieceSizeFor(part.payloadSize)));
    covered += part.payloadSize;
  }
  if (covered < payloadSize) throw missingPart(covered, payloadSize);
  return { root: tree.root(heightOf(size)), size, payloadSize };
}

function checkRange(range: PieceRange): void {
  const offset = checkInteger('payloadOffset', range?.payloadOffset);
  const capacity = capacityOf(pieceSizeFor(range.payloadSize));
  if (offset % capacity === 0) return;
  const message = `a range of ${range.payloadSize} bytes must start at a multiple of ${capacity}, not at ${offset}`;
  throw new StowageError('MISALIGNED', message);
}

function checkPart(part: PiecePart, total: number): void {
  checkRange(part);
  const name = `the part at byte ${part.payloadOffset}`;
  const size = pieceSizeFor(part.payloadSize);
  checkPiece({ root: part.root, size }, name);
  const end = part.payloadOffset + part.payloadSize;
  if (end > total || (part.payloadSize === 0 && total > 0)) {
    const message = `${name} must hold some of the payload's ${total} bytes and no others, but ends at ${end}`;
    throw new StowageError('SIZE_MISMATCH', message);
  }
  // A short part's root counts zeros where the next part's bytes would be.
  if (end < total && part.payloadSize !== capacityOf(size)) {
    const message = `${name} is not the last, so it must have 127 times a power of two bytes, got ${part.payloadSize}`;
    throw new StowageError('MISALIGNED', message);
  }
}

function missingPart(start: number, end: number): StowageError {
  const details = { payloadOffset: start, payloadSize: end - start };
  return new StowageError('MISSING_PART', `no part covers bytes ${start} to ${end - 1}`, { details });
}
