/** Picks the proof that holds from a file or reply that may have several. @module */
import { isStowageError, StowageError } from '@x/primitives';
import { claimedInclusion, claimedSizes, type InclusionClaim, verifyInclusion } from '../format/inclusion.ts';
import type { Piece, PieceReference } from '../format/piece.ts';
import type { ProofEnvelope } from '../format/proof-formats/envelope.ts';
import type { DecodedProofs } from '../format/proof-formats/index.ts';

/** What `verifyProofs` checks proofs against. Give at least one of the two. */
export interface VerifyProofsOptions<Check> {
  /** The deal, from a source that you trust. */
  readonly deal?: PieceReference | undefined;
  /** Asks the chain about the deal that a proof leads to, for instance with `checkDataSet`. */
  readonly checkChain?: ((deal: Piece, envelope: ProofEnvelope) => Promise<Check>) | undefined;
}

/** The proof that `verifyProofs` chose. With `checkChain`, the piece is stored only if `check.status` is `active`. */
export interface VerifiedProof<Check> extends InclusionClaim {
  readonly piece: Piece;
  readonly envelope: ProofEnvelope;
  readonly check?: Check | undefined;
  /** What `checkChain` threw, if it gave no answer. */
  readonly error?: StowageError | undefined;
  /** The sizes that were taken from the proof unchecked, because a v1 CID has no size. */
  readonly unverified: readonly ('pieceSize' | 'dealSize')[];
}

/**
 * Returns the first proof that is valid and, with `checkChain`, whose deal is active. If no deal is active, it
 * prefers a proof that the node could not be asked about, because that deal may still be stored.
 * @throws {StowageError} `INVALID_PROOF` or `DEAL_MISMATCH` when no proof leads from the piece to the deal.
 * @example
 * ```js
 * import { computePiece, decodeProofs, encodeProof, planDeal, verifyProofs } from '@x/data-segment';
 *
 * const piece = await computePiece('my file');
 * const deal = planDeal([piece]);
 * const saved = encodeProof({ proof: deal.prove(piece) });
 * console.log((await verifyProofs(decodeProofs(saved), piece, { deal })).slot); // 0
 * ```
 */
export async function verifyProofs<Check extends { readonly status: string }>(
  { format, proofs }: DecodedProofs,
  reference: PieceReference,
  { deal, checkChain }: VerifyProofsOptions<Check>,
): Promise<VerifiedProof<Check>> {
  if (deal === undefined && checkChain === undefined) {
    throw new StowageError('INVALID_ARGUMENT', 'a proof shows nothing by itself: give deal or checkChain');
  }
  const unverified: ('pieceSize' | 'dealSize')[] = reference.size === undefined ? ['pieceSize'] : [];
  if (checkChain === undefined && deal?.size === undefined) unverified.push('dealSize');
  const answers: VerifiedProof<Check>[] = [];
  const refusals: StowageError[] = [];
  for (const read of proofs) {
    // A Solidity call cannot leave the deal id out, so there 0 stands for none.
    const envelope = format === 'abi' && read.dealId === 0n ? { ...read, dealId: undefined } : read;
    const { pieceSize, dealSize } = claimedSizes(read.proof);
    const piece = { ...reference, size: reference.size ?? pieceSize };
    let answer: VerifiedProof<Check> | undefined;
    try {
      const claim = deal
        ? verifyInclusion(read.proof, piece, { ...deal, size: deal.size ?? dealSize })
        : claimedInclusion(read.proof, piece);
      answer = { ...claim, piece, envelope, unverified };
      if (checkChain === undefined) return answer;
      const check = await checkChain(claim.deal, envelope);
      if (check.status === 'active') return { ...answer, check };
      answers.push({ ...answer, check });
    } catch (error) {
      if (!isStowageError(error) || error.code === 'ABORTED') throw error;
      if (answer === undefined || error.code === 'INVALID_ARGUMENT') refusals.push(error);
      else answers.push({ ...answer, error });
    }
  }
  const best = answers.find(({ error }) => error !== undefined) ?? answers[0];
  if (best !== undefined) return best;
  throw (
    refusals[0] ??
    new StowageError('INVALID_PROOF', 'the reply holds no proof: the piece is not aggregated yet')
  );
}
