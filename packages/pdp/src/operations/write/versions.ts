/** Publishes a version of a folder on top of earlier ones, which must be stored for as long as it is. @module */
import { openFolder, type StoredFolder } from '@x/car-deal';
import { type Base, openBase } from '@x/car-deal/base';
import { type HashOptions, type Piece, parsePiece, pieceCid } from '@x/data-segment';
import { isStowageError, type RandomAccess, StowageError } from '@x/primitives';
import type { DealInput } from '../../adapters/curio.ts';
import { formatIdentifier, type Identifier, parseIdentifier } from '../../format/identifier.ts';
import type { Session } from '../payment/session.ts';
import { findCheckedDataSets, findDataSets, isStored, readContents } from '../read/data-sets.ts';
import { findHistory, findStoredDeals } from '../read/history.ts';
import { findCopies } from '../read/stored-deals.ts';

/** The deals to store, and the last deal of the publication that has the rest. */
export interface NewDeals {
  readonly deals: readonly DealInput[];
  readonly base: Piece | undefined;
}

/** Opens a base from its providers, or checks that they have one that is open already. */
export async function openPublishedBase(
  session: Session,
  given: string | Base,
  options: HashOptions,
): Promise<Base> {
  const identifier = identifierOf(session, lastDealOf(session, given));
  const stored = await findStoredDeals(await session.chain.latest(), identifier);
  if (typeof given !== 'string') {
    const missing = new Set(given.missingDeals.map(({ cid }) => cid));
    checkStored(given.deals.map(cidOf), (cid) => stored.has(cid) || missing.has(cid));
    return given;
  }
  const copies = await findCopies(given, session.options);
  // A copy that is no longer paid for is served for a while yet, but nothing may build on it.
  const sources = copies.sources.filter((_, position) => stored.has(cidOf(copies.pieces[position] as Piece)));
  const { signal, backend } = options;
  return copies.tryEach(() => openBase(sources, { expected: identifier.deal, signal, backend }));
}

/** The newest publication of a base, with its providers as the source of its bytes. Publishing it adds no version. */
export async function republished(session: Session, base: Base): Promise<NewDeals> {
  const identifier = identifierOf(session, lastDealOf(session, base));
  const block = await session.chain.latest();
  const [own, earlier] = await findHistory(block, identifier, findDataSets);
  const { deals } = await readContents(block, own.sets);
  const sources = (await findCopies(formatIdentifier(identifier), session.options)).sources.slice(
    -deals.length,
  );
  return {
    deals: deals.map((piece, position) => ({ piece, content: sources[position] as RandomAccess })),
    base: earlier?.identifier.deal,
  };
}

/**
 * Puts a folder's deals in the order of their set, and leaves out the versions that this payer has published.
 * @throws {StowageError} `MISSING_DEAL`, `DEAL_MISMATCH`, `MIXED_DEALS` or `PIECE_NOT_FOUND`.
 */
export async function selectNewDeals(
  session: Session,
  given: readonly DealInput[],
  folder: StoredFolder,
  options: HashOptions & { readonly base?: string | Base | undefined },
): Promise<NewDeals> {
  const cids = await listSet(given, folder, options);
  const ends = folder.versions.slice(0, -1).map(({ dealCount }) => cids[dealCount - 1] as string);
  const named = options.base === undefined ? undefined : cidOf(lastDealOf(session, options.base));
  if (named !== undefined && !ends.includes(named)) {
    throw new StowageError(
      'MIXED_DEALS',
      `these deals were not built on the base, whose last deal is ${named}`,
    );
  }
  const base = await findPublishedBase(session, cids.at(-1) as string, ends);
  const start = base === undefined ? 0 : cids.indexOf(cidOf(base)) + 1;
  if (base !== undefined) {
    const stored = await findStoredDeals(await session.chain.latest(), identifierOf(session, base));
    checkStored(cids.slice(0, start), (cid) => stored.has(cid));
  }

  const byCid = new Map(given.map((deal) => [cidOf(deal.piece), deal]));
  const deals = cids.slice(start).map((cid, i) => {
    const deal = byCid.get(cid);
    if (deal !== undefined) return deal;
    const number = start + i + 1;
    if (!folder.missingDeals.some((missing) => missing.number === number)) {
      const message = `deal ${number} of ${cids.length} is damaged, or was built from other files: it should be ${cid}`;
      throw new StowageError('DEAL_MISMATCH', message);
    }
    const isEarlier = number <= (folder.versions.at(-2)?.dealCount ?? 0);
    const hint = 'it belongs to an earlier version; publish that first, or give its deals too';
    const message = `deal ${number} of the folder (${cid}) is missing, so its files could not be read back`;
    throw new StowageError('MISSING_DEAL', message, {
      details: { missing: folder.missingDeals, ...(isEarlier && { hint }) },
    });
  });
  return { deals, base };
}

/** The PieceCIDs of a whole set. Opened by itself, its last deal reports the others as missing, with their CIDs. */
async function listSet(
  given: readonly DealInput[],
  folder: StoredFolder,
  { signal }: HashOptions,
): Promise<string[]> {
  const count = folder.versions.at(-1)?.dealCount ?? 0;
  for (const { piece, content } of given.toReversed()) {
    const alone = await openFolder(content as RandomAccess, { signal }).catch((error) => {
      if (!isStowageError(error, 'MISSING_DEAL') && !isStowageError(error, 'MISSING_BLOCK')) throw error;
      return undefined;
    });
    if (alone?.versions.at(-1)?.dealCount !== count || alone.missingDeals.at(-1)?.number === count) continue;
    return [...alone.missingDeals.map(({ cid }) => cid), cidOf(piece)];
  }
  const message = `deal ${count} of the folder is missing, and its CID is what names a publication`;
  throw new StowageError('MISSING_DEAL', message, { details: { missing: folder.missingDeals } });
}

/** A publication that has been begun keeps its base. For a new one, it is the newest version that is stored. */
async function findPublishedBase(
  session: Session,
  last: string,
  ends: readonly string[],
): Promise<Piece | undefined> {
  if (ends.length === 0) return undefined;
  const block = await session.chain.latest();
  const [own, earlier] = await findHistory(block, identifierOf(session, parsePiece(last)), findDataSets);
  if (own.sets.length > 0) return earlier?.identifier.deal;
  for (const deal of ends.toReversed().map((cid) => parsePiece(cid))) {
    if ((await findCheckedDataSets(block, identifierOf(session, deal))).some(isStored)) return deal;
  }
  return undefined;
}

function checkStored(cids: readonly string[], isFine: (cid: string) => boolean): void {
  const position = cids.findIndex((cid) => !isFine(cid));
  if (position < 0) return;
  const message = `deal ${position + 1} of the base (${cids[position]}) has no whole, proven copy on chain`;
  const hint =
    'publish its version again, or publish the folder with a pdp:// identifier as the base, which stores what is gone';
  throw new StowageError('PIECE_NOT_FOUND', message, { details: { hint } });
}

function lastDealOf(session: Session, base: string | Base): Piece {
  if (typeof base !== 'string') return base.deals.at(-1) as Piece;
  const { chainId, payer, deal } = parseIdentifier(base);
  if (chainId !== session.chain.id) {
    throw new StowageError(
      'WRONG_NETWORK',
      `the base is on chain ${chainId}, and the node on ${session.chain.id}`,
    );
  }
  if (payer === session.payer) return deal;
  const message = `the base is paid for by ${payer}, who could remove it; the signer is ${session.payer}`;
  throw new StowageError('NOT_OWNER', message);
}

function identifierOf({ chain, payer }: Session, deal: Piece): Identifier {
  return { chainId: chain.id, payer, deal };
}

function cidOf(piece: Piece): string {
  return pieceCid(piece).toString();
}
