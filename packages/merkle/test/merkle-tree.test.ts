import { coded, hex, seededBytes } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  buildTree,
  createHasher,
  locateLeaf,
  MerkleTree,
  proveForOpenZeppelin,
  SparseTree,
  StreamingTree,
  verifyMultiProof,
  verifyOpenZeppelinProof,
  verifyProof,
  zeroRoot,
} from '../src/index.ts';
import { hasher, parentOf, rootOf, SIZE } from './support/reference.ts';

const SHAPES = ['promote', 'duplicate', 'complete', 'ckb', 'openzeppelin'];
const leavesOf = (count) => Array.from({ length: count }, (_, i) => seededBytes(SIZE, i));
const other = seededBytes(SIZE, 'other');
const misuse = (message?) => coded('INVALID_ARGUMENT', message);

describe.each(SHAPES)('the shape %s', (shape) => {
  test('proves each leaf at its own place, and no inner node as a leaf', () => {
    for (let count = 1; count <= 20; count++) {
      const leaves = leavesOf(count);
      const tree = new MerkleTree(hasher, leaves, { shape });
      const places = new Set();
      for (const [i, leaf] of leaves.entries()) {
        const [proof, place] = [tree.prove(i), locateLeaf(i, { shape, leafCount: count })];
        places.add(JSON.stringify(place));
        expect([tree.leaf(i), tree.indexOf(leaf), proof.index]).toEqual([leaf, i, place.index]);
        expect(verifyProof(hasher, leaf, proof, tree.root(), place)).toBe(true);
        expect(verifyProof(hasher, other, proof, tree.root(), place)).toBe(false);
        expect(verifyProof(hasher, tree.root(), { index: 0, path: [] }, tree.root(), place)).toBe(
          count === 1,
        );
      }
      expect([places.size, tree.indexOf(other)]).toEqual([count, -1]);
    }
  });

  test('has multiproofs in which every leaf, index and node counts', () => {
    const cases = fc
      .integer({ min: 1, max: 40 })
      .chain((count) => fc.tuple(fc.constant(count), fc.uniqueArray(fc.nat(count - 1), { minLength: 1 })));
    fc.assert(
      fc.property(cases, ([count, indices]) => {
        const tree = new MerkleTree(hasher, leavesOf(count), { shape });
        const leaves = indices.map((i) => tree.leaf(i));
        const { nodes } = tree.proveMany(indices);
        const verify = (change) =>
          verifyMultiProof(hasher, change.leaves ?? leaves, { indices, nodes, ...change }, tree.root(), tree);
        expect(verify({})).toBe(true);
        const changes = [
          ...leaves.map((_, i) => ({ leaves: leaves.with(i, other) })),
          ...indices.map((index, i) => ({ indices: indices.with(i, index + 1) })),
          ...nodes.flatMap((_, i) => [{ nodes: nodes.with(i, other) }, { nodes: nodes.toSpliced(i, 1) }]),
          { nodes: [...nodes, other] },
          { leaves: [other, ...leaves], indices: [indices[0], ...indices] },
          { leaves: [], indices: [], nodes: [tree.root()] },
          { nodes: null },
          { indices: 'x'.repeat(indices.length) },
        ];
        expect(changes.filter(verify)).toEqual([]);
      }),
      { numRuns: 20 },
    );
  });
});

test('a tree of several batches has the right root, and keeps none of its input', () => {
  const leaves = seededBytes(4096 * SIZE);
  const root = rootOf(leaves, 12);
  const tree = new MerkleTree(hasher, leaves);
  for (const bytes of [leaves, tree.root(), tree.leaf(0), ...tree.prove(1).path]) bytes.fill(0);
  expect([tree.root(), tree.leaf(0)]).toEqual([root, seededBytes(SIZE)]);
});

test('sortLeaves orders leaves that share their first bytes, at any node size', () => {
  const lists = fc.integer({ min: 1, max: 9 }).chain((size) => {
    const leaf = fc.array(fc.constantFrom(0, 0, 0, 255), { minLength: size, maxLength: size });
    return fc.array(
      leaf.map((bytes) => Buffer.from(bytes)),
      { minLength: 1, maxLength: 70, size: 'max' },
    );
  });
  fc.assert(
    fc.property(lists, (leaves) => {
      const short = createHasher((bytes) => parentOf(bytes).subarray(0, leaves[0].length));
      const tree = new MerkleTree(short, leaves, { sortLeaves: true });
      expect(leaves.map((_, i) => hex(tree.leaf(i)))).toEqual(leaves.map(hex).sort());
    }),
  );
});

test('leaves are located beyond 32 bits', () => {
  expect(locateLeaf(2 ** 40, { leafCount: 2 ** 40 + 2 })).toEqual({ index: 2, height: 2 });
  expect(locateLeaf(2 ** 40 - 1, { leafCount: 2 ** 40 + 1, shape: 'ckb' })).toEqual({ index: 0, height: 41 });
});

test('every tree takes a list of leaves', () => {
  const leaves = leavesOf(4);
  const sparse = new SparseTree(hasher, 2);
  sparse.setRun(0, 0, leaves);
  const trees = [buildTree(hasher, leaves), sparse, new StreamingTree(hasher).append(leaves)];
  for (const tree of trees) expect(tree.root()).toEqual(rootOf(new Uint8Array(Buffer.concat(leaves)), 2));
});

test.each([
  ['no leaves', () => new MerkleTree(hasher, []), /number of leaves/],
  ['leaves that were not hashed', () => new MerkleTree(hasher, ['a', 'b']), /each of the leaves/],
  ['a leaf of another size', () => buildTree(hasher, [other, seededBytes(32)]), /20 bytes/],
  ['an unknown shape', () => new MerkleTree(hasher, [other], { shape: 'bitcoin' }), /duplicate/],
  ['an index past the end', () => new MerkleTree(hasher, [other]).prove(1), /index/],
  ['a repeated index', () => new MerkleTree(hasher, leavesOf(2)).proveMany([1, 1]), /no repeats/],
  [
    'no layout',
    () => verifyMultiProof(hasher, [other], { indices: [0], nodes: [] }, other),
    /number of leaves/,
  ],
  [
    'flags for another shape',
    () => proveForOpenZeppelin(new MerkleTree(hasher, [other]), [0]),
    /openzeppelin/,
  ],
])('refuses %s', (_, call, message) => {
  expect(call).toThrow(misuse(message));
});

test('the expected height may be a bare number', () => {
  const verify = (height) => verifyProof(hasher, other, { index: 0, path: [] }, other, height);
  expect([verify(0), verify(1), verify({ height: 1 })]).toEqual([true, false, false]);
});

test('an OpenZeppelin multiproof is refused if any part of it is changed', () => {
  const sorted = createHasher(parentOf, { sortPairs: true });
  const tree = new MerkleTree(sorted, leavesOf(11), { shape: 'openzeppelin' });
  const good = proveForOpenZeppelin(tree, [9, 0, 1, 4]);
  const verify = (change) => verifyOpenZeppelinProof(sorted, { ...good, ...change }, tree.root());
  expect(verify({})).toBe(true);
  const changes = [
    ...good.leaves.map((_, i) => ({ leaves: good.leaves.with(i, other) })),
    ...good.proof.map((_, i) => ({ proof: good.proof.with(i, other) })),
    ...good.proofFlags.map((flag, i) => ({ proofFlags: good.proofFlags.with(i, !flag) })),
    { leaves: [], proof: [tree.root()], proofFlags: [] },
    { leaves: [other, tree.root()], proof: [], proofFlags: [] },
    { leaves: [other], proof: [tree.root()], proofFlags: [true] },
    { proofFlags: undefined },
  ];
  expect(changes.filter(verify)).toEqual([]);
});

describe('hashers', () => {
  const uses = [
    (wrong) => new MerkleTree(wrong, leavesOf(2)),
    (wrong) => buildTree(wrong, leavesOf(2)).root(),
    (wrong) => new StreamingTree(wrong).append(leavesOf(2)),
    (wrong) => zeroRoot(wrong, 1),
    (wrong) => verifyProof(wrong, other, { index: 0, path: [other] }, new Uint8Array(SIZE)),
  ];

  test.each([
    ['is async', async (pairs, parents) => hasher.hashPairs(await pairs, parents)],
    ['is async and fails', () => Promise.reject(new Error('later'))],
    ['returns its digest', (pairs) => parentOf(pairs)],
  ])('a hashPairs that %s is named as the mistake', (_, hashPairs) => {
    for (const use of uses)
      expect(() => use({ nodeSize: SIZE, hashPairs })).toThrow(misuse(/async or return.*createHasher/));
  });

  test('a hashPairs that hashes only the first pair is refused', () => {
    const wrong = { nodeSize: SIZE, hashPairs: (pairs, parents) => parents.set(parentOf(pairs)) };
    expect(() => new MerkleTree(wrong, leavesOf(4))).toThrow(misuse(/must fill/));
  });

  test('a digest of one byte may have any value', () => {
    const first = createHasher((bytes) => Uint8Array.of(bytes[0] ?? 0));
    for (let n = 0; n < 256; n++) expect(new MerkleTree(first, Uint8Array.of(n, 0)).root()[0]).toBe(n);
  });

  test('a plain function in place of a hasher points to createHasher', () => {
    for (const use of uses) expect(() => use(parentOf)).toThrow(misuse(/createHasher/));
  });

  test('a hasher that fills its output may return anything, and its digests may be zero', () => {
    const zeros = { nodeSize: SIZE, hashPairs: async (_, parents) => parents.fill(0) };
    expect(buildTree(zeros, leavesOf(2)).root()).toEqual(new Uint8Array(SIZE));
  });

  test('createHasher takes digests as hex', () => {
    const asHex = createHasher((bytes) => `0x${Buffer.from(parentOf(bytes)).toString('hex')}`);
    expect(new MerkleTree(asHex, leavesOf(2)).root()).toEqual(parentOf(...leavesOf(2)));
  });

  test.each([
    ['an async function', (bytes) => crypto.subtle.digest('SHA-256', bytes), /synchronous/],
    ['a function that returns nothing', () => {}, /result/],
    ['digests of changing length', (bytes) => new Uint8Array(bytes.length + 1), /1 bytes at first/],
    ['no function', 'sha256', /must be a function/],
  ])('createHasher refuses %s', (_, hash, message) => {
    expect(() => zeroRoot(createHasher(hash), 1)).toThrow(misuse(message));
  });
});
