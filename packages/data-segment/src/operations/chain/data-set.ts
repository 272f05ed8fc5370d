/** Checks a deal in a data set of Proof of Data Possession (PDP), which a provider proves every day. @module */
import { checkPiece, type Piece } from '../../format/piece.ts';
import { isSamePiece } from '../../format/piece-cid.ts';
import { checkId } from '../../format/proof-formats/envelope.ts';
import { type AtHead, type ChainHead, type ChainOptions, checkFresh, ignoreRpcError } from './head.ts';

/** What the PDP verifier contract records about a live data set. */
export interface DataSetState {
  /** When the set was last proven, or created if it never was. */
  readonly lastProvenEpoch: number;
  /** 0 when no challenge is scheduled. */
  readonly nextChallengeEpoch: number;
  /** How many leaves are open to challenge in this period. */
  readonly challengeRange: bigint;
  readonly scheduledRemovals: readonly bigint[];
  /** The epochs between two proofs on this network. */
  readonly provingPeriod: number;
  /** The provider's Ethereum address, if the node returned it. */
  readonly provider: string | undefined;
  /** The contract that makes the provider prove on schedule, if the node returned it. The verifier does not. */
  readonly listener: string | undefined;
  /** Whether the listener is Filecoin's Warm Storage service. */
  readonly isKnownListener: boolean;
}

/** Where data sets are looked up. `createPdpClient` returns one. */
export interface DataSetLookup {
  head(options?: ChainOptions): Promise<ChainHead>;
  /** `undefined` for a set that was deleted or never created. */
  dataSet(id: bigint, options?: ChainOptions): Promise<DataSetState | undefined>;
  /** The lowest id, from `firstId` on, under which the set holds `piece`. A search that fails must throw. */
  findPiece(id: bigint, piece: Piece, firstId: bigint, options?: ChainOptions): Promise<bigint | undefined>;
  /** `undefined` for a piece that was removed or never added. */
  piece(id: bigint, pieceId: bigint, options?: ChainOptions): Promise<Piece | undefined>;
  isChallengeable(id: bigint, pieceId: bigint, options?: ChainOptions): Promise<boolean>;
}

/** Where to look for a deal under PDP. */
export interface DataSetQuery {
  readonly dataSet: bigint;
  /** The deal's id within the set. It saves a search, which is slow in a large set. */
  readonly pieceId?: bigint | undefined;
}

/** Only `active` means stored. `stale` is a set that has not been proven for two periods. */
export type DataSetStatus = 'active' | 'pending' | 'stale' | 'removing' | 'mismatch' | 'not-found';

/** What `checkDataSet` found. */
export interface DataSetCheck {
  readonly status: DataSetStatus;
  readonly head: ChainHead;
  readonly pieceId?: bigint | undefined;
  /** Whether the current period's proof is in. It turns false again whenever a period begins. */
  readonly proven?: boolean | undefined;
  readonly onChain?: DataSetState | undefined;
}

/**
 * Asks whether a PDP data set holds `deal`, and whether the provider keeps proving that set. Take the
 * deal from your own records, or from `claimedInclusion(proof, piece).deal`.
 * @throws {StowageError} `NODE_BEHIND`, and what the lookup throws, such as `RPC_ERROR` when a call runs out of gas.
 * @example
 * ```js
 * import { parsePiece } from '@x/data-segment';
 * import { checkDataSet, createPdpClient } from '@x/data-segment/pdp';
 *
 * export async function isStored(rpcUrl = '', dealCid = '') {
 *   const { status } = await checkDataSet(parsePiece(dealCid), { dataSet: 12n }, createPdpClient(rpcUrl));
 *   return status === 'active';
 * }
 * ```
 */
export async function checkDataSet(
  deal: Piece,
  query: DataSetQuery,
  chain: DataSetLookup,
  options: ChainOptions = {},
): Promise<DataSetCheck> {
  checkPiece(deal, 'the deal');
  checkId('dataSet', query.dataSet ?? -1n, 256);
  checkId('pieceId', query.pieceId, 256);
  const head = options.head ?? (await chain.head(options));
  const found = await findStatus(deal, query, chain, { ...options, head });
  checkFresh(head, found.status);
  return { ...found, head };
}

async function findStatus(
  deal: Piece,
  query: DataSetQuery,
  chain: DataSetLookup,
  at: AtHead,
): Promise<Omit<DataSetCheck, 'head'>> {
  const { dataSet } = query;
  const onChain = await chain.dataSet(dataSet, at);
  if (onChain === undefined) return { status: 'not-found' };
  if (query.pieceId !== undefined) {
    const held = await chain.piece(dataSet, query.pieceId, at);
    if (held === undefined || !isSamePiece(held, deal))
      return { status: held ? 'mismatch' : 'not-found', onChain };
  }
  let pieceId = query.pieceId ?? (await chain.findPiece(dataSet, deal, 0n, at));
  if (pieceId === undefined) return { status: 'not-found', onChain };

  const { lastProvenEpoch, nextChallengeEpoch, challengeRange, provingPeriod } = onChain;
  const facts = { onChain, proven: nextChallengeEpoch !== 0 && lastProvenEpoch >= nextChallengeEpoch };
  while (onChain.scheduledRemovals.includes(pieceId)) {
    if (query.pieceId !== undefined) return { status: 'removing', pieceId, ...facts };
    // Look for a second copy in the set. If the search fails, the status stays `removing`, which is never a success.
    const copy: bigint | undefined = await chain
      .findPiece(dataSet, deal, pieceId + 1n, at)
      .catch(ignoreRpcError);
    if (copy === undefined) return { status: 'removing', pieceId, ...facts };
    pieceId = copy;
  }
  // The contract panics if it is asked about a piece while the range is empty.
  if (challengeRange === 0n) return { status: 'pending', pieceId, ...facts };
  const isStale = at.head.height - lastProvenEpoch > 2 * provingPeriod;
  // A deletion on version 3.5 cancels the challenge and keeps the old range, so the same question reverts.
  if (nextChallengeEpoch === 0) return { status: isStale ? 'stale' : 'pending', pieceId, ...facts };
  if (!(await chain.isChallengeable(dataSet, pieceId, at))) return { status: 'pending', pieceId, ...facts };
  return { status: isStale ? 'stale' : 'active', pieceId, ...facts };
}
