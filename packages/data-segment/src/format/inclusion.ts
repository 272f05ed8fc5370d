/** Checking a proof of data segment inclusion. @module */
import { foldProof, type MerkleProof } from '@x/merkle';
import { describeValue, equalBytes, StowageError } from '@x/primitives';
import { treeHasher } from '../hashing/index.ts';
import { ENTRY_SIZE, encodeIndexEntry, indexGeometry, MIN_DEAL_SIZE } from './deal-index.ts';
import { checkPiece, isNode, NODE_SIZE, type Piece } from './piece.ts';
import { pieceCid } from './piece-cid.ts';

/** Shows that a piece is in a deal, by two Merkle paths to the deal's root: from the piece, and from its index entry. */
export interface InclusionProof {
  readonly subtree: MerkleProof;
  readonly index: MerkleProof;
}

/** The deal that a proof leads to, and the piece's place in it. */
export interface InclusionClaim {
  readonly deal: Piece;
  /** The piece's padded offset in the deal. */
  readonly offset: number;
  readonly slot: number;
}

const MAX_PATH_LENGTH = 63;

/**
 * Verifies that `piece` lies in `deal` and is named by its index. Compute the piece from your own
 * data, and take the deal from a source that you trust. Take neither from the proof's sender.
 * @throws {StowageError} `INVALID_PROOF`, or `DEAL_MISMATCH` when the proof leads to another deal.
 * @example
 * ```js
 * import { computePiece, planDeal, verifyInclusion } from '@x/data-segment';
 *
 * const piece = await computePiece('my file');
 * const deal = planDeal([await computePiece('another file'), piece]);
 * console.log(verifyInclusion(deal.prove(piece), piece, deal).slot); // 1
 * ```
 */
export function verifyInclusion(proof: InclusionProof, piece: Piece, deal: Piece): InclusionClaim {
  checkPiece(deal, 'the trusted deal');
  const claim = claimedInclusion(proof, piece);
  if (claim.deal.size === deal.size && equalBytes(claim.deal.root, deal.root)) return claim;
  const message = `expected the proof to lead to deal ${pieceCid(deal)}, it leads to ${pieceCid(claim.deal)}`;
  throw new StowageError('DEAL_MISMATCH', message);
}

/**
 * Checks that a proof is consistent, and returns the deal that it leads to. **This is not
 * verification:** anyone can make a consistent proof for a deal that nobody stores.
 * @throws {StowageError} `INVALID_PROOF`
 * @example
 * ```js
 * import { claimedInclusion, computePiece, planDeal } from '@x/data-segment';
 *
 * const piece = await computePiece('my file');
 * const { deal } = claimedInclusion(planDeal([piece]).prove(0), piece);
 * console.log(deal.size); // 512
 * ```
 */
export function claimedInclusion(proof: InclusionProof, piece: Piece): InclusionClaim {
  checkPiece(piece);
  checkProofShape(proof);
  const { dealSize, pieceSize } = claimedSizes(proof);
  if (pieceSize !== piece.size) {
    refuse(`its paths fit a piece of size ${pieceSize}, but the piece has size ${piece.size}`);
  }
  if (dealSize < MIN_DEAL_SIZE || dealSize >= 2 ** 64)
    refuse(`its paths imply a deal of size ${dealSize}, which cannot exist`);

  const index = indexGeometry(dealSize);
  const offset = proof.subtree.index * piece.size;
  // Count in nodes, because byte offsets could pass 2^53 and be rounded.
  const slot = proof.index.index - index.offset / ENTRY_SIZE;
  if (slot < 0) refuse(`its entry lies ${-slot * ENTRY_SIZE} bytes before the index`);
  if (proof.subtree.index + 1 > index.offset / piece.size) {
    refuse(`its piece ends at ${offset + piece.size}, past the index's start at ${index.offset}`);
  }

  const hasher = treeHasher();
  const entryNode = new Uint8Array(NODE_SIZE);
  hasher.hashPairs(encodeIndexEntry({ root: piece.root, size: piece.size, offset }), entryNode);
  const root = foldProof(hasher, piece.root, proof.subtree);
  if (!equalBytes(root, foldProof(hasher, entryNode, proof.index))) {
    refuse('its two paths lead to different roots: it was altered, or is for a different piece');
  }
  return { deal: { root, size: dealSize }, offset, slot };
}

/** The padded sizes of the deal and the piece that the lengths of a proof's paths imply. They are not verified. */
export function claimedSizes({ subtree, index }: InclusionProof): { dealSize: number; pieceSize: number } {
  const dealSize = ENTRY_SIZE * 2 ** index.path.length;
  return { dealSize, pieceSize: dealSize / 2 ** subtree.path.length };
}

export function checkProofShape(proof: InclusionProof): void {
  for (const name of ['subtree', 'index'] as const) {
    const { index, path } = proof?.[name] ?? refuse(`it has no ${name} path`);
    if (!Array.isArray(path) || path.length > MAX_PATH_LENGTH) {
      refuse(`its ${name} path must list at most ${MAX_PATH_LENGTH} nodes, got ${describeValue(path)}`);
    }
    if (!Number.isSafeInteger(index) || index < 0 || index >= 2 ** path.length) {
      refuse(
        `its ${name} position must be under 2^${Math.min(path.length, 53)}, got ${describeValue(index)}`,
      );
    }
    const bad = path.findIndex((node) => !isNode(node));
    if (bad >= 0) refuse(`node ${bad} of its ${name} path is not 254 bits in 32 bytes`);
  }
}

function refuse(problem: string): never {
  throw new StowageError('INVALID_PROOF', `the proof does not hold: ${problem}`);
}
