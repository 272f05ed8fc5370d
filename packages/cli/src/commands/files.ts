/** `list`, `get` and `verify`, for a source of any format. @module */
import { withFiles } from '@x/inspect/node';
import { escapeText, type Files, type Item, type Trust } from '@x/primitives';
import { selectItems, verifyFiles } from '@x/primitives/files';
import { saveFiles } from '@x/primitives/node';
import { type Command, Option } from 'commander';
import { type Context, type Report, runs } from '../shell/command.ts';
import { usageError } from '../shell/exit.ts';
import { count, fields, formatSize, table } from '../shell/format.ts';
import { httpOptions, inputPaths, isStream, noteInput, seekablePath } from '../shell/input.ts';
import { collect, type OutputFlags, timeoutOption } from '../shell/options.ts';

interface SourceFlags {
  readonly path?: readonly string[];
  readonly trust?: string;
  readonly rpc?: string;
  readonly ledger?: string;
  readonly partial?: boolean;
  readonly timeout?: number;
}

const CHECKED_AGAINST: Readonly<Record<Trust, string>> = {
  identifier: 'against the identifier that you gave',
  index: "against the container's own hashes",
  checksum: 'against checksums, which catch damage but not a dishonest node',
  none: 'but some have no hash to check them by',
};

export function define(command: Command): void {
  command
    .argument('<source...>', 'a deal, CAR, bundle, Factom archive or blob store, its URL, or an identifier')
    .option('--path <name>', 'only this file or folder; may be repeated', collect)
    .option('--trust <id>', 'check against this CID, chain ID or public key')
    .option('--rpc <url>', 'the node for a pdp:// or ckbfs:// URI, or a Factom chain')
    .addOption(new Option('--ledger <dir>', 'the local ledger that has a ckbfs:// URI').conflicts('rpc'))
    .option('--partial', 'accept only some parts of a split bundle')
    .addOption(timeoutOption());
  if (command.name() === 'list') runs(command, 'list photos.deal', list);
  if (command.name() === 'verify') runs(command, 'verify site.part-*.bundle', verify);
  if (command.name() === 'get') {
    command
      .requiredOption('-o, --output <dir>', 'the folder to write the files into')
      .option('--force', 'replace files that exist');
    runs(command, 'get photos.deal --path 2024 -o photos', get);
  }
}

function list(context: Context, sources: string[], flags: SourceFlags): Promise<Report> {
  return withSources(context, sources, flags, async (files) => {
    const items = await selectItems(files, { paths: flags.path });
    return { json: toJson(files, items), text: () => table(['>size', 'name'], items.map(rowOf)) };
  });
}

function get(context: Context, sources: string[], flags: SourceFlags & OutputFlags): Promise<Report> {
  const { output, force: overwrite, path: paths } = flags;
  if (output === '-' || output === '')
    throw usageError('-o needs a folder, because files are written with their names');
  return withSources(context, sources, flags, async (files) => {
    const options = { paths, overwrite, inputs: inputPaths, onProgress: context.progress('extracting') };
    const saved = await saveFiles(files, output, options);
    for (const { name } of saved.skipped) context.warn(`skipped ${name}: a symbolic link`);
    const written = `${output} (${count(saved.files.length, 'file')}, ${formatSize(saved.size)})`;
    return {
      json: { ...toJson(files, saved.files), size: saved.size },
      text: () => fields({ written, checked: CHECKED_AGAINST[files.trust] }),
    };
  });
}

function verify(context: Context, sources: string[], flags: SourceFlags): Promise<Report> {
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

async function withSources(
  context: Context,
  names: readonly string[],
  flags: SourceFlags,
  use: (files: Files) => Promise<Report>,
): Promise<Report> {
  const sources: string[] = [];
  for (const name of names)
    sources.push((await isStream(name).catch(() => false)) ? await seekablePath(name) : name);
  const { trust: trusted, rpc, partial } = flags;
  const ledger =
    flags.ledger === undefined
      ? undefined
      : await (await import('@x/ckbfs/node')).openLedger(noteInput(flags.ledger));
  return withFiles(sources, { ...httpOptions(flags), trusted, rpc, ledger, partial }, (files, paths) => {
    for (const path of paths) noteInput(path);
    for (const warning of files.warnings) context.warn(warning);
    return use(files);
  });
}

/** A format's items may carry more than the contract's fields. */
function toJson({ trust, id, warnings }: Files, items: readonly Item[]): object {
  const files = items.map(({ name, type, size, contentType, id }) => ({ name, type, size, contentType, id }));
  return { trust, id, warnings, files };
}

function rowOf({ name, type, size }: Item): string[] {
  if (type === 'file') return [size === undefined ? '?' : formatSize(size), name];
  return type === 'folder' ? ['', `${name}/`] : ['link', name];
}
