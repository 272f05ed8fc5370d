/**
 * Sets of files that belong together, such as the deals of one folder. Several files cannot be renamed at once,
 * so the new set first becomes a hidden folder, in one step. Readers take the set from there until the old files
 * are gone and the new ones have been linked into place. A kill therefore never mixes two sets or loses a file.
 * @module
 */
import { chmodSync, linkSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { findExisting } from './folder-target.ts';
import { type InputsOption, refuseInputs } from './inputs.ts';
import { outputExists } from './io-error.ts';

/** Lists the files of a set that are in a folder, by their names below it. It is not asked about a missing folder. */
export type SetFinder = (folder: string) => Promise<readonly string[]>;

export interface SetOptions extends InputsOption {
  readonly replaces: SetFinder;
  readonly overwrite?: boolean | undefined;
}

const PENDING = /^\.stowage-[0-9a-f]{8}\.pending$/;

/**
 * Gives the paths of the set that `writeFolderAtomic` last wrote in `directory`, or none if there is no such
 * directory. If that write was killed while it moved the files into place, they are in a hidden folder there.
 */
export async function findFileSet(directory: string, find: SetFinder): Promise<string[]> {
  const [newest] = await findCopies(directory, find);
  return newest?.names.map((name) => join(newest.folder, name)) ?? [];
}

export function isPendingSet(name: string): boolean {
  return PENDING.test(name);
}

interface SetCopy {
  readonly folder: string;
  readonly names: readonly string[];
}

/** The hidden folders that hold the set, and then the directory itself if it does. */
async function findCopies(directory: string, find: SetFinder): Promise<SetCopy[]> {
  const children = await readdir(directory).catch(() => undefined);
  if (children === undefined) return [];
  const copies: SetCopy[] = [];
  for (const folder of [...children.filter(isPendingSet).map((name) => join(directory, name)), directory]) {
    const names = await find(folder);
    if (names.length > 0) copies.push({ folder, names });
  }
  return copies;
}

/** Returns the older set, or throws if it may not be removed. */
export async function checkOlderSet(directory: string, options: SetOptions): Promise<SetCopy[]> {
  const copies = await findCopies(directory, options.replaces);
  const paths = copies.flatMap(({ folder, names }) => names.map((name) => join(folder, name)));
  if (paths[0] !== undefined && !options.overwrite) throw outputExists(paths[0]);
  refuseInputs(paths, options.inputs);
  return copies;
}

/**
 * Puts the files of `staged` in the place of the older set, whose files are moved into `trash`.
 * If a step fails, the earlier ones are undone.
 */
export async function replaceSet(
  staged: string,
  trash: string,
  directory: string,
  options: SetOptions,
): Promise<void> {
  const older = await checkOlderSet(directory, options);
  const names = readdirSync(staged, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(staged, join(entry.parentPath, entry.name)));
  const replaced = new Set(
    older.flatMap(({ folder, names }) =>
      folder === directory ? names.map((name) => join(folder, name)) : [folder],
    ),
  );
  for (const name of names) {
    const existing = findExisting(directory, name, 'file', options.overwrite ?? false);
    if (existing?.isFile()) chmodSync(join(staged, name), existing.mode & 0o777);
    if (existing !== undefined) replaced.add(join(directory, name));
  }
  refuseInputs([...replaced], options.inputs);

  const undo: (() => void)[] = [];
  function move(from: string, to: string): void {
    renameSync(from, to);
    undo.push(() => renameSync(to, from));
  }
  const pending = join(directory, `.stowage-${crypto.randomUUID().slice(0, 8)}.pending`);
  try {
    move(staged, pending);
    for (const path of replaced) move(path, join(trash, String(undo.length)));
    for (const name of names) {
      const [from, to] = [join(pending, name), join(directory, name)];
      mkdirSync(dirname(to), { recursive: true });
      // FAT and some network file systems have no hard links.
      if (succeeds(() => linkSync(from, to))) undo.push(() => rmSync(to));
      else move(from, to);
    }
    move(pending, join(trash, 'pending'));
  } catch (error) {
    for (const step of undo.reverse()) step();
    throw error;
  }
  // A folder that held only files of the older set goes with them. This fails, as it should, for any other.
  for (const folder of new Set([...replaced].map((path) => dirname(path)))) {
    if (relative(directory, folder) !== '') succeeds(() => rmdirSync(folder));
  }
}

function succeeds(call: () => void): boolean {
  try {
    call();
    return true;
  } catch {
    return false;
  }
}
