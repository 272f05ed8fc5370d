import { coded, inChunks, seededBytes } from '@x/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { StreamingTree } from '../src/index.ts';
import { hasher, levelsOf, parentOf, rootOf, SIZE } from './support/reference.ts';

const leaf = seededBytes(SIZE, 'leaf');

test('the root matches a plain tree after every run of leaves', () => {
  const runs = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1 });
  fc.assert(
    fc.property(fc.nat(64), runs, (count, lengths) => {
      const [tree, leaves] = [new StreamingTree(hasher, { emptyLeaf: leaf }), seededBytes(count * SIZE)];
      for (const run of inChunks(
        leaves,
        lengths.map((length) => length * SIZE),
      )) {
        expect(tree.root(7)).toEqual(rootOf(leaves.subarray(0, tree.leafCount * SIZE), 7, leaf));
        tree.append(run);
      }
      expect(tree.root()).toEqual(rootOf(leaves, Math.ceil(Math.log2(count || 1)), leaf));
    }),
  );
});

test('takes a run longer than a batch, and whole subtrees among leaves', () => {
  const leaves = seededBytes(5009 * SIZE);
  const levels = levelsOf(leaves, 13);
  const tree = new StreamingTree(hasher).append(levels[0][0]).append(leaves.subarray(SIZE, 5000 * SIZE));
  tree.append(Buffer.concat(levels[2].slice(1250, 1252)), 2).append(levels[0][5008]);
  expect([tree.leafCount, tree.root()]).toEqual([5009, levels[13][0]]);
});

test('counts leaves past 32 bits, and stops short of inexact counts', () => {
  const tree = new StreamingTree(hasher).append(leaf, 51).append(leaf, 51);
  expect([tree.leafCount, tree.root()]).toEqual([2 ** 52, parentOf(leaf, leaf)]);
  expect(() => tree.append(leaf, 52)).toThrow(coded('LIMIT_EXCEEDED'));
});

test('a clone, an input and a result each change alone', () => {
  const input = Buffer.from(leaf);
  const tree = new StreamingTree(hasher).append(input);
  expect(tree.clone().append(leaf).root()).toEqual(parentOf(leaf, leaf));
  for (const bytes of [input, tree.root()]) bytes.fill(0);
  expect(tree.root()).toEqual(leaf);
});

test('refuses a misaligned subtree, and a height with too little room', () => {
  const tree = new StreamingTree(hasher).append(seededBytes(3 * SIZE));
  expect(() => tree.append(leaf, 1)).toThrow(coded('MISALIGNED', /multiple of 2 leaves, not at 3/));
  expect(() => tree.root(1)).toThrow(coded('INVALID_ARGUMENT', /height/));
});
