/** Files and folders as a bundle's flat list of names. @module */
import { realpath } from 'node:fs/promises';
import { basename, extname, join, sep } from 'node:path';
import { checkPaths, escapeText, type PathOptions, StowageError } from '@x/primitives';
import { type ListedFile, type ListFilesOptions, listFiles, withFileErrors } from '@x/primitives/node';
import mime from 'mime';
import { type BundleFile, duplicateName } from '../../operations/write/bundle-file.ts';
import { listedSource } from './files.ts';

export interface ListOptions extends ListFilesOptions, PathOptions {
  /** A folder to put before every name. */
  readonly prefix?: string | undefined;
  /** Where the bundle will be written. Inside a folder it is left out; as one of the paths it is refused. */
  readonly output?: string | undefined;
  /** Files and folders to leave out. */
  readonly exclude?: readonly string[] | undefined;
}

/** What a writer is still working on, or left behind when it was killed. */
const UNFINISHED = /(^|\/)\.stowage-[\w-]+\.(partial|lock)(\/|$)/;

/**
 * Lists files in the Go CLI's order. A lone folder gives its contents, as `dirA/dirB/file.txt`;
 * among several paths a folder keeps its own name. Links inside a folder are skipped.
 * @throws {StowageError} `DUPLICATE_NAME`; `UNSAFE_NAME` for a name that could not be extracted here.
 */
export async function listBundleFiles(
  paths: string | readonly string[],
  options: ListOptions = {},
): Promise<BundleFile[]> {
  const roots = typeof paths === 'string' ? [paths] : paths;
  const prefix = options.prefix?.replace(/\/$/, '');
  const files = new Map<string, BundleFile>();
  for (const root of roots) {
    for (const file of await listWanted(root, options)) {
      const keepsName = file.relativePath === '' || (roots.length > 1 && !/^\.\.?$/.test(basename(root)));
      const name = [prefix, keepsName && basename(root), file.relativePath].filter(Boolean).join('/');
      if (files.has(name)) throw duplicateName(name);
      // An empty source is never read, so it would not tell that its file has grown.
      const content = file.size === 0 ? file.content : listedSource(file.path, file.size);
      files.set(name, { name, content, size: file.size, contentType: contentTypeOf(name) });
    }
  }
  checkPaths(files.keys(), { portable: options.portable || process.platform === 'win32' });
  return [...files.values()];
}

/** By extension, and the same on every machine. Text is labelled UTF-8, as Go does. Empty if unknown. */
export function contentTypeOf(name: string): string {
  const type = mime.getType(extname(name).slice(1)) ?? '';
  return type.startsWith('text/') ? `${type}; charset=utf-8` : type;
}

async function listWanted(
  root: string,
  { output, exclude = [], onSkip }: ListOptions,
): Promise<ListedFile[]> {
  const base = await withFileErrors('read', root, () => realpath(root));
  const [written, ...excluded] = await Promise.all(
    [output, ...exclude].map((path) => path && realpath(path).catch(() => undefined)),
  );
  const files = await listFiles(root, { onSkip });
  return files.filter(({ path, relativePath }) => {
    const real = join(base, relativePath);
    if (excluded.some((other) => other && (real === other || real.startsWith(other + sep)))) return false;
    if (real === written && relativePath === '') {
      throw new StowageError('INVALID_ARGUMENT', `${escapeText(root)} is both an input and the output`);
    }
    if (!UNFINISHED.test(relativePath)) return real !== written;
    onSkip?.(path, 'unfinished output');
    return false;
  });
}
