/** `deal build --car` and `deal plan --car`. @module */
import { lstat } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import {
  type Base,
  type PackedFolder,
  type SplitOptions,
  type WriteFolderOptions,
  writeFolder,
  writeFolderDeals,
} from '@x/car-deal';
import { findDealFiles, writeDealFiles } from '@x/car-deal/node';
import { type Deal, type Piece, pieceCid, pieceCidV1 } from '@x/data-segment';
import { type ByteSink, escapeText, isStowageError, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError, withHint } from '../../shell/exit.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { collectGarbageSooner, freezeYoungGeneration } from '../../shell/heap.ts';
import { inputPaths } from '../../shell/input.ts';
import { writeOutput } from '../../shell/output.ts';
import { readBase, warnOfVersion } from './base.ts';
import { type BuildFlags, dealOptions, olderProofs, type PlanFlags, withProofs } from './build.ts';
import { type CarInput, listCarInput } from './car-input.ts';
import { dealJson, describeDeal, totalSize, type Written, warningLines } from './layout.ts';

type Files = CarInput['files'];

interface PackedSet extends PackedFolder {
  readonly written?: {
    readonly output: string;
    readonly paths: readonly string[];
    readonly proofPaths: readonly (readonly string[] | undefined)[];
    readonly resumed: number;
  };
}

// The main thread reads and hashes every block, and can keep only a few workers busy. With small files it
// cannot keep even one busy. More workers would only take memory.
const MAX_THREADS = 4;
const SMALL_FILE = 2 ** 14;
/** The largest deals, for a version on a base that is given no --split. */
const PDP_DEAL_SIZE = 2 ** 30;
const SECTOR_SIZE = 2 ** 35;
const MIN_DATACAP_SIZE = 2 ** 20;
/** A sink that keeps nothing. */
const DISCARD: ByteSink = Object.assign(() => {}, { writeZeros() {} });

/** `deal plan` has no output. It packs in the same way and discards the deals, so the two cannot disagree. */
export async function buildCar(
  context: Context,
  paths: string[],
  flags: PlanFlags | BuildFlags,
): Promise<Report> {
  checkUsage(paths, flags);
  collectGarbageSooner();
  freezeYoungGeneration();
  const { profile, threads = Math.min(availableParallelism(), MAX_THREADS) } = flags;
  const { base, paths: basePaths } = await readBase(context, flags);
  const split = flags.split ?? (base && (flags.for === 'pdp' ? PDP_DEAL_SIZE : SECTOR_SIZE));
  const outputs = 'output' in flags ? await olderOutputs(flags) : [];
  const input = await listCarInput(context, paths, { ...flags, outputs: [...outputs, ...basePaths] });
  const { files } = input;
  if (files.length === 0) context.warn('these paths hold no files, so the deal stores no content');
  let options = { ...dealOptions(context, { ...flags, threads }), profile };
  const areSmall = totalSize(files) < SMALL_FILE * files.length;
  if (areSmall && flags.threads === undefined) options = { ...options, pool: undefined };
  if (split === undefined)
    return 'output' in flags ? buildOne(input, flags, options) : planOne(input, flags, options);
  const set = await ('output' in flags
    ? buildSet(input, flags, { ...options, split, base })
    : planSet(input, { ...options, split, base }));
  if (base !== undefined) warnOfVersion(context, base, set, totalSize(files));
  return describeSet(set, files, flags, base);
}

function checkUsage(paths: string[], flags: PlanFlags & Partial<BuildFlags>): void {
  const { pieces, order, split, size, output, base } = flags;
  if (pieces !== undefined || order !== 'keep') {
    throw usageError('--car chooses the pieces and their order itself; leave out --pieces and --order');
  }
  if (paths.length === 0) throw usageError('--car needs the files or folders to pack');
  if (split !== undefined && size !== undefined) throw usageError('give either --size or --split');
  if (base !== undefined && size !== undefined)
    throw usageError('with --base, give --split instead of --size');
  if (base !== undefined && output === '-') throw usageError('with --base, -o needs a directory');
  if (split !== undefined && output === '-') throw usageError('with --split, -o needs a directory');
}

async function olderOutputs(flags: BuildFlags): Promise<string[]> {
  const olderDeals =
    (flags.split ?? flags.base) === undefined ? [flags.output] : await findDealFiles(flags.output);
  if (flags.name !== undefined && !flags.force && flags.base === undefined)
    await refuseOlderDeals(olderDeals);
  return [...olderDeals, ...(await olderProofs(flags))];
}

/** The writers refuse them too, but by then the pipe has been read, which may take hours. */
async function refuseOlderDeals(paths: readonly string[]): Promise<void> {
  for (const path of paths) {
    const stats = path === '-' ? undefined : await lstat(path).catch(() => undefined);
    if (stats?.isFile()) throw new StowageError('OUTPUT_EXISTS', `${escapeText(path)} already exists`);
  }
}

function buildOne(
  { items, files }: CarInput,
  flags: BuildFlags,
  options: WriteFolderOptions,
): Promise<Report> {
  return withProofs(flags, files, (writeProofs) =>
    writeOutput(flags, async (sink) => {
      const packed = await writeFolder(items, sink, options).catch(suggestSplit);
      return describeOne(packed, files, flags, {
        output: flags.output,
        proofPaths: await writeProofs(packed.deal),
      });
    }),
  );
}

async function planOne(
  { items, files }: CarInput,
  flags: PlanFlags,
  options: WriteFolderOptions,
): Promise<Report> {
  return describeOne(await writeFolder(items, DISCARD, options).catch(suggestSplit), files, flags);
}

function describeOne(packed: PackedFolder, files: Files, flags: PlanFlags, written?: Written): Report {
  const report = describeDeal(packed.deals[0] as Deal, [], written);
  return {
    json: { ...report.json, ...folderJson(packed, files), resumed: written && 0 },
    text: () => [...report.text(), '', ...folderLines(packed, files), ...providerLines(packed, flags)],
  };
}

function suggestSplit(error: unknown): never {
  if (!isStowageError(error)) throw error;
  if (error.details.rule === 'over-pdp-size') throw withHint(error, '--split 1GiB makes several deals');
  const isTooLarge = error.details.rule === 'over-sector-size' || error.details.option === 'maxSize';
  throw isTooLarge ? withHint(error, '--split 32GiB makes several deals') : error;
}

async function buildSet(
  { items, files }: CarInput,
  flags: BuildFlags,
  options: SplitOptions,
): Promise<PackedSet> {
  const { output } = flags;
  const proofPaths: (string[] | undefined)[] = [];
  const packed = await withProofs(flags, files, (writeProofs) =>
    writeDealFiles(items, output, {
      ...options,
      overwrite: flags.force,
      inputs: inputPaths,
      async beforePublish({ deals }) {
        for (const deal of deals) proofPaths.push(await writeProofs(deal));
      },
    }),
  );
  return { ...packed, written: { output, paths: packed.paths, proofPaths, resumed: packed.resumed } };
}

function planSet({ items }: CarInput, options: SplitOptions): Promise<PackedSet> {
  return writeFolderDeals(items, ({ writeTo }) => writeTo(DISCARD), options);
}

function describeSet(packed: PackedSet, files: Files, flags: PlanFlags, base: Base | undefined): Report {
  const { deals, written, sharedSize } = packed;
  const plans = deals.map((deal, i) => ({
    path: written?.paths[i],
    ...dealJson(deal, [], written?.proofPaths[i]),
  }));
  const rows = deals.map((deal, i) => [
    written === undefined ? formatSize(deal.size) : basename(written.paths[i] as string),
    pieceCid(deal).toString(),
  ]);
  const share = `, ${Math.floor((100 * totalSize(files)) / totalSize(deals))}% of it your files`;
  const sizes = `${count(deals.length, 'deal')}, ${formatSize(totalSize(deals))} padded${base ? '' : share}`;
  const stored = deals.length === 0 ? 'nothing, because the folder has not changed' : sizes;
  const lastDeal = pieceCid(deals.at(-1) ?? (base?.deals.at(-1) as Piece)).toString();
  const summary = {
    version: base && `${packed.version}, with ${formatSize(sharedSize)} of its files in the base`,
    'last deal': deals.length === 0 ? lastDeal : undefined,
    resumed: written?.resumed
      ? `${count(written.resumed, 'deal')} kept from a build that was killed`
      : undefined,
    ...(written === undefined ? { needs: stored } : { written: `${written.output} (${stored})` }),
  };
  return {
    json: {
      ...folderJson(packed, files),
      lastDeal,
      sharedBytes: sharedSize,
      resumed: written?.resumed,
      deals: plans,
    },
    text: () => [
      ...(rows.length === 0 ? [] : [...table([written === undefined ? '>size' : 'file', 'deal'], rows), '']),
      ...folderLines(packed, files, summary),
      ...warningLines(deals, []),
      ...providerLines(packed, flags, base?.deals.length),
    ],
  };
}

function folderJson({ root, rootPath, version }: PackedFolder, files: Files): object {
  return {
    rootCid: root.toString(),
    rootPath,
    version,
    fileCount: files.length,
    fileBytes: totalSize(files),
  };
}

function folderLines({ root, rootPath }: PackedFolder, files: Files, summary: object = {}): string[] {
  const place = rootPath === '' ? '' : `, all in the subfolder ${rootPath}, which is the root`;
  const holds = `${count(files.length, 'file')}, ${formatSize(totalSize(files))}${place}`;
  return fields({ root: root.toString(), holds, ...summary });
}

function providerLines({ deals, root }: PackedFolder, flags: PlanFlags, earlierCount = 0): string[] {
  if (flags.for !== 'boost') return [];
  const dealCount = earlierCount + deals.length;
  const placeOf = (i: number): string =>
    dealCount > 1 ? `, deal ${earlierCount + i + 1} of ${dealCount}` : '';
  return deals.flatMap((deal, i) => boostLines(deal, root.toString(), placeOf(i)));
}

/** The flags of `boost deal`, ready to be pasted. Its "CAR size" is the length of the deal's file. */
function boostLines(deal: Deal, root: string, place: string): string[] {
  const { payload, padding, gaps, index } = deal.usage;
  return [
    '',
    `Flags for "boost deal"${place}:`,
    `  --commp ${pieceCidV1(deal)} \\`,
    `  --piece-size ${deal.size} --car-size ${payload + padding + gaps + index} \\`,
    // Boost's default is a verified deal, which providers refuse from a client without DataCap.
    `  --payload-cid ${root} --verified=false`,
    deal.size < MIN_DATACAP_SIZE
      ? `DataCap cannot pay for a deal under 1 MiB. To use it, build with ${place ? '--split' : '--size'} 1MiB.`
      : 'To pay with DataCap, leave out --verified=false.',
  ];
}
