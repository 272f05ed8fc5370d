/** The chain's part of `deal verify`: which question the flags ask, and how its answer is shown. @module */
import { type ChainHead, checkMarketDeal, type Piece, type ProofEnvelope } from '@x/data-segment';
import type { LotusOptions } from '@x/data-segment/lotus';
import type { Context } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';

export interface ChainFlags {
  readonly rpc?: string;
  readonly dealId?: bigint;
  readonly dataSet?: bigint;
  readonly pieceId?: bigint;
  readonly verifier?: string;
  readonly provider?: string;
  readonly claim?: bigint;
  readonly client?: string;
  readonly epoch?: number;
  readonly finalized?: boolean;
  /** In milliseconds, like `timeout`. */
  readonly maxLag?: number;
  readonly timeout?: number;
}

/** Further fields of the report, by their names in JSON. */
export type Facts = Readonly<Record<string, string | number | bigint | boolean | undefined>>;

export interface ChainAnswer {
  readonly status: string;
  readonly meaning: string;
  readonly facts: Facts;
}

export interface Chain {
  /** Known after the first check. Every proof is checked at this same head. */
  readonly head: ChainHead | undefined;
  /** The ids that the node is asked about, for the report. */
  subject(envelope: ProofEnvelope): Facts;
  check(deal: Piece, envelope: ProofEnvelope): Promise<ChainAnswer>;
}

interface Question extends Pick<Chain, 'subject'> {
  readHead(): Promise<ChainHead>;
  ask(deal: Piece, head: ChainHead, envelope: ProofEnvelope): Promise<ChainAnswer>;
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

const DATA_SET_MEANINGS = {
  active: 'the piece is in a data set that the provider is proving',
  pending: 'the deal was added, but is not challenged until the next proving period',
  stale: 'the data set has not been proven for two proving periods',
  removing: 'the deal is scheduled for removal',
  mismatch: 'that piece id is for different data than the proof',
  'not-found': 'this network has no such data set, or the set does not hold the deal',
};

/** Prepares the check that the flags ask for, without sending anything. Returns `undefined` without `--rpc`. */
export async function connect(context: Context, flags: ChainFlags): Promise<Chain | undefined> {
  checkFlags(flags);
  const { rpc, finalized, timeout, maxLag } = flags;
  if (rpc === undefined) return undefined;
  const options = { finalized, timeout, maxLag, token: process.env.STOWAGE_RPC_TOKEN?.trim() || undefined };
  const question = await questionOf(context, rpc, options, flags);
  let head: ChainHead | undefined;
  return {
    get head() {
      return head;
    },
    subject: question.subject,
    async check(deal, envelope) {
      if (Object.values(question.subject(envelope)).every((value) => value === undefined)) {
        throw usageError(
          'the proof names no deal: give --deal-id, --data-set, or --provider with --claim or --epoch',
        );
      }
      head ??= await question.readHead();
      return question.ask(deal, head, envelope);
    },
  };
}

function checkFlags({
  rpc,
  dealId,
  dataSet,
  pieceId,
  verifier,
  provider,
  claim,
  client,
  epoch,
}: ChainFlags): void {
  const rules: [isUsed: unknown, needs: unknown, message: string][] = [
    [dataSet ?? provider, rpc, '--data-set and --provider need --rpc'],
    [pieceId ?? verifier, dataSet, '--piece-id and --verifier need --data-set'],
    [claim ?? epoch, provider, '--claim and --epoch need --provider'],
    [provider, claim ?? epoch, '--provider needs --claim or --epoch'],
    [client, claim, '--client needs --claim'],
  ];
  const broken = rules.find(([isUsed, needs]) => isUsed !== undefined && needs === undefined);
  if (broken !== undefined) throw usageError(broken[2]);
  if ([dealId, dataSet, provider].filter((flag) => flag !== undefined).length > 1) {
    throw usageError('give only one of --deal-id, --data-set and --provider');
  }
}

async function questionOf(
  context: Context,
  rpc: string,
  options: LotusOptions,
  flags: ChainFlags,
): Promise<Question> {
  const { dataSet, provider, claim: claimId, client, epoch } = flags;
  if (dataSet !== undefined) return dataSetQuestion(context, rpc, options, { ...flags, dataSet });
  const { checkSealedDeal, createLotusClient } = await import('@x/data-segment/lotus');
  const lotus = createLotusClient(rpc, options);
  if (provider !== undefined) {
    return {
      readHead: () => lotus.head(),
      subject: () => ({ provider, claimId }),
      async ask(deal, head) {
        const query = { provider, claimId, client, epoch };
        const { status, sector, sealedAt, expiration } = await checkSealedDeal(deal, query, lotus, { head });
        return { status, meaning: SEALED_MEANINGS[status], facts: { sector, sealedAt, expiration } };
      },
    };
  }
  return {
    readHead: () => lotus.head(),
    subject: ({ dealId }) => ({ dealId: flags.dealId ?? dealId }),
    async ask(deal, head, { dealId }) {
      const { status, onChain } = await checkMarketDeal(deal, (flags.dealId ?? dealId) as bigint, lotus, {
        head,
      });
      return {
        status,
        meaning: MARKET_MEANINGS[status],
        facts: { provider: onChain?.provider, endEpoch: onChain?.endEpoch },
      };
    },
  };
}

async function dataSetQuestion(
  context: Context,
  rpc: string,
  options: LotusOptions,
  query: ChainFlags & { readonly dataSet: bigint },
): Promise<Question> {
  const { checkDataSet, createPdpClient } = await import('@x/data-segment/pdp');
  const pdp = createPdpClient(rpc, { ...options, verifier: query.verifier });
  return {
    readHead: () => pdp.head(),
    subject: () => ({ dataSet: query.dataSet }),
    async ask(deal, head) {
      const { status, pieceId, proven, onChain } = await checkDataSet(deal, query, pdp, { head });
      if (status === 'active' && !onChain?.isKnownListener) {
        context.warn(
          "the data set's listener is not the Warm Storage service, so the provider may not be required to send regular proofs",
        );
      }
      const { provider, listener, lastProvenEpoch } = onChain ?? {};
      return {
        status,
        meaning: DATA_SET_MEANINGS[status],
        facts: { pieceId, provider, listener, lastProvenEpoch, proven },
      };
    },
  };
}
