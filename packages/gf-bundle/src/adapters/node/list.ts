/** Files and folders as a bundle's flat list of names. @module */
import { basename } from 'node:path';
import { checkPaths, type PathOptions } from '@x/primitives';
import { type ListFilesOptions, listFiles } from '@x/primitives/node';
import { contentTypeOf } from '../../format/content-type.ts';
import { type BundleFile, duplicateName } from '../../operations/write/bundle-file.ts';
import { contentOf } from './read-ahead.ts';

/** Options of {@link listBundleFiles}. It takes those of `listFiles` too, such as `exclude` and `onWarning`. */
export interface ListOptions extends Omit<ListFilesOptions, 'nameRules'>, PathOptions {
  /** A folder to put before every name. */
  readonly prefix?: string | undefined;
  /** Where the bundle will be written. It is left out of a folder's files, and refused if it is one of the paths. */
  readonly output?: string | undefined;
}

/**
 * Lists files for `writeBundle`, in the Go CLI's order and with content types. If the only path is a
 * folder, names start inside it, as in `css/main.css`. With several paths, each folder's own name comes first.
 * Links inside a folder are skipped.
 * @throws {StowageError} `DUPLICATE_NAME`; `UNSAFE_NAME` or `INVALID_TEXT` for names that could not be extracted here.
 * @example
 * ```js
 * import { mkdirSync, writeFileSync } from 'node:fs';
 * import { listBundleFiles } from '@x/gf-bundle/node';
 *
 * mkdirSync('site');
 * for (const name of ['index.html', 'build.log']) writeFileSync(`site/${name}`, 'text');
 * const files = await listBundleFiles('site', { prefix: 'v1', exclude: ['*.log'] });
 * console.log(files.map(({ name }) => name).join()); // v1/index.html
 * ```
 */
export async function listBundleFiles(
  paths: string | readonly string[],
  options: ListOptions = {},
): Promise<BundleFile[]> {
  const roots = typeof paths === 'string' ? [paths] : paths;
  const prefix = options.prefix?.replace(/\/$/, '');
  const portable = options.portable || process.platform === 'win32';
  const outputs = [options.output, ...(options.outputs ?? [])];
  const files = new Map<string, BundleFile>();
  for (const file of await listFiles(roots, {
    ...options,
    outputs,
    nameRules: portable ? 'portable' : 'safe',
  })) {
    const rootName = basename(roots[file.rootIndex] as string);
    const keepsRootName = file.relativePath === '' || (roots.length > 1 && !/^\.\.?$/.test(rootName));
    const name = [prefix, keepsRootName && rootName, file.relativePath].filter(Boolean).join('/');
    if (files.has(name)) throw duplicateName(name);
    files.set(name, { name, content: contentOf(file), size: file.size, contentType: contentTypeOf(name) });
  }
  // The listing checks each name alone. This also checks the prefix, and the names against each other.
  checkPaths(files.keys(), { portable });
  return [...files.values()];
}
