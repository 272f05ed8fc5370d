/** Opens deals that this package wrote, through their labels, manifest and block index. @module */
import {
  isSamePiece,
  listSegments,
  type PieceReference,
  pieceSizeFor,
  type ReadDealOptions,
} from '@x/data-segment';
import {
  type AbortOptions,
  type ByteSource,
  equalBytes,
  isNotFound,
  type RandomAccess,
  readRange,
  StowageError,
  toByteSource,
} from '@x/primitives';
import { CID } from 'multiformats/cid';
import { DAG_PB, encodeCid, matchesCid } from '../../format/block.ts';
import { countUpTo, hasKey, type Location, locationAt } from '../../format/block-index.ts';
import { decodeSection, HEADER_SIZE } from '../../format/car.ts';
import { capacityOf, MAX_DEALS, MAX_LAST_SEGMENT, SEGMENT_OVERHEAD } from '../../format/deal-layout.ts';
import { decodeLabel, encodeLabel, type Label } from '../../format/label.ts';
import { decodeManifest, type Manifest } from '../../format/manifest.ts';
import {
  blockMismatch,
  checkLocation,
  type DealSet,
  type DealSource,
  describeMissing,
  type KnownDeals,
  MAX_COPIES,
  type OpenedDeals,
  SCAN_HINT,
  type Trust,
} from './deal-set.ts';
import { readVerified } from './trusted-bytes.ts';

interface LabelledDeal {
  /** Its place among the sources given. */
  readonly input: number;
  readonly source: DealSource;
  readonly label: Label;
}

export interface GivenDeals {
  readonly sources: readonly DealSource[];
  readonly labelled: LabelledDeal[];
  /** The sources that could not be reached. That matters only once a deal is needed that no other source has. */
  readonly failures: { readonly source: DealSource; readonly error: StowageError }[];
}

/** Opens the deal at a position unless it is open, and tells whether it can be read. */
type OpenDeal = (position: number, signal: AbortSignal | undefined) => Promise<boolean>;

/**
 * The label at the start of a deal, if it has one.
 * @throws {StowageError} `TRUNCATED`.
 */
export async function readLabel(source: ByteSource, signal?: AbortSignal): Promise<Label | undefined> {
  const label = labelOf(await readRange(source, 0, Math.min(SEGMENT_OVERHEAD, source.size), { signal }));
  if (label === undefined || label.dealCount > MAX_DEALS) return undefined;
  const length = capacityOf(label.dealSize);
  if (source.size === length) return label;
  // A small folder's only segment, copied out of its deal, has every block at the same offset.
  if (label.dealCount === 1 && source.size === label.manifestOffset + label.manifestSize) return label;
  // A valid deal of another size holds one of our segments that someone aggregated again. It must be scanned.
  if (source.size > length || source.size === capacityOf(pieceSizeFor(source.size))) return undefined;
  const message = `deal ${label.deal + 1} of ${label.dealCount} should have ${length} bytes, but has ${source.size}`;
  const hint = 'if this is a CAR that was copied out of a deal, use the scan option (--scan)';
  throw new StowageError('TRUNCATED', message, { details: { hint } });
}

/** Whether a file is a whole deal that this package wrote. It reads only the first 145 bytes. */
export async function isFolderDeal(file: RandomAccess, { signal }: AbortOptions = {}): Promise<boolean> {
  const source = toByteSource(file);
  const label = labelOf(await readRange(source, 0, Math.min(SEGMENT_OVERHEAD, source.size), { signal }));
  return label !== undefined && source.size === capacityOf(label.dealSize);
}

/** If any deals are `expected`, the last deal of the set must be among them. */
export async function openLabelledSet(
  given: GivenDeals,
  { expected, trustsUrls }: Trust,
  options: ReadDealOptions,
): Promise<OpenedDeals> {
  const byPosition = arrange(given.labelled);
  const sources = byPosition.map((deal) => deal?.source);
  const last = byPosition.at(-1);
  if (last === undefined) throw lastDealMissing(sources);

  const at = { deal: last.label.deal, offset: last.label.manifestOffset, size: last.label.manifestSize };
  const bytes = await readOwnBlock({ sources, earlierDeals: [] }, 'the manifest', at, options.signal);
  const manifest = decodeManifest(bytes);
  const { earlierDeals, prefix, rootDigest, rootSectionSize } = manifest;
  if (earlierDeals.length !== sources.length - 1) {
    const message = `the manifest lists ${earlierDeals.length + 1} deals, but the labels say ${sources.length}`;
    throw new StowageError('INVALID_MANIFEST', message, { details: { hint: SCAN_HINT } });
  }
  const { piece } = last.source;
  const wanted = trustsUrls && piece !== undefined ? [piece] : expected;
  const lastPiece =
    wanted.length > 0 ? await checkTrusted(last, bytes, manifest, wanted, options) : undefined;

  // A provider's deal has its place in the set by its CID, so it need not be read to be placed.
  const unopened = new Map<number, ByteSource>();
  for (const [input, source] of given.sources.entries()) {
    if (source.piece === undefined || source === last.source) continue;
    const position = earlierDeals.findIndex((deal) => isSamePiece(deal, source.piece as PieceReference));
    if (position < 0) throw mixedDeals(input, "its CID is not that of one of this folder's earlier deals");
    unopened.set(position, source);
  }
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

  const rootAt = { deal: at.deal, offset: at.offset - rootSectionSize, size: rootSectionSize };
  const lookUp = indexReader({ sources, earlierDeals }, open, manifest.pages);
  return {
    sources,
    earlierDeals,
    prefix,
    roots: [CID.decode(encodeCid(DAG_PB, rootDigest))],
    missingDeals: sources.flatMap((source, position) =>
      source || provider ? [] : [describeMissing(manifest, position)],
    ),
    trusted: sources.map((_, position) => lastPiece && (earlierDeals[position] ?? lastPiece)),
    openSize: () => openSize,
    locate: async (digest, signal) => (equalBytes(digest, rootDigest) ? [rootAt] : lookUp(digest, signal)),
    // Our own links have exact sizes.
    confirmsSize: (cid, size) => size > 0 || matchesCid(new Uint8Array(0), cid),
  };
}

async function exists(source: ByteSource, signal: AbortSignal | undefined): Promise<boolean> {
  try {
    await readLabel(source, signal);
    return true;
  } catch (error) {
    if (isNotFound(error)) return false;
    throw error;
  }
}

function labelOf(segmentStart: Uint8Array): Label | undefined {
  const block = decodeSection(segmentStart.subarray(HEADER_SIZE));
  return block && decodeLabel(block.bytes);
}

function arrange(deals: readonly LabelledDeal[]): (LabelledDeal | undefined)[] {
  const { setId, dealCount } = (deals[0] as LabelledDeal).label;
  const byPosition = new Array<LabelledDeal | undefined>(dealCount).fill(undefined);
  for (const deal of deals) {
    const { input } = deal;
    if (!equalBytes(deal.label.setId, setId) || deal.label.dealCount !== dealCount) {
      throw mixedDeals(input, 'it holds a different folder from the first input');
    }
    if (byPosition[deal.label.deal] !== undefined) {
      throw mixedDeals(input, `deal ${deal.label.deal + 1} of ${dealCount} has been given already`);
    }
    byPosition[deal.label.deal] = deal;
  }
  return byPosition;
}

export function mixedDeals(input: number, reason: string): StowageError {
  const message = `input ${input + 1} does not belong with the others: ${reason}`;
  return new StowageError('MIXED_DEALS', message, { details: { input } });
}

function lastDealMissing(sources: KnownDeals['sources']): StowageError {
  const dealCount = sources.length;
  const missing = sources.flatMap((source, position) => (source ? [] : [{ number: position + 1 }]));
  const others = missing.length > 1 ? `; ${missing.length} deals are missing in all` : '';
  const message = `deal ${dealCount} of ${dealCount} is missing, and nothing can be read without it, because it holds the folder's root${others}`;
  return new StowageError('MISSING_DEAL', message, { details: { missing, dealCount } });
}

/** The manifest and the index pages have no parent block, so they are checked against their sections' CIDs. */
async function readOwnBlock(
  deals: KnownDeals,
  what: string,
  at: Location,
  signal: AbortSignal | undefined,
): Promise<Uint8Array> {
  checkLocation(deals, at);
  const source = deals.sources[at.deal] as ByteSource;
  const block = decodeSection(await readRange(source, at.offset, at.size, { signal }));
  if (block === undefined) throw blockMismatch(what, at, deals.sources.length, SCAN_HINT);
  return block.bytes;
}

/**
 * Checks the manifest against the last deal's trusted CID, by hashing the segment that holds it.
 * The manifest names the root and the other deals, so this one check covers the whole set. Returns the last deal's piece.
 */
async function checkTrusted(
  { source, label }: LabelledDeal,
  manifestBytes: Uint8Array,
  { earlierDeals }: Manifest,
  expected: readonly PieceReference[],
  options: ReadDealOptions,
): Promise<PieceReference> {
  const others = expected.filter((deal) => !earlierDeals.some((earlier) => isSamePiece(earlier, deal)));
  if (others.length === 0) {
    const message = `the CID of the last deal (${label.dealCount} of ${label.dealCount}) is needed, because only that deal commits to the folder's root`;
    throw new StowageError('DEAL_MISMATCH', message);
  }
  for (const deal of others) {
    const { segments } = await listSegments(source, { ...options, expected: deal, verify: false });
    const segment = segments.at(-1);
    if (segment?.verdict === 'unverified') {
      const bytes = await readVerified(source, segment, { keep: capacityOf(MAX_LAST_SEGMENT) }, options);
      const trustedLabel = labelOf(bytes);
      const trusted = decodeSection(bytes.subarray(label.manifestOffset - capacityOf(segment.offset)));
      const isSameLabel =
        trustedLabel !== undefined && equalBytes(encodeLabel(trustedLabel), encodeLabel(label));
      if (isSameLabel && trusted !== undefined && equalBytes(trusted.bytes, manifestBytes)) continue;
    }
    throw new StowageError('DEAL_MISMATCH', "the manifest is not the one that the deal's CID commits to");
  }
  return others[0] as PieceReference;
}

/** Reads each page of the block index when it is first needed, and opens a deal if no open one has the block. */
function indexReader(deals: KnownDeals, open: OpenDeal, pageList: Uint8Array): DealSet['locate'] {
  const pages = new Map<number, Uint8Array>();

  async function readPage(number: number, signal: AbortSignal | undefined): Promise<Uint8Array> {
    const at = locationAt(pageList, number);
    await open(at.deal, signal);
    const page = await readOwnBlock(deals, 'a page of the block index', at, signal);
    pages.set(number, page);
    return page;
  }

  return async (digest, signal) => {
    const copies: Location[] = [];
    const elsewhere = new Map<number, Location>();
    // A block that several files share has an entry for each copy, and these can span pages.
    for (let number = countUpTo(pageList, digest) - 1; number >= 0 && copies.length === 0; number--) {
      const page = pages.get(number) ?? (await readPage(number, signal));
      let position = countUpTo(page, digest) - 1;
      for (; hasKey(page, position, digest) && copies.length < MAX_COPIES; position--) {
        const at = locationAt(page, position);
        if (deals.sources[at.deal] === undefined) elsewhere.set(at.deal, at);
        else copies.push(at);
      }
      if (position >= 0) break;
    }
    if (copies.length > 0) return copies;
    for (const at of elsewhere.values()) if (await open(at.deal, signal)) return [at];
    return [...elsewhere.values()].slice(-1);
  };
}
