/**
 * Looks PDP data sets up through a node's Ethereum API. It was tested against a mock that replays the
 * answers of the real contract, versions 3.4.0 and 3.5.0, and never against a node.
 * @module
 */
import { checkInteger, describeValue, equalBytes, Field, StowageError } from '@x/primitives';
import type { Piece } from '../format/piece.ts';
import { isSamePiece, pieceCid } from '../format/piece-cid.ts';
import { readPiece } from '../format/proof-formats/envelope.ts';
import type { DataSetLookup } from '../operations/chain/data-set.ts';
import { type ChainHead, type ChainOptions, ignoreRpcError } from '../operations/chain/head.ts';
import { connect, headAt, type LotusOptions, readTipset } from './chain/connection.ts';
import { type VerifierReader, verifierReader } from './chain/pdp-verifier.ts';

export * from '../operations/chain/data-set.ts';

/** Options of `createPdpClient`. On mainnet and the Calibration network none is needed. */
export interface PdpOptions extends LotusOptions {
  /** The address of the PDPVerifier contract. */
  readonly verifier?: string | undefined;
  /** The epochs between two proofs. Default: 240 on Calibration, and 2,880 elsewhere. */
  readonly provingPeriod?: number | undefined;
}

type Cid = { data: Uint8Array };

interface Deployment {
  readonly verifier: string;
  /** The Warm Storage service. */
  readonly listener?: string;
  readonly provingPeriod: number;
}

const DEPLOYMENTS: Readonly<Record<number, Deployment>> = {
  314: {
    verifier: '0xBADd0B92C1c71d02E7d520f64c0876538fa2557F',
    listener: '0x8408502033c418e1bbc97ce9ac48e5528f371a9f',
    provingPeriod: 2880,
  },
  314159: {
    verifier: '0x85e366Cf9DD2c0aE37E963d9556F5f4718d6417C',
    listener: '0x02925630df557f957f70e112ba06e50965417ca0',
    provingPeriod: 240,
  },
};
/** Small enough for the gas that a node gives one call. */
const PAGE_SIZE = 100n;
const MAX_PAGES = 10_000;

/**
 * A client for `checkDataSet`. It sends nothing until it is asked.
 * @param url the same endpoint as for `createLotusClient`.
 */
export function createPdpClient(url: string | URL, options: PdpOptions = {}): DataSetLookup {
  const call = connect(url, options);
  checkInteger('provingPeriod', options.provingPeriod ?? 1, 1);
  if (options.verifier !== undefined && !/^0x[0-9a-f]{40}$/i.test(options.verifier)) {
    throw new StowageError(
      'INVALID_ARGUMENT',
      `the verifier must be 0x and 40 hex digits, got ${describeValue(options.verifier)}`,
    );
  }
  let chainId: number | undefined;

  async function head(callOptions: ChainOptions = {}): Promise<ChainHead> {
    if (options.finalized) return readTipset(call, options, callOptions);
    const { signal } = callOptions;
    const height = readQuantity(await call('eth_blockNumber', [], { signal }));
    const block = await call('eth_getBlockByNumber', [`0x${height.toString(16)}`, false], { signal }).catch(
      ignoreRpcError,
    );
    if (block?.optional) return headAt(height, readQuantity(block.get('timestamp')), options);
    // The Ethereum API is at most an epoch or two behind the node's own head.
    const tipset = await readTipset(call, options, callOptions).catch(ignoreRpcError);
    return { height, time: tipset?.time, behind: tipset?.behind ?? false };
  }

  async function verifierAt(callOptions: ChainOptions = {}): Promise<Deployment & { read: VerifierReader }> {
    chainId ??= readQuantity(await call('eth_chainId', [], { signal: callOptions.signal }));
    const known = DEPLOYMENTS[chainId];
    const verifier = options.verifier ?? known?.verifier;
    if (verifier === undefined) {
      const message = `chain ${chainId} is neither Filecoin's mainnet nor Calibration, so the PDP verifier's address must be given`;
      throw new StowageError('INVALID_ARGUMENT', message);
    }
    const { height } = callOptions.head ?? (await head(callOptions));
    const provingPeriod = options.provingPeriod ?? known?.provingPeriod ?? 2880;
    return { ...known, verifier, provingPeriod, read: verifierReader(call, verifier, height, callOptions) };
  }

  return {
    head,
    async dataSet(id, callOptions) {
      const { read, listener: knownListener, provingPeriod } = await verifierAt(callOptions);
      if (!(await read<boolean>('dataSetLive(uint256) returns (bool)', id))) return undefined;
      const [lastProven, nextChallenge, challengeRange, scheduledRemovals, providers, listener] =
        await Promise.all([
          read('getDataSetLastProvenEpoch(uint256) returns (uint256)', id),
          read('getNextChallengeEpoch(uint256) returns (uint256)', id),
          read('getChallengeRange(uint256) returns (uint256)', id),
          read<bigint[]>('getScheduledRemovals(uint256) returns (uint256[])', id),
          // These two are only shown, so the status does not depend on them.
          read<string[]>('getDataSetStorageProvider(uint256) returns (address, address)', id).catch(
            ignoreRpcError,
          ),
          read<string>('getDataSetListener(uint256) returns (address)', id).catch(ignoreRpcError),
        ]);
      // The contract marks a set that is being deleted with the largest epoch.
      if (nextChallenge === 2n ** 256n - 1n) return undefined;
      return {
        lastProvenEpoch: toEpoch(lastProven),
        nextChallengeEpoch: toEpoch(nextChallenge),
        challengeRange,
        scheduledRemovals,
        provingPeriod,
        provider: providers?.[0],
        listener,
        isKnownListener: listener !== undefined && listener.toLowerCase() === knownListener,
      };
    },
    async findPiece(id, piece, firstId, callOptions) {
      const { read } = await verifierAt(callOptions);
      const search = 'findPieceIdsByCid(uint256, (bytes), uint256, uint256) returns (uint256[])';
      // In a large set this search runs out of gas, which says nothing about the piece.
      const ids = await read<bigint[]>(search, id, [pieceCid(piece).bytes], firstId, 1n).catch(
        ignoreRpcError,
      );
      if (ids === undefined) return findByPaging(read, id, piece, firstId);
      return ids[0] === undefined || ids[0] >= firstId
        ? ids[0]
        : badReply(`piece ${ids[0]} when asked from ${firstId} on`);
    },
    async piece(id, pieceId, callOptions) {
      const { read } = await verifierAt(callOptions);
      const { data } = await read<Cid>('getPieceCid(uint256, uint256) returns ((bytes data))', id, pieceId);
      return data.length === 0 ? undefined : readCid(data);
    },
    async isChallengeable(id, pieceId, callOptions) {
      const { read } = await verifierAt(callOptions);
      return read<boolean>('pieceChallengable(uint256, uint256) returns (bool)', id, pieceId);
    },
  };
}

async function findByPaging(
  read: VerifierReader,
  id: bigint,
  wanted: Piece,
  firstId: bigint,
): Promise<bigint | undefined> {
  const list = 'getActivePiecesByCursor(uint256, uint256, uint256) returns ((bytes data)[], uint256[], bool)';
  for (let page = 0, cursor = firstId; page < MAX_PAGES; page++) {
    const [cids, ids, more] = await read<[Cid[], bigint[], boolean]>(list, id, cursor, PAGE_SIZE);
    if (cids.length !== ids.length || ids.some((pieceId) => pieceId < cursor) || (more && ids.length === 0)) {
      badReply('a page of pieces that does not follow the one before');
    }
    const at = cids.findIndex(
      ({ data }) => equalBytes(data.subarray(-32), wanted.root) && isSamePiece(readCid(data), wanted),
    );
    if (at >= 0 || !more) return ids[at];
    cursor = (ids.at(-1) as bigint) + 1n;
  }
  const message = `data set ${id} has over ${BigInt(MAX_PAGES) * PAGE_SIZE} pieces to search; give the piece's id`;
  throw new StowageError('REPLY_TOO_LARGE', message);
}

function readCid(bytes: Uint8Array): Piece {
  return readPiece(new Field(bytes, 'BAD_REPLY', "the data set's CID"), bytes);
}

function readQuantity(field: Field): number {
  return /^0x[0-9a-f]{1,13}$/i.test(field.string()) ? Number(field.value) : field.expected('a number in hex');
}

function toEpoch(value: bigint): number {
  return value <= Number.MAX_SAFE_INTEGER ? Number(value) : badReply(`the epoch ${value}`);
}

function badReply(what: string): never {
  throw new StowageError('BAD_REPLY', `the PDP verifier returned ${what}`);
}
