/** Packs files, with their names, into deals whose segments are CARs. @module */
import { type Deal, dealSizeFor, providerRules } from '@x/data-segment';
import { type Sink, StowageError, withSink } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import type { DealLayout } from '../../format/deal-layout.ts';
import { type FileRange, fileRangesOf } from '../../format/file-ranges.ts';
import { type FolderPlan, planFolder } from '../../format/folder-plan.ts';
import type { TreePlan } from '../../format/tree-plan.ts';
import { type FolderItem, type ProfileOption, planInput } from './folder-input.ts';
import { type DealOptions, FolderPacker } from './folder-packer.ts';
import type { SizedContent } from './leaves.ts';

/** Options of {@link writeFolder}. */
export interface WriteFolderOptions extends DealOptions, ProfileOption {
  /** The deal's padded size. Default: the smallest that holds the folder. */
  readonly size?: number | undefined;
}

/** Options of {@link writeFolderDeals}. */
export interface SplitOptions extends DealOptions, ProfileOption {
  /** The padded size of each deal: a power of two. The last deal may be smaller. */
  readonly split: number;
}

/** What was written for a folder. */
export interface PackedFolder {
  /** The CID by which IPFS knows the folder. `ipfs-car pack --hidden` gives the same, and with a `profile`, Kubo. */
  readonly root: CID;
  /** The path of the folder that `root` names. It is empty unless all files lie in one subfolder. */
  readonly rootPath: string;
  readonly deals: readonly Deal[];
}

/** One deal of a set, ready to be written. */
export interface PendingDeal {
  /** Its place in the set, from 1. */
  readonly number: number;
  /** How many deals the set has. */
  readonly count: number;
  /** Writes the deal. Call it once, and await it. */
  writeTo(sink: Sink): Promise<Deal>;
  /** The parts of the deal that come from the files, in order. Keep the other bytes, and you can send it again. */
  fileRanges(): Iterable<FileRange>;
}

const MIN_DEAL_SIZE = 256;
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
 * Packs files into as many deals as they need. A file may span several, and the last holds the names.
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
 * console.log(deals.length); // 2
 * ```
 */
export async function writeFolderDeals(
  files: Iterable<FolderItem>,
  save: (deal: PendingDeal) => unknown,
  options: SplitOptions,
): Promise<PackedFolder> {
  const { files: sized, tree } = await planInput(files, options);
  const plan = planWithin(tree, MIN_DEAL_SIZE, options.split, options);
  return pack(plan, sized, save, options);
}

function planWithin(
  tree: TreePlan,
  minDealSize: number,
  maxDealSize: number,
  { provider }: DealOptions,
): FolderPlan {
  const minSegments = provider === undefined ? 1 : providerRules(provider).minPieces;
  return planFolder(tree, { minDealSize, maxDealSize, minSegments });
}

function planOneDeal(tree: TreePlan, options: WriteFolderOptions): FolderPlan {
  const { size } = options;
  const smallest = planWithin(tree, size ?? MIN_DEAL_SIZE, UNLIMITED, options);
  const needed = (smallest.deals[0] as DealLayout).size;
  if (size === undefined || needed === size) return smallest;
  const message = `a deal of size ${size} cannot hold these files; use size ${needed}`;
  throw new StowageError('DEAL_TOO_SMALL', message);
}

async function pack(
  plan: FolderPlan,
  files: readonly SizedContent[],
  save: (deal: PendingDeal) => unknown,
  options: DealOptions,
): Promise<PackedFolder> {
  // Refuses what is over a limit, or unfit for the provider, before any file is read.
  for (const { size, segments } of plan.deals) {
    const payloadSizes = segments.map(({ payloadSize }) => payloadSize);
    dealSizeFor(payloadSizes, { ...options, size, order: 'keep' });
  }
  const packer = new FolderPacker(plan, files, options);
  const deals: Deal[] = [];
  try {
    while (deals.length < plan.deals.length) {
      let written: Promise<Deal> | undefined;
      const misuse = (): StowageError =>
        new StowageError('INVALID_ARGUMENT', 'call writeTo exactly once for each deal, and wait for it');
      const writeTo = (sink: Sink): Promise<Deal> => {
        if (written !== undefined) throw misuse();
        written = packer.writeNextDeal(sink);
        return written;
      };
      const number = deals.length + 1;
      const fileRanges = (): Iterable<FileRange> => fileRangesOf(plan, files, number - 1);
      await save({ number, count: plan.deals.length, writeTo, fileRanges });
      if (written === undefined) throw misuse();
      deals.push(await written);
    }
  } finally {
    await packer.close();
  }
  return { root: packer.root as CID, rootPath: plan.tree.prefix, deals };
}
