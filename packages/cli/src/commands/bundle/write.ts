/** `bundle pack` and `bundle add`. @module */
import {
  addToBundle,
  type Bundle,
  type BundleFile,
  checkPaths,
  type WriteOptions,
  type WrittenBundle,
  writeBundle,
} from '@x/gf-bundle';
import { addToBundleFile, contentTypeOf, type ListOptions, listBundleFiles } from '@x/gf-bundle/node';
import { isStowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { fields, formatSize } from '../../shell/format.ts';
import { isStream, isUrl, seekablePath, streamInput } from '../../shell/input.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { bundleJson, checksumFields, countEntries, showWarnings } from './describe.ts';
import { withBundle } from './input.ts';

interface FileFlags extends WriteOptions, ListOptions {
  readonly name: string;
  readonly tag?: ReadonlyMap<string, string>;
  readonly contentType?: string;
}

export async function pack(
  context: Context,
  paths: string[],
  flags: FileFlags & OutputFlags,
): Promise<Report> {
  const files = await gatherFiles(context, paths, flags);
  const options = { ...flags, reuseBuffers: true, onProgress: context.onProgress };
  return describeWritten(await writeOutput(flags, (sink) => writeBundle(files, sink, options)), flags.output);
}

export async function add(
  context: Context,
  bundle: string,
  paths: string[],
  flags: FileFlags & Partial<OutputFlags>,
): Promise<Report> {
  const { output } = flags;
  const isFile = !isUrl(bundle) && !(await isStream(bundle));
  if (output === undefined && !isFile) throw usageError('only a file can grow in place; give -o');
  const exclude = [...(flags.exclude ?? []), ...(isFile && output !== undefined ? [bundle] : [])];
  const files = await gatherFiles(context, paths, { ...flags, exclude, output: output ?? bundle });
  if (files.length === 0) throw usageError('there are no files to add');
  const options = { ...flags, reuseBuffers: true, onProgress: context.onProgress };

  function filesFor(old: Bundle): BundleFile[] {
    showWarnings(context, old.warnings);
    // Names that another program wrote may be unsafe already. Those of a sound bundle must stay so.
    if (isExtractable(old, flags)) checkNames([...old.entries, ...files], flags);
    return files;
  }

  const written = await (output === undefined
    ? addToBundleFile(bundle, filesFor, options)
    : writeOutput({ ...flags, output }, (sink) =>
        withBundle(bundle, flags, (old) => addToBundle(old, filesFor(old), sink, options)),
      ));
  return describeWritten(written, output ?? bundle);
}

async function gatherFiles(
  context: Context,
  paths: readonly string[],
  flags: FileFlags,
): Promise<BundleFile[]> {
  const streams: string[] = [];
  for (const path of paths) if (await isStream(path)) streams.push(path);
  if (streams.length > 1) throw usageError('only one input can be stdin or a pipe, because --name names it');
  const files = await listBundleFiles(
    paths.filter((path) => path !== streams[0]),
    {
      ...flags,
      // The shell may have pointed stdout at a file inside an input.
      output: flags.output === '-' ? '/dev/stdout' : flags.output,
      onSkip: (path, reason) => context.warn(`skipped ${path}: ${reason}`),
    },
  );
  if (streams[0] !== undefined) {
    files.push(await fileOfStream(streams[0], flags));
    checkNames(files, flags);
  }
  return files.map((file) => ({
    ...file,
    contentType: flags.contentType ?? file.contentType,
    tags: flags.tag,
  }));
}

async function fileOfStream(argument: string, { prefix, name, layout }: FileFlags): Promise<BundleFile> {
  // Header-first reads everything twice, and would otherwise hold the stream in memory.
  const [saved] = layout === 'header-first' ? await listBundleFiles(await seekablePath(argument)) : [];
  return {
    name: prefix ? `${prefix.replace(/\/$/, '')}/${name}` : name,
    content: saved?.content ?? streamInput(argument),
    contentType: contentTypeOf(name),
  };
}

function checkNames(files: readonly { readonly name: string }[], { portable }: FileFlags): void {
  const names = files.map(({ name }) => name);
  checkPaths(names, { portable: portable || process.platform === 'win32' });
}

function isExtractable({ entries }: Bundle, flags: FileFlags): boolean {
  try {
    checkNames(entries, flags);
    return true;
  } catch (error) {
    if (isStowageError(error, 'UNSAFE_NAME')) return false;
    throw error;
  }
}

function describeWritten(written: WrittenBundle, output: string): Report {
  const { entries, size, checksums } = written;
  return {
    json: { ...bundleJson(written), checksums },
    text: () =>
      fields({
        written: `${output} (${countEntries(entries.length)}, ${formatSize(size)})`,
        ...checksumFields(checksums),
      }),
  };
}
