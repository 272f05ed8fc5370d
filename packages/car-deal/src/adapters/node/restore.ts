/** Writes a stored folder to disk, but only if all of it passes verification. @module */
import { type SavedFiles, type SaveOptions, writeFolderAtomic } from '@x/primitives/node';
import type { Entry } from '../../operations/read/list-entries.ts';
import type { ListOptions, ReadOptions, StoredFolder } from '../../operations/read/open-folder.ts';

/** Options of {@link restoreFolder}. */
export interface RestoreOptions extends ListOptions, ReadOptions, SaveOptions {}

/** What {@link restoreFolder} wrote. */
export interface RestoredFolder extends SavedFiles {
  readonly files: readonly Entry[];
  /** Symbolic links, which other tools store. They are never created. */
  readonly skipped: readonly Entry[];
}

/**
 * Writes a stored folder, or the given `paths` of it, under `directory`. Nothing appears there unless
 * every name is safe and every block has matched its CID.
 * @throws {StowageError} `UNSAFE_NAME`, `OUTPUT_EXISTS`, `MISSING_DEAL`, `BLOCK_MISMATCH`, `PATH_NOT_FOUND`.
 * @example
 * ```js
 * import { readFileSync } from 'node:fs';
 * import { openFolder, writeFolder } from '@x/car-deal';
 * import { restoreFolder } from '@x/car-deal/node';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * await writeFolder([{ name: 'notes.txt', content: 'hello' }], output);
 * await restoreFolder(await openFolder(output.blob()), 'restored');
 * console.log(readFileSync('restored/notes.txt', 'utf8')); // hello
 * ```
 */
export async function restoreFolder(
  folder: StoredFolder,
  directory: string,
  options: RestoreOptions = {},
): Promise<RestoredFolder> {
  const { overwrite, portable, inputs } = options;
  const entries = await folder.list(options);
  const files = entries.filter(({ type }) => type === 'file');
  await writeFolderAtomic(
    directory,
    async (target) => {
      for (const { name, type } of entries) if (type === 'folder') await target.makeFolder(name);
      await folder.readFiles(files, ({ name }, copyTo) => target.writeFile(name, copyTo), options);
    },
    { overwrite, portable, inputs, names: files.map(({ name }) => name) },
  );
  const size = files.reduce((sum, file) => sum + file.size, 0);
  return { files, size, skipped: entries.filter(({ type }) => type === 'symlink') };
}
