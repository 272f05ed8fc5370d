/** Takes over the files that a killed restore had written. Each is checked against its CIDs first. @module */
import { appendFileSync, linkSync, lstatSync, realpathSync, renameSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { isStowageError } from '@x/primitives';
import { type FolderWriter, type KilledWrite, withFileErrors, withFileSource } from '@x/primitives/node';
import type { Entry } from '../../operations/read/list-entries.ts';
import type { ReadOptions, StoredFolder } from '../../operations/read/open-folder.ts';

/** The files that a killed restore had already moved into `directory`. */
export async function findMoved(
  folder: StoredFolder,
  files: readonly Entry[],
  directory: string,
  options: ReadOptions,
): Promise<Entry[]> {
  const moved: Entry[] = [];
  for (const file of files) {
    const found = findFile(directory, file);
    if (found?.size === file.size && (await checkedLength(folder, file, found.path, options)) === file.size)
      moved.push(file);
  }
  return moved;
}

/** Stages each file that `killed` holds, whole or in part, and returns those. The rest of a part is read now. */
export async function takeOver(
  folder: StoredFolder,
  files: readonly Entry[],
  killed: readonly KilledWrite[],
  target: FolderWriter,
  options: ReadOptions,
): Promise<Entry[]> {
  const taken: Entry[] = [];
  for (const file of killed.length > 0 ? files : []) {
    const found = killed.flatMap((write) => findFile(write.folder, file) ?? []);
    const [longest] = found.sort((a, b) => b.size - a.size);
    const length = longest && (await checkedLength(folder, file, longest.path, options));
    if (longest === undefined || !length) continue;
    const staged = target.stagedPath(file.name);
    const writing = (call: () => void): Promise<void> => withFileErrors('write', staged, call);
    await writing(() => {
      keepAs(longest.path, staged);
      if (longest.size > length) truncateSync(staged, length);
    });
    try {
      const append = (chunk: Uint8Array): Promise<void> => writing(() => appendFileSync(staged, chunk));
      if (length < file.size) await folder.readFile(file.name, append, { ...options, offset: length });
      taken.push(file);
    } catch (error) {
      if (!isStowageError(error)) throw error;
      // The file is then read as any other, which meets this fault again and reports it.
      rmSync(staged);
    }
  }
  return taken;
}

/** A regular file with content, unless a link lies on the way to it. */
function findFile(folder: string, { name }: Entry): { path: string; size: number } | undefined {
  try {
    const path = join(realpathSync.native(folder), name);
    const stats = lstatSync(path, { throwIfNoEntry: false });
    return stats?.isFile() && realpathSync.native(path) === path ? { path, size: stats.size } : undefined;
  } catch {
    return undefined;
  }
}

/** Gives `undefined` if the file cannot be checked. */
async function checkedLength(
  folder: StoredFolder,
  file: Entry,
  path: string,
  options: ReadOptions,
): Promise<number | undefined> {
  try {
    return await withFileSource(path, (source) => folder.compareFile(file, source, options));
  } catch (error) {
    if (!isStowageError(error) || error.code === 'ABORTED') throw error;
    return undefined;
  }
}

/** A link leaves the file with the killed write too, in case this one fails. */
export function keepAs(path: string, staged: string): void {
  try {
    linkSync(path, staged);
  } catch {
    // FAT and some network file systems have no hard links.
    renameSync(path, staged);
  }
}
