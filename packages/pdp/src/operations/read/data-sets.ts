/** Finds a publication's data sets on chain. Each copy is a data set of its own, with the deals in their order. @module */
import { isSamePiece, type Piece, parsePiece } from '@x/data-segment';
import { checkDataSet, type DataSetLookup, type DataSetStatus } from '@x/data-segment/pdp';
import { checkLimit, decodeUtf8, StowageError } from '@x/primitives';
import { type Block, isRevert } from '../../adapters/chain.ts';
import type { Provider } from '../../adapters/curio.ts';
import * as abi from '../../format/abi.ts';
import { leafCountOf } from '../../format/costs.ts';
import { type Identifier, prefixOf } from '../../format/identifier.ts';

/**
 * `active` and `pending` mean stored, and a `pending` copy is not yet open to challenges. A `stale` one has had
 * no proof for two periods. A `damaged` one has had a deal taken out by another program.
 */
export type CopyStatus = 'active' | 'pending' | 'incomplete' | 'stale' | 'damaged' | 'terminated';

/** A data set, as far as a reader needs it. */
export interface DataSet extends abi.DataSetRecord {
  readonly provider: Provider;
  /** By their id in the set, which is their position in the publication. */
  readonly pieces: ReadonlyMap<number, Piece>;
  /** The position of the identifier's deal, if the set has it. */
  readonly lastPosition: number | undefined;
}

export interface CheckedDataSet extends DataSet {
  readonly status: CopyStatus;
  readonly pieceStatuses: ReadonlyMap<number, DataSetStatus>;
  /** The epoch of the last proof, or of the set's creation if there has been none. */
  readonly lastProvenEpoch: number;
}

export const ROOT_KEY = 'ipfsRootCID';
export const NAME_KEY = 'stowage';
export const BASE_KEY = 'stowageBase';
export const COPIES_KEY = 'copies';
export const MAX_DEALS: number = 2 ** 16;
export const MAX_COPIES = 100;
/** Small enough for the gas that a node gives one call. */
const PAGE_SIZE = 100n;
const MAX_DATA_SETS = 1_000_000;

/** Each version of a folder is looked for in the same list. */
const listedAt = new WeakMap<Block, { payer: string; records: readonly abi.DataSetRecord[] }>();

/** Those that are not terminated come first. */
export async function findDataSets(block: Block, identifier: Identifier): Promise<DataSet[]> {
  const prefix = prefixOf(identifier);
  const sets: DataSet[] = [];
  for (const record of await listRecords(block, identifier)) {
    if (record.clientDataSetId >> 64n !== prefix) continue;
    const pieces = await readPieces(block, record.id);
    const lastPosition = [...pieces].find(([, piece]) => isSamePiece(piece, identifier.deal))?.[0];
    const provider = await readProvider(block, Number(record.providerId));
    sets.push({ ...record, provider, pieces, lastPosition });
  }
  return [...sets.filter((set) => set.endEpoch === 0n), ...sets.filter((set) => set.endEpoch !== 0n)];
}

/** All of the payer's data sets. */
export async function listRecords(
  block: Block,
  { payer }: Identifier,
): Promise<readonly abi.DataSetRecord[]> {
  const known = listedAt.get(block);
  if (known?.payer === payer) return known.records;
  const records: abi.DataSetRecord[] = [];
  for (let offset = 0n; records.length === Number(offset); offset += PAGE_SIZE) {
    checkLimit("the number of the payer's data sets", offset, MAX_DATA_SETS);
    records.push(...(await block.read(abi.getClientDataSets, payer, offset, PAGE_SIZE)));
  }
  listedAt.set(block, { payer, records });
  return records;
}

export async function findCheckedDataSets(block: Block, identifier: Identifier): Promise<CheckedDataSet[]> {
  const sets = await findDataSets(block, identifier);
  if (sets.length === 0) return [];
  const { provingPeriod } = await block.read(abi.getPDPConfig);
  const checked: CheckedDataSet[] = [];
  for (const set of sets) checked.push(await checkProofs(block, set, Number(provingPeriod)));
  return checked;
}

export function isStored({ status }: Pick<CheckedDataSet, 'status'>): boolean {
  return status === 'active' || status === 'pending';
}

/** The most copies that were asked for when one of the sets that are still paid for was created. */
export async function readWantedCopies(block: Block, sets: readonly DataSet[]): Promise<number | undefined> {
  let most = 0;
  for (const { id, endEpoch } of sets) {
    if (endEpoch !== 0n) continue;
    const { value } = await block.read(abi.getDataSetMetadata, id, COPIES_KEY);
    if (/^\d{1,3}$/.test(value)) most = Math.max(most, Number(value));
  }
  return most === 0 ? undefined : most;
}

/** The publication's deals, and its IPFS root if it is a folder. Without a complete copy, only the first deals are known. */
export async function readContents(
  block: Block,
  sets: readonly DataSet[],
): Promise<{ deals: Piece[]; isComplete: boolean; root: string | undefined }> {
  const complete = sets.find(({ lastPosition }) => lastPosition !== undefined);
  const count = (complete?.lastPosition ?? MAX_DEALS) + 1;
  const deals: Piece[] = [];
  while (deals.length < count) {
    const holder = [complete, ...sets].find((set) => set?.pieces.has(deals.length));
    if (holder === undefined) break;
    deals.push(holder.pieces.get(deals.length) as Piece);
  }
  if (complete === undefined) return { deals, isComplete: false, root: undefined };
  const { value } = await block.read(abi.getPieceMetadata, complete.id, BigInt(count - 1), ROOT_KEY);
  return { deals, isComplete: deals.length === count, root: isRootCid(value) ? value : undefined };
}

/** The contract takes 96 bytes, and the text goes into URLs. */
export function isRootCid(text: string): boolean {
  return /^[a-zA-Z0-9]{40,96}$/.test(text);
}

export function notPublished({ payer }: Identifier): StowageError {
  const message = `the chain has no data set for this identifier: ${payer} never published it, or it has been deleted`;
  return new StowageError('PIECE_NOT_FOUND', message);
}

export async function readProvider(block: Block, id: number): Promise<Provider> {
  const record = await block.read(abi.getProviderWithProduct, BigInt(id), 0n).catch((error) => {
    if (!isRevert(error)) throw error;
    throw new StowageError('INVALID_ARGUMENT', `the registry has no provider ${id}`, { cause: error });
  });
  const { info, product, values } = record;
  const url = decodeUtf8(values[product.keys.indexOf('serviceURL')] ?? new Uint8Array()) ?? '';
  const isUsable =
    info.isActive && product.isActive && /^https?:\/\/[^\s?#@]+$/.test(url) && URL.canParse(url);
  return {
    id,
    name: info.name,
    url: isUsable ? new URL(url).href.replace(/\/+$/, '') : undefined,
    payee: info.payee,
  };
}

async function readPieces(block: Block, id: bigint): Promise<Map<number, Piece>> {
  const pieces = new Map<number, Piece>();
  if (!(await block.read(abi.dataSetLive, id))) return pieces;
  for (let cursor = 0n; ; ) {
    const { cids, ids, hasMore } = await block.read(abi.getActivePiecesByCursor, id, cursor, PAGE_SIZE);
    for (const [index, pieceId] of ids.entries()) {
      if (pieceId < cursor || pieceId >= MAX_DEALS || cids[index] === undefined) {
        throw new StowageError('BAD_REPLY', `the node lists the pieces of data set ${id} out of order`);
      }
      pieces.set(Number(pieceId), parsePiece(cids[index].data));
      cursor = pieceId + 1n;
    }
    if (!hasMore || ids.length === 0) return pieces;
  }
}

async function checkProofs(block: Block, set: DataSet, provingPeriod: number): Promise<CheckedDataSet> {
  const { id, pieces } = set;
  const pieceStatuses = new Map<number, DataSetStatus>();
  if (pieces.size === 0) {
    return {
      ...set,
      status: set.endEpoch === 0n ? 'damaged' : 'terminated',
      pieceStatuses,
      lastProvenEpoch: 0,
    };
  }
  const lastProvenEpoch = Number(await block.read(abi.getDataSetLastProvenEpoch, id));
  const nextChallengeEpoch = Number(await block.read(abi.getNextChallengeEpoch, id));
  const challengeRange = await block.read(abi.getChallengeRange, id);
  const scheduledRemovals = await block.read(abi.getScheduledRemovals, id);
  const everAdded = Number(await block.read(abi.getNextPieceId, id));
  const proofs = { lastProvenEpoch, nextChallengeEpoch, challengeRange, scheduledRemovals, provingPeriod };

  let leaves = 0n;
  const lookup: DataSetLookup = {
    head: async () => ({ height: block.height, time: block.time, behind: false }),
    dataSet: async () => ({ ...proofs, provider: undefined, listener: undefined, isKnownListener: true }),
    findPiece: async () => undefined,
    piece: async (_, pieceId) => pieces.get(Number(pieceId)),
    // The contract's own `pieceChallengable` would cost a request for each deal.
    isChallengeable: async () => leaves <= challengeRange,
  };
  for (const [position, piece] of pieces) {
    leaves += leafCountOf(piece);
    const { status } = await checkDataSet(piece, { dataSet: id, pieceId: BigInt(position) }, lookup);
    // A provider that never starts to prove must not stay `pending` for ever.
    const isOverdue = status === 'pending' && block.height - lastProvenEpoch > 2 * provingPeriod;
    pieceStatuses.set(position, isOverdue ? 'stale' : status);
  }
  return {
    ...set,
    status: statusOf(set, [...pieceStatuses.values()], everAdded),
    pieceStatuses,
    lastProvenEpoch,
  };
}

function statusOf(set: DataSet, statuses: readonly DataSetStatus[], everAdded: number): CopyStatus {
  if (set.endEpoch !== 0n) return 'terminated';
  if (statuses.length < everAdded || statuses.includes('removing')) return 'damaged';
  if (statuses.includes('stale')) return 'stale';
  if (set.lastPosition === undefined) return 'incomplete';
  return statuses.includes('pending') ? 'pending' : 'active';
}
