/**
 * Cuts a sequence of blocks into segments, and the segments into deals. A deal's index takes the end
 * of its upper half, so segments go from large to small (1/2, 1/4, 1/8 …), each as full as whole
 * blocks allow.
 * @module
 */
import { indexGeometry, pieceSizeFor } from '@x/data-segment';
import { checkLimit, StowageError } from '@x/primitives';
import type { Location } from './block-index.ts';
import { HEADER_SIZE, sectionSize } from './car.ts';
import { type Format, LABEL_SIZE } from './label.ts';

/** Every segment starts with a CAR header and the label. Together they exceed Curio's minimum of 127 bytes. */
export const SEGMENT_OVERHEAD: number = HEADER_SIZE + sectionSize(LABEL_SIZE);
/** The last segment's header names the root, so that segment is held in memory until the root is known. */
export const MAX_LAST_SEGMENT: number = 4 * 2 ** 20;
export const MAX_DEALS: number = 2 ** 16;
/**
 * A folder stays one complete CAR, which IPFS tools can unpack, if its deal is then no larger than this.
 * Cutting it would save next to nothing, and DataCap is not allocated for less.
 */
const SMALL_DEAL = 2 ** 20;
/** One more deal is worth its fees if it saves this many bytes, and this share of all the deals. */
const MIN_SAVING = 2 ** 23;
const MIN_SAVED_SHARE = 0.01;

export interface LayoutRequest {
  readonly format: Format;
  readonly blockSizes: readonly number[];
  /** The first block to place, and the position of the deal that it starts. */
  readonly firstBlock: number;
  readonly firstDeal: number;
  /** The length of the trailer: the root and manifest sections, which end the last segment. */
  trailerSize(earlierDealCount: number): number;
  /** The padded size of the smallest and of the largest deal allowed. */
  readonly minDealSize: number;
  readonly maxDealSize: number;
  readonly minSegments: number;
}

export interface SegmentLayout {
  /** Where it starts in the deal's file. */
  readonly fileOffset: number;
  /** The length of its CAR. */
  readonly payloadSize: number;
  /** Its blocks are those from `start` up to, but not including, `end`. */
  readonly start: number;
  readonly end: number;
}

export interface DealLayout {
  /** Padded. */
  readonly size: number;
  readonly segments: readonly SegmentLayout[];
  /** Whether it ends with the trailer. */
  readonly isLast: boolean;
}

/**
 * Every deal but the last has the largest size. The last is the smallest that holds the rest, and in format 2 it
 * becomes several smaller ones if much of it would stay empty.
 * @throws {StowageError} `DEAL_TOO_SMALL` when a block fits no deal; `LIMIT_EXCEEDED`.
 */
export function layOutDeals(request: LayoutRequest): DealLayout[] {
  const packer = new DealPacker(request);
  const deals = packer.layOut(request.firstBlock, request.firstDeal, request.maxDealSize);
  if (request.format === 1) return deals;
  return packer.withSmallerEnd(
    deals,
    request.firstDeal,
    Math.max(MIN_SAVING, MIN_SAVED_SHARE * sizeOf(deals)),
  );
}

function sizeOf(deals: readonly DealLayout[]): number {
  return deals.reduce((sum, { size }) => sum + size, 0);
}

/** The place of every block, in order. */
export function* locateBlocks(
  deals: readonly DealLayout[],
  blockSizes: readonly number[],
  firstDeal = 0,
): Generator<Location> {
  for (const [deal, { segments }] of deals.entries()) {
    for (const { fileOffset, start, end } of segments) {
      for (let block = start, offset = fileOffset + SEGMENT_OVERHEAD; block < end; block++) {
        const size = sectionSize(blockSizes[block] as number);
        yield { deal: firstDeal + deal, offset, size };
        offset += size;
      }
    }
  }
}

/** How many unpadded bytes fit in `size` padded bytes. */
export function capacityOf(size: number): number {
  return (size / 128) * 127;
}

class DealPacker {
  readonly #request: LayoutRequest;
  readonly #blockCount: number;
  /** `#totals[i]` is the length of all sections before block `i`. */
  readonly #totals: Float64Array;

  constructor(request: LayoutRequest) {
    this.#request = request;
    this.#blockCount = request.blockSizes.length;
    this.#totals = new Float64Array(this.#blockCount + 1);
    for (const [block, size] of request.blockSizes.entries()) {
      this.#totals[block + 1] = (this.#totals[block] as number) + sectionSize(size);
    }
  }

  layOut(firstBlock: number, firstDeal: number, maxDealSize: number): DealLayout[] {
    const deals: DealLayout[] = [];
    for (let start = firstBlock; ; ) {
      const deal = this.#nextDeal(start, this.#request.trailerSize(firstDeal + deals.length), maxDealSize);
      checkLimit('the number of deals', firstDeal + deals.push(deal), MAX_DEALS);
      if (deal.isLast) return deals;
      start = (deal.segments.at(-1) as SegmentLayout).end;
    }
  }

  /** Puts deals of half the size or less in the place of the last one, if that saves at least `minSaving` bytes. */
  withSmallerEnd(deals: DealLayout[], firstDeal: number, minSaving: number): DealLayout[] {
    const { size, segments } = deals.at(-1) as DealLayout;
    if (size <= 2 * minSaving) return deals;
    const position = firstDeal + deals.length - 1;
    const halves = this.layOut((segments[0] as SegmentLayout).start, position, size / 2);
    const end = this.withSmallerEnd(halves, position, minSaving);
    return sizeOf(end) <= size - minSaving ? [...deals.slice(0, -1), ...end] : deals;
  }

  #nextDeal(start: number, trailerSize: number, maxDealSize: number): DealLayout {
    const { format, minDealSize, minSegments } = this.#request;
    const rest = pieceSizeFor(this.#payloadSize(start, this.#blockCount) + trailerSize);
    const isOneCar = format === 1 && start === 0 && 2 * rest <= SMALL_DEAL && minSegments < 2;
    const smallest = isOneCar ? 2 * rest : rest;
    for (let size = Math.max(minDealSize, Math.min(smallest, maxDealSize)); size <= maxDealSize; size *= 2) {
      const deal = this.#fillDeal(size, start, this.#blockCount, trailerSize);
      if (deal.isLast) return deal;
    }
    // Where two segments are required, the last deal needs a block besides its trailer.
    const limit = minSegments > 1 ? this.#blockCount - 1 : this.#blockCount;
    const full = this.#fillDeal(maxDealSize, start, limit, Number.POSITIVE_INFINITY);
    if (full.segments.length > 0) return full;
    const payloadSize = start < limit ? this.#payloadSize(start, start + 1) : capacityOf(rest);
    const needed = 2 * Math.max(maxDealSize, pieceSizeFor(payloadSize));
    const message = `a deal of size ${maxDealSize} is too small for the blocks of these files; use size ${needed} or more`;
    throw new StowageError('DEAL_TOO_SMALL', message);
  }

  /** Places blocks from `start` up to `limit`, and then the trailer, for as long as they fit. */
  #fillDeal(size: number, start: number, limit: number, trailerSize: number): DealLayout {
    const index = indexGeometry(size);
    const segments: SegmentLayout[] = [];
    let cursor = 0;
    const place = (end: number, payloadSize: number): void => {
      const pieceSize = pieceSizeFor(payloadSize);
      const offset = alignUp(cursor, pieceSize);
      segments.push({ fileOffset: capacityOf(offset), payloadSize, start, end });
      [cursor, start] = [offset + pieceSize, end];
    };

    while (segments.length < index.slots) {
      let room = size / 2;
      while (room >= 128 && alignUp(cursor, room) + room > index.offset) room /= 2;
      const rest = this.#payloadSize(start, limit);
      const mayEnd = segments.length + 1 >= this.#request.minSegments || start === limit;
      if (mayEnd && rest + trailerSize <= capacityOf(Math.min(room, MAX_LAST_SEGMENT))) {
        place(limit, rest + trailerSize);
        return { size, segments, isLast: true };
      }
      if (start >= limit) break;
      // Take the largest power of two that the remaining blocks fill, or a larger one if the next block needs it.
      const wanted = Math.max(pieceSizeFor(rest + 1) / 2, pieceSizeFor(this.#payloadSize(start, start + 1)));
      const capacity = capacityOf(Math.min(wanted, room));
      let end = start;
      while (end < limit && this.#payloadSize(start, end + 1) <= capacity) end++;
      if (end === start) break;
      place(end, this.#payloadSize(start, end));
    }
    return { size, segments, isLast: false };
  }

  #payloadSize(start: number, end: number): number {
    return SEGMENT_OVERHEAD + (this.#totals[end] as number) - (this.#totals[start] as number);
  }
}

function alignUp(offset: number, size: number): number {
  return Math.ceil(offset / size) * size;
}
