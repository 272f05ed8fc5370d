/** Checks new files and folders against what their target directory already holds. @module */
import { lstatSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { type PathKind, unsafeName } from '../paths.ts';
import { outputExists, wrongKind } from './io-error.ts';

/**
 * Returns a function that throws if something in `directory` is in the way of a new path.
 * The directory itself may be a link, since the caller chose it. No link below it is followed.
 */
export function targetChecker(directory: string, overwrite: boolean): (name: string, kind: PathKind) => void {
  const found = statSync(directory, { throwIfNoEntry: false });
  if (found === undefined) return () => {};
  if (!found.isDirectory()) throw wrongKind('write', directory, 'not a directory');
  const folders = new Map<string, boolean>();
  const hasFolder = (name: string): boolean => {
    const exists = folders.get(name) ?? findExisting(directory, name, 'folder', overwrite) !== undefined;
    folders.set(name, exists);
    return exists;
  };
  return (name, kind) => {
    let slash = name.indexOf('/');
    while (slash >= 0 && hasFolder(name.slice(0, slash))) slash = name.indexOf('/', slash + 1);
    if (slash < 0) findExisting(directory, name, kind, overwrite);
  };
}

/** Returns what is at `name` already, if anything. Throws unless it is a folder to enter or a file to replace. */
export function findExisting(
  directory: string,
  name: string,
  kind: PathKind,
  overwrite: boolean,
): Stats | undefined {
  const path = join(directory, name);
  const found = lstatSync(path, { throwIfNoEntry: false });
  if (found === undefined) return undefined;
  if (kind === 'folder') {
    if (found.isSymbolicLink()) throw unsafeName(`${name}/`, 'symlink');
    if (!found.isDirectory()) throw wrongKind('write', path, 'not a directory');
  } else {
    if (!found.isFile() && !found.isSymbolicLink()) throw wrongKind('write', path, 'not a regular file');
    if (!overwrite) throw outputExists(path);
  }
  return found;
}
