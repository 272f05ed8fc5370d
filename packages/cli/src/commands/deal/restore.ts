/** `deal restore`. @module */
import { openFolder } from '@x/car-deal';
import { restoreFolder } from '@x/car-deal/node';
import { parsePieceCid, type ReadDealOptions } from '@x/data-segment';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count, fields, formatSize } from '../../shell/format.ts';
import { collectGarbageSooner, freezeYoungGeneration } from '../../shell/heap.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { type HashFlags, hashOptions } from '../piece-hashing.ts';
import { openDeals } from './open-all.ts';

export interface RestoreFlags extends OutputFlags, HashFlags, Pick<ReadDealOptions, 'maxSize'> {
  readonly path?: readonly string[];
  readonly deal?: readonly string[];
  readonly root?: string;
  readonly scan?: boolean;
  readonly portable?: boolean;
  readonly maxEntries?: number;
  readonly maxOutput?: number;
  readonly timeout?: number;
}

export async function restore(context: Context, deals: string[], flags: RestoreFlags): Promise<Report> {
  if (flags.output === '-')
    throw usageError('-o needs a directory, because files are restored with their names');
  const { path: paths, deal, force: overwrite, root, scan, maxSize } = flags;
  const expected = deal?.map((cid) => parsePieceCid(cid));
  await collectGarbageSooner();
  await freezeYoungGeneration();
  const { roots, restored } = await openDeals(context, deals, flags, async (sources) => {
    const onProgress = context.progress('scanning');
    const folder = await openFolder(sources, {
      ...hashOptions(context, flags),
      expected,
      root,
      scan,
      maxSize,
      onProgress,
    });
    const options = { ...flags, paths, overwrite, onProgress: context.progress('restoring') };
    return { roots: folder.roots.map(String), restored: await restoreFolder(folder, flags.output, options) };
  });
  for (const { name } of restored.skipped) context.warn(`skipped ${name}: a symbolic link`);

  const verifiedAgainst = root !== undefined ? 'root' : deal !== undefined ? 'deal' : 'self';
  const rootCid = roots.length === 1 ? roots[0] : undefined;
  const { files, size, skipped } = restored;
  return {
    json: { rootCid, roots, verifiedAgainst, fileCount: files.length, size, files, skipped },
    text: () =>
      fields({
        root: rootCid ?? `${count(roots.length, 'root')}, each named by its CID`,
        verified: `every block, against ${verifiedAgainst === 'self' ? 'the root that the deal names' : `the ${verifiedAgainst} CID given`}`,
        written: `${flags.output} (${count(files.length, 'file')}, ${formatSize(size)})`,
      }),
  };
}
