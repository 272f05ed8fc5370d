/** The names under which listed files are stored. @module */
import { basename, resolve, sep } from 'node:path';

/**
 * How much of its path a file's name keeps. Listing `a/b` and `c` gives `a/b/x.txt` with `keep-folders`, `b/x.txt`
 * with `keep-listed`, and `x.txt` with `inside-listed`. With only one path, all three give `x.txt`.
 */
export type Naming = 'keep-folders' | 'keep-listed' | 'inside-listed';

/** A path that was given to the lister. */
export interface ListedPath {
  readonly path: string;
  readonly isFile: boolean;
}

/** For each listed path, what the names of its files start with. For a file, that is its whole name. */
export function namePrefixes(roots: readonly ListedPath[], naming: Naming): string[] {
  if (naming === 'keep-folders') return belowCommonFolder(roots);
  const keepsListed = naming === 'keep-listed' && roots.length > 1;
  return roots.map(({ path, isFile }) => {
    const name = basename(path);
    return isFile || (keepsListed && !/^\.\.?$/.test(name)) ? name : '';
  });
}

/** The folders that `keep-folders` would have put in a path's names, and that `prefix` lacks. */
export function droppedFolder(wholePrefix: string, prefix: string): string {
  return wholePrefix.slice(0, Math.max(0, wholePrefix.length - prefix.length)).replace(/\/$/, '');
}

function belowCommonFolder(roots: readonly ListedPath[]): string[] {
  const paths = roots.map(({ path }) => resolve(path).split(sep).filter(Boolean));
  const [first = [], ...others] = paths.map((parts, i) => (roots[i]?.isFile ? parts.slice(0, -1) : parts));
  const differing = first.findIndex((part, depth) => others.some((other) => other[depth] !== part));
  return paths.map((parts) => parts.slice(differing < 0 ? first.length : differing).join('/'));
}
