/**
 * Folders that appear whole or not at all. The tree is built in a hidden staging folder on the
 * target's file system and then moved into place. The file calls are synchronous: for small files
 * that is several times faster, and no signal handler can run while the tree is half moved.
 * @module
 */
import {
  chmodSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  writeSync,
} from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { type PathKind, type PathOptions, PathTree, unsafeName } from '../paths.ts';
import { type AbortOptions, throwIfAborted, yieldToEventLoop } from '../work.ts';
import { checkOlderSet, replaceSet, type SetFinder } from './file-set.ts';
import { findExisting, targetChecker } from './folder-target.ts';
import { type InputsOption, refuseInputs, refuseInputsIn } from './inputs.ts';
import { errnoOf, fileError, withFileErrors } from './io-error.ts';
import { findKilledWrites, markMoving, stagingPath } from './killed-writes.ts';
import { withLock } from './lock.ts';
import { removeOnExit } from './remove-on-exit.ts';

/** Another writer holds the lock only while it renames its files. */
const SET_LOCK_TIMEOUT = 10_000;

/** Options of {@link writeFolderAtomic}. On Windows, `portable` is always on. */
export interface WriteFolderOptions extends PathOptions, InputsOption, AbortOptions {
  /** Replaces existing files, which keep their permissions. Without it, they are `OUTPUT_EXISTS`. */
  readonly overwrite?: boolean | undefined;
  /** Says that the caller sets the modes of the staged files, so that a replaced file's mode is not kept. */
  readonly setsModes?: boolean | undefined;
  /** The files that will be written, if they are known. A bad one is then refused before any work is done. */
  readonly names?: readonly string[] | undefined;
  /**
   * For files that form a set: finds the files of an older set. With `overwrite` they are removed, and without
   * it they are `OUTPUT_EXISTS`. Not even a kill mixes two sets, if readers find theirs with `findFileSet`.
   */
  readonly replaces?: SetFinder | undefined;
}

/** Adds to the folder that is being written. Names have `/` between their parts, and may be untrusted. */
export interface FolderWriter {
  /** Creates a file, and the folders above it. `fill` sends the content to the sink that it is handed. */
  writeFile(name: string, fill: (sink: (chunk: Uint8Array) => Promise<void>) => unknown): Promise<void>;
  /** Creates a folder. Only empty folders need this. */
  makeFolder(name: string): Promise<void>;
  /**
   * Where a file is until the folder is complete, so that you can write or change it with other calls.
   * The empty name gives the folder itself.
   */
  stagedPath(name: string): string;
}

/**
 * Writes files under `directory`: all of them if `build` succeeds, and otherwise none. Other files in
 * the directory stay. Every name must pass `checkPaths`, and no link below the directory is followed.
 * @throws {StowageError} `UNSAFE_NAME`, `OUTPUT_EXISTS`, `IO_ERROR`, `ABORTED`, or what `build` throws.
 * @example
 * ```js
 * import { readdirSync } from 'node:fs';
 * import { writeFolderAtomic } from '@x/primitives/node';
 *
 * await writeFolderAtomic('site', async (folder) => {
 *   await folder.writeFile('css/main.css', (sink) => sink(Buffer.from('h1 {}')));
 * });
 * console.log(readdirSync('site/css').join()); // main.css
 * ```
 */
export async function writeFolderAtomic<T>(
  directory: string,
  build: (folder: FolderWriter) => Promise<T>,
  options: WriteFolderOptions = {},
): Promise<T> {
  const { replaces, signal } = options;
  const writing = <R>(calls: () => R | Promise<R>): Promise<R> => withFileErrors('write', directory, calls);
  refuseInputsIn(directory, options.names ?? [], options.inputs);
  const check = await writing(() => pathChecker(directory, options));
  if (replaces) await writing(() => checkOlderSet(directory, { ...options, replaces }));
  const base = nearestExisting(resolve(directory));
  const staging = await stagingPath(base, directory);
  const root = join(staging, 'new', relative(base, directory));
  // Private, because a staged file may be about to replace one that only its owner can read.
  await writing(() => mkdirSync(staging, { mode: 0o700 }));
  const keep = removeOnExit(staging);
  try {
    await writing(() => mkdirSync(root, { recursive: true }));
    const result = await build(stagedWriter(root, directory, check, signal));
    throwIfAborted(signal);
    await writing(() => markMoving(staging));
    if (replaces === undefined) await writing(() => moveIntoPlace(join(staging, 'new'), base, options));
    else {
      const replace = (): Promise<void> => replaceSet(root, staging, directory, { ...options, replaces });
      await writing(() => withLock(directory, replace, { scope: 'set', timeout: SET_LOCK_TIMEOUT }));
    }
    for (const killed of await findKilledWrites(directory))
      await rm(killed.staging, { recursive: true, force: true }).catch(() => {});
    return result;
  } finally {
    rmSync(staging, { recursive: true, force: true });
    keep();
  }
}

type PathCheck = (name: string, kind: PathKind) => void;

/** Checks `options.names` now, and returns the check for any other path. */
async function pathChecker(directory: string, options: WriteFolderOptions): Promise<PathCheck> {
  const tree = new PathTree(options.portable || process.platform === 'win32');
  const announced = new Set(options.names);
  for (const name of announced) {
    tree.add(name, 'file');
    await yieldToEventLoop(options.signal);
  }
  const checkTarget = targetChecker(directory, options.overwrite ?? false);
  for (const name of announced) {
    checkTarget(name, 'file');
    await yieldToEventLoop(options.signal);
  }
  return (name, kind) => {
    if (kind === 'file' && announced.has(name)) return;
    tree.add(name, kind);
    checkTarget(name, kind);
  };
}

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

function stagedWriter(
  root: string,
  directory: string,
  check: PathCheck,
  signal: AbortSignal | undefined,
): FolderWriter {
  /** Those that have been made, each with a final slash. */
  const folders = new Set<string>();

  function writing<T>(name: string, call: () => T): T {
    try {
      return call();
    } catch (error) {
      // The staging folder began empty, so the name was given twice or this file system folds two names into one.
      if (errnoOf(error) === 'EEXIST') throw unsafeName(name, 'collision');
      throw fileError('write', join(directory, name), error);
    }
  }

  function makeParents(name: string): void {
    if (folders.has(name.slice(0, name.lastIndexOf('/') + 1))) return;
    for (let slash = name.indexOf('/'); slash >= 0; slash = name.indexOf('/', slash + 1)) {
      const folder = name.slice(0, slash + 1);
      if (!folders.has(folder)) mkdirSync(join(root, name.slice(0, slash)));
      folders.add(folder);
    }
  }

  return {
    async writeFile(name, fill) {
      await yieldToEventLoop(signal);
      const file = writing(name, () => {
        check(name, 'file');
        makeParents(name);
        // A name that has passed the check needs none of the work that `join` does.
        return openSync(root + sep + name, 'wx');
      });
      try {
        await fill(async (chunk) => {
          writing(name, () => writeFully(file, chunk));
          await yieldToEventLoop(signal);
        });
      } finally {
        writing(name, () => closeSync(file));
      }
    },
    stagedPath(name) {
      if (name === '') return root;
      check(name, 'file');
      makeParents(name);
      return join(root, name);
    },
    async makeFolder(name) {
      await yieldToEventLoop(signal);
      writing(name, () => {
        check(name, 'folder');
        makeParents(`${name}/`);
      });
    },
  };
}

function writeFully(file: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; )
    done += writeSync(file, bytes, done, Math.min(bytes.length - done, 2 ** 30));
}

/** Checks the whole target again before the first move, because it may have changed in the meantime. */
function moveIntoPlace(from: string, to: string, options: WriteFolderOptions): void {
  const { overwrite = false, setsModes, inputs } = options;
  const moves: string[] = [];
  const replaced: string[] = [];
  const plan = (folder: string): void => {
    for (const child of readdirSync(join(from, folder), { withFileTypes: true })) {
      const name = folder + child.name;
      const existing = findExisting(to, name, child.isDirectory() ? 'folder' : 'file', overwrite);
      // Not for a staged link, because `chmod` would change the file that it points to.
      if (existing?.isFile() && child.isFile() && !setsModes)
        chmodSync(join(from, name), existing.mode & 0o777);
      if (existing?.isDirectory() === false) replaced.push(join(to, name));
      if (existing?.isDirectory()) plan(`${name}/`);
      else moves.push(name);
    }
  };
  plan('');
  refuseInputs(replaced, inputs);
  for (const name of moves) renameSync(join(from, name), join(to, name));
}
