/**
 * Checks a deal that was sealed without a market deal (FIP-0076). A sector's record does not name its
 * pieces, so a claim or an event has to link the deal to a sector before that sector is checked.
 * @module
 */
import { checkInteger, StowageError } from '@x/primitives';
import { checkPiece, type Piece } from '../../format/piece.ts';
import { isSamePiece } from '../../format/piece-cid.ts';
import { checkId, providerId } from '../../format/proof-formats/envelope.ts';
import { type AtHead, type ChainHead, type ChainOptions, checkFresh } from './head.ts';

/** A provider's promise to keep a piece that was paid for with DataCap. It stays on chain after its sector ends. */
export interface StorageClaim {
  readonly piece: Piece;
  readonly sector: number;
  /** An epoch, while `termMin` and `termMax` are numbers of epochs. */
  readonly termStart: number;
  readonly termMin: number;
  readonly termMax: number;
  /** The height at which it was read. */
  readonly height: number;
}

/** A client's DataCap, set aside for a piece. Sealing turns it into a claim with the same id. */
export interface Allocation {
  readonly piece: Piece;
  readonly provider: bigint;
  /** The last epoch at which the piece may be sealed. */
  readonly expiration: number;
}

/** An event which says that a piece was sealed into a sector. */
export interface SealingEvent {
  readonly piece: Piece;
  readonly sector: number;
  readonly height: number;
}

/** Whether a sector is still proven. `unknown` means that the node serves no call that would tell. */
export interface SectorState {
  readonly status: 'active' | 'faulty' | 'dead' | 'unknown';
  /** The planned end, while the chain still has the sector's record. */
  readonly expiration: number | undefined;
}

/** Where sealed pieces are looked up. `createLotusClient` returns one. A provider is an address such as `f017840`. */
export interface SectorLookup {
  head(options?: ChainOptions): Promise<ChainHead>;
  claim(provider: string, claimId: bigint, options?: ChainOptions): Promise<StorageClaim | undefined>;
  allocation(client: string, allocationId: bigint, options?: ChainOptions): Promise<Allocation | undefined>;
  /** The provider's events for the root of `piece`, at any size, between two epochs inclusive. */
  sealingEvents(
    provider: string,
    piece: Piece,
    from: number,
    to: number,
    options?: ChainOptions,
  ): Promise<SealingEvent[]>;
  sector(provider: string, sector: number, options?: ChainOptions): Promise<SectorState>;
}

/**
 * Where to look for a sealed deal. Give `claimId` or `epoch`; with both, events are tried if there is no claim.
 * For later checks, give `sector` instead.
 */
export interface SealedDealQuery {
  /** An address such as `f017840`. */
  readonly provider: string;
  readonly claimId?: bigint | undefined;
  /** The address that made the allocation. With it, a claim that does not exist yet is `pending`, not `not-found`. */
  readonly client?: string | undefined;
  /** When the deal was sealed, to within 12 hours. */
  readonly epoch?: number | undefined;
  /** The sector that an earlier check found for this deal. The chain cannot confirm that it holds the deal. */
  readonly sector?: number | undefined;
}

/** Only `active` means stored. `ended` is a sector that expired or was terminated, and whose record is gone. */
export type SealedStatus = SectorStatus | 'pending' | 'never-activated' | 'mismatch' | 'not-found';

/** What `checkSealedDeal` found. */
export interface SealedDealCheck {
  readonly status: SealedStatus;
  readonly head: ChainHead;
  /** Keep it for later checks, because nodes forget old events. */
  readonly sector?: number | undefined;
  /** Present when the query gave the sector, so that the status is only that sector's. */
  readonly unverified?: readonly ['sector'] | undefined;
  /** The epoch of the claim or event. */
  readonly sealedAt?: number | undefined;
  /** The epoch at which the sector is planned to end. */
  readonly expiration?: number | undefined;
}

const BEST_FIRST = ['active', 'faulty', 'sector-unknown', 'expired', 'terminated', 'ended'] as const;
/** Lotus searches at most 2,880 epochs at once. */
const EPOCHS_EITHER_WAY = 1440;

/**
 * Asks whether a provider has sealed `deal`, and whether that sector is alive. Take the deal from
 * your own records, or from `claimedInclusion(proof, piece).deal`.
 * @throws {StowageError} `NODE_BEHIND`, and what the lookup throws, such as `RPC_ERROR`.
 * @example
 * ```js
 * import { parsePiece } from '@x/data-segment';
 * import { checkSealedDeal, createLotusClient } from '@x/data-segment/lotus';
 *
 * export async function isStored(rpcUrl = '', dealCid = '') {
 *   const query = { provider: 'f01000', claimId: 7n };
 *   const { status } = await checkSealedDeal(parsePiece(dealCid), query, createLotusClient(rpcUrl));
 *   return status === 'active';
 * }
 * ```
 */
export async function checkSealedDeal(
  deal: Piece,
  query: SealedDealQuery,
  chain: SectorLookup,
  options: ChainOptions = {},
): Promise<SealedDealCheck> {
  checkPiece(deal, 'the deal');
  providerId(query.provider);
  checkId('claimId', query.claimId, 64);
  checkInteger('epoch', query.epoch ?? 0);
  checkInteger('sector', query.sector ?? 0);
  const isSearch = query.claimId !== undefined || query.epoch !== undefined;
  if (isSearch === (query.sector !== undefined)) {
    throw new StowageError(
      'INVALID_ARGUMENT',
      'give either the sector, or claimId or epoch, by which it is found',
    );
  }
  const head = options.head ?? (await chain.head(options));
  const found = await findStatus(deal, query, chain, { ...options, head });
  checkFresh(head, found.status);
  return { ...found, head };
}

type Found = Omit<SealedDealCheck, 'head'>;
type SectorStatus = (typeof BEST_FIRST)[number];

async function findStatus(
  deal: Piece,
  query: SealedDealQuery,
  chain: SectorLookup,
  at: AtHead,
): Promise<Found> {
  async function checkSector(sector: number): Promise<Found & { status: SectorStatus }> {
    const state = await chain.sector(query.provider, sector, at);
    return { status: sectorStatus(state, at.head), sector, expiration: state.expiration };
  }
  if (query.sector !== undefined) return { ...(await checkSector(query.sector)), unverified: ['sector'] };
  const links = await findLinks(deal, query, chain, at);
  if (links.length === 0) return { status: await allocationStatus(deal, query, chain, at) };
  const matching = new Map(
    links.filter(({ piece }) => isSamePiece(piece, deal)).map((link) => [link.sector, link]),
  );
  const found: (Found & { status: SectorStatus })[] = [];
  // A provider may have sealed the deal more than once, and one live copy is enough.
  for (const { sector, height } of matching.values()) {
    const check = await checkSector(sector);
    found.push({ ...check, sealedAt: height });
    if (check.status === 'active') break;
  }
  found.sort((a, b) => BEST_FIRST.indexOf(a.status) - BEST_FIRST.indexOf(b.status));
  return found[0] ?? { status: 'mismatch' };
}

async function findLinks(
  deal: Piece,
  { provider, claimId, epoch }: SealedDealQuery,
  chain: SectorLookup,
  at: AtHead,
): Promise<SealingEvent[]> {
  const claim = claimId === undefined ? undefined : await chain.claim(provider, claimId, at);
  if (claim !== undefined) return [{ ...claim, height: claim.termStart }];
  if (epoch === undefined) return [];
  const from = Math.max(0, epoch - EPOCHS_EITHER_WAY);
  // The head's messages have not run yet, so it has no events, and Forest refuses a range that reaches it.
  const to = Math.min(at.head.height - 1, epoch + EPOCHS_EITHER_WAY);
  return from > to ? [] : chain.sealingEvents(provider, deal, from, to, at);
}

async function allocationStatus(
  deal: Piece,
  { provider, claimId, client }: SealedDealQuery,
  chain: SectorLookup,
  at: AtHead,
): Promise<SealedStatus> {
  const allocation =
    claimId === undefined || client === undefined ? undefined : await chain.allocation(client, claimId, at);
  if (allocation === undefined) return 'not-found';
  if (!isSamePiece(allocation.piece, deal) || allocation.provider !== providerId(provider)) return 'mismatch';
  return at.head.height <= allocation.expiration ? 'pending' : 'never-activated';
}

function sectorStatus({ status, expiration }: SectorState, { height }: ChainHead): SectorStatus {
  if (status === 'unknown') return 'sector-unknown';
  if (status !== 'dead') return status;
  if (expiration === undefined) return 'ended';
  return expiration <= height ? 'expired' : 'terminated';
}
