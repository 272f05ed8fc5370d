/** Opens deals that this package wrote, through their labels, manifest and block index. @module */
import {
  isSamePiece,
  type Piece,
  type PieceReference,
  pieceCidV1,
  type ReadDealOptions,
} from '@x/data-segment';
import {
  type AbortOptions,
  type ByteSource,
  equalBytes,
  isNotFound,
  isStowageError,
  type RandomAccess,
  readRange,
  StowageError,
  toByteSource,
} from '@x/primitives';
import { CID } from 'multiformats/cid';
import { DAG_PB, encodeCid, matchesCid } from '../../format/block.ts';
import type { Location } from '../../format/block-index.ts';
import { capacityOf, SEGMENT_OVERHEAD } from '../../format/deal-layout.ts';
import type { VersionRecord } from '../../format/manifest.ts';
import { isFaultOfCopy } from './deal-copies.ts';
import {
  type Catalogue,
  type DealSet,
  type DealSource,
  describeMissing,
  MAX_COPIES,
  missingDealError,
  type OpenDeal,
  type OpenedDeals,
  type Trust,
  type Version,
} from './deal-set.ts';
import { findLabel, labelOf, pieceFromIndex } from './find-label.ts';
import { checkManifest, type FoundManifest, findManifest } from './find-manifest.ts';
import { type GivenDeals, type LabelledDeal, mixedDeals } from './given-deals.ts';
import { IndexReader, isUnreadable, LASTING_FAULTS } from './index-reader.ts';
import { rebuildLastDeal } from './last-deal.ts';

interface LabelledSet extends OpenedDeals {
  readonly catalogue: Catalogue;
  /** The pieces of all deals, with the last one worked out from the others. */
  rebuildPieces(): Promise<Piece[] | undefined>;
}

/** Whether a file is a whole deal that this package wrote. It reads only the first 145 bytes. */
export async function isFolderDeal(file: RandomAccess, { signal }: AbortOptions = {}): Promise<boolean> {
  const source = toByteSource(file);
  const label = labelOf(await readRange(source, 0, Math.min(SEGMENT_OVERHEAD, source.size), { signal }));
  return label !== undefined && source.size === capacityOf(label.dealSize);
}

/** Opens the newest version among the deals, or if any deals are `expected`, the newest that their CIDs prove. */
export async function openLabelledSet(
  { sources, labelled, failures, warnings }: GivenDeals,
  { expected, trustsUrls }: Trust,
  options: ReadDealOptions,
): Promise<OpenedDeals> {
  const given = { sources, labelled: [...labelled], failures, warnings };
  let found = await findNewestManifest(given, options.signal);
  checkBelonging(given, found);
  let set = assemble(given, found, options);
  const { piece } = found.holder.source;
  const wanted = trustsUrls && piece !== undefined ? [piece] : expected;
  if (wanted.length === 0) return set;

  const positions = wanted.map((deal) => positionOf(deal, found));
  if (!positions.includes(-1)) {
    const newest = positions.reduce((a, b) => Math.max(a, b));
    found = await findManifestOf(newest, set, options.signal);
    set = assemble(given, found, options);
  }
  const others = wanted.filter((deal) => positionOf(deal, found) < 0);
  return { ...set, trusted: await prove(set, found, others, options) };
}

/** A provider's deals are read only if the manifest does not list them, or if there is none so far. */
async function findNewestManifest(given: GivenDeals, signal?: AbortSignal): Promise<FoundManifest> {
  const read = new Set([...given.labelled, ...given.failures].map(({ source }) => source));
  for (;;) {
    checkLabelsAgree(given.labelled);
    const finding = findManifest(given.labelled, given.warnings, signal);
    const found = await finding.catch((error) => (isUnreadable(error) ? undefined : finding));
    const input = given.sources.findLastIndex(
      (source) => source.piece && !read.has(source) && !(found && positionOf(source.piece, found) >= 0),
    );
    const source = given.sources[input];
    if (source === undefined) return finding;
    read.add(source);
    try {
      const label = (await findLabel(source, { signal }))?.label;
      if (label !== undefined) given.labelled.push({ input, source, label });
    } catch (error) {
      if (!isFaultOfCopy(error)) throw error;
      given.failures.push({ source, error });
    }
  }
}

/** The manifest of the version that the deal at `position` ends, from that deal or else from the spare before it. */
async function findManifestOf(
  position: number,
  set: LabelledSet,
  signal?: AbortSignal,
): Promise<FoundManifest> {
  const { versions } = set.catalogue.manifest;
  const { dealCount, rootCopies } = versions.find(({ dealCount }) => dealCount > position) as VersionRecord;
  if (!rootCopies.some(({ deal }) => deal === position)) {
    const message = `the CID of the last deal (${dealCount} of ${dealCount}) is needed, because deal ${position + 1} does not commit to the folder's root`;
    throw new StowageError('DEAL_MISMATCH', message);
  }
  const holders: LabelledDeal[] = [];
  for (const { deal } of rootCopies) {
    if (deal > position || !(await set.open(deal, signal))) continue;
    const source = set.sources[deal] as DealSource;
    const label = (await findLabel(source, { signal }))?.label;
    if (label !== undefined) holders.push({ input: deal, source, label });
  }
  if (holders.length === 0) throw missingDealError(set, [position]);
  return findManifest(holders, set.warnings, signal);
}

/**
 * Returns the pieces of the deals that the CIDs prove, by position.
 * @param others the trusted CIDs that the manifest does not list.
 */
async function prove(
  set: LabelledSet,
  found: FoundManifest,
  others: readonly PieceReference[],
  options: ReadDealOptions,
): Promise<PieceReference[]> {
  const { deal, dealCount, format } = found.holder.label;
  const [first] = others;
  if (first === undefined) throw new StowageError('DEAL_MISMATCH', 'the manifests of these deals disagree');
  const message = `deal ${dealCount} of ${dealCount} is missing or damaged, and the others do not belong to ${pieceCidV1(first)}`;
  let fault = new StowageError('DEAL_MISMATCH', message);
  // A deal is hashed whole before it is found to be another, so a spare is checked only if it may be meant.
  const claimed = deal < dealCount - 1 ? await set.catalogue.pieceAt(deal) : undefined;
  if (claimed === undefined || others.every((other) => isSamePiece(other, claimed))) {
    try {
      for (const other of others) await checkManifest(found, other, options);
      return [...set.earlierDeals, first];
    } catch (error) {
      if (format === 1 || !isFaultOfCopy(error)) throw error;
      fault = error;
    }
  }
  const pieces = (await set.rebuildPieces()) ?? [];
  const positions = others.map((other) => pieces.findIndex((piece) => isSamePiece(piece, other)));
  if (positions.includes(dealCount - 1) && !positions.includes(-1)) return pieces;
  throw fault;
}

function assemble(given: GivenDeals, found: FoundManifest, options: ReadDealOptions): LabelledSet {
  const { holder, manifest } = found;
  const { earlierDeals } = manifest;
  const { dealCount, format } = holder.label;
  const sources = new Array<DealSource | undefined>(dealCount).fill(undefined);
  for (const { source, label } of [...given.labelled, holder])
    if (label.deal < dealCount) sources[label.deal] = source;

  // A provider's deal has its place in the set by its CID, so it need not be read to be placed.
  const unopened = new Map<number, DealSource>();
  for (const source of given.sources) if (source.piece) unopened.set(positionOf(source.piece, found), source);
  const provider = given.sources.findLast(({ openOther }) => openOther !== undefined);
  const notFound = new Set<number>();
  let openSize = sources.reduce((sum, source) => sum + (source?.size ?? 0), 0);

  const open: OpenDeal = async (position, signal) => {
    const deal = earlierDeals[position];
    if (sources[position] !== undefined || deal === undefined) return sources[position] !== undefined;
    const source = notFound.has(position)
      ? undefined
      : (unopened.get(position) ?? (await provider?.openOther?.(deal)));
    if (source !== undefined && (await exists(source, signal))) {
      if (sources[position] === undefined) openSize += source.size;
      sources[position] = source;
      return true;
    }
    notFound.add(position);
    const failure = given.failures.find(({ source }) => source.piece === undefined);
    if (failure !== undefined) throw failure.error;
    return false;
  };
  const deals = { sources, earlierDeals, open, warnings: given.warnings };
  const index = new IndexReader(deals, manifest.runs);

  async function pieceAt(position: number): Promise<Piece | undefined> {
    const source = sources[position];
    const root = manifest.versions.at(-1)?.rootCopies.find(({ deal }) => deal === position);
    const piece = earlierDeals[position] ?? (source && (await pieceFromIndex(source, options, root?.offset)));
    return piece ?? (position === dealCount - 1 ? (await rebuildPieces())?.at(-1) : undefined);
  }

  async function rebuildPieces(): Promise<Piece[] | undefined> {
    if (format === 1) return undefined;
    try {
      const pieces = [...earlierDeals];
      while (pieces.length < dealCount - 1) {
        const piece = await pieceAt(pieces.length);
        if (piece === undefined) return undefined;
        pieces.push(piece);
      }
      const last = await rebuildLastDeal(deals, index, { ...manifest, earlierDeals: pieces }, options);
      return last && [...pieces, last];
    } catch (error) {
      if (isStowageError(error) && LASTING_FAULTS.includes(error.code)) return undefined;
      throw error;
    }
  }

  const newest = manifest.versions.at(-1) as VersionRecord;
  const rootStarts = new Set(manifest.versions.map(({ rootDigest }) => rootDigest[0]));

  async function locate(digest: Uint8Array, signal: AbortSignal | undefined): Promise<Location[]> {
    const rootCopies = (rootStarts.has(digest[0]) ? manifest.versions : [])
      .filter(({ rootDigest }) => equalBytes(rootDigest, digest))
      .flatMap((version) => version.rootCopies)
      .reverse();
    if (equalBytes(digest, newest.rootDigest)) return openFirst(rootCopies, deals, signal);
    let openCount = 0;
    const isEnough = ({ deal }: Location): boolean =>
      sources[deal] !== undefined && ++openCount === MAX_COPIES;
    const finding = index.find(digest, signal, isEnough);
    // An earlier root may be a folder of a later version, and is then in the index too.
    const copies =
      rootCopies.length === 0 ? await finding : [...rootCopies, ...(await finding.catch(() => []))];
    return openCount === copies.length ? copies : openFirst(copies, deals, signal);
  }

  const versions = manifest.versions.map(
    ({ rootDigest, prefix, dealCount }, i): Version => ({
      number: i + 1,
      root: CID.decode(encodeCid(DAG_PB, rootDigest)),
      rootPath: prefix,
      dealCount,
    }),
  );
  const { root, rootPath } = versions.at(-1) as Version;
  return {
    ...deals,
    versions,
    catalogue: { manifest, readPage: index.readPage.bind(index), pieceAt },
    rebuildPieces,
    prefix: rootPath,
    roots: [root],
    missingDeals: sources.flatMap((source, position) =>
      source || provider || unopened.has(position) ? [] : [describeMissing(manifest, position)],
    ),
    trusted: sources.map(() => undefined),
    openSize: () => openSize,
    locate,
    // Our own links have exact sizes.
    confirmsSize: (cid, size) => size > 0 || matchesCid(new Uint8Array(0), cid),
  };
}

/** Puts the copies in open deals first, and keeps one of each other deal. If no deal is open, it opens one. */
async function openFirst(
  copies: readonly Location[],
  { sources, open }: Pick<DealSet, 'sources' | 'open'>,
  signal: AbortSignal | undefined,
): Promise<Location[]> {
  const isOpen = ({ deal }: Location): boolean => sources[deal] !== undefined;
  const others = [...new Map(copies.filter((at) => !isOpen(at)).map((at) => [at.deal, at])).values()];
  if (others.length > 0 && !copies.some(isOpen)) {
    for (const at of others) {
      const opening = open(at.deal, signal);
      // A server's failure matters only if no other deal has the block.
      const isLast = at === others.at(-1);
      if (await opening.catch((error) => (isLast || !isUnreadable(error) ? opening : false))) break;
    }
  }
  return [...copies.filter(isOpen), ...others.filter((at) => !isOpen(at)).reverse()];
}

function positionOf(piece: PieceReference, { manifest }: FoundManifest): number {
  return manifest.earlierDeals.findIndex((deal) => isSamePiece(deal, piece));
}

async function exists(source: ByteSource, signal: AbortSignal | undefined): Promise<boolean> {
  try {
    await readRange(source, 0, Math.min(SEGMENT_OVERHEAD, source.size), { signal });
    return true;
  } catch (error) {
    if (isNotFound(error)) return false;
    throw error;
  }
}

/** Needs no manifest: two versions of one set never end at the same deal, and no deal belongs to both. */
function checkLabelsAgree(deals: readonly LabelledDeal[]): void {
  const idByEnd = new Map<number, Uint8Array>();
  const endByPosition = new Map<number, number>();
  for (const { input, label } of deals.toSorted((a, b) => a.input - b.input)) {
    const { setId, deal, dealCount } = label;
    if (
      !equalBytes(idByEnd.get(dealCount) ?? setId, setId) ||
      (endByPosition.get(deal) ?? dealCount) !== dealCount
    ) {
      throw mixedDeals(input, 'it holds a different folder from the inputs before it');
    }
    if (endByPosition.has(deal))
      throw mixedDeals(input, `deal ${deal + 1} of ${dealCount} has been given already`);
    idByEnd.set(dealCount, setId);
    endByPosition.set(deal, dealCount);
  }
}

/** Every deal must belong to one of the manifest's versions. */
function checkBelonging({ sources, labelled }: GivenDeals, found: FoundManifest): void {
  const { holder, manifest } = found;
  const ids = new Map(manifest.versions.map(({ dealCount, setId }) => [dealCount, setId]));
  for (const { input, label } of labelled) {
    if (equalBytes(ids.get(label.dealCount) ?? new Uint8Array(0), label.setId)) continue;
    throw mixedDeals(
      input,
      `it holds a different folder from input ${holder.input + 1}, and is not its base`,
    );
  }
  const labels = new Map(labelled.map(({ source, label }) => [source, label]));
  for (const [input, source] of sources.entries()) {
    if (source.piece === undefined || positionOf(source.piece, found) >= 0) continue;
    // One that cannot be read may be the last deal, unless that has been found.
    const position = labels.get(source)?.deal ?? holder.label.dealCount - 1;
    if (source === holder.source || position > holder.label.deal) continue;
    throw mixedDeals(input, "its CID is not that of one of this folder's earlier deals");
  }
}
