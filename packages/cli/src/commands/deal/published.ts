/** `deal restore`, `deal list` and `deal export` of a pdp:// identifier. @module */
import { pieceCid } from '@x/data-segment';
import { dealsAsFiles, type StoredDeals, withPublishedDeals } from '@x/pdp/files';
import { selectItems } from '@x/primitives/files';
import { saveFiles } from '@x/primitives/node';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { type ExportFlags, exportFolder } from './export.ts';
import { type FolderFlags, listNames, type RestoreFlags, restore } from './folders.ts';
import { chainOptions, type NodeFlags } from './node-flags.ts';

export function restorePublished(
  context: Context,
  args: string[],
  flags: RestoreFlags & Partial<NodeFlags>,
): Promise<Report> {
  return withIdentifier(context, args, flags, async (stored, deal) => {
    if (stored.root !== undefined) return restore(context, stored, { ...flags, deal });
    const { output, path: paths, force: overwrite } = flags;
    if (output === '-') throw usageError('-o needs a directory');
    const { files, size } = await saveFiles(dealsAsFiles(stored), output, {
      paths,
      overwrite,
      onProgress: context.onProgress,
    });
    const written = `${output} (${count(files.length, 'deal')}, ${formatSize(size)})`;
    return {
      json: { fileCount: files.length, size, files: files.map(({ name, size }) => ({ name, size })) },
      text: () => fields({ verified: 'each deal, against its PieceCID', written }),
    };
  });
}

export function listPublished(
  context: Context,
  args: string[],
  flags: FolderFlags & Partial<NodeFlags>,
): Promise<Report> {
  return withIdentifier(context, args, flags, async (stored, deal) => {
    if (stored.root !== undefined) return listNames(context, stored, { ...flags, deal });
    const entries = (await selectItems(dealsAsFiles(stored), {})).map(({ name, type, size = 0 }) => ({
      name,
      type,
      size,
    }));
    const rows = entries.map(({ name, size }) => [formatSize(size), name]);
    return { json: { entries }, text: () => table(['>size', 'name'], rows) };
  });
}

export function exportPublished(
  context: Context,
  args: string[],
  flags: ExportFlags & Partial<NodeFlags>,
): Promise<Report> {
  return withIdentifier(context, args, flags, (stored, deal) => {
    if (stored.root !== undefined) return exportFolder(context, stored, { ...flags, deal });
    throw usageError(
      'these deals hold no folder, so there is no CAR to write; "deal restore" gets the deals',
    );
  });
}

/** @param use also gets the CIDs to check the deals against. */
export async function withIdentifier<T>(
  context: Context,
  [identifier = '', ...others]: string[],
  flags: FolderFlags & Partial<NodeFlags>,
  use: (stored: StoredDeals, trusted: string[]) => Promise<T>,
): Promise<T> {
  const { rpc, deal = [] } = flags;
  if (rpc === undefined)
    throw usageError('a pdp:// identifier needs --rpc, the Filecoin node that finds its providers');
  if (others.length > 0)
    throw usageError('a pdp:// identifier stands for all of its deals, so give nothing beside it');
  return withPublishedDeals(
    identifier,
    { ...chainOptions({ ...flags, rpc }), onStatus: context.warn },
    (stored) => {
      const last = stored.pieces.slice(-1).map((piece) => pieceCid(piece).toString());
      // A root needs no deal's CID, and so still works if the end of the last deal is damaged.
      return use(stored, flags.root === undefined ? last.concat(deal) : [deal].flat());
    },
  );
}
