/** `deal build --car`. @module */
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { type FolderFile, type PackedFolder, type WriteFolderOptions, writeFolder } from '@x/car-deal';
import { listFolder, writeDealFiles } from '@x/car-deal/node';
import { type Deal, type HashOptions, pieceCid, pieceCidV1 } from '@x/data-segment';
import { isStowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError, withHint } from '../../shell/exit.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { collectGarbageSooner, freezeYoungGeneration } from '../../shell/heap.ts';
import { isStream } from '../../shell/input.ts';
import { listingOptions } from '../../shell/input-files.ts';
import { writeOutput } from '../../shell/output.ts';
import { hashOptions } from '../piece-hashing.ts';
import type { BuildFlags } from './build.ts';
import { dealJson, describeDeal, warningLines } from './layout.ts';
import { layoutOptions } from './plan.ts';
import { withProofs } from './proof-directory.ts';

type Files = readonly (FolderFile & { readonly size: number })[];

const SMALL_FILE = 2 ** 14;
const MAX_THREADS = 4;

export async function buildCar(context: Context, paths: string[], flags: BuildFlags): Promise<Report> {
  await checkUsage(paths, flags);
  await collectGarbageSooner();
  await freezeYoungGeneration();
  const outputs = [flags.output, flags.proofs];
  const files = await listFolder(paths, await listingOptions(context, { ...flags, outputs }));
  if (files.length === 0) context.warn('these paths hold no files, so the deal stores an empty folder');
  const options = { ...layoutOptions(flags), ...hashingFor(files, context, flags), reuseBuffers: true };
  return flags.split === undefined
    ? buildOne(files, flags, options)
    : buildSet(files, flags, flags.split, options);
}

/**
 * The main thread reads and hashes every block, and can keep only a few workers busy. With small files it
 * cannot keep even one busy. More workers would only take memory.
 */
function hashingFor(files: Files, context: Context, flags: BuildFlags): HashOptions {
  const threads = flags.threads ?? Math.min(availableParallelism(), MAX_THREADS);
  const options = hashOptions(context, { ...flags, threads });
  const areSmall = totalSize(files) < SMALL_FILE * files.length;
  return areSmall && flags.threads === undefined ? { ...options, pool: undefined } : options;
}

function totalSize(files: Files): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}

async function checkUsage(paths: readonly string[], flags: BuildFlags): Promise<void> {
  if (flags.pieces !== undefined || flags.order !== 'keep') {
    throw usageError('--car chooses the pieces and their order itself; leave out --pieces and --order');
  }
  if (flags.split !== undefined && flags.size !== undefined)
    throw usageError('give either --size or --split');
  if (flags.split !== undefined && flags.output === '-')
    throw usageError('with --split, -o needs a directory');
  for (const path of paths) {
    if (await isStream(path))
      throw usageError(`--car stores names, and ${path} is a stream; save it to a file first`);
  }
}

async function buildOne(files: Files, flags: BuildFlags, options: WriteFolderOptions): Promise<Report> {
  const { packed, proofPaths } = await withProofs(flags, 1, (writeProofs) =>
    writeOutput(flags, async (sink) => {
      const packed = await writeFolder(files, sink, options).catch(suggestSplit);
      return { packed, proofPaths: await writeProofs(packed.deal) };
    }),
  );
  const { deal } = packed;
  const folder = summariseFolder(packed, files);
  const report = describeDeal(deal, [], { output: flags.output, proofPaths });
  return {
    json: { ...report.json, ...folder },
    text: () => [
      ...report.text(),
      '',
      ...folderLines(folder),
      ...providerLines(flags, [deal], folder.rootCid),
    ],
  };
}

function suggestSplit(error: unknown): never {
  if (!isStowageError(error)) throw error;
  if (error.details.rule === 'over-pdp-size') throw withHint(error, '--split 1GiB makes several deals');
  const isTooLarge = error.details.rule === 'over-sector-size' || error.details.option === 'maxSize';
  throw isTooLarge ? withHint(error, '--split 32GiB makes several deals') : error;
}

async function buildSet(
  files: Files,
  flags: BuildFlags,
  split: number,
  options: WriteFolderOptions,
): Promise<Report> {
  const proofPaths: (string[] | undefined)[] = [];
  const packed = await withProofs(flags, 0, (writeProofs) =>
    writeDealFiles(files, flags.output, {
      ...options,
      split,
      overwrite: flags.force,
      async beforePublish({ deals }) {
        for (const deal of deals) proofPaths.push(await writeProofs(deal));
      },
    }),
  );

  const { deals, paths } = packed;
  const folder = summariseFolder(packed, files);
  const padded = deals.reduce((sum, { size }) => sum + size, 0);
  const rows = () => deals.map((deal, i) => [basename(paths[i] as string), pieceCid(deal).toString()]);
  const sizes = `${formatSize(padded)} padded, ${Math.floor((100 * folder.fileBytes) / padded)}% of it your files`;
  return {
    json: {
      ...folder,
      deals: deals.map((deal, i) => ({
        path: paths[i],
        ...dealJson(deal, [], { output: flags.output, proofPaths: proofPaths[i] }),
      })),
    },
    text: () => [
      ...table(['file', 'deal'], rows()),
      '',
      ...folderLines(folder, `${flags.output} (${count(deals.length, 'deal')}, ${sizes})`),
      ...warningLines(deals, []),
      ...providerLines(flags, deals, folder.rootCid),
    ],
  };
}

interface FolderSummary {
  readonly rootCid: string;
  readonly rootPath: string;
  readonly fileCount: number;
  readonly fileBytes: number;
}

function summariseFolder({ root, rootPath }: PackedFolder, files: Files): FolderSummary {
  return { rootCid: root.toString(), rootPath, fileCount: files.length, fileBytes: totalSize(files) };
}

function folderLines({ rootCid, rootPath, fileCount, fileBytes }: FolderSummary, written?: string): string[] {
  return fields({
    root: rootCid,
    holds: `${count(fileCount, 'file')}, ${formatSize(fileBytes)}${rootPath === '' ? '' : `, all in the subfolder ${rootPath}, which is the root`}`,
    written,
  });
}

function providerLines(flags: BuildFlags, deals: readonly Deal[], rootCid: string): string[] {
  if (flags.for === 'boost')
    return deals.flatMap((deal, i) => boostLines(deal, i + 1, deals.length, rootCid));
  const hasOnePiece = deals.some(({ warnings }) => warnings.some(({ code }) => code === 'piece-count'));
  return hasOnePiece ? ["Boost and PDP accept one piece. For Curio's deal API, build with --for mk20."] : [];
}

/** The flags of `boost deal`, ready to be pasted. Its "CAR size" is the length of the deal's file. */
function boostLines(deal: Deal, number: number, dealCount: number, rootCid: string): string[] {
  const { payload, padding, gaps, index } = deal.usage;
  return [
    '',
    `Flags for "boost deal"${dealCount > 1 ? `, deal ${number} of ${dealCount}` : ''}:`,
    `  --commp ${pieceCidV1(deal)} \\`,
    `  --piece-size ${deal.size} --car-size ${payload + padding + gaps + index} \\`,
    `  --payload-cid ${rootCid}`,
  ];
}
