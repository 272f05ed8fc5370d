/** `bundle pack` and `bundle add`. @module */
import {
  addToBundle,
  type Bundle,
  type BundleFile,
  checkPaths,
  type SplitOptions,
  type WriteOptions,
  type WrittenBundle,
  writeBundle,
} from '@x/gf-bundle';
import {
  addToBundleFile,
  contentTypeOf,
  findBundleParts,
  type ListOptions,
  listBundleFiles,
  writeBundleParts,
} from '@x/gf-bundle/node';
import { describeValue, isStowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { fields } from '../../shell/format.ts';
import { inputPaths, isStream, isUrl, seekablePath, streamInput } from '../../shell/input.ts';
import { listingOptions } from '../../shell/input-files.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { bundleJson, checksumFields, describeContents, formatChecksums, showWarnings } from './describe.ts';
import { type BundleFlags, withBundle } from './input.ts';

interface FileFlags extends WriteOptions, ListOptions, SplitOptions, BundleFlags {
  readonly base64?: boolean;
  readonly name: string;
  readonly tag?: ReadonlyMap<string, string>;
  readonly contentType?: string;
  readonly fileType?: ReadonlyMap<string, string>;
  readonly split?: boolean;
}

export async function pack(
  context: Context,
  paths: string[],
  flags: FileFlags & OutputFlags,
): Promise<Report> {
  if (flags.split) return packParts(context, paths, flags);
  if ((flags.maxFiles ?? flags.maxSize) !== undefined)
    throw usageError('--max-files and --max-size need --split');
  const files = await gatherFiles(context, paths, flags, [flags.output]);
  const options = { ...flags, reuseBuffers: true, onProgress: context.onProgress };
  const written = await writeOutput(flags, (sink) => writeBundle(files, sink, options));
  return describeWritten(written, flags.output, flags);
}

async function packParts(context: Context, paths: string[], flags: FileFlags & OutputFlags): Promise<Report> {
  const { output, force } = flags;
  if (output === '-' || /(^|[\\/])\.{0,2}$/.test(output)) {
    throw usageError('with --split, -o must be a file name to number, such as site.bundle');
  }
  if (flags.layout !== 'trailer')
    throw usageError('--split is for the bundle service, which reads only the trailer layout');
  const files = await gatherFiles(context, paths, flags, [output, ...(await findBundleParts(output))]);
  const parts = await writeBundleParts(output, files, {
    ...flags,
    overwrite: force,
    inputs: inputPaths,
    onProgress: context.onProgress,
    onRetype: (_, message) => context.warn(`${message}; --file-type sets another`),
  });
  const reports = parts.map((part) => describeWritten(part, part.path, flags));
  return {
    json: { bundles: reports.map(({ json }, i) => ({ path: parts[i]?.path, ...json })) },
    text: () => reports.flatMap((report) => report.text()),
  };
}

export async function add(
  context: Context,
  bundle: string,
  paths: string[],
  flags: FileFlags & Partial<OutputFlags>,
): Promise<Report> {
  const { output } = flags;
  const isFile = !isUrl(bundle) && !(await isStream(bundle));
  if (output === undefined && !isFile)
    throw usageError('only a bundle in a file can be changed in place; give -o');
  const files = await gatherFiles(context, paths, flags, [output, isFile ? bundle : undefined]);
  if (files.length === 0) throw usageError('there are no files to add');
  const options = { ...flags, reuseBuffers: true, onProgress: context.onProgress };

  function filesFor(old: Bundle): BundleFile[] {
    showWarnings(context, old.warnings);
    // A bundle that can be extracted must stay extractable. One that another program wrote may not be to begin with.
    if (isExtractable(old, flags)) checkNames([...old.entries, ...files], flags);
    return files;
  }

  const written = await (output === undefined
    ? addToBundleFile(bundle, filesFor, options)
    : writeOutput({ ...flags, output }, (sink) =>
        withBundle(bundle, flags, (old) => addToBundle(old, filesFor(old), sink, options)),
      ));
  return describeWritten(written, output ?? bundle, flags);
}

/** @param outputs files that the command writes or reads as a bundle, which are never packed. */
async function gatherFiles(
  context: Context,
  paths: readonly string[],
  flags: FileFlags,
  outputs: readonly (string | undefined)[],
): Promise<BundleFile[]> {
  const streams: string[] = [];
  for (const path of paths) if (await isStream(path)) streams.push(path);
  if (streams.length > 1) throw usageError('only one input can be stdin or a pipe, because --name names it');
  const { prefix, portable } = flags;
  const listing = await listingOptions(context, { ...flags, outputs });
  const onDisk = paths.filter((path) => path !== streams[0]);
  const files = await listBundleFiles(onDisk, { ...listing, prefix, portable });
  if (streams[0] !== undefined) {
    files.push(await fileOfStream(streams[0], flags));
    checkNames(files, flags);
  }
  for (const name of flags.fileType?.keys() ?? []) {
    if (files.some((file) => file.name === name)) continue;
    throw usageError(`--file-type names ${describeValue(name)}, but the bundle would have no such entry`);
  }
  return files.map(({ name, content, size, contentType }) => ({
    name,
    content,
    size,
    contentType: flags.fileType?.get(name) ?? flags.contentType ?? contentType,
    tags: flags.tag,
  }));
}

async function fileOfStream(input: string, { prefix, name, layout, split }: FileFlags): Promise<BundleFile> {
  // Header-first reads everything twice, and splitting needs the size first, so both save the stream to a file.
  const [saved] = layout === 'header-first' || split ? await listBundleFiles(await seekablePath(input)) : [];
  return {
    name: prefix ? `${prefix.replace(/\/$/, '')}/${name}` : name,
    content: saved?.content ?? streamInput(input),
    size: saved?.size,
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

function describeWritten(bundle: WrittenBundle, output: string, { base64 }: FileFlags): Report {
  const checksums = formatChecksums(bundle.checksums, base64);
  const written = describeContents(output, bundle.entries.length, bundle.size);
  return {
    json: { ...bundleJson(bundle), checksums },
    text: () => fields({ written, ...checksumFields(checksums) }),
  };
}
