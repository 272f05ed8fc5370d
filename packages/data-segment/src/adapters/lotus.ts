/** Looks deals up on a Lotus node or gateway. Written from Lotus's source; it has met only a mock. @module */
import { type AbortOptions, type Field, isStowageError } from '@x/primitives';
import { createRpcCaller, type HttpOptions } from '@x/primitives/http';
import type { Piece } from '../format/piece.ts';
import { checkId, readLink } from '../format/proof-formats/envelope.ts';
import type { DealLookup, MarketDeal } from '../operations/check-deal.ts';

export interface LotusOptions extends HttpOptions {
  /** A bearer token. Reads on a node need none. */
  readonly token?: string | undefined;
  /** Reads at the last final tipset instead of the head. Needs Lotus 1.34. */
  readonly finalized?: boolean | undefined;
}

/** A verified piece's claim: what directly onboarded pieces have in place of a market deal. */
export interface StorageClaim {
  readonly piece: Piece;
  readonly sector: number;
  readonly termStart: number;
  readonly termMin: number;
  readonly termMax: number;
  readonly height: number;
}

export interface LotusClient extends DealLookup {
  /** Pass its `piece` to `verifyInclusion` as the trusted deal. `provider` is an address such as `f017840`. */
  claim(provider: string, claimId: bigint, options?: AbortOptions): Promise<StorageClaim | undefined>;
}

/** @param url the whole endpoint, which on a node ends in `/rpc/v1`. */
export function createLotusClient(url: string | URL, options: LotusOptions = {}): LotusClient {
  const login = options.token === undefined ? {} : { authorization: `Bearer ${options.token}` };
  const call = createRpcCaller(url, { ...options, headers: { ...options.headers, ...login } });

  /** Asks at a named tipset, so that the height and the state agree. */
  async function readState(
    method: string,
    params: unknown[],
    { signal }: AbortOptions,
  ): Promise<[Field, number]> {
    const tipset = await call(
      options.finalized ? 'Filecoin.ChainGetFinalizedTipSet' : 'Filecoin.ChainHead',
      [],
      { signal },
    );
    const key = tipset
      .get('Cids')
      .list()
      .map((link) => ({ '/': link.get('/').string() }));
    const height = tipset.get('Height').integer();
    return [await call(method, [...params, key], { signal }), height];
  }

  return {
    async marketDeal(dealId, callOptions = {}) {
      checkId('dealId', dealId, 64);
      try {
        return readMarketDeal(...(await readState('Filecoin.StateMarketStorageDeal', [dealId], callOptions)));
      } catch (error) {
        if (isNotFound(error, dealId)) return undefined;
        throw error;
      }
    },
    async claim(provider, claimId, callOptions = {}) {
      checkId('claimId', claimId, 64);
      const [claim, height] = await readState('Filecoin.StateGetClaim', [provider, claimId], callOptions);
      return claim.optional && readClaim(claim, height);
    },
  };
}

function isNotFound(error: unknown, dealId: bigint): boolean {
  if (!isStowageError(error, 'RPC_ERROR')) return false;
  return error.details.rpcCode === 1 && String(error.details.rpcMessage).includes(`deal ${dealId} not found`);
}

function readMarketDeal(deal: Field, height: number): MarketDeal {
  const [proposal, state] = [deal.get('Proposal'), deal.get('State')];
  const epochIfSet = (field: Field): number | undefined => (field.value === -1 ? undefined : field.integer());
  return {
    piece: readLink(proposal.get('PieceCID'), proposal.get('PieceSize').integer()),
    client: proposal.get('Client').string(),
    provider: proposal.get('Provider').string(),
    startEpoch: proposal.get('StartEpoch').integer(),
    endEpoch: proposal.get('EndEpoch').integer(),
    sectorStartEpoch: epochIfSet(state.get('SectorStartEpoch')),
    slashEpoch: epochIfSet(state.get('SlashEpoch')),
    height,
  };
}

function readClaim(claim: Field, height: number): StorageClaim {
  return {
    piece: readLink(claim.get('Data'), claim.get('Size').integer()),
    sector: claim.get('Sector').integer(),
    termStart: claim.get('TermStart').integer(),
    termMin: claim.get('TermMin').integer(),
    termMax: claim.get('TermMax').integer(),
    height,
  };
}
