/** A deal's root, index and proofs, from its pieces' commitments alone. @module */
import { type BackendOptions, checkInteger, isZero, StowageError } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { ENTRY_SIZE, indexGeometry, writeIndexEntry } from './deal-index.ts';
import { DealTree } from './deal-tree.ts';
import type { InclusionProof } from './inclusion.ts';
import { type DealUsage, type LayoutOptions, layOut, type Position, usageOf } from './layout.ts';
import { checkPiece, NODE_SIZE, type Piece, type PieceReference } from './piece.ts';
import { isSamePiece, parsePiece, pieceCidV1 } from './piece-cid.ts';
import type { InspectedPiece } from './providers.ts';
import { type DealWarning, warningsFor } from './warnings.ts';

/** A piece, or its v2 PieceCID. */
export type PieceInput = Piece | InspectedPiece | CID | string;

/** A piece with its slot and offset in a deal. */
export interface PlacedPiece extends InspectedPiece, Position {}

/** A planned deal. It is a piece itself, so `pieceCid(deal)` names it. */
export interface Deal extends Piece {
  /** In the order of their slots, which is also the order of their offsets. */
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
 * @throws {StowageError} `INVALID_PIECE`, `INVALID_CID`, `INVALID_DEAL_SIZE`, `DEAL_TOO_SMALL`,
 * `LIMIT_EXCEEDED` or `UNFIT_FOR_PROVIDER`.
 * @example
 * ```js
 * import { planDeal } from '@x/data-segment';
 *
 * const deal = planDeal([
 *   'bafkzcibcgibuh45ek6264mjrv5d6vzcg2hpzk2347zyljrn5a3qjyao2a2cfgna',
 *   'bafkzcibdvqdqmghgehhzmjlefyzkfndxhlnrm7phvnwss2ssqxbwm533e5acujbh',
 * ]);
 * console.log(deal.size); // 8192
 * ```
 */
export function planDeal(pieces: Iterable<PieceInput>, options: LayoutOptions & BackendOptions = {}): Deal {
  return planChecked(toPieces(pieces), options);
}

/** @param inputs each piece's place in a longer list, when this is one deal of several. */
export function planChecked(
  given: readonly InspectedPiece[],
  options: LayoutOptions & BackendOptions,
  inputs?: readonly number[],
): Deal {
  const { size, positions } = layOut(given, options);
  // Views of one buffer take less than half the memory of a buffer for each root.
  const roots = new Uint8Array(given.length * NODE_SIZE);
  const placed = positions.map(({ slot, offset, input }): PlacedPiece => {
    const { root, size, payloadSize, format } = given[input] as InspectedPiece;
    const copy = roots.subarray(slot * NODE_SIZE, (slot + 1) * NODE_SIZE);
    copy.set(root);
    const piece = { root: copy, size, payloadSize, slot, offset, input: inputs?.[input] ?? input };
    return format === undefined ? piece : { ...piece, format };
  });

  // Keeping the trees of hundreds of deals would double the memory, and few callers prove anything.
  return dealOf(placed, size, { ...options, keepTree: inputs === undefined });
}

/** This is a function of its own, so that the deal's methods hold no reference to the caller's list. */
function dealOf(
  pieces: readonly PlacedPiece[],
  size: number,
  { backend, provider, keepTree }: LayoutOptions & BackendOptions & { readonly keepTree: boolean },
): Deal {
  function buildTree(): DealTree {
    const tree = new DealTree(size, backend);
    for (const piece of pieces) tree.setRoot(piece, piece.root);
    tree.setEntries(encodeEntries(pieces));
    return tree;
  }

  const built = buildTree();
  const index = indexGeometry(size);
  let tree = keepTree ? built : undefined;
  let warnings: readonly DealWarning[] | undefined;
  return {
    ...built.deal(),
    pieces,
    index: { ...index, root: built.rootOf(index) },
    usage: usageOf(pieces, size),
    // Looking for repeats would take a good part of the time of a large plan.
    get warnings() {
      warnings ??= warningsFor(pieces, size, provider);
      return warnings;
    },
    prove(wanted) {
      tree ??= buildTree();
      return tree.prove(findPiece(pieces, wanted));
    },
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

/** Parses the CIDs among `inputs`, and checks that every piece can go into a deal. */
export function toPieces(inputs: Iterable<PieceInput>): InspectedPiece[] {
  // Iterating a lone CID string would take each character for a piece.
  const isList = typeof inputs === 'object' && inputs !== null && Symbol.iterator in inputs;
  return Array.from(isList ? inputs : [inputs as PieceInput], (input, i) => {
    const isCid = typeof input !== 'object' || input === null || 'multihash' in input;
    const piece = isCid ? parsePiece(input) : input;
    checkPiece(piece, `piece ${i}`);
    // No payload hashes to zeros, and go-data-segment would take such a root for an empty subtree.
    if (isZero(piece.root)) throw new StowageError('INVALID_PIECE', `piece ${i} has an all-zero root`);
    return piece;
  });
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
