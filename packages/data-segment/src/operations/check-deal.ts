/** The last two steps of FRC-0058: is the deal that a proof leads to really on chain, and active? @module */
import type { AbortOptions } from '@x/primitives';
import { claimedInclusion, type InclusionClaim, type InclusionProof } from '../format/inclusion.ts';
import type { Piece } from '../format/piece.ts';
import { isSamePiece } from '../format/piece-cid.ts';

/** A storage market deal, with the chain's height when it was read. Epochs that are unset are `undefined`. */
export interface MarketDeal {
  readonly piece: Piece;
  readonly client: string;
  readonly provider: string;
  readonly startEpoch: number;
  readonly endEpoch: number;
  readonly sectorStartEpoch: number | undefined;
  readonly slashEpoch: number | undefined;
  readonly height: number;
}

/** Where deals are looked up. `@x/data-segment/lotus` has one. */
export interface DealLookup {
  /** `undefined` when the chain has no such deal. Any other failure throws, and says nothing of the deal. */
  marketDeal(dealId: bigint, options?: AbortOptions): Promise<MarketDeal | undefined>;
}

/**
 * Only `active` means stored; even so, the sector may be faulty or the data not served.
 * `not-found` covers deals never published, never sealed, terminated and cleaned up.
 */
export type DealStatus =
  'active' | 'pending' | 'never-activated' | 'expired' | 'slashed' | 'mismatch' | 'not-found';

export interface DealCheck extends InclusionClaim {
  readonly status: DealStatus;
  readonly onChain: MarketDeal | undefined;
}

/**
 * Checks the proof, then asks the chain about the deal that it leads to.
 * @throws {StowageError} `INVALID_PROOF`, and what the lookup throws, such as `RPC_ERROR`.
 */
export async function verifyOnChain(
  proof: InclusionProof,
  piece: Piece,
  dealId: bigint,
  chain: DealLookup,
  options: AbortOptions = {},
): Promise<DealCheck> {
  const claim = claimedInclusion(proof, piece);
  const onChain = await chain.marketDeal(dealId, options);
  return { ...claim, status: statusOf(onChain, claim.deal), onChain };
}

function statusOf(deal: MarketDeal | undefined, claimed: Piece): DealStatus {
  if (deal === undefined) return 'not-found';
  if (!isSamePiece(deal.piece, claimed)) return 'mismatch';
  if (deal.slashEpoch !== undefined) return 'slashed';
  if (deal.sectorStartEpoch === undefined)
    return deal.height <= deal.startEpoch ? 'pending' : 'never-activated';
  // An ended deal stays in state until it is settled, and Lotus's own test calls it active.
  return deal.height >= deal.endEpoch ? 'expired' : 'active';
}
