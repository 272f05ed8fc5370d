/** `list`, `get` and `verify`, for a source of any format. @module */
import { escapeText, type Files, type Item } from '@x/primitives';
import { selectItems, verifyFiles } from '@x/primitives/files';
import { saveFiles } from '@x/primitives/node';
import type { Command } from 'commander';
import { type Context, type Report, runs } from '../shell/command.ts';
import { usageError } from '../shell/exit.ts';
import { count, fields, formatSize, table } from '../shell/format.ts';
import { inputPaths } from '../shell/input.ts';
import { collect, type OutputFlags } from '../shell/options.ts';
import { rowOf, warnOfRenamed } from './items.ts';
import { CHECKED_AGAINST, type SourceFlags, withSourceFlags, withSources } from './sources.ts';

interface PathFlags extends SourceFlags {
  readonly path?: readonly string[];
}

export function define(command: Command): void {
  withSourceFlags(command.option('--path <name>', 'only this file or folder; may be repeated', collect));
  if (command.name() === 'list') runs(command, 'list photos.deal', list);
  if (command.name() === 'verify') runs(command, 'verify site.part-*.bundle', verify);
  if (command.name() === 'get') {
    command
      .requiredOption('-o, --output <dir>', 'the folder to write the files into')
      .option('--force', 'replace files that exist');
    runs(command, 'get photos.deal --path 2024 -o photos', get);
  }
}

function list(context: Context, sources: string[], flags: PathFlags): Promise<Report> {
  return withSources(context, sources, flags, async (files) => {
    const items = await selectItems(files, { paths: flags.path });
    warnOfRenamed(context, items);
    return { json: toJson(files, items), text: () => table(['>size', 'name'], items.map(rowOf)) };
  });
}

function get(context: Context, sources: string[], flags: PathFlags & OutputFlags): Promise<Report> {
  const { output, force: overwrite, path: paths } = flags;
  if (output === '-' || output === '')
    throw usageError('-o needs a folder, because files are written with their names');
  return withSources(context, sources, flags, async (files) => {
    const options = { paths, overwrite, inputs: inputPaths, onProgress: context.progress('extracting') };
    const saved = await saveFiles(files, output, options);
    for (const { name } of saved.skipped) context.warn(`skipped ${name}: a symbolic link`);
    warnOfRenamed(context, saved.files);
    const written = `${output} (${count(saved.files.length, 'file')}, ${formatSize(saved.size)})`;
    return {
      json: { ...toJson(files, saved.files), size: saved.size },
      text: () => fields({ written, checked: CHECKED_AGAINST[files.trust] }),
    };
  });
}

function verify(context: Context, sources: string[], flags: PathFlags): Promise<Report> {
  return withSources(context, sources, flags, async (files) => {
    const { files: items, failed } = await verifyFiles(files, {
      paths: flags.path,
      onProgress: context.onProgress,
    });
    const size = formatSize(items.reduce((sum, item) => sum + (item.size ?? 0), 0));
    const label = files.trust === 'none' ? 'read' : 'verified';
    const soundStatus = files.trust === 'none' ? 'unverified' : 'valid';
    return {
      json: {
        status: failed.length > 0 ? 'invalid' : soundStatus,
        ...toJson(files, items),
        failed: failed.map(({ name, error }) => ({ name, code: error.code, message: error.message })),
      },
      text: () =>
        failed.length > 0
          ? failed.map(({ name }) => `failed  ${escapeText(name)}`)
          : fields({
              [label]: `${count(items.length, 'file')}, ${size}, ${CHECKED_AGAINST[files.trust]}`,
              id: files.id,
            }),
      failure: failed[0]?.error,
    };
  });
}

/** A format's items may carry more than the contract's fields. */
function toJson({ trust, id, warnings }: Files, items: readonly Item[]): object {
  const files = items.map(({ name, type, size, contentType, id, problem }) => ({
    name,
    type,
    size,
    contentType,
    id,
    problem,
  }));
  return { trust, id, warnings, files };
}
