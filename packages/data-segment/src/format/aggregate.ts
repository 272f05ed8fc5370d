/** A deal's root, index and proofs, from its pieces' commitments alone. @module */
import { type BackendOptions, checkInteger, isZero, StowageError } from '@x/primitives';
import { ENTRY_SIZE, indexGeometry, writeIndexEntry } from './deal-index.ts';
import { DealTree } from './deal-tree.ts';
import type { InclusionProof } from './inclusion.ts';
import { type DealUsage, type LayoutOptions, layOut, type Position, usageOf } from './layout.ts';
import { checkPiece, type Piece, type PieceReference } from './piece.ts';
import { isSamePiece, pieceCidV1 } from './piece-cid.ts';
import { type DealWarning, warningsFor } from './warnings.ts';

export interface PlacedPiece extends Piece, Position {}

/** A planned deal. It is a piece itself, so `pieceCid(deal)` names it. */
export interface Deal extends Piece {
  /** By slot, which is also by offset. */
  readonly pieces: readonly PlacedPiece[];
  /** The index as a piece of its own. */
  readonly index: Piece & { readonly offset: number; readonly slots: number };
  readonly usage: DealUsage;
  readonly warnings: readonly DealWarning[];
  /** The proof for a slot, or for the first slot that holds a piece. */
  prove(piece: number | PieceReference): InclusionProof;
}

/**
 * Lays pieces out in a deal, without their payloads.
 * @throws {StowageError} `INVALID_PIECE`, `INVALID_DEAL_SIZE`, `DEAL_TOO_SMALL` or `LIMIT_EXCEEDED`.
 */
export function planDeal(pieces: Iterable<Piece>, options: LayoutOptions & BackendOptions = {}): Deal {
  const given = [...pieces];
  given.forEach(checkAggregatable);
  const { size, positions } = layOut(given, options);
  const placed = positions.map(({ slot, offset, input }): PlacedPiece => {
    const { root, size, payloadSize } = given[input] as Piece;
    return { root: new Uint8Array(root), size, payloadSize, slot, offset, input };
  });

  const tree = new DealTree(size, options.backend);
  for (const piece of placed) tree.setRoot(piece, piece.root);
  tree.setEntries(encodeEntries(placed));
  const index = indexGeometry(size);
  let warnings: readonly DealWarning[] | undefined;

  return {
    ...tree.deal(),
    pieces: placed,
    index: { ...index, root: tree.rootOf(index) },
    usage: usageOf(placed, size),
    // Looking for repeats would take a good part of the time of a large plan.
    get warnings() {
      warnings ??= warningsFor(placed, size);
      return warnings;
    },
    prove: (wanted) => tree.prove(findPiece(placed, wanted)),
  };
}

/** The used part of the padded index, filled up to a whole Fr32 block. */
export function encodeEntries(pieces: readonly PlacedPiece[]): Uint8Array {
  const entries = new Uint8Array(Math.ceil(pieces.length / 2) * 2 * ENTRY_SIZE);
  for (const piece of pieces) {
    writeIndexEntry(entries.subarray(piece.slot * ENTRY_SIZE, (piece.slot + 1) * ENTRY_SIZE), piece);
  }
  return entries;
}

function checkAggregatable(piece: Piece, input: number): void {
  checkPiece(piece, `piece ${input}`);
  // No bytes hash to it, and Go would take it for an empty subtree and compute another deal.
  if (isZero(piece.root)) throw new StowageError('INVALID_PIECE', `piece ${input} has an all-zero root`);
}

function findPiece(pieces: readonly PlacedPiece[], wanted: number | PieceReference): PlacedPiece {
  const isSlot = typeof wanted === 'number';
  const found = isSlot
    ? pieces[checkInteger('slot', wanted)]
    : pieces.find((piece) => isSamePiece(piece, wanted));
  if (found !== undefined) return found;
  throw pieceNotFound(wanted);
}

export function pieceNotFound(wanted: number | PieceReference): StowageError {
  if (typeof wanted === 'number')
    return new StowageError('PIECE_NOT_FOUND', `slot ${wanted} of the deal is not in use`);
  const size = wanted.size === undefined ? '' : ` of size ${wanted.size}`;
  return new StowageError('PIECE_NOT_FOUND', `the deal has no piece ${pieceCidV1(wanted)}${size}`);
}
