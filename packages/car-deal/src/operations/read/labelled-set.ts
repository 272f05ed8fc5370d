/** Opens deals that this package wrote, through their labels, manifest and block index. @module */
import {
  isSamePiece,
  listSegments,
  type PieceReference,
  pieceSizeFor,
  type ReadDealOptions,
} from '@x/data-segment';
import { type ByteSource, equalBytes, readRange, StowageError } from '@x/primitives';
import { CID } from 'multiformats/cid';
import { DAG_PB, encodeCid } from '../../format/block.ts';
import { countUpTo, hasKey, type Location, locationAt } from '../../format/block-index.ts';
import { decodeSection, HEADER_SIZE } from '../../format/car.ts';
import { capacityOf, MAX_DEALS, MAX_LAST_SEGMENT, SEGMENT_OVERHEAD } from '../../format/deal-layout.ts';
import { decodeLabel, encodeLabel, type Label } from '../../format/label.ts';
import { decodeManifest, type Manifest } from '../../format/manifest.ts';
import { blockMismatch, checkLocation, type DealSet, type KnownDeals, SCAN_HINT } from './deal-set.ts';
import { readVerifiedStart } from './verified-start.ts';

export interface LabelledDeal {
  readonly source: ByteSource;
  readonly label: Label;
}

/**
 * The label at the start of a deal, if it has one.
 * @throws {StowageError} `TRUNCATED`.
 */
export async function readLabel(source: ByteSource, signal?: AbortSignal): Promise<Label | undefined> {
  const label = labelOf(await readRange(source, 0, Math.min(SEGMENT_OVERHEAD, source.size), { signal }));
  if (label === undefined || label.dealCount > MAX_DEALS) return undefined;
  const length = capacityOf(label.dealSize);
  if (source.size === length) return label;
  // A valid deal of another size holds one of our segments that someone aggregated again. It must be scanned.
  if (source.size > length || source.size === capacityOf(pieceSizeFor(source.size))) return undefined;
  const message = `deal ${label.deal + 1} of ${label.dealCount} should have ${length} bytes, but has ${source.size}`;
  throw new StowageError('TRUNCATED', message);
}

/** @param expected deals that are trusted. The last deal of the set must be among them. */
export async function openLabelledSet(
  deals: readonly LabelledDeal[],
  expected: readonly PieceReference[],
  options: ReadDealOptions,
): Promise<DealSet> {
  const byPosition = arrange(deals);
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
  if (expected.length > 0) await checkTrusted(last, bytes, manifest, expected, options);

  const rootAt = { deal: at.deal, offset: at.offset - rootSectionSize, size: rootSectionSize };
  const lookUp = indexReader({ sources, earlierDeals }, manifest.pages);
  return {
    sources,
    earlierDeals,
    prefix,
    roots: [CID.decode(encodeCid(DAG_PB, rootDigest))],
    locate: async (digest, signal) => (equalBytes(digest, rootDigest) ? rootAt : lookUp(digest, signal)),
  };
}

function labelOf(segmentStart: Uint8Array): Label | undefined {
  const block = decodeSection(segmentStart.subarray(HEADER_SIZE));
  return block && decodeLabel(block.bytes);
}

function arrange(deals: readonly LabelledDeal[]): (LabelledDeal | undefined)[] {
  const { setId, dealCount } = (deals[0] as LabelledDeal).label;
  const byPosition = new Array<LabelledDeal | undefined>(dealCount).fill(undefined);
  for (const [input, deal] of deals.entries()) {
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
 * The manifest names the root and the other deals, so this one check covers the whole set.
 */
async function checkTrusted(
  { source, label }: LabelledDeal,
  manifestBytes: Uint8Array,
  { earlierDeals }: Manifest,
  expected: readonly PieceReference[],
  options: ReadDealOptions,
): Promise<void> {
  const others = expected.filter((deal) => !earlierDeals.some((earlier) => isSamePiece(earlier, deal)));
  if (others.length === 0) {
    const message = `the CID of the last deal (${label.dealCount} of ${label.dealCount}) is needed, because only that deal commits to the folder's root`;
    throw new StowageError('DEAL_MISMATCH', message);
  }
  for (const deal of others) {
    const { segments } = await listSegments(source, { ...options, expected: deal, verify: false });
    const segment = segments.at(-1);
    if (segment?.verdict === 'unverified') {
      const bytes = await readVerifiedStart(source, segment, capacityOf(MAX_LAST_SEGMENT), options);
      const trustedLabel = labelOf(bytes);
      const trusted = decodeSection(bytes.subarray(label.manifestOffset - capacityOf(segment.offset)));
      const isSameLabel =
        trustedLabel !== undefined && equalBytes(encodeLabel(trustedLabel), encodeLabel(label));
      if (isSameLabel && trusted !== undefined && equalBytes(trusted.bytes, manifestBytes)) continue;
    }
    throw new StowageError('DEAL_MISMATCH', "the manifest is not the one that the deal's CID commits to");
  }
}

/** Reads each page of the block index when it is first needed. */
function indexReader(deals: KnownDeals, pageList: Uint8Array): DealSet['locate'] {
  const pages = new Map<number, Uint8Array>();
  return async (digest, signal) => {
    let found: Location | undefined;
    // A block that several files share has an entry for each copy, and these can span pages.
    for (let number = countUpTo(pageList, digest) - 1; number >= 0; number--) {
      let page = pages.get(number);
      page ??= await readOwnBlock(deals, 'a page of the block index', locationAt(pageList, number), signal);
      pages.set(number, page);
      let position = countUpTo(page, digest) - 1;
      for (; hasKey(page, position, digest); position--) {
        found = locationAt(page, position);
        if (deals.sources[found.deal] !== undefined) return found;
      }
      if (position >= 0) break;
    }
    return found;
  };
}
