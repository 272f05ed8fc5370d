/** `deal verify`. @module */
import { existsSync } from 'node:fs';
import {
  claimedInclusion,
  claimedSizes,
  type DealLookup,
  type DealStatus,
  decodeProofs,
  type InclusionClaim,
  type MarketDeal,
  type Piece,
  type PieceReference,
  type ProofEnvelope,
  padPiece,
  parsePiece,
  parsePieceCid,
  verifyInclusion,
  verifyOnChain,
} from '@x/data-segment';
import { isStowageError, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { exitStatusOf, usageError } from '../../shell/exit.ts';
import { fields, formatSize } from '../../shell/format.ts';
import { readSmallInput } from '../../shell/input.ts';
import { hashInput, summarise } from '../piece.ts';

interface VerifyFlags {
  readonly piece: string;
  readonly pieceSize?: number;
  readonly deal?: string;
  readonly dealSize?: number;
  readonly rpc?: string;
  readonly dealId?: bigint;
  readonly finalized?: boolean;
  readonly timeout?: number;
}

interface Outcome extends InclusionClaim {
  readonly status: DealStatus | 'valid' | 'rpc-error';
  readonly piece: Piece;
  readonly dealId?: bigint | undefined;
  readonly onChain?: MarketDeal | undefined;
  readonly failure?: StowageError | undefined;
}

const MEANINGS: Readonly<Record<Outcome['status'], string>> = {
  valid: 'the piece is in that deal; the chain was not asked',
  active: 'the piece is in a deal that is active on chain',
  pending: 'the deal is published but not sealed yet',
  'never-activated': 'the deal was not sealed before its start epoch',
  expired: 'the deal has ended',
  slashed: 'the deal was terminated early',
  mismatch: 'that deal id holds other data than the proof leads to',
  'not-found': 'this network has no such deal, or has it no longer',
  'rpc-error': 'the node gave no answer; this says nothing about the deal',
};

export async function verify(context: Context, path: string, flags: VerifyFlags): Promise<Report> {
  if (flags.deal === undefined && flags.rpc === undefined) {
    throw usageError('anyone can make a consistent proof: give --deal CID or --rpc URL to check it against');
  }
  const deal = flags.deal === undefined ? undefined : parseReference(flags.deal, flags.dealSize);
  const { format, proofs } = decodeProofs(await readSmallInput(path));
  const piece = await findPiece(context, flags);
  const chain = await connect(flags);

  const outcome = await bestOutcome(proofs, async (envelope) => {
    const { proof } = envelope;
    const claimed = claimedSizes(proof);
    const sized = { ...piece, size: piece.size ?? claimed.pieceSize };
    const claim = claimedInclusion(proof, sized);
    if (deal !== undefined) verifyInclusion(proof, sized, { ...deal, size: deal.size ?? claimed.dealSize });
    if (chain === undefined) return { ...claim, piece: sized, status: 'valid' };
    return askChain(chain, { ...envelope, dealId: flags.dealId ?? envelope.dealId }, sized, claim);
  });

  // A v1 CID has no size, and the same root at another size is other data.
  const unverified = [
    ...(piece.size === undefined ? ['pieceSize'] : []),
    ...(chain === undefined && deal?.size === undefined ? ['dealSize'] : []),
  ];
  return describe(outcome, format, unverified);
}

function describe(outcome: Outcome, format: string, unverified: readonly string[]): Report {
  const { status, slot, offset, dealId, onChain, failure } = outcome;
  const [piece, deal] = [summarise(outcome.piece), summarise(outcome.deal)];
  const doubt = (key: string, flag: string): string =>
    unverified.includes(key) ? `; unverified, as a v1 CID has no size: confirm it with ${flag}` : '';
  return {
    json: { status, format, piece, deal, slot, offset, dealId, provider: onChain?.provider, unverified },
    text: () =>
      fields({
        status: `${status}: ${MEANINGS[status]}`,
        piece: piece.cid,
        'piece size': `${formatSize(piece.size)}${doubt('pieceSize', '--piece-size')}`,
        deal: deal.cid,
        'deal size': `${formatSize(deal.size)}${doubt('dealSize', '--deal-size')}`,
        place: `slot ${slot}, offset ${offset}`,
        'deal id': dealId,
        provider: onChain?.provider,
      }),
    failure,
  };
}

/** A service's reply lists several deals. One that holds is enough; failing that, the most telling answer. */
async function bestOutcome(
  proofs: readonly ProofEnvelope[],
  check: (envelope: ProofEnvelope) => Promise<Outcome>,
): Promise<Outcome> {
  const answers: Outcome[] = [];
  const errors: unknown[] = [];
  for (const envelope of proofs) {
    try {
      const outcome = await check(envelope);
      if (outcome.failure === undefined) return outcome;
      answers.push(outcome);
    } catch (error) {
      errors.push(error);
    }
  }
  const answer = answers.find(({ status }) => status === 'rpc-error') ?? answers[0];
  if (answer !== undefined) return answer;
  throw (
    errors[0] ??
    new StowageError('INVALID_PROOF', 'the reply holds no proof: the piece is not aggregated yet')
  );
}

async function askChain(
  chain: DealLookup,
  { proof, dealId }: ProofEnvelope,
  piece: Piece,
  claim: InclusionClaim,
): Promise<Outcome> {
  if (dealId === undefined) throw usageError('the proof names no deal: give --deal-id');
  try {
    const check = await verifyOnChain(proof, piece, dealId, chain);
    const message = `deal ${dealId} is not active for this piece: ${check.status}`;
    return {
      ...check,
      piece,
      dealId,
      failure: check.status === 'active' ? undefined : new StowageError('DEAL_NOT_ACTIVE', message),
    };
  } catch (error) {
    if (!isStowageError(error) || exitStatusOf(error.code) !== 3) throw error;
    return { ...claim, piece, dealId, status: 'rpc-error', failure: error };
  }
}

async function connect({ rpc, finalized, timeout }: VerifyFlags): Promise<DealLookup | undefined> {
  if (rpc === undefined) return undefined;
  const { createLotusClient } = await import('@x/data-segment/lotus');
  return createLotusClient(rpc, {
    finalized,
    timeout,
    token: process.env.STOWAGE_RPC_TOKEN?.trim() || undefined,
  });
}

/** An existing file wins, even when it is named after a CID: its bytes are what is to be checked. */
async function findPiece(context: Context, { piece, pieceSize }: VerifyFlags): Promise<PieceReference> {
  const isCid = !existsSync(piece) && /^ba[a-z2-7]{40,}$/i.test(piece.trim());
  if (isCid) return parseReference(piece, pieceSize);
  const hashed = await hashInput(context, piece, {});
  return padPiece(hashed, pieceSize ?? hashed.size);
}

function parseReference(cid: string, size: number | undefined): PieceReference {
  return size === undefined ? parsePieceCid(cid) : parsePiece(cid, size);
}
