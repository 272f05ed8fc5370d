/** The roots of subtrees in which every leaf is empty. @module */
import { checkBytes, checkInteger } from '@x/primitives';
import { checkHasher, hashPair, MAX_HEIGHT, type TreeHasher, type TreeOptions } from './hasher.ts';

/** The arrays that it returns are cached, so copy one before giving it to a user. */
export type ZeroRoots = (level: number) => Uint8Array;

const shared = new WeakMap<TreeHasher, ZeroRoots>();

/** Returns the root of an empty subtree whose top is at `level`. */
export function zeroRoot(
  hasher: TreeHasher,
  level: number,
  options: TreeOptions = {},
): Uint8Array<ArrayBuffer> {
  checkInteger('level', level, 0, MAX_HEIGHT);
  return zeroRootsOf(checkHasher(hasher), options)(level).slice();
}

export function zeroRootsOf(hasher: TreeHasher, { emptyLeaf }: TreeOptions): ZeroRoots {
  if (emptyLeaf !== undefined) {
    return growFrom(hasher, new Uint8Array(checkBytes('emptyLeaf', emptyLeaf, hasher.nodeSize)));
  }
  let roots = shared.get(hasher);
  if (roots === undefined) {
    roots = growFrom(hasher, new Uint8Array(hasher.nodeSize));
    shared.set(hasher, roots);
  }
  return roots;
}

function growFrom(hasher: TreeHasher, leaf: Uint8Array): ZeroRoots {
  const roots = [leaf];
  return (level) => {
    while (roots.length <= level) {
      const child = roots.at(-1) as Uint8Array;
      roots.push(hashPair(hasher, child, child));
    }
    return roots[level] as Uint8Array;
  };
}
