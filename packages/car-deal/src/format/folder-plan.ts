/** Everything about a version's deals that is known before they are written. @module */
import { indexGeometry, type Piece } from '@x/data-segment';
import { createSha256, encodeUtf8, isStowageError } from '@x/primitives';
import { DIGEST_SIZE } from './block.ts';
import {
  ENTRIES_PER_PAGE,
  FULL_ENTRY,
  type IndexPage,
  type IndexRun,
  KEY_SIZE,
  type Location,
  SHORT_ENTRY,
} from './block-index.ts';
import { sectionSize } from './car.ts';
import {
  capacityOf,
  type DealLayout,
  type LayoutRequest,
  layOutDeals,
  SEGMENT_OVERHEAD,
  type SegmentLayout,
} from './deal-layout.ts';
import { type Format, type Label, SET_ID_SIZE } from './label.ts';
import { DEAL_RECORD_SIZE, encodeManifest, type Manifest, type VersionRecord } from './manifest.ts';
import type { TreePlan } from './tree-plan.ts';

export interface DealLimits extends Pick<LayoutRequest, 'minDealSize' | 'maxDealSize' | 'minSegments'> {
  /** Takes the place of `minDealSize` in format 2, whose last deals can be tiny. */
  readonly minLastSize?: number | undefined;
}

/** What a version takes over from the earlier ones. */
export interface History {
  readonly deals: readonly Piece[];
  readonly versions: readonly VersionRecord[];
  /** The runs of the index that stay where they are. */
  readonly runs: readonly IndexRun[];
  /** The entries of the other runs, which move into the new one. */
  readonly entries: Uint8Array;
}

/** What a tree adds to a base. */
export interface Addition {
  readonly history: History;
  /** The numbers of the blocks to store, in ascending order and without the root. */
  readonly stored: readonly number[];
  /** Of all the tree's blocks, end to end. */
  readonly digests: Uint8Array;
  /** The bytes of the leaves that the base has already. */
  readonly sharedSize: number;
}

/**
 * The deals hold a sequence of blocks: the leaves, the nodes below the root and the index pages, and in format 2
 * those nodes and pages again. The root and the manifest are not part of it. They end each deal that `isLast`.
 */
export interface FolderPlan extends Omit<Addition, 'digests'> {
  readonly format: Format;
  readonly tree: TreePlan;
  /** Known beforehand only with a base. */
  readonly digests: Uint8Array | undefined;
  /** How many of the stored blocks are leaves. */
  readonly leafCount: number;
  readonly entrySize: number;
  readonly pageSizes: readonly number[];
  /** Of the whole sequence. */
  readonly blockSizes: readonly number[];
  readonly deals: readonly DealLayout[];
  /** One for each deal. */
  readonly labels: readonly Label[];
}

const NO_HISTORY: History = { deals: [], versions: [], runs: [], entries: new Uint8Array(0) };

/** Plans a first version, or with `addition` a later one. */
export function planFolder(tree: TreePlan, limits: DealLimits, addition?: Addition): FolderPlan {
  for (const size of [limits.minDealSize, limits.maxDealSize]) indexGeometry(size);
  if (addition !== undefined) return planIn(2, tree, limits, addition);
  const simple = planIfItFits(1, tree, limits);
  if (simple?.deals.length === 1) return simple;
  // Format 2 has a longer manifest, which may not fit deals of a few KiB. If neither fits, the last call throws.
  return planIfItFits(2, tree, limits) ?? simple ?? planIn(2, tree, limits);
}

/** The manifest of a planned version, given what only its blocks can tell. */
export function manifestOf(
  { history, labels, tree, entrySize }: Pick<FolderPlan, 'history' | 'labels' | 'tree' | 'entrySize'>,
  root: Pick<VersionRecord, 'rootDigest' | 'rootCopies'>,
  pages: readonly IndexPage[],
  earlierDeals: readonly Piece[],
): Manifest {
  const { setId = new Uint8Array(SET_ID_SIZE), dealCount = 0, dealSize = 1 } = labels.at(-1) ?? {};
  return {
    earlierDeals,
    lastDealSize: dealSize,
    versions: [...history.versions, { setId, dealCount, prefix: tree.prefix, ...root }],
    runs: pages.length === 0 ? history.runs : [...history.runs, { entrySize, pages }],
  };
}

function planIfItFits(format: Format, tree: TreePlan, limits: DealLimits): FolderPlan | undefined {
  try {
    return planIn(format, tree, limits);
  } catch (error) {
    if (isStowageError(error, 'DEAL_TOO_SMALL')) return undefined;
    throw error;
  }
}

function planIn(format: Format, tree: TreePlan, limits: DealLimits, addition?: Addition): FolderPlan {
  const root = tree.blockSizes.length - 1;
  const { history = NO_HISTORY, digests, sharedSize = 0 } = addition ?? {};
  let stored = addition?.stored ?? Array.from({ length: root }, (_, block) => block);
  // Where two segments are required, a deal needs a block besides its trailer.
  if (addition !== undefined && stored.length === 0 && limits.minSegments > 1) stored = [root];
  const leafCount = stored.findLastIndex((block) => block < tree.leafCount) + 1;
  const copyCount = format === 1 ? 1 : 2;
  const entrySize = format === 1 ? SHORT_ENTRY : FULL_ENTRY;
  const entryCount = history.entries.length / entrySize + leafCount + copyCount * (stored.length - leafCount);
  const pageSizes = cutIntoPages(entryCount, entrySize, entriesPerPage(format, limits));

  // Only the length of this manifest matters.
  const copies = new Array<Location>(copyCount).fill({ deal: 0, offset: 0, size: 0 });
  const digest = new Uint8Array(DIGEST_SIZE);
  const pages = pageSizes.map(() => ({ firstKey: digest.subarray(0, KEY_SIZE), digest, copies }));
  const draft = { history, labels: [], tree, entrySize };
  const manifest = manifestOf(draft, { rootDigest: digest, rootCopies: copies }, pages, []);
  const sizeWithoutDeals = encodeManifest(manifest, format).length;
  const manifestSection = (earlierDealCount: number): number =>
    sectionSize(sizeWithoutDeals + earlierDealCount * DEAL_RECORD_SIZE);
  const trailerSize = (earlierDealCount: number): number =>
    sectionSize(tree.blockSizes[root] as number) + manifestSection(earlierDealCount);

  const minDealSize = (format === 2 ? limits.minLastSize : undefined) ?? limits.minDealSize;
  const request = { ...limits, minDealSize, format, trailerSize };
  const firstDeal = history.deals.length;
  let blockSizes = stored.map((block) => tree.blockSizes[block] as number).concat(pageSizes);
  const deals = layOutDeals({ ...request, blockSizes, firstBlock: 0, firstDeal });
  if (format === 2) {
    const firstBlock = blockSizes.length;
    blockSizes = blockSizes.concat(blockSizes.slice(leafCount));
    deals.push(...layOutDeals({ ...request, blockSizes, firstBlock, firstDeal: firstDeal + deals.length }));
  }

  const common = { format, setId: setIdOf(tree, deals, addition), dealCount: firstDeal + deals.length };
  const labels = deals.map(({ size }, number): Label => {
    const named = format === 1 ? deals.length - 1 : number;
    const { isLast, segments } = deals[named] as DealLayout;
    const { fileOffset, payloadSize } = segments.at(-1) as SegmentLayout;
    const manifestSize = isLast ? manifestSection(firstDeal + named) : 0;
    const manifestOffset = isLast ? fileOffset + payloadSize - manifestSize : 0;
    return { ...common, deal: firstDeal + number, dealSize: size, manifestOffset, manifestSize };
  });
  return {
    format,
    tree,
    history,
    stored,
    digests,
    sharedSize,
    leafCount,
    entrySize,
    pageSizes,
    blockSizes,
    deals,
    labels,
  };
}

/** In format 2, a page fits the largest segment of even a tiny deal. */
function entriesPerPage(format: Format, { maxDealSize }: DealLimits): number {
  if (format === 1) return ENTRIES_PER_PAGE;
  const room = capacityOf(maxDealSize / 2) - SEGMENT_OVERHEAD - sectionSize(0) - 2;
  return Math.max(1, Math.min(ENTRIES_PER_PAGE, Math.floor(room / FULL_ENTRY)));
}

function cutIntoPages(entryCount: number, entrySize: number, perPage: number): number[] {
  return Array.from(
    { length: Math.ceil(entryCount / perPage) },
    (_, page) => entrySize * Math.min(perPage, entryCount - page * perPage),
  );
}

function setIdOf(
  { fingerprint, prefix }: TreePlan,
  deals: readonly DealLayout[],
  addition?: Addition,
): Uint8Array {
  const hasher = createSha256();
  hasher.update(fingerprint);
  hasher.update(encodeUtf8(`${prefix}/${deals.map(({ size, segments }) => `${size}:${segments.length}`)}`));
  if (addition !== undefined) {
    hasher.update((addition.history.deals.at(-1) as Piece).root);
    hasher.update(addition.digests.subarray(-DIGEST_SIZE));
  }
  return hasher.digest().subarray(0, SET_ID_SIZE);
}
