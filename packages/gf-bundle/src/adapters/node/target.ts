/** What an extraction may meet in its directory. @module */
import { lstatSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { escapeText, StowageError } from '@x/primitives';
import { withFileErrors } from '@x/primitives/node';
import { checkPaths, type PathOptions, unsafeName } from '../../format/paths.ts';

export function checkLocalPaths(names: Iterable<string>, { portable }: PathOptions): void {
  checkPaths(names, { portable: portable || process.platform === 'win32' });
}

/** The directory itself may be a link, since the caller chose it. Nothing below it is followed. */
export function checkTarget(directory: string, names: readonly string[], overwrite: boolean): Promise<void> {
  return withFileErrors('write', directory, async () => {
    const found = statSync(directory, { throwIfNoEntry: false });
    if (found === undefined) return;
    if (!found.isDirectory()) throw inTheWay(directory, 'not a directory');
    const folders = new Map<string, boolean>();
    const hasFolder = (name: string): boolean => {
      const isThere = folders.get(name) ?? isOccupied(directory, name, 'folder', overwrite);
      folders.set(name, isThere);
      return isThere;
    };
    for (const name of names) {
      let slash = name.indexOf('/');
      while (slash >= 0 && hasFolder(name.slice(0, slash))) slash = name.indexOf('/', slash + 1);
      if (slash < 0) isOccupied(directory, name, 'file', overwrite);
    }
  });
}

/** Whether something is at `name` already. Throws unless it is a folder to enter or a file to replace. */
export function isOccupied(
  directory: string,
  name: string,
  kind: 'file' | 'folder',
  overwrite: boolean,
): boolean {
  const path = join(directory, name);
  const found = lstatSync(path, { throwIfNoEntry: false });
  if (found === undefined) return false;
  if (kind === 'folder') {
    if (found.isSymbolicLink()) throw unsafeName(`${name}/`, 'symlink');
    if (!found.isDirectory()) throw inTheWay(path, 'not a directory');
  } else {
    if (!found.isFile() && !found.isSymbolicLink()) throw inTheWay(path, 'not a regular file');
    if (!overwrite) throw new StowageError('OUTPUT_EXISTS', `${escapeText(path)} already exists`);
  }
  return true;
}

function inTheWay(path: string, problem: string): StowageError {
  return new StowageError('IO_ERROR', `cannot write ${escapeText(path)}: it is ${problem}`);
}
