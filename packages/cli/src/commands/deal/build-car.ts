/** `deal build --car`. @module */
import { basename, join } from 'node:path';
import { type FolderFile, type PackedFolder, type WriteFolderOptions, writeFolder } from '@x/car-deal';
import { listFolder, type PackedDealFiles, writeDealFiles } from '@x/car-deal/node';
import { type Deal, pieceCid, pieceCidV1 } from '@x/data-segment';
import { isStowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError, withHint } from '../../shell/exit.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { collectGarbageSooner } from '../../shell/heap.ts';
import { isStream } from '../../shell/input.ts';
import { listingOptions } from '../../shell/input-files.ts';
import { writeOutput } from '../../shell/output.ts';
import { hashOptions } from '../piece.ts';
import type { BuildFlags } from './build.ts';
import { dealJson, describeDeal, warningLines } from './layout.ts';
import { layoutOptions } from './plan.ts';
import { withProofs } from './proof-directory.ts';

type Files = readonly (FolderFile & { readonly size: number })[];

export async function buildCar(context: Context, paths: string[], flags: BuildFlags): Promise<Report> {
  await checkUsage(paths, flags);
  await collectGarbageSooner();
  const outputs = [flags.output, flags.proofs];
  const files = await listFolder(paths, await listingOptions(context, { ...flags, outputs }));
  if (files.length === 0) context.warn('these paths hold no files, so the deal stores an empty folder');
  const options = { ...layoutOptions(flags), ...hashOptions(context, flags), reuseBuffers: true };
  return flags.split === undefined
    ? buildOne(files, flags, options)
    : buildSet(files, flags, flags.split, options);
}

async function checkUsage(paths: readonly string[], flags: BuildFlags): Promise<void> {
  if (flags.pieces !== undefined || flags.order !== 'keep') {
    throw usageError('--car makes and places its own pieces; leave out --pieces and --order');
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
  let packed: PackedFolder | undefined;
  const { deal, proofPaths } = await withProofs(flags, 1, (writeProofs) =>
    writeOutput(flags, async (sink) => {
      const written = await writeFolder(files, sink, options).catch(suggestSplit);
      await writeProofs(written.deal);
      packed = written;
      return written.deal;
    }),
  );
  const folder = summariseFolder(packed as PackedFolder, files);
  const report = describeDeal(deal, [], { output: flags.output, proofPaths });
  return {
    json: { ...report.json, ...folder },
    text: () => [...report.text(), '', ...folderLines(folder), ...boostLines(flags, [deal], folder.rootCid)],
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
  // Each deal's proofs go in a folder named by its CID, so what is replaced there is the same proofs.
  async function writeProofs({ deals }: PackedDealFiles): Promise<void> {
    for (const deal of deals) {
      const proofs = flags.proofs && join(flags.proofs, pieceCid(deal).toString());
      const written = await withProofs({ ...flags, proofs, force: true }, 1, (write) =>
        write(deal).then(() => deal),
      );
      proofPaths.push(written.proofPaths);
    }
  }
  const packed = await writeDealFiles(files, flags.output, {
    ...options,
    split,
    overwrite: flags.force,
    beforePublish: writeProofs,
  });

  const { deals, paths } = packed;
  const folder = summariseFolder(packed, files);
  const padded = deals.reduce((sum, { size }) => sum + size, 0);
  const rows = () => deals.map((deal, i) => [basename(paths[i] as string), pieceCid(deal).toString()]);
  const sizes = `${formatSize(padded)} padded, ${Math.floor((100 * folder.fileBytes) / padded)}% of it files`;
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
      ...boostLines(flags, deals, folder.rootCid),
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
  const fileBytes = files.reduce((sum, { size }) => sum + size, 0);
  return { rootCid: root.toString(), rootPath, fileCount: files.length, fileBytes };
}

function folderLines({ rootCid, rootPath, fileCount, fileBytes }: FolderSummary, written?: string): string[] {
  return fields({
    root: rootCid,
    holds: `${count(fileCount, 'file')}, ${formatSize(fileBytes)}${rootPath === '' ? '' : `, from the subfolder ${rootPath} down`}`,
    written,
  });
}

/** The values that `boost deal` asks for. Its "CAR size" is the length of the deal's file. */
function boostLines(flags: BuildFlags, deals: readonly Deal[], rootCid: string): string[] {
  if (flags.for !== 'boost') return [];
  const options = (deal: Deal): string =>
    `  --commp ${pieceCidV1(deal)} --piece-size ${deal.size} --car-size ${(deal.size / 128) * 127} --payload-cid ${rootCid}`;
  return [
    '',
    `For "boost deal"${deals.length > 1 ? ', one line for each deal' : ''}:`,
    ...deals.map(options),
  ];
}
