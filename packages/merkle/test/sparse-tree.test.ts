import { deepStrictEqual } from 'node:assert';
import { coded, seededBytes } from '@x/testing';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { buildTree, SparseTree, zeroRoot } from '../src/index.ts';
import { hasher, levelsOf, parentOf, rootOf, SIZE } from './support/reference.ts';

const leaf = seededBytes(SIZE);

test('every node and proof matches a plain tree, between updates too', () => {
  const updates = fc.array(fc.record({ position: fc.nat(28), count: fc.nat(4), read: fc.boolean() }));
  fc.assert(
    fc.property(updates, (steps) => {
      const [tree, leaves] = [new SparseTree(hasher, 5), new Uint8Array(32 * SIZE)];
      for (const [seed, { position, count, read }] of steps.entries()) {
        const run = seededBytes(count * SIZE, seed);
        tree.setRun(0, position, run);
        leaves.set(run, position * SIZE);
        if (read) expect(tree.root()).toEqual(rootOf(leaves, 5));
      }
      const levels = levelsOf(leaves, 5);
      for (const [level, row] of levels.entries()) {
        for (const [index, node] of row.entries()) {
          const path = levels.slice(level, -1).map((nodes, up) => nodes[(index >> up) ^ 1]);
          deepStrictEqual([tree.node(level, index), tree.prove(level, index)], [node, { index, path }]);
        }
      }
    }),
  );
});

test.each([
  [0, 0],
  [1, 0],
  [2, 1],
  [3, 2],
  [5000, 13],
])('%d leaves build a tree of height %d', (count, height) => {
  const leaves = seededBytes(count * SIZE);
  const tree = buildTree(hasher, leaves, { emptyLeaf: leaf });
  expect([tree.height, tree.root()]).toEqual([height, rootOf(leaves, height, leaf)]);
});

test('a subtree can be set by its root, which replaces and hides what was under it', () => {
  const leaves = seededBytes(16 * SIZE);
  const levels = levelsOf(leaves, 4);
  const tree = new SparseTree(hasher, 4);
  tree.set(0, 9, leaf);
  tree.set(3, 1, levels[3][1]);
  tree.setRun(1, 0, Buffer.concat(levels[1].slice(0, 4)));
  const hidden = coded('HIDDEN_NODE', /node 9 of level 0 lies under node 1 of level 3/);
  expect(() => tree.set(0, 9, leaf)).toThrow(hidden);
  expect(() => tree.node(0, 9)).toThrow(hidden);
  expect(() => tree.prove(0, 9)).toThrow(hidden);
  expect(() => tree.setRun(1, 3, seededBytes(2 * SIZE))).toThrow(coded('HIDDEN_NODE'));
  expect(tree.root()).toEqual(levels[4][0]);
});

test('a node of zero bytes is not taken for an empty subtree', () => {
  const [tree, zeros] = [new SparseTree(hasher, 2), new Uint8Array(SIZE)];
  tree.set(1, 0, zeros);
  expect(tree.root()).toEqual(parentOf(zeros, parentOf(zeros, zeros)));
});

test.each([2 ** 31, 2 ** 32 + 5, 2 ** 53 - 1])('position %d is exact', (position) => {
  const tree = new SparseTree(hasher, 58);
  tree.set(0, position, leaf);
  let [node, zero]: Uint8Array[] = [leaf, new Uint8Array(SIZE)];
  for (let up = 0n; up < 58n; up++) {
    node = (BigInt(position) >> up) & 1n ? parentOf(zero, node) : parentOf(node, zero);
    zero = parentOf(zero, zero);
  }
  expect([tree.root(), zeroRoot(hasher, 58)]).toEqual([node, zero]);
});

test('hashes on reading, a level in a call, and after an update only its path', () => {
  const hashPairs = vi.fn(hasher.hashPairs);
  const pairsPerCall = () => hashPairs.mock.calls.map(([, parents]) => parents.length / SIZE);
  const tree = buildTree({ nodeSize: SIZE, hashPairs }, seededBytes(16 * SIZE));
  expect(pairsPerCall()).toEqual([]);
  tree.root();
  tree.set(0, 5, leaf);
  tree.root();
  tree.prove(0, 11);
  expect(pairsPerCall()).toEqual([8, 4, 2, 1, 1, 1, 1, 1]);
});

test('shares no bytes with its inputs or results', () => {
  const [tree, input] = [new SparseTree(hasher, 2), leaf.slice()];
  tree.set(0, 0, input);
  for (const bytes of [input, tree.root(), zeroRoot(hasher, 1), ...tree.prove(0, 1).path]) bytes.fill(7);
  tree.set(0, 1, new Uint8Array(SIZE));
  expect(tree.root()).toEqual(rootOf(leaf, 2));
});

test.each<[string, (tree: SparseTree) => unknown]>([
  ['a level above the root', (tree) => tree.node(4, 0)],
  ['a position past the level', (tree) => tree.set(1, 4, leaf)],
  ['a negative position', (tree) => tree.prove(0, -1)],
  ['a short node', (tree) => tree.set(0, 0, leaf.subarray(1))],
  ['a run past the level', (tree) => tree.setRun(0, 7, seededBytes(2 * SIZE))],
  ['a run that ends inside a node', (tree) => tree.setRun(0, 0, seededBytes(SIZE + 1))],
  ['a height over 64', () => new SparseTree(hasher, 65)],
  ['a short empty leaf', () => new SparseTree(hasher, 1, { emptyLeaf: leaf.subarray(1) })],
])('refuses %s', (_, call) => {
  expect(() => call(new SparseTree(hasher, 3))).toThrow(coded('INVALID_ARGUMENT'));
});
