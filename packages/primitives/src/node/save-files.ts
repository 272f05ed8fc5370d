/** Writes the files of any container to disk. @module */
import type { Files, Item } from '../files/contract.ts';
import { type PathsOptions, selectItems } from '../files/verify-files.ts';
import type { WorkOptions } from '../work.ts';
import { type WriteFolderOptions, writeFolderAtomic } from './atomic-folder.ts';

/** Options of {@link saveFiles}. */
export interface SaveOptions
  extends PathsOptions,
    WorkOptions,
    Omit<WriteFolderOptions, 'names' | 'replaces' | 'setsModes'> {}

/** What {@link saveFiles} wrote. */
export interface SavedFiles {
  readonly files: readonly Item[];
  /** The bytes in those files. */
  readonly size: number;
  /** Symbolic links, which are never created. */
  readonly skipped: readonly Item[];
}

/**
 * Writes a container's files under `directory`. Nothing appears there unless every name is safe and every file
 * has been verified.
 * @throws {StowageError} `PATH_NOT_FOUND`, as `writeFolderAtomic` does, and the format's own errors.
 */
export async function saveFiles(
  files: Files,
  directory: string,
  options: SaveOptions = {},
): Promise<SavedFiles> {
  const items = await selectItems(files, options);
  const chosen = items.filter(({ type }) => type === 'file');
  let size = 0;
  await writeFolderAtomic(
    directory,
    async (folder) => {
      for (const { name, type } of items) if (type === 'folder') await folder.makeFolder(name);
      await files.readEach(
        chosen,
        ({ name }, copyTo) =>
          folder.writeFile(name, (write) =>
            copyTo((chunk) => {
              size += chunk.length;
              return write(chunk);
            }),
          ),
        { ...options, reuseBuffers: true },
      );
    },
    { ...options, names: chosen.map(({ name }) => name) },
  );
  return { files: chosen, size, skipped: items.filter(({ type }) => type === 'symlink') };
}
