/** Files on disk, with the names that they get in a deal. @module */
import { dirname, resolve, sep } from 'node:path';
import { type FoundFile, type ListFilesOptions, listFiles } from '@x/primitives/node';
import type { FolderFile } from '../../operations/write/write-folder.ts';

/**
 * Lists files and folders for `writeFolder`. Names start below the deepest folder that holds all the
 * paths: `photos` alone gives `cat.jpg`, and with `notes.txt` beside it, `photos/cat.jpg`.
 * @throws {StowageError} `UNSAFE_NAME`, with every such name in `details.names`; `FILE_NOT_FOUND`.
 * @example
 * ```js
 * import { mkdirSync, writeFileSync } from 'node:fs';
 * import { listFolder } from '@x/car-deal/node';
 *
 * mkdirSync('site');
 * for (const name of ['index.html', 'build.log']) writeFileSync(`site/${name}`, 'text');
 * const files = await listFolder('site', { exclude: ['*.log'] });
 * console.log(files.map(({ name }) => name).join()); // index.html
 * ```
 */
export async function listFolder(
  paths: string | readonly string[],
  options: ListFilesOptions = {},
): Promise<(FolderFile & { readonly size: number })[]> {
  const found = await listFiles(paths, { ...options, nameRules: options.nameRules ?? 'safe' });
  const roots = [paths].flat().map((path) => resolve(path));
  const isFile = new Set(
    found.filter(({ relativePath }) => relativePath === '').map(({ rootIndex }) => rootIndex),
  );
  const depth = commonDepth(roots.map((root, index) => partsOf(isFile.has(index) ? dirname(root) : root)));
  const prefixes = roots.map((root) => partsOf(root).slice(depth).join('/'));
  const nameOf = ({ rootIndex, relativePath }: FoundFile): string => {
    const prefix = prefixes[rootIndex] as string;
    return prefix === '' || relativePath === '' ? prefix + relativePath : `${prefix}/${relativePath}`;
  };
  const files = found.map((file) => ({ name: nameOf(file), size: file.size, content: file.content }));
  // Paths that overlap list one file twice.
  return roots.length === 1 ? files : [...new Map(files.map((file) => [file.name, file])).values()];
}

function partsOf(absolutePath: string): string[] {
  return absolutePath.split(sep).filter((part) => part !== '');
}

function commonDepth([first = [], ...others]: readonly string[][]): number {
  const differing = first.findIndex((part, depth) => others.some((other) => other[depth] !== part));
  return differing < 0 ? first.length : differing;
}
