/** `deal restore` and `deal list --names`, which read the folder in a set of deals. @module */
import { type Entry, type OpenFolderOptions, openFolder, type StoredFolder } from '@x/car-deal';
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
  readonly at?: number;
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
  collectGarbageSooner(60);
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
      version: describeVersion(folder),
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
      failure: failed.length === 0 ? undefined : notRestored(failed.length),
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

function notRestored(failedCount: number): Failure {
  const message = `${count(failedCount, 'file')} could not be restored`;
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
    const entries = await folder.list({ maxEntries: flags.maxEntries, withDeals: true, keepGoing: true });
    warnOfRenamed(context, entries);
    const { versions } = folder;
    const missing = new Set(folder.missingDeals.map(({ number }) => number));
    const listed = (await folder.listDeals()).map((deal) => ({
      ...deal,
      isMissing: missing.has(deal.number),
    }));

    function tables(): string[] {
      if (listed.length < 2) return table(['>size', 'name'], entries.map(rowOf));
      const numbers = new Map(listed.map(({ cid, number }) => [cid, number]));
      const rows = entries.map((entry) => {
        const [size = '', name = ''] = rowOf(entry);
        return [size, formatRanges((entry.deals ?? []).map((cid) => numbers.get(cid) ?? 0)), name];
      });
      const dealRows = listed.map(({ number, cid, isMissing }) => [number, cid, isMissing ? 'missing' : '']);
      const history = versionLines(versions);
      return [
        ...table(['>size', 'deals', 'name'], rows),
        '',
        ...table(['>deal', 'piece', ''], dealRows),
        ...(history.length > 0 ? ['', ...history] : []),
      ];
    }

    function text(): string[] {
      const files = entries.filter(
        ({ type, problem }) => type === 'file' && (!problem || problem === 'renamed'),
      );
      const holds = `${count(files.length, 'file')}, ${formatSize(totalSize(files))}`;
      return [...tables(), '', ...fields({ version: describeVersion(folder), root: rootCid, holds })];
    }

    const json = { rootCid, roots, entries, deals: listed, versions: versionsJson(versions) };
    return { json, text, failure: unlisted(entries, folder.warnings) };
  });
}

function describeVersion({ version, versions }: StoredFolder): string | undefined {
  return versions.length > 1 && version !== undefined ? `${version} of ${versions.length}` : undefined;
}

/** A listing fails if damage hides a part of it. */
function unlisted(entries: readonly Entry[], warnings: readonly string[]): Failure | undefined {
  const hidden = entries.filter(({ problem }) => problem === 'missing');
  if (hidden.length === 0 || warnings.length === 0) return undefined;
  return {
    code: 'BLOCK_MISMATCH',
    message: `${warnings[0]}, so the entries listed as missing cannot be read`,
  };
}

/** Rising numbers as `1-3,5`. */
function formatRanges(numbers: readonly number[]): string {
  const starts = numbers.filter((number, i) => numbers[i - 1] !== number - 1);
  const ends = numbers.filter((number, i) => numbers[i + 1] !== number + 1);
  return starts.map((start, i) => (start === ends[i] ? `${start}` : `${start}-${ends[i]}`)).join();
}

export function versionsJson(
  versions: StoredFolder['versions'],
): { number: number; rootCid: string; firstDeal: number; lastDeal: number }[] {
  return versions.map(({ number, root, dealCount }, i) => ({
    number,
    rootCid: root.toString(),
    firstDeal: (versions[i - 1]?.dealCount ?? 0) + 1,
    lastDeal: dealCount,
  }));
}

/** A table of the versions, if there are several. */
export function versionLines(versions: StoredFolder['versions']): string[] {
  if (versions.length < 2) return [];
  const rows = versionsJson(versions).map(({ number, rootCid, firstDeal, lastDeal }) => {
    return [number, firstDeal === lastDeal ? lastDeal : `${firstDeal}-${lastDeal}`, rootCid];
  });
  return table(['>version', 'deals', 'root'], rows);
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
    const report = await use(folder, { rootCid: roots.length === 1 ? roots[0] : undefined, roots });
    const { version, warnings } = folder;
    for (const warning of warnings) context.warn(warning);
    return { ...report, json: { ...report.json, version, warnings } };
  });
}

export async function withDealSources<T>(
  context: Context,
  deals: Deals,
  flags: FolderFlags,
  use: (sources: readonly ByteSource[], options: OpenFolderOptions) => Promise<T>,
): Promise<T> {
  const { deal: expected, root, at: version, scan, maxSize } = flags;
  const onProgress = context.progress('scanning');
  const options = {
    ...hashOptions(context, flags),
    expected,
    root,
    version,
    scan,
    maxSize,
    findHash,
    onProgress,
  };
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
