/** Writes a stored folder to disk. Only files that pass verification appear there. @module */
import { rmSync } from 'node:fs';
import type { StowageError } from '@x/primitives';
import type { FailedFile } from '@x/primitives/files';
import {
  type FolderWriter,
  findKilledWrites,
  type SavedFiles,
  type SaveOptions,
  writeFolderAtomic,
} from '@x/primitives/node';
import type { Entry } from '../../operations/read/list-entries.ts';
import type { ListOptions, ReadOptions, StoredFolder } from '../../operations/read/open-folder.ts';
import type { FileVisitor } from '../../operations/read/read-files.ts';
import { isRestorableLink, Preserver } from './preserve.ts';
import { findMoved, takeOver } from './resume.ts';

/** Options of {@link restoreFolder}. */
export interface RestoreOptions extends ListOptions, ReadOptions, SaveOptions {
  /** Writes every file that verifies, and returns the others as `failed`, instead of throwing. */
  readonly keepGoing?: boolean | undefined;
  /** Also restores modes, times and symbolic links. No link is followed, and no setuid or setgid bit is set. */
  readonly preserve?: boolean | undefined;
}

/** What {@link restoreFolder} wrote. */
export interface RestoredFolder extends SavedFiles {
  readonly files: readonly Entry[];
  /** The symbolic links that were made, which takes `preserve`. */
  readonly links: readonly Entry[];
  /** The other symbolic links. */
  readonly skipped: readonly Entry[];
  /** With `keepGoing`: the files that were not written, and the folders whose entries are unknown. */
  readonly failed: readonly FailedFile[];
  /** How many files were kept, whole or in part, from a restore that was killed. */
  readonly resumed: number;
}

/**
 * Writes a stored folder, or the given `paths` of it, under `directory`. Nothing appears there unless
 * every name is safe and every block has matched its CID. If an earlier restore to that directory was killed,
 * its files are checked and kept.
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
  const { overwrite, portable, inputs, keepGoing, preserve, paths, signal } = options;
  const entries = await folder.list(options);
  const listed = entries.filter(({ type }) => type === 'file');
  const killed = await findKilledWrites(directory);
  const wasMoving = killed.some((write) => write.wasMoving);
  const moved = wasMoving ? await findMoved(folder, listed, directory, options) : [];
  const wanted = without(listed, moved);
  const failures = new Map<Entry, StowageError>();
  const onFailure = keepGoing ? (file: Entry, error: StowageError) => failures.set(file, error) : undefined;
  const rootAttributes =
    preserve && paths === undefined ? await folder.rootAttributes({ signal }) : undefined;
  const preserver = preserve
    ? new Preserver(entries, directory, { overwrite, wasMoving, rootAttributes })
    : undefined;

  /** Returns how many files it took over from a killed restore. */
  async function build(target: FolderWriter): Promise<number> {
    for (const { name, type } of entries) if (type === 'folder') await target.makeFolder(name);
    const taken = await takeOver(folder, wanted, killed, target, options);
    const write: FileVisitor = ({ name }, copyTo) => target.writeFile(name, copyTo);
    await folder.readFiles(without(wanted, taken), write, { ...options, onFailure, reuseBuffers: true });
    for (const { name } of failures.keys()) rmSync(target.stagedPath(name), { force: true });
    await preserver?.stage(target, without(wanted, [...failures.keys()]));
    return taken.length;
  }

  const names = wanted.concat(preserver?.links ?? []).map(({ name }) => name);
  const setsModes = preserve && wanted.some(({ attributes }) => attributes?.mode !== undefined);
  const takenCount = await writeFolderAtomic(directory, build, {
    overwrite,
    portable,
    inputs,
    names,
    setsModes,
  });
  await preserver?.finish();
  const links = preserve ? entries.filter(isRestorableLink) : [];
  const files = without(listed, [...failures.keys()]);
  return {
    files,
    size: files.reduce((sum, file) => sum + file.size, 0),
    links,
    skipped: without(
      entries.filter(({ type }) => type === 'symlink'),
      links,
    ),
    failed: listed.flatMap((file) => {
      const error = failures.get(file);
      return error === undefined ? [] : [{ name: file.name, error }];
    }),
    resumed: moved.length + takenCount,
  };
}

function without(files: readonly Entry[], others: readonly Entry[]): Entry[] {
  const leftOut = new Set(others);
  return files.filter((file) => !leftOut.has(file));
}
