/**
 * The staging folders of `writeFolderAtomic`, and the temporary files of `writeFileAtomic`. Their names tell their
 * process, so that a later write can use, and then remove, what a killed one left.
 * @module
 */
import { existsSync, lstatSync, readdirSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { isWriterRunning, shortHash, writerId } from './lock.ts';

const STAGING_NAME = /^\.stowage-([0-9a-f]{8})-([0-9a-f]{8}-\d+-\d*)-[0-9a-f]{8}\.partial$/;
const TEMPORARY_NAME = /^\.stowage-([0-9a-f]{8}-\d+-\d*)-[0-9a-f]{8}-[0-9a-f]{4}\.partial$/;
const MOVING = 'moving';

const sweptFolders = new Set<string>();

/** What a write left behind when its process was killed. */
export interface KilledWrite {
  /** The hidden folder that holds all of it. */
  readonly staging: string;
  /** Holds the files under their names. Any of them may be incomplete, so check a file before you use it. */
  readonly folder: string;
  /** True if it had begun to move its files into place, so that some may be there already. */
  readonly wasMoving: boolean;
}

/** A new staging folder in `base`, which is `directory` or a folder above it. */
export async function stagingPath(base: string, directory: string): Promise<string> {
  const name = [targetId(base, directory), await writerId(), crypto.randomUUID().slice(0, 8)].join('-');
  return join(base, `.stowage-${name}.partial`);
}

/** A new temporary file in `folder`. The first call for a folder removes those that killed processes left there. */
export async function temporaryPath(folder: string): Promise<string> {
  if (!sweptFolders.has(resolve(folder))) {
    sweptFolders.add(resolve(folder));
    for (const name of namesIn(folder)) {
      const [, writer] = TEMPORARY_NAME.exec(name) ?? [];
      if (writer === undefined || (await isWriterRunning(writer))) continue;
      await rm(join(folder, name), { force: true }).catch(() => {});
    }
  }
  return join(folder, `.stowage-${await writerId()}-${crypto.randomUUID().slice(0, 13)}.partial`);
}

export function markMoving(staging: string): void {
  writeFileSync(join(staging, MOVING), '');
}

/**
 * Finds what this user's killed writes to `directory` have left on this host. The next `writeFolderAtomic` to that
 * directory removes it all if it succeeds, so its `build` may take files from there first.
 */
export async function findKilledWrites(directory: string): Promise<KilledWrite[]> {
  const found: KilledWrite[] = [];
  // The folders above are searched too, because the directory may not have existed then.
  for (let base = resolve(directory); ; base = dirname(base)) {
    const wanted = targetId(base, directory);
    for (const name of namesIn(base)) {
      const [, target, writer] = STAGING_NAME.exec(name) ?? [];
      const staging = join(base, name);
      if (target !== wanted || !isOwnFolder(staging) || (await isWriterRunning(writer as string))) continue;
      const folder = join(staging, 'new', relative(base, directory));
      found.push({ staging, folder, wasMoving: existsSync(join(staging, MOVING)) });
    }
    if (dirname(base) === base) return found;
  }
}

function targetId(base: string, directory: string): string {
  return shortHash(relative(base, directory), 4);
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** In a shared folder, someone else could have made an entry of this name. */
function isOwnFolder(path: string): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats?.isDirectory() === true && stats.uid === (process.geteuid?.() ?? stats.uid);
}
