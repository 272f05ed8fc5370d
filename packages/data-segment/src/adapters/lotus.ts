/** Looks market deals, claims and sectors up on a Lotus or Forest node. It was tested only against a mock. @module */
import { type Field, withDetails } from '@x/primitives';
import { checkId, providerId, readLink, readU64 } from '../format/proof-formats/envelope.ts';
import { type ChainHead, type ChainOptions, isRpcError } from '../operations/chain/head.ts';
import type { DealLookup, MarketDeal } from '../operations/chain/market-deal.ts';
import type {
  Allocation,
  SealingEvent,
  SectorLookup,
  StorageClaim,
} from '../operations/chain/sealed-deal.ts';
import { connect, type LotusOptions, readTipset } from './chain/connection.ts';
import { eventFilter, LOOKBACK_REFUSAL, oldestServed, readSealingEvents } from './chain/events.ts';
import { readSector, type StateReader } from './chain/sectors.ts';

export * from '../operations/chain/sealed-deal.ts';
export type { LotusOptions };

/** Looks up market deals and claims. */
export interface LotusClient extends DealLookup {
  /** A claim alone does not show that a piece is still stored; `checkSealedDeal` also checks its sector. */
  claim(provider: string, claimId: bigint, options?: ChainOptions): Promise<StorageClaim | undefined>;
}

/** Lotus sends "deal N not found" with code 1, and Forest with the code for an internal error. */
const NOT_FOUND_CODES: readonly unknown[] = [1, -32603];

/**
 * A client for `verifyOnChain` and `checkSealedDeal`. It sends nothing until it is asked.
 * @param url the whole endpoint, which on a node ends in `/rpc/v1`.
 */
export function createLotusClient(url: string | URL, options: LotusOptions = {}): LotusClient & SectorLookup {
  const call = connect(url, options);
  const head = (callOptions: ChainOptions = {}): Promise<ChainHead> => readTipset(call, options, callOptions);

  /** Every question names its tipset, so that the height and the state agree. */
  async function stateAt(callOptions: ChainOptions = {}): Promise<{ read: StateReader; height: number }> {
    const { height, key = [] } = callOptions.head ?? (await head(callOptions));
    const links = key.map((cid) => ({ '/': cid }));
    const { signal } = callOptions;
    return { height, read: (method, params) => call(`Filecoin.${method}`, [...params, links], { signal }) };
  }

  return {
    head,
    async marketDeal(dealId, callOptions) {
      checkId('dealId', dealId, 64);
      const { read, height } = await stateAt(callOptions);
      try {
        return readMarketDeal(await read('StateMarketStorageDeal', [dealId]), height);
      } catch (error) {
        const isAbsent = isRpcError(error, new RegExp(`deal ${dealId} not found`));
        if (isAbsent && NOT_FOUND_CODES.includes(error.details.rpcCode)) return undefined;
        throw error;
      }
    },
    async claim(provider, claimId, callOptions) {
      checkId('claimId', claimId, 64);
      const { read, height } = await stateAt(callOptions);
      const claim = await read('StateGetClaim', [addressOf(provider), claimId]);
      return claim.optional && readClaim(claim, height);
    },
    async allocation(client, allocationId, callOptions) {
      checkId('allocationId', allocationId, 64);
      const { read } = await stateAt(callOptions);
      const allocation = await read('StateGetAllocation', [client, allocationId]);
      return allocation.optional && readAllocation(allocation);
    },
    async sealingEvents(provider, piece, from, to, callOptions = {}) {
      const id = providerId(provider);
      async function searchFrom(start: number): Promise<SealingEvent[]> {
        const filter = eventFilter(id, piece, start, to);
        const events = await call('Filecoin.GetActorEventsRaw', [filter], { signal: callOptions.signal });
        return (events.optional?.list() ?? []).flatMap((event) => readSealingEvents(event, id, piece));
      }
      try {
        return await searchFrom(from);
      } catch (error) {
        if (!isRpcError(error, LOOKBACK_REFUSAL)) throw error;
        const oldest = oldestServed(error, callOptions.head ?? (await head(callOptions)));
        const found = oldest > from && oldest <= to ? await searchFrom(oldest) : [];
        if (found.length > 0) return found;
        // The event may lie in the part that was refused, so this must not become "not-found".
        const hint = 'ask a node that keeps older events, or give the --sector that an earlier check found';
        throw withDetails(error, { hint });
      }
    },
    sector: async (provider, sector, callOptions) =>
      readSector((await stateAt(callOptions)).read, addressOf(provider), sector),
  };
}

function addressOf(provider: string): string {
  return /^\d+$/.test(provider) ? `f0${provider}` : provider;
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

function readAllocation(allocation: Field): Allocation {
  return {
    piece: readLink(allocation.get('Data'), allocation.get('Size').integer()),
    provider: readU64(allocation.get('Provider')),
    expiration: allocation.get('Expiration').integer(),
  };
}
