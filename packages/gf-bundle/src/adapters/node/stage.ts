/**
 * A hidden folder, on the target's file system, in which a tree is built before it appears. The
 * calls are synchronous: for small files that is several times faster, and no signal handler can
 * run while the tree is half moved.
 * @module
 */
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { ByteSink } from '@x/primitives';
import { removeOnExit, withFileErrors } from '@x/primitives/node';
import { unsafeName } from '../../format/paths.ts';
import { isOccupied } from './target.ts';

export interface Stage {
  write(name: string, fill: (sink: ByteSink) => Promise<void>): Promise<void>;
}

/** What `build` writes appears under `directory` if it succeeds. Otherwise not even the directory is made. */
export async function withStage<T>(
  directory: string,
  overwrite: boolean,
  build: (stage: Stage) => Promise<T>,
): Promise<T> {
  const base = nearestExisting(resolve(directory));
  const hidden = join(base, `.stowage-${crypto.randomUUID().slice(0, 8)}.partial`);
  const root = join(hidden, relative(base, directory));
  const writing = (calls: () => unknown): Promise<unknown> =>
    withFileErrors('write', directory, async () => calls());
  await writing(() => mkdirSync(hidden));
  const keep = removeOnExit(hidden);
  try {
    await writing(() => mkdirSync(root, { recursive: true }));
    const result = await build(stageAt(root, directory));
    await writing(() => merge(hidden, base, '', overwrite));
    return result;
  } finally {
    rmSync(hidden, { recursive: true, force: true });
    keep();
  }
}

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

function stageAt(root: string, directory: string): Stage {
  const folders = new Set<string>();

  function create(name: string): number {
    try {
      for (let slash = name.indexOf('/'); slash >= 0; slash = name.indexOf('/', slash + 1)) {
        const folder = name.slice(0, slash);
        if (!folders.has(folder)) mkdirSync(join(root, folder));
        folders.add(folder);
      }
      return openSync(join(root, name), 'wx');
    } catch (error) {
      // The names are distinct and the folder was empty, so this file system takes two of them as one.
      throw (error as NodeJS.ErrnoException).code === 'EEXIST' ? unsafeName(name, 'collision') : error;
    }
  }

  async function write(name: string, fill: (sink: ByteSink) => Promise<void>): Promise<void> {
    const writing = <T>(call: () => T): Promise<T> =>
      withFileErrors('write', join(directory, name), async () => call());
    const file = await writing(() => create(name));
    try {
      await fill((chunk) => writing(() => writeFileSync(file, chunk)));
    } finally {
      await writing(() => closeSync(file));
    }
  }

  return { write };
}

/** Looks at the target again, because it may have changed during the transfer. */
function merge(from: string, to: string, folder: string, overwrite: boolean): void {
  for (const child of readdirSync(join(from, folder), { withFileTypes: true })) {
    const name = folder + child.name;
    const kind = child.isDirectory() ? 'folder' : 'file';
    if (isOccupied(to, name, kind, overwrite) && kind === 'folder') merge(from, to, `${name}/`, overwrite);
    else renameSync(join(from, name), join(to, name));
  }
}
