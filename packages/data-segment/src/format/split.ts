/** Spreads known pieces over as few deals as their bytes and the deals' slots allow. @module */
import { type BackendOptions, StowageError } from '@x/primitives';
import { type Deal, type PieceInput, planChecked, toPieces } from './aggregate.ts';
import { indexGeometry } from './deal-index.ts';
import { checkDealSize, type DealSizeLimit } from './layout.ts';
import type { Piece } from './piece.ts';
import { pieceCid } from './piece-cid.ts';
import { checkPayloadRules, type ProviderOptions, providerRules } from './providers.ts';

/** How `planDeals` fills its deals. */
export interface SplitOptions extends DealSizeLimit, ProviderOptions, BackendOptions {
  /** The padded size of every deal. A piece may be up to half as large, as the index needs room too. */
  readonly size: number;
}

/** The pieces chosen for one deal, by their places in the caller's list, from the largest down. */
interface Group {
  readonly inputs: number[];
  bytes: number;
}

/**
 * Packs pieces into few deals of one size. Within a deal they lie largest first, which leaves no
 * gaps, and each piece's `input` is its place in the list that was given.
 * @throws {StowageError} `DEAL_TOO_SMALL` for a piece that fits no such deal, and as `planDeal` does.
 * @example
 * ```js
 * import { computePiece, planDeals } from '@x/data-segment';
 *
 * const pieces = await Promise.all(['a', 'b', 'c', 'd', 'e'].map((text) => computePiece(text)));
 * // A deal of 4 KiB has four slots.
 * console.log(planDeals(pieces, { size: 4096 }).length); // 2
 * ```
 */
export function planDeals(pieces: Iterable<PieceInput>, options: SplitOptions): Deal[] {
  const { size, provider } = options ?? {};
  checkDealSize(size, options ?? {});
  const given = toPieces(pieces);
  const { offset: room, slots } = indexGeometry(size);
  const { minPieces = 1, maxPieces = slots } = provider === undefined ? {} : providerRules(provider);
  given.forEach((piece, input) => {
    checkPayloadRules(piece, input, provider);
    if (piece.size <= room) return;
    const message = `piece ${input} (${pieceCid(piece)}) has size ${piece.size}, but a piece can take at most half of a deal; leave it out, or use deals of size ${2 * piece.size}`;
    throw new StowageError('DEAL_TOO_SMALL', message, { details: { input } });
  });
  const groups = distribute(given, room, Math.min(slots, maxPieces));
  if (minPieces > 1) pairLonePieces(groups, given, room);
  return groups.map(({ inputs }) => {
    const chosen = inputs.map((input) => given[input] as Piece);
    return planChecked(chosen, { ...options, order: 'keep' }, inputs);
  });
}

/**
 * Starts with the fewest deals that the total size and count allow, and gives each piece, from the largest down, to the
 * emptiest deal that has a free slot. Filling one deal at a time would leave all the small pieces
 * to the last deals, which then run out of slots while nearly empty.
 */
function distribute(pieces: readonly Piece[], room: number, slots: number): Group[] {
  const bySize = new Map<number, number[]>();
  for (const [input, { size }] of pieces.entries()) {
    const inputs = bySize.get(size) ?? [];
    inputs.push(input);
    bySize.set(size, inputs);
  }
  const classes = [...bySize].sort(([a], [b]) => b - a);
  let needed = Math.ceil(pieces.length / slots);
  let total = 0;
  for (const [size, inputs] of classes) {
    total += size * inputs.length;
    needed = Math.max(needed, Math.ceil(total / (room - (room % size))));
  }

  const groups = Array.from({ length: needed }, (): Group => ({ inputs: [], bytes: 0 }));
  const heap = [...groups];
  for (const [size, inputs] of classes) {
    for (const input of inputs) {
      if (heap[0] === undefined || heap[0].bytes + size > room) {
        const added: Group = { inputs: [], bytes: 0 };
        groups.push(added);
        insertEmpty(heap, added);
      }
      const emptiest = heap[0] as Group;
      emptiest.bytes += size;
      if (emptiest.inputs.push(input) === slots) {
        heap[0] = heap.at(-1) as Group;
        heap.pop();
      }
      siftDown(heap);
    }
  }
  return groups;
}

/** An empty group is the smallest, so it goes to the top of the min-heap. */
function insertEmpty(heap: Group[], group: Group): void {
  for (let i = heap.length; i > 0; i = (i - 1) >> 1) heap[i] = heap[(i - 1) >> 1] as Group;
  heap[0] = group;
}

/** Restores a min-heap whose first group has grown. */
function siftDown(heap: Group[]): void {
  const bytesAt = (i: number): number => heap[i]?.bytes ?? Number.POSITIVE_INFINITY;
  for (let i = 0; ; ) {
    const child = 2 * i + (bytesAt(2 * i + 2) < bytesAt(2 * i + 1) ? 2 : 1);
    if (bytesAt(child) >= bytesAt(i)) return;
    [heap[i], heap[child]] = [heap[child] as Group, heap[i] as Group];
    i = child;
  }
}

/** Curio's deal API refuses a deal of one piece, so such a deal takes the smallest piece of a fuller one. */
function pairLonePieces(groups: readonly Group[], pieces: readonly Piece[], room: number): void {
  const sizeOf = (input: number | undefined): number => pieces[input as number]?.size as number;
  const donors = groups.filter(({ inputs }) => inputs.length > 2);
  for (const { inputs, bytes } of groups.filter(({ inputs }) => inputs.length === 1)) {
    const donor = donors.at(-1)?.inputs;
    if (donor === undefined || bytes + sizeOf(donor.at(-1)) > room) return;
    inputs.push(donor.pop() as number);
    inputs.sort((a, b) => sizeOf(b) - sizeOf(a));
    if (donor.length === 2) donors.pop();
  }
}
