/** The chain's part of `deal verify`: which question the flags ask, and how its answer is shown. @module */
import { type ChainHead, checkMarketDeal, type Piece, type ProofEnvelope } from '@x/data-segment';
import { checkSealedDeal, createLotusClient } from '@x/data-segment/lotus';
import { checkDataSet, createPdpClient, type PdpOptions } from '@x/data-segment/pdp';
import type { Context } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';

export interface ChainFlags extends Pick<PdpOptions, 'verifier' | 'finalized' | 'maxLag' | 'timeout'> {
  readonly rpc?: string;
  readonly dealId?: bigint;
  readonly dataSet?: bigint;
  readonly pieceId?: bigint;
  readonly provider?: string;
  readonly claim?: bigint;
  readonly client?: string;
  readonly epoch?: number;
  readonly sector?: number;
}

/** Further fields of the report, by their names in JSON. */
export type Facts = Readonly<Record<string, string | number | bigint | boolean | undefined>>;

export interface ChainAnswer {
  readonly status: string;
  readonly meaning: string;
  readonly facts: Facts;
}

const MARKET_MEANINGS = {
  active: 'the piece is in a deal that is active on chain',
  pending: 'the deal is published but not sealed yet',
  'never-activated': 'the deal was not sealed before its start epoch',
  expired: 'the deal has ended',
  slashed: 'the deal was terminated early',
  mismatch: 'that deal id is for different data than the proof',
  'not-found': 'this network has no such deal, or has it no longer',
};

const SEALED_MEANINGS = {
  active: 'the piece is in a sector that the provider is proving',
  faulty: 'the provider is failing to prove the sector',
  'sector-unknown': 'the deal was sealed, but this node cannot say whether the sector is alive',
  expired: 'the sector has reached its end',
  terminated: 'the sector was terminated early',
  ended: 'the sector has expired or was terminated',
  pending: 'DataCap is allocated, but the deal is not sealed yet',
  'never-activated': 'the allocation expired unclaimed; --epoch finds a deal that was sealed without it',
  mismatch: 'that claim, allocation or event is for different data than the proof',
  'not-found':
    'the node has no such claim or event; nodes forget old events, so the deal may still be stored',
};

/** With `--sector`, nothing on chain links the deal to the sector. */
const GIVEN_SECTOR_MEANINGS = {
  ...SEALED_MEANINGS,
  active: 'the piece is in that deal, and the provider is proving that sector',
  'sector-unknown': 'this node cannot say whether the sector is alive',
  ended: 'the sector has expired, was terminated, or never existed',
};

const DATA_SET_MEANINGS = {
  active: 'the piece is in a data set that the provider is proving',
  pending: 'the set holds the deal, but it is not challenged until the next proving period',
  stale: 'the data set has not been proven for two proving periods',
  removing: 'the deal is scheduled for removal',
  mismatch: 'that piece id is for different data than the proof',
  'not-found': 'this network has no such data set, or the set does not hold the deal',
};

/** Asks the node what the flags say. Nothing is sent before the first check. */
export class Chain {
  /** Known after the first check. Every proof is checked at this same head. */
  head: ChainHead | undefined;
  readonly #context: Context;
  readonly #flags: ChainFlags;
  readonly #lotus: ReturnType<typeof createLotusClient>;
  readonly #pdp: ReturnType<typeof createPdpClient>;

  constructor(context: Context, rpc: string, flags: ChainFlags) {
    const { finalized, timeout, maxLag, verifier } = flags;
    const options = { finalized, timeout, maxLag, token: process.env.STOWAGE_RPC_TOKEN?.trim() || undefined };
    this.#context = context;
    this.#flags = flags;
    this.#lotus = createLotusClient(rpc, options);
    this.#pdp = createPdpClient(rpc, { ...options, verifier });
  }

  /** The ids that the node is asked about, for the report. */
  subject(envelope: ProofEnvelope): Facts {
    const { dataSet, provider, claim: claimId, dealId = envelope.dealId } = this.#flags;
    if (dataSet !== undefined) return { dataSet };
    return provider === undefined ? { dealId } : { provider, claimId };
  }

  async check(deal: Piece, envelope: ProofEnvelope): Promise<ChainAnswer> {
    const { dataSet, provider, dealId = envelope.dealId } = this.#flags;
    if (dataSet !== undefined) return this.#checkDataSet(deal, dataSet);
    if (provider !== undefined) return this.#checkSealed(deal, provider);
    if (dealId === undefined) {
      throw usageError(
        'the proof names no deal: give --deal-id, --data-set, or --provider with --claim or --epoch',
      );
    }
    this.head ??= await this.#lotus.head();
    const { status, onChain } = await checkMarketDeal(deal, dealId, this.#lotus, { head: this.head });
    const facts = { provider: onChain?.provider, endEpoch: onChain?.endEpoch };
    return { status, meaning: MARKET_MEANINGS[status], facts };
  }

  async #checkSealed(deal: Piece, provider: string): Promise<ChainAnswer> {
    const { claim: claimId, client, epoch } = this.#flags;
    this.head ??= await this.#lotus.head();
    const query = { provider, claimId, client, epoch, sector: this.#flags.sector };
    const { status, sector, sealedAt, expiration } = await checkSealedDeal(deal, query, this.#lotus, {
      head: this.head,
    });
    const meanings = query.sector === undefined ? SEALED_MEANINGS : GIVEN_SECTOR_MEANINGS;
    return { status, meaning: meanings[status], facts: { sector, sealedAt, expiration } };
  }

  async #checkDataSet(deal: Piece, dataSet: bigint): Promise<ChainAnswer> {
    this.head ??= await this.#pdp.head();
    const query = { dataSet, pieceId: this.#flags.pieceId };
    const { status, pieceId, proven, onChain } = await checkDataSet(deal, query, this.#pdp, {
      head: this.head,
    });
    if (status === 'active' && !onChain?.isKnownListener) {
      this.#context.warn(
        "the data set's listener is not the Warm Storage service, so the provider may not be required to send regular proofs",
      );
    }
    const { provider, listener, lastProvenEpoch } = onChain ?? {};
    const facts = { pieceId, provider, listener, lastProvenEpoch, proven };
    return { status, meaning: DATA_SET_MEANINGS[status], facts };
  }
}
