/** A hasher, and the plainest tree there is, to compare ours with. @module */
import { createHash } from 'node:crypto';
import type { TreeHasher } from '../../src/index.ts';

/** Not 32, so that a size taken for granted shows. */
export const SIZE = 20;

export const parentOf = (...children: Uint8Array[]): Uint8Array =>
  new Uint8Array(createHash('sha1').update(Buffer.concat(children)).digest());

export const hasher: TreeHasher = {
  nodeSize: SIZE,
  hashPairs(pairs, parents) {
    for (let at = 0; at < parents.length; at += SIZE)
      parents.set(parentOf(pairs.subarray(2 * at, 2 * (at + SIZE))), at);
  },
};

/** Every node, by level and position. */
export function levelsOf(
  leaves: Uint8Array,
  height: number,
  emptyLeaf = new Uint8Array(SIZE),
): Uint8Array[][] {
  let row: Uint8Array[] = Array.from({ length: 2 ** height }, (_, i) =>
    i * SIZE < leaves.length ? leaves.slice(i * SIZE, (i + 1) * SIZE) : emptyLeaf,
  );
  const levels = [row];
  while (row.length > 1) {
    row = row.flatMap((left, i, all) => (i % 2 === 0 ? [parentOf(left, all[i + 1])] : []));
    levels.push(row);
  }
  return levels;
}

export const rootOf = (...tree: Parameters<typeof levelsOf>): Uint8Array => levelsOf(...tree)[tree[1]][0];
