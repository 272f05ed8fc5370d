/** Everything about a folder's deals that is known before a file is read. @module */
import { indexGeometry } from '@x/data-segment';
import { createSha256, encodeUtf8 } from '@x/primitives';
import { pageSizes } from './block-index.ts';
import { sectionSize } from './car.ts';
import { type DealLayout, type LayoutRequest, layOutDeals, type SegmentLayout } from './deal-layout.ts';
import { type Label, SET_ID_SIZE } from './label.ts';
import { manifestSize } from './manifest.ts';
import type { TreePlan } from './tree-plan.ts';

export type DealLimits = Pick<LayoutRequest, 'minDealSize' | 'maxDealSize' | 'minSegments'>;

/** The deals hold, in this order: the leaves, the nodes below the root, the index pages, the root, the manifest. */
export interface FolderPlan {
  readonly tree: TreePlan;
  /** The sizes of the blocks before the root. */
  readonly blockSizes: readonly number[];
  readonly deals: readonly DealLayout[];
  /** What the labels of all these deals have in common. */
  readonly label: Omit<Label, 'deal' | 'dealSize'>;
}

export function planFolder(tree: TreePlan, limits: DealLimits): FolderPlan {
  for (const size of [limits.minDealSize, limits.maxDealSize]) indexGeometry(size);
  const belowRoot = tree.blockSizes.slice(0, -1);
  const pages = pageSizes(belowRoot.length);
  const blockSizes = belowRoot.concat(pages);
  const manifestSection = (earlierDealCount: number): number =>
    sectionSize(manifestSize(tree.prefix, earlierDealCount, pages.length));
  const rootSection = sectionSize(tree.blockSizes.at(-1) as number);
  const deals = layOutDeals({
    ...limits,
    blockSizes,
    trailerSize: (earlierDealCount) => rootSection + manifestSection(earlierDealCount),
  });

  const last = deals.at(-1)?.segments.at(-1) as SegmentLayout;
  const size = manifestSection(deals.length - 1);
  const label = {
    setId: setIdOf(tree, deals),
    dealCount: deals.length,
    manifestOffset: last.fileOffset + last.payloadSize - size,
    manifestSize: size,
  };
  return { tree, blockSizes, deals, label };
}

function setIdOf({ fingerprint, prefix }: TreePlan, deals: readonly DealLayout[]): Uint8Array {
  const hasher = createSha256();
  hasher.update(fingerprint);
  hasher.update(encodeUtf8(`${prefix}/${deals.map(({ size, segments }) => `${size}:${segments.length}`)}`));
  return hasher.digest().subarray(0, SET_ID_SIZE);
}
