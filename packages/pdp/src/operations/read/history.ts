/** Each version of a folder is a publication of its own, whose data sets name the one that it builds on. @module */
import { type Piece, parsePiece, pieceCid } from '@x/data-segment';
import { checkLimit, isStowageError, StowageError } from '@x/primitives';
import type { Block } from '../../adapters/chain.ts';
import * as abi from '../../format/abi.ts';
import { formatIdentifier, type Identifier } from '../../format/identifier.ts';
import {
  BASE_KEY,
  type DataSet,
  findCheckedDataSets,
  isStored,
  listRecords,
  MAX_DEALS,
  NAME_KEY,
  readContents,
} from './data-sets.ts';

export interface Published<T extends DataSet> {
  readonly identifier: Identifier;
  /** Empty if it was never published, or has been deleted. */
  readonly sets: readonly T[];
}

/** The publication, then its base, and so on. It ends early at one that has no data set. */
export async function findHistory<T extends DataSet>(
  block: Block,
  newest: Identifier,
  findSets: (block: Block, identifier: Identifier) => Promise<T[]>,
): Promise<[Published<T>, ...Published<T>[]]> {
  const history: Published<T>[] = [];
  const seen = new Set<string>();
  for (let deal: Piece | undefined = newest.deal; deal !== undefined; ) {
    const identifier: Identifier = { ...newest, deal };
    if (seen.has(formatIdentifier(identifier))) break;
    seen.add(formatIdentifier(identifier));
    checkLimit('the number of versions', seen.size, MAX_DEALS);
    const sets = await findSets(block, identifier);
    history.push({ identifier, sets });
    deal = sets[0] && (await readPieceKey(block, sets[0].id, BASE_KEY));
  }
  return history as [Published<T>, ...Published<T>[]];
}

/**
 * The PieceCIDs of the deals, of a publication and its bases, that have a copy which is paid for and proven.
 * @throws {StowageError} `PIECE_NOT_FOUND` if the publication itself has none.
 */
export async function findStoredDeals(block: Block, base: Identifier): Promise<Set<string>> {
  const history = await findHistory(block, base, findCheckedDataSets);
  if (!history[0].sets.some(isStored)) {
    const message = `the base is not stored: the chain has no whole, proven copy of ${formatIdentifier(base)}`;
    throw new StowageError('PIECE_NOT_FOUND', message, {
      details: { hint: 'publish the base first, with the same key' },
    });
  }
  const stored = new Set<string>();
  for (const { sets } of history) {
    const { deals } = await readContents(block, sets.filter(isStored));
    for (const deal of deals) stored.add(pieceCid(deal).toString());
  }
  return stored;
}

/** The publications that are still paid for and have this one as their base. */
export async function findLaterVersions(block: Block, identifier: Identifier): Promise<string[]> {
  const cid = pieceCid(identifier.deal).toString();
  const later = new Set<string>();
  for (const { id, endEpoch } of await listRecords(block, identifier)) {
    if (endEpoch !== 0n || (await block.read(abi.getDataSetMetadata, id, BASE_KEY)).value !== cid) continue;
    const deal = await readPieceKey(block, id, NAME_KEY);
    if (deal !== undefined) later.add(formatIdentifier({ ...identifier, deal }));
  }
  return [...later];
}

async function readPieceKey(block: Block, dataSet: bigint, key: string): Promise<Piece | undefined> {
  const { value } = await block.read(abi.getDataSetMetadata, dataSet, key);
  try {
    return value === '' ? undefined : parsePiece(value);
  } catch (error) {
    if (!isStowageError(error)) throw error;
    throw new StowageError('BAD_REPLY', `the "${key}" of data set ${dataSet} is not a PieceCID`, {
      cause: error,
    });
  }
}
