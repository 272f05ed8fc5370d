/** Files and folders as a bundle's flat list of names. @module */
import { checkPaths, type PathOptions } from '@x/primitives';
import { type ListFilesOptions, listFiles } from '@x/primitives/node';
import { contentTypeOf } from '../../format/content-type.ts';
import { type BundleFile, checkUniqueNames } from '../../operations/write/bundle-file.ts';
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
 * folder, names start inside it, as in `css/main.css`. With several paths, each one's own name comes first,
 * and with `naming: 'keep-folders'` the folders above it too. Links inside a folder are skipped.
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
  const prefix = options.prefix?.replace(/\/$/, '');
  const portable = options.portable || process.platform === 'win32';
  const found = await listFiles(paths, {
    ...options,
    outputs: [options.output, ...(options.outputs ?? [])],
    naming: options.naming ?? 'keep-listed',
    nameRules: portable ? 'portable' : 'safe',
  });
  const files = found.map((file) => {
    const name = prefix ? `${prefix}/${file.name}` : file.name;
    return { name, content: contentOf(file), size: file.size, contentType: contentTypeOf(name) };
  });
  // The listing checks each name alone. This also checks the prefix, and the names against each other.
  checkPaths(checkUniqueNames(files), { portable });
  return files;
}
