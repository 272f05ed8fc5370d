import { coded, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { foldProof, verifyProof } from '../src/index.ts';
import { hasher, levelsOf, parentOf, SIZE } from './support/reference.ts';

const levels = levelsOf(seededBytes(8 * SIZE), 3);
const [node, root, path] = [levels[0][5], levels[3][0], [levels[0][4], levels[1][3], levels[2][0]]];

test('a proof holds at its own index only', () => {
  const valid = [0, 1, 2, 3, 4, 5, 6, 7].filter((index) => verifyProof(hasher, node, { index, path }, root));
  expect(valid).toEqual([5]);
});

test('the empty path proves the root', () => {
  expect(foldProof(hasher, root, { index: 0, path: [] })).toEqual(root);
});

test.each([0, 1, 2])('a changed sibling %d fails', (up) => {
  expect(verifyProof(hasher, node, { index: 5, path: path.with(up, node) }, root)).toBe(false);
});

test('an index past 32 bits picks the right sides', () => {
  const siblings = Array.from({ length: 41 }, (_, up) => seededBytes(SIZE, up));
  const half = siblings.slice(0, 40).reduce<Uint8Array>((left, right) => parentOf(left, right), node);
  expect(foldProof(hasher, node, { index: 2 ** 40, path: siblings })).toEqual(parentOf(siblings[40], half));
});

test.each<[string, unknown]>([
  ['an index with spare high bits', { index: 13, path }],
  ['an index that wraps at 32 bits', { index: 2 ** 32 + 5, path }],
  ['a negative index', { index: -3, path }],
  ['a fractional index', { index: 5.5, path }],
  ['a short sibling', { index: 5, path: path.with(1, node.subarray(1)) }],
  ['a sibling that is text', { index: 0, path: ['x'.repeat(SIZE)] }],
  ['an overlong path', { index: 0, path: new Array(65).fill(node) }],
  ['no proof at all', null],
])('%s is malformed', (_, proof) => {
  expect(() => foldProof(hasher, node, proof as never)).toThrow(coded('INVALID_PROOF'));
  expect(verifyProof(hasher, node, proof as never, root)).toBe(false);
});
