/** `deal restore` and `deal list --names`, which read the folder in a set of deals. @module */
import { type OpenFolderOptions, openFolder, type StoredFolder } from '@x/car-deal';
import { type RestoredFolder, type RestoreOptions, restoreFolder, withDeals } from '@x/car-deal/node';
import { type ByteSource, isStowageError, type RandomAccess } from '@x/primitives';
import { findHash } from '@x/primitives/multihash';
import { isPrivateOrExecutable } from '@x/primitives/node';
import type { Context, Report } from '../../shell/command.ts';
import { type Failure, usageError, withHint } from '../../shell/exit.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { collectGarbageSooner, freezeYoungGeneration } from '../../shell/heap.ts';
import { httpOptions, inputPaths, isStream, isUrl, noteInput, seekablePath } from '../../shell/input.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { rowOf, warnOfRenamed } from '../items.ts';
import { type HashFlags, hashOptions } from '../piece-hashing.ts';
import { totalSize } from './layout.ts';

export interface FolderFlags extends HashFlags, Pick<OpenFolderOptions, 'maxSize' | 'root' | 'scan'> {
  readonly deal?: string | readonly string[] | undefined;
  readonly maxEntries?: number;
  readonly timeout?: number | undefined;
}

export interface RestoreFlags
  extends FolderFlags,
    OutputFlags,
    Pick<RestoreOptions, 'portable' | 'maxOutput' | 'keepGoing' | 'preserve'> {
  readonly path?: readonly string[];
  readonly deal?: readonly string[];
}

/** The command's arguments, or deals that are open already. */
export type Deals = readonly string[] | { readonly sources: readonly ByteSource[] };

export async function restore(context: Context, deals: Deals, flags: RestoreFlags): Promise<Report> {
  const {
    output,
    path: paths,
    force: overwrite,
    portable,
    maxEntries,
    maxOutput,
    keepGoing,
    preserve,
  } = flags;
  if (output === '-') throw usageError('-o needs a directory, because files are restored with their names');
  collectGarbageSooner();
  freezeYoungGeneration();
  return withFolder(context, deals, flags, async (folder, { rootCid, roots }) => {
    const options = {
      paths,
      overwrite,
      portable,
      maxEntries,
      maxOutput,
      keepGoing,
      preserve,
      inputs: inputPaths,
    };
    const onProgress = context.progress('restoring');
    const restored = await restoreFolder(folder, output, { ...options, onProgress }).catch(suggestKeepGoing);
    const { files, size, links, skipped, resumed } = restored;
    warnOfDropped(context, restored, preserve);
    warnOfRenamed(context, files);
    const { verifiedAgainst } = folder;
    const failed = restored.failed.map(({ name, error }) => ({
      name,
      code: error.code,
      message: error.message,
    }));
    const rows = failed.map(({ name, message }) => [name, message]);
    const lines = fields({
      root: rootCid ?? `${count(roots.length, 'root')}, each named by its CID`,
      verified: describeCheck(verifiedAgainst),
      resumed: resumed > 0 ? `${count(resumed, 'file')} kept from a restore that was killed` : undefined,
      written: `${output} (${count(files.length, 'file')}, ${formatSize(size)})`,
    });
    return {
      json: {
        rootCid,
        roots,
        verifiedAgainst,
        fileCount: files.length,
        size,
        files,
        links,
        skipped,
        failed,
        resumed,
      },
      text: () => (rows.length === 0 ? lines : [...table(['not restored', 'reason'], rows), '', ...lines]),
      failure: failed.length === 0 ? undefined : notRestored(failed.length, files.length),
    };
  });
}

/** Warns of what the deals hold and the restored folder lacks. */
function warnOfDropped(
  context: Context,
  { files, skipped }: RestoredFolder,
  preserve: boolean | undefined,
): void {
  for (const { name, target } of skipped) {
    const detail =
      target === undefined ? ' whose target is not a path in UTF-8' : '; use --preserve to make it';
    context.warn(`skipped ${name}: a symbolic link${detail}`);
  }
  if (preserve) return;
  const lost = files.filter(
    ({ attributes }) => attributes?.mode !== undefined && isPrivateOrExecutable(attributes.mode),
  );
  if (lost.length === 0) return;
  const subject = `${count(lost.length, 'private or executable file')}, such as ${lost[0]?.name}`;
  context.warn(`the stored mode was not restored for ${subject}; use --preserve to keep it`);
}

function notRestored(failedCount: number, writtenCount: number): Failure {
  const message = `${failedCount} of ${count(failedCount + writtenCount, 'file')} could not be restored`;
  const hint = 'if you find another copy of a deal, give it as well, and use --force or --path';
  return { code: 'FILES_LOST', message, details: { fileCount: failedCount, hint } };
}

function suggestKeepGoing(error: unknown): never {
  if (!isStowageError(error) || error.details.files === undefined) throw error;
  const hints = [error.details.hint ?? [], 'nothing was written; --keep-going restores the other files'];
  throw withHint(error, hints.flat().join('; '));
}

export function describeCheck(against: StoredFolder['verifiedAgainst']): string {
  return `every block, against ${against === 'self' ? 'the root that the deal names' : `the ${against} CID given`}`;
}

export function listNames(context: Context, deals: Deals, flags: FolderFlags): Promise<Report> {
  return withFolder(context, deals, flags, async (folder, { rootCid, roots }) => {
    const entries = await folder.list({ maxEntries: flags.maxEntries });
    warnOfRenamed(context, entries);

    function text(): string[] {
      const files = entries.filter(
        ({ type, problem }) => type === 'file' && (!problem || problem === 'renamed'),
      );
      const holds = `${count(files.length, 'file')}, ${formatSize(totalSize(files))}`;
      return [...table(['>size', 'name'], entries.map(rowOf)), '', ...fields({ root: rootCid, holds })];
    }

    return { json: { rootCid, roots, entries }, text };
  });
}

function withFolder(
  context: Context,
  deals: Deals,
  flags: FolderFlags,
  use: (folder: StoredFolder, named: { rootCid: string | undefined; roots: string[] }) => Promise<Report>,
): Promise<Report> {
  return withDealSources(context, deals, flags, async (sources, options) => {
    const folder = await openFolder(sources, options);
    const roots = folder.roots.map(String);
    return use(folder, { rootCid: roots.length === 1 ? roots[0] : undefined, roots });
  });
}

export async function withDealSources(
  context: Context,
  deals: Deals,
  flags: FolderFlags,
  use: (sources: readonly ByteSource[], options: OpenFolderOptions) => Promise<Report>,
): Promise<Report> {
  const { deal: expected, root, scan, maxSize } = flags;
  const onProgress = context.progress('scanning');
  const options = { ...hashOptions(context, flags), expected, root, scan, maxSize, findHash, onProgress };
  if ('sources' in deals) return use(deals.sources, options);
  const inputs: string[] = [];
  // Of a directory, only the deals are input, so that files can be restored beside them.
  for (const deal of deals)
    inputs.push(!isUrl(deal) && (await isStream(deal)) ? await seekablePath(deal) : deal);
  const http = httpOptions(flags);
  function saveDownload(chunks: AsyncIterable<Uint8Array>): Promise<RandomAccess> {
    context.warn('a server ignores ranges, so its whole deal is downloaded first');
    return http.saveDownload?.(chunks) as Promise<RandomAccess>;
  }
  return withDeals(inputs, { ...http, saveDownload }, async (sources, paths) => {
    for (const path of paths) noteInput(path);
    return use(sources, options);
  });
}
