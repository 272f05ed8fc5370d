/** Where pieces go in a deal. It depends on their sizes alone, so it is known before anything is hashed. @module */
import { checkChoice, checkInteger, checkLimit, StowageError } from '@x/primitives';
import { indexGeometry, MIN_DEAL_SIZE } from './deal-index.ts';
import { capacityOf, type Piece, pieceSizeFor } from './piece.ts';
import { checkDealRules, checkPayloadRules, MAX_SECTOR_SIZE, type ProviderOptions } from './providers.ts';

/**
 * The order of the pieces in a deal. `largest` leaves no gaps between them, and `keep` can reproduce
 * someone else's deal. Pieces of equal size always stay in the order given.
 */
export type PlacementOrder = 'keep' | 'largest' | 'smallest';

/** The limit on a deal's size. */
export interface DealSizeLimit {
  /** The largest padded size accepted. The index takes 1/2048 of it, and is held in memory. Default: 64 GiB. */
  readonly maxSize?: number | undefined;
}

/** How pieces are laid out in a deal. */
export interface LayoutOptions extends DealSizeLimit, ProviderOptions {
  /** The deal's padded size. Default: the smallest that holds the pieces and has a slot for each. */
  readonly size?: number | undefined;
  /** Default: `keep`. The order changes the deal's root. */
  readonly order?: PlacementOrder | undefined;
}

/** Where a piece was placed in a deal. */
export interface Position {
  /** Which entry of the index names the piece. */
  readonly slot: number;
  /** Padded. */
  readonly offset: number;
  /** Where the piece stood in the list that was given. */
  readonly input: number;
}

/** What fills the deal's file, in unpadded bytes. The four add up to its length. */
export interface DealUsage {
  /** A piece whose payload length is unknown counts in full. */
  readonly payload: number;
  /** Zeros that bring each payload up to its piece's size. */
  readonly padding: number;
  /** Zeros between pieces and before the index. */
  readonly gaps: number;
  readonly index: number;
}

type Sized = Pick<Piece, 'size' | 'payloadSize'>;

export function checkDealSize(size: number, { maxSize = MAX_SECTOR_SIZE }: DealSizeLimit): void {
  indexGeometry(size);
  checkLimit("the deal's padded size", size, checkInteger('maxSize', maxSize), 'maxSize');
}

/**
 * The padded size of the deal for payloads of these lengths. It needs no bytes, so call it to
 * refuse a job before anything is read.
 * @throws {StowageError} `DEAL_TOO_SMALL`, `LIMIT_EXCEEDED` or `UNFIT_FOR_PROVIDER`, as `planDeal` would.
 * @example
 * ```js
 * import { dealSizeFor } from '@x/data-segment';
 *
 * console.log(dealSizeFor([1000, 5000], { order: 'largest' })); // 16384
 * ```
 */
export function dealSizeFor(payloadSizes: Iterable<number>, options: LayoutOptions = {}): number {
  const pieces = Array.from(payloadSizes, (payloadSize) => ({
    size: pieceSizeFor(payloadSize),
    payloadSize,
  }));
  return layOut(pieces, options).size;
}

/**
 * Gives each piece its slot and offset, and picks the deal's size.
 * @throws {StowageError} `DEAL_TOO_SMALL`, saying what would fit.
 */
export function layOut(
  pieces: readonly Sized[],
  options: LayoutOptions,
): { size: number; positions: Position[] } {
  const order = checkChoice('order', options.order ?? 'keep', ['keep', 'largest', 'smallest']);
  const { positions, end } = place(pieces, order);
  const needed = smallestDeal(end, pieces.length);
  const size = options.size ?? needed;
  checkDealSize(size, options);
  const { provider } = options;
  if (provider !== undefined) {
    checkDealRules(size, pieces.length, provider);
    for (const [input, piece] of pieces.entries()) checkPayloadRules(piece, input, provider);
  }
  if (size >= needed) return { size, positions };

  const { slots, offset: room } = indexGeometry(size);
  const problem =
    pieces.length > slots
      ? `has ${slots} slots, too few for ${pieces.length} pieces`
      : `has room for ${room} bytes before its index, but the pieces reach ${end}`;
  const reordering = sizeIfLargestFirst(pieces) <= size ? ', or the order "largest"' : '';
  throw new StowageError(
    'DEAL_TOO_SMALL',
    `a deal of size ${size} ${problem}; use size ${needed}${reordering}`,
  );
}

export function sizeIfLargestFirst(pieces: readonly Sized[]): number {
  return smallestDeal(totalSize(pieces), pieces.length);
}

export function usageOf(pieces: readonly Sized[], dealSize: number): DealUsage {
  const index = indexGeometry(dealSize);
  const inPieces = capacityOf(totalSize(pieces));
  const payload = pieces.reduce((sum, piece) => sum + (piece.payloadSize ?? capacityOf(piece.size)), 0);
  return {
    payload,
    padding: inPieces - payload,
    gaps: capacityOf(index.offset) - inPieces,
    index: capacityOf(index.size),
  };
}

function place(pieces: readonly Sized[], order: PlacementOrder): { positions: Position[]; end: number } {
  const queue = pieces.map(({ size }, input) => ({ size, input }));
  if (order !== 'keep') queue.sort((a, b) => (order === 'largest' ? b.size - a.size : a.size - b.size));
  let end = 0;
  const positions = queue.map(({ size, input }, slot) => {
    // Like other aggregators, never put a later piece into an earlier gap. Doing so would change the root.
    const offset = Math.ceil(end / size) * size;
    end = offset + size;
    return { slot, offset, input };
  });
  checkLimit('the end of the last piece', end, 2 ** 52);
  return { positions, end };
}

function smallestDeal(end: number, count: number): number {
  for (let size = MIN_DEAL_SIZE; ; size *= 2) {
    const { slots, offset } = indexGeometry(size);
    if (end <= offset && count <= slots) return size;
  }
}

function totalSize(pieces: readonly Sized[]): number {
  return pieces.reduce((sum, piece) => sum + piece.size, 0);
}
