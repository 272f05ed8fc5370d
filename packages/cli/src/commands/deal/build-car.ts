/** `deal build --car`. @module */
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { type PackedFolder, type SplitOptions, type WriteFolderOptions, writeFolder } from '@x/car-deal';
import { findDealFiles, listFolder, writeDealFiles } from '@x/car-deal/node';
import { type Deal, pieceCid, pieceCidV1 } from '@x/data-segment';
import { isStowageError } from '@x/primitives';
import type { FoundFile } from '@x/primitives/node';
import type { Context, Report } from '../../shell/command.ts';
import { usageError, withHint } from '../../shell/exit.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { collectGarbageSooner, freezeYoungGeneration } from '../../shell/heap.ts';
import { inputPaths, isStream } from '../../shell/input.ts';
import { listingOptions } from '../../shell/input-files.ts';
import { writeOutput } from '../../shell/output.ts';
import { type BuildFlags, dealOptions, olderProofs, withProofs } from './build.ts';
import { dealJson, describeDeal, totalSize, warningLines } from './layout.ts';

// The main thread reads and hashes every block, and can keep only a few workers busy. With small files it
// cannot keep even one busy. More workers would only take memory.
const MAX_THREADS = 4;
const SMALL_FILE = 2 ** 14;
const MIN_DATACAP_SIZE = 2 ** 20;

export async function buildCar(context: Context, paths: string[], flags: BuildFlags): Promise<Report> {
  await checkUsage(paths, flags);
  await collectGarbageSooner();
  await freezeYoungGeneration();
  const { output, split, threads = Math.min(availableParallelism(), MAX_THREADS) } = flags;
  const olderDeals = split === undefined ? [output] : await findDealFiles(output);
  const outputs = [...olderDeals, ...(await olderProofs(flags))];
  const files = await listFolder(paths, await listingOptions(context, { ...flags, outputs }));
  if (files.length === 0) context.warn('these paths hold no files, so the deal stores an empty folder');
  let options = dealOptions(context, { ...flags, threads });
  const areSmall = totalSize(files) < SMALL_FILE * files.length;
  if (areSmall && flags.threads === undefined) options = { ...options, pool: undefined };
  return split === undefined
    ? buildOne(files, flags, options)
    : buildSet(files, flags, { ...options, split });
}

async function checkUsage(
  paths: string[],
  { pieces, order, split, size, output }: BuildFlags,
): Promise<void> {
  if (pieces !== undefined || order !== 'keep') {
    throw usageError('--car chooses the pieces and their order itself; leave out --pieces and --order');
  }
  if (split !== undefined && size !== undefined) throw usageError('give either --size or --split');
  if (split !== undefined && output === '-') throw usageError('with --split, -o needs a directory');
  for (const path of paths) {
    if (await isStream(path))
      throw usageError(`--car stores names, and ${path} is a stream; save it to a file first`);
  }
}

function buildOne(files: FoundFile[], flags: BuildFlags, options: WriteFolderOptions): Promise<Report> {
  return withProofs(flags, files, (writeProofs) =>
    writeOutput(flags, async (sink) => {
      const packed = await writeFolder(files, sink, options).catch(suggestSplit);
      const { deal } = packed;
      const report = describeDeal(deal, [], { output: flags.output, proofPaths: await writeProofs(deal) });
      return {
        json: { ...report.json, ...folderJson(packed, files) },
        text: () => [...report.text(), ...folderLines(packed, files), ...providerLines(packed, flags)],
      };
    }),
  );
}

function suggestSplit(error: unknown): never {
  if (!isStowageError(error)) throw error;
  if (error.details.rule === 'over-pdp-size') throw withHint(error, '--split 1GiB makes several deals');
  const isTooLarge = error.details.rule === 'over-sector-size' || error.details.option === 'maxSize';
  throw isTooLarge ? withHint(error, '--split 32GiB makes several deals') : error;
}

async function buildSet(files: FoundFile[], flags: BuildFlags, options: SplitOptions): Promise<Report> {
  const { output } = flags;
  const proofPaths: (string[] | undefined)[] = [];
  const packed = await withProofs(flags, files, (writeProofs) =>
    writeDealFiles(files, output, {
      ...options,
      overwrite: flags.force,
      inputs: inputPaths,
      async beforePublish({ deals }) {
        for (const deal of deals) proofPaths.push(await writeProofs(deal));
      },
    }),
  );
  const { deals, paths } = packed;
  const plans = deals.map((deal, i) => ({ path: paths[i], ...dealJson(deal, [], proofPaths[i]) }));
  const rows = deals.map((deal, i) => [basename(paths[i] as string), pieceCid(deal).toString()]);
  const share = Math.floor((100 * totalSize(files)) / totalSize(deals));
  const sizes = `${formatSize(totalSize(deals))} padded, ${share}% of it your files`;
  return {
    json: { ...folderJson(packed, files), deals: plans },
    text: () => [
      ...table(['file', 'deal'], rows),
      ...folderLines(packed, files, `${output} (${count(deals.length, 'deal')}, ${sizes})`),
      ...warningLines(deals, []),
      ...providerLines(packed, flags),
    ],
  };
}

function folderJson({ root, rootPath }: PackedFolder, files: FoundFile[]): object {
  return { rootCid: root.toString(), rootPath, fileCount: files.length, fileBytes: totalSize(files) };
}

function folderLines({ root, rootPath }: PackedFolder, files: FoundFile[], written?: string): string[] {
  const place = rootPath === '' ? '' : `, all in the subfolder ${rootPath}, which is the root`;
  const holds = `${count(files.length, 'file')}, ${formatSize(totalSize(files))}${place}`;
  return ['', ...fields({ root: root.toString(), holds, written })];
}

function providerLines(packed: PackedFolder, flags: BuildFlags): string[] {
  if (flags.for === 'boost') return packed.deals.flatMap((deal, i) => boostLines(deal, i + 1, packed));
  const hasOnePiece = packed.deals.some(({ warnings }) =>
    warnings.some(({ code }) => code === 'piece-count'),
  );
  return hasOnePiece ? ["Boost and PDP accept one piece. For Curio's deal API, build with --for mk20."] : [];
}

/** The flags of `boost deal`, ready to be pasted. Its "CAR size" is the length of the deal's file. */
function boostLines(deal: Deal, number: number, { deals, root }: PackedFolder): string[] {
  const { payload, padding, gaps, index } = deal.usage;
  return [
    '',
    `Flags for "boost deal"${deals.length > 1 ? `, deal ${number} of ${deals.length}` : ''}:`,
    `  --commp ${pieceCidV1(deal)} \\`,
    `  --piece-size ${deal.size} --car-size ${payload + padding + gaps + index} \\`,
    // Boost's default is a verified deal, which providers refuse from a client without DataCap.
    `  --payload-cid ${root} --verified=false`,
    deal.size < MIN_DATACAP_SIZE
      ? 'DataCap cannot pay for a deal under 1 MiB. To use it, build with --size 1MiB.'
      : 'To pay with DataCap, leave out --verified=false.',
  ];
}
