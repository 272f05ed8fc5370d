/** The last two steps of FRC-0058: checks that the deal which a proof leads to is on chain, and is active. @module */
import { claimedInclusion, type InclusionClaim, type InclusionProof } from '../../format/inclusion.ts';
import type { Piece } from '../../format/piece.ts';
import { isSamePiece } from '../../format/piece-cid.ts';
import { checkId } from '../../format/proof-formats/envelope.ts';
import { type ChainHead, type ChainOptions, checkFresh } from './head.ts';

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

/** Where market deals are looked up. `createLotusClient` returns one. */
export interface DealLookup {
  /** `undefined` when the chain has no such deal. Any other failure throws, because it says nothing about the deal. */
  marketDeal(dealId: bigint, options?: ChainOptions): Promise<MarketDeal | undefined>;
  /** Without this, a node that is behind goes unnoticed. */
  head?(options?: ChainOptions): Promise<ChainHead>;
}

/**
 * Only `active` means stored, and even then the sector may be faulty or the data not served.
 * The chain deletes deals that were never sealed or were terminated, so those are `not-found` too.
 */
export type DealStatus =
  'active' | 'pending' | 'never-activated' | 'expired' | 'slashed' | 'mismatch' | 'not-found';

/** What `checkMarketDeal` found. */
export interface MarketDealCheck {
  readonly status: DealStatus;
  readonly onChain: MarketDeal | undefined;
  readonly head?: ChainHead | undefined;
}

/** What `verifyOnChain` found. */
export interface DealCheck extends InclusionClaim, MarketDealCheck {}

/**
 * Checks the proof, then asks the chain about the market deal that should hold what it leads to.
 * @throws {StowageError} `INVALID_PROOF`, and as `checkMarketDeal` does.
 * @example
 * ```js
 * import { computePiece, decodeProofs, verifyOnChain } from '@x/data-segment';
 * import { createLotusClient } from '@x/data-segment/lotus';
 *
 * export async function isStored(rpcUrl = '', savedProof = '') {
 *   const [{ proof }] = decodeProofs(savedProof).proofs;
 *   const { status } = await verifyOnChain(proof, await computePiece('my file'), 42n, createLotusClient(rpcUrl));
 *   return status === 'active';
 * }
 * ```
 */
export async function verifyOnChain(
  proof: InclusionProof,
  piece: Piece,
  dealId: bigint,
  chain: DealLookup,
  options: ChainOptions = {},
): Promise<DealCheck> {
  const claim = claimedInclusion(proof, piece);
  return { ...claim, ...(await checkMarketDeal(claim.deal, dealId, chain, options)) };
}

/**
 * Asks whether the market deal with this id stores `deal`, and is active.
 * @throws {StowageError} `NODE_BEHIND`, and what the lookup throws, such as `RPC_ERROR`.
 */
export async function checkMarketDeal(
  deal: Piece,
  dealId: bigint,
  chain: DealLookup,
  options: ChainOptions = {},
): Promise<MarketDealCheck> {
  checkId('dealId', dealId, 64);
  const head = options.head ?? (await chain.head?.(options));
  const onChain = await chain.marketDeal(dealId, { ...options, head });
  const status = statusOf(onChain, deal);
  checkFresh(head, status);
  return { status, onChain, head };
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
