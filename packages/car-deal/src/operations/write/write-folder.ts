/** Packs files, with their names, into deals whose segments are CARs. @module */
import { type Cid, type Deal, dealSizeFor, indexGeometry, providerRules } from '@x/data-segment';
import { type Sink, StowageError, withSink } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import type { DealLayout } from '../../format/deal-layout.ts';
import { type FileRange, fileRangesOf } from '../../format/file-ranges.ts';
import { type DealLimits, type FolderPlan, planFolder } from '../../format/folder-plan.ts';
import type { TreePlan } from '../../format/tree-plan.ts';
import type { Version } from '../read/deal-set.ts';
import type { Base, OpenedBase } from './base.ts';
import { type FolderItem, type ProfileOption, planInput } from './folder-input.ts';
import { type DealOptions, type FindDeal, FolderPacker } from './folder-packer.ts';
import type { SizedContent } from './leaves.ts';

/** Options of {@link writeFolder}. */
export interface WriteFolderOptions extends DealOptions, ProfileOption {
  /** The deal's padded size. Default: the smallest that holds the folder. */
  readonly size?: number | undefined;
}

/** Options of {@link writeFolderDeals}. */
export interface SplitOptions extends DealOptions, ProfileOption {
  /** The padded size of each deal: a power of two. The last deals may be smaller. */
  readonly split: number;
  /**
   * Earlier versions of the folder, from `openBase` of `@x/car-deal/base`. Only the blocks that they lack are stored. The files are then
   * read twice, so they cannot be streams.
   */
  readonly base?: Base | undefined;
}

/** What was written for a folder. */
export interface PackedFolder {
  /** The CID by which IPFS knows the folder. `ipfs-car pack --hidden` gives the same, and with a `profile`, Kubo. */
  readonly root: Cid;
  /** The path of the folder that `root` names. It is empty unless all files lie in one subfolder. */
  readonly rootPath: string;
  /** The number of this version of the folder, which is 1 without a base. */
  readonly version: number;
  /** How many bytes of the files were not stored, because the base has them. */
  readonly sharedSize: number;
  /** The new deals. There are none if the folder is the newest version of its base. */
  readonly deals: readonly Deal[];
}

/** One deal of a set, ready to be written. */
export interface PendingDeal {
  /** Its place in the set, from 1. The deals of a base come first. */
  readonly number: number;
  /** How many deals the set has, with those of a base. */
  readonly count: number;
  /** Writes the deal. Call it once, and await it. */
  writeTo(sink: Sink): Promise<Deal>;
  /** The parts of the deal that come from the files, in order. Keep the other bytes, and you can send it again. */
  fileRanges(): Iterable<FileRange>;
}

export interface ResumableDeal extends PendingDeal {
  /** Takes the place of `writeTo` if `find` has the deal already, and tells whether it has. */
  keep(find: FindDeal): Promise<boolean>;
}

const MIN_DEAL_SIZE = 256;
/** DataCap pays for no smaller deal. */
const MIN_DATACAP_SIZE = 2 ** 20;
const UNLIMITED = 2 ** 52;

/**
 * Packs files into one deal, reading each file once. If it throws, discard what the sink received.
 * @throws {StowageError} `UNSAFE_NAME`, `DUPLICATE_NAME`, `DEAL_TOO_SMALL`, `UNFIT_FOR_PROVIDER` or
 * `LIMIT_EXCEEDED` before anything is read; `PAYLOAD_MISMATCH` when a file's length differs from its `size`.
 * @example
 * ```js
 * import { writeFolder } from '@x/car-deal';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * const { root, deal } = await writeFolder([{ name: 'notes.txt', content: 'hello' }], output);
 * console.log(root.toString(), deal.size); // bafybei… 1024
 * ```
 */
export async function writeFolder(
  files: Iterable<FolderItem>,
  sink: Sink,
  options: WriteFolderOptions = {},
): Promise<PackedFolder & { readonly deal: Deal }> {
  // A stream holds on to chunks after it has accepted them.
  const reuseBuffers = options.reuseBuffers && typeof sink === 'function';
  return withSink(sink, options, async (write) => {
    const { files: sized, tree } = await planInput(files, options);
    const plan = planOneDeal(tree, options);
    const packed = await pack(plan, sized, ({ writeTo }) => writeTo(write), { ...options, reuseBuffers });
    return { ...packed, deal: packed.deals[0] as Deal };
  });
}

/**
 * Packs files into as many deals as they need. A file may span several. If there are several, the names are
 * stored in two of them, and the last holds nothing else.
 * @param save is called for each deal in turn, and passes a sink to its `writeTo`. After an error, discard
 * every deal of the set.
 * @throws {StowageError} as {@link writeFolder} does.
 * @example
 * ```js
 * import { createWriteStream } from 'node:fs';
 * import { writeFolderDeals } from '@x/car-deal';
 *
 * const files = [{ name: 'video.mp4', content: new Uint8Array(20_000_000) }];
 * const { deals } = await writeFolderDeals(
 *   files,
 *   ({ number, writeTo }) => writeTo(createWriteStream(`${number}.deal`)),
 *   { split: 16 * 2 ** 20 },
 * );
 * console.log(deals.length); // 3
 * ```
 */
export async function writeFolderDeals(
  files: Iterable<FolderItem>,
  save: (deal: PendingDeal) => unknown,
  options: SplitOptions,
): Promise<PackedFolder> {
  return packFolder(files, save, options);
}

/** `writeFolderDeals` for a `save` that can resume. */
export async function packFolder(
  items: Iterable<FolderItem>,
  save: (deal: ResumableDeal) => unknown,
  options: SplitOptions,
): Promise<PackedFolder> {
  const base = options.base as OpenedBase | undefined;
  if (base !== undefined && typeof base?.compare !== 'function') {
    throw new StowageError('INVALID_ARGUMENT', 'the base must be what openBase returns');
  }
  const { split } = options;
  indexGeometry(split);
  const { files, tree } = await planInput(items, options);
  const limits = limitsOf(MIN_DEAL_SIZE, split, options);
  if (base === undefined) return pack(planFolder(tree, limits), files, save, options);
  const addition = await base.compare(tree, files, options);
  if (addition !== undefined) return pack(planFolder(tree, limits, addition), files, save, options);
  const { root, rootPath, number } = base.versions.at(-1) as Version;
  const sharedSize = files.reduce((sum, { size }) => sum + size, 0);
  return { root, rootPath, version: number, sharedSize, deals: [] };
}

function limitsOf(minDealSize: number, maxDealSize: number, { provider }: DealOptions): DealLimits {
  const minSegments = provider === undefined ? 1 : providerRules(provider).minPieces;
  const minLastSize = provider === 'boost' ? Math.min(MIN_DATACAP_SIZE, maxDealSize) : undefined;
  return { minDealSize, maxDealSize, minSegments, minLastSize };
}

function planOneDeal(tree: TreePlan, options: WriteFolderOptions): FolderPlan {
  const { size } = options;
  const smallest = planFolder(tree, limitsOf(size ?? MIN_DEAL_SIZE, UNLIMITED, options));
  const needed = (smallest.deals[0] as DealLayout).size;
  if (size === undefined || needed === size) return smallest;
  const message = `a deal of size ${size} cannot hold these files; use size ${needed}`;
  throw new StowageError('DEAL_TOO_SMALL', message);
}

async function pack(
  plan: FolderPlan,
  files: readonly SizedContent[],
  save: (deal: ResumableDeal) => unknown,
  options: DealOptions,
): Promise<PackedFolder> {
  // Refuses what is over a limit, or unfit for the provider, before any file is read.
  for (const { size, segments } of plan.deals) {
    const payloadSizes = segments.map(({ payloadSize }) => payloadSize);
    dealSizeFor(payloadSizes, { ...options, size, order: 'keep' });
  }
  const packer = new FolderPacker(plan, files, options);
  try {
    for (const [position, { deal, dealCount }] of plan.labels.entries()) {
      let written: Promise<Deal> | undefined;
      const misuse = (): StowageError =>
        new StowageError('INVALID_ARGUMENT', 'call writeTo exactly once for each deal, and wait for it');
      const writeTo = (sink: Sink): Promise<Deal> => {
        if (written !== undefined) throw misuse();
        written = packer.writeNextDeal(sink);
        return written;
      };
      const keep = (find: FindDeal): Promise<boolean> => packer.keepNextDeal(find);
      const fileRanges = (): Iterable<FileRange> => fileRangesOf(plan, files, position);
      await save({ number: deal + 1, count: dealCount, writeTo, fileRanges, keep });
      await written;
      if (packer.deals.length === position) throw misuse();
    }
  } finally {
    await packer.close();
  }
  const version = plan.history.versions.length + 1;
  return {
    root: packer.root as CID,
    rootPath: plan.tree.prefix,
    version,
    sharedSize: plan.sharedSize,
    deals: packer.deals,
  };
}
