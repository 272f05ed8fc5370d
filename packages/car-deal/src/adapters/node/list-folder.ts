/** Files on disk, with the names that they get in a deal. @module */
import { type FoundFile, type ListFilesOptions, listFiles } from '@x/primitives/node';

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
): Promise<FoundFile[]> {
  const files = await listFiles(paths, { ...options, nameRules: options.nameRules ?? 'safe' });
  // Paths that overlap list one file twice.
  return [paths].flat().length === 1 ? files : [...new Map(files.map((file) => [file.name, file])).values()];
}
