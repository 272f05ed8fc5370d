/** Roots and proofs against merkletreejs, @openzeppelin/merkle-tree and published vectors. */
import { keccak_256 } from '@noble/hashes/sha3.js';
import { SimpleMerkleTree, StandardMerkleTree } from '@openzeppelin/merkle-tree';
import { sha256 } from '@x/primitives';
import { hex, readJson, seededBytes, unhex } from '@x/testing';
import fc from 'fast-check';
import { MerkleTree as PeerTree } from 'merkletreejs';
import { describe, expect, test, vi } from 'vitest';
import {
  buildTree,
  createHasher,
  locateLeaf,
  MerkleTree,
  proveForOpenZeppelin,
  verifyMultiProof,
  verifyOpenZeppelinProof,
  verifyProof,
} from '../src/index.ts';

const vectors = readJson(new URL('fixtures/vectors.json', import.meta.url));
const COUNTS = [...Array.from({ length: 18 }, (_, i) => i + 1), 31, 33];
const leavesOf = (count) => Array.from({ length: count }, (_, i) => Buffer.from(seededBytes(32, i)));
const with0x = (bytes) => `0x${hex(bytes)}`;
const from0x = (text) => unhex(text.slice(2));
const reversed = (bytes) => Buffer.from(bytes).reverse();
const sha256d = (bytes) => sha256(sha256(bytes));
const someLeaves = fc
  .integer({ min: 1, max: 24 })
  .chain((count) => fc.tuple(fc.constant(count), fc.uniqueArray(fc.nat(count - 1), { minLength: 1 })));

describe('merkletreejs', () => {
  const peerHash = (bytes) => Buffer.from(sha256(bytes));

  test.each([
    [{}, {}, {}],
    [{ complete: true }, { shape: 'complete' }, {}],
    [{ sortPairs: true }, {}, { sortPairs: true }],
    [{ sort: true, complete: true }, { shape: 'complete', sortLeaves: true }, { sortPairs: true }],
  ])('with %j has the same roots and proofs', (peerOptions, options, hasherOptions) => {
    const hasher = createHasher(sha256, hasherOptions);
    for (const count of COUNTS) {
      const tree = new MerkleTree(hasher, leavesOf(count), options);
      const peer = new PeerTree(leavesOf(count), peerHash, peerOptions);
      expect(hex(tree.root())).toBe(hex(peer.getRoot()));
      for (const [i, leaf] of peer.getLeaves().entries()) {
        const { index, path } = tree.prove(i);
        const ours = path.map((node, n) => ({
          position: (index >> n) & 1 ? 'left' : 'right',
          data: Buffer.from(node),
        }));
        expect(peer.verify(ours, leaf, peer.getRoot())).toBe(true);
        // Its own proofs for a complete tree are wrong for the leaves that move up, as its verifier confirms.
        const theirs = peer.getProof(leaf, i);
        const place = locateLeaf(i, tree);
        const proof = { index: place.index, path: theirs.map(({ data }) => data) };
        expect(verifyProof(hasher, leaf, proof, tree.root(), place)).toBe(
          peer.verify(theirs, leaf, peer.getRoot()),
        );
        if (!peerOptions.complete) expect(ours).toEqual(theirs);
      }
    }
  });

  test('with duplicateOdd or fillDefaultHash has the same roots', () => {
    const hasher = createHasher(sha256);
    for (const leaves of COUNTS.map(leavesOf)) {
      const roots = [new MerkleTree(hasher, leaves, { shape: 'duplicate' }), buildTree(hasher, leaves)];
      const peers = [{ duplicateOdd: true }, { fillDefaultHash: Buffer.alloc(32) }];
      expect(roots.map((tree) => hex(tree.root()))).toEqual(
        peers.map((options) => hex(new PeerTree(leaves, peerHash, options).getRoot())),
      );
    }
  });

  test('with isBitcoinTree has the same roots and proofs, with the bytes reversed', () => {
    for (const leaves of COUNTS.map(leavesOf)) {
      const tree = new MerkleTree(createHasher(sha256d), leaves.map(reversed), { shape: 'duplicate' });
      const peer = new PeerTree(leaves, peerHash, { isBitcoinTree: true });
      expect(reversed(tree.root())).toEqual(peer.getRoot());
      for (const [i, leaf] of leaves.entries())
        expect(tree.prove(i).path.map(reversed)).toEqual(peer.getProof(leaf, i).map(({ data }) => data));
    }
  });

  test('has the same multiproofs', () => {
    const hasher = createHasher(sha256);
    const warn = vi.spyOn(console, 'warn').mockReturnValue();
    fc.assert(
      fc.property(someLeaves, ([count, indices]) => {
        const leaves = leavesOf(count);
        const [tree, chosen] = [new MerkleTree(hasher, leaves), indices.map((i) => leaves[i])];
        const nodes = new PeerTree(leaves, peerHash).getMultiProof(chosen);
        expect(tree.proveMany(indices).nodes.map(hex)).toEqual(nodes.map(hex));
        expect(verifyMultiProof(hasher, chosen, { indices, nodes }, tree.root(), tree)).toBe(true);
      }),
    );
    warn.mockRestore();
  });
});

describe('@openzeppelin/merkle-tree', () => {
  const hasher = createHasher(keccak_256, { sortPairs: true });

  test.each([true, false])('with sortLeaves %s has the same roots and proofs', (sortLeaves) => {
    for (const leaves of COUNTS.slice(0, 13).map(leavesOf)) {
      const tree = new MerkleTree(hasher, leaves, { shape: 'openzeppelin', sortLeaves });
      const peer = SimpleMerkleTree.of(leaves, { sortLeaves });
      expect(with0x(tree.root())).toBe(peer.root);
      for (const [i, leaf] of leaves.entries()) {
        const theirs = peer.getProof(i);
        expect(tree.prove(tree.indexOf(leaf)).path.map(with0x)).toEqual(theirs);
        expect(verifyProof(hasher, leaf, { index: 0, path: theirs.map(from0x) }, tree.root())).toBe(true);
      }
    }
  });

  test('has the same multiproofs', () => {
    fc.assert(
      fc.property(someLeaves, ([count, indices]) => {
        const tree = new MerkleTree(hasher, leavesOf(count), { shape: 'openzeppelin' });
        const theirs = SimpleMerkleTree.of(leavesOf(count).map(with0x), { sortLeaves: false }).getMultiProof(
          indices,
        );
        const { leaves, proof, proofFlags } = proveForOpenZeppelin(tree, indices);
        expect({ leaves: leaves.map(with0x), proof: proof.map(with0x), proofFlags }).toEqual(theirs);
        const parsed = { ...theirs, leaves: theirs.leaves.map(from0x), proof: theirs.proof.map(from0x) };
        expect(verifyOpenZeppelinProof(hasher, parsed, tree.root())).toBe(true);
      }),
      { numRuns: 30 },
    );
  });

  test("gives a StandardMerkleTree's root from twice-hashed ABI values", () => {
    const amounts = [5, 6, 7, 8, 9];
    const leaves = amounts.map((n) => keccak_256(keccak_256(unhex(n.toString(16).padStart(64, '0')))));
    const tree = new MerkleTree(hasher, leaves, { shape: 'openzeppelin', sortLeaves: true });
    expect(with0x(tree.root())).toBe(
      StandardMerkleTree.of(
        amounts.map((n) => [n]),
        ['uint256'],
      ).root,
    );
  });
});

describe('RFC 6962', () => {
  const { leaves: data, roots, nodes } = vectors.rfc6962;
  const hasher = createHasher(sha256, { leafPrefix: Uint8Array.of(0), nodePrefix: Uint8Array.of(1) });
  const leaves = data.map(unhex).map(hasher.hashLeaf);

  test('roots', () => {
    expect(roots.map((_, i) => hex(new MerkleTree(hasher, leaves.slice(0, i + 1)).root()))).toEqual(roots);
  });

  test.each([
    [0, 5, ['leaf 1', 'leaves 2 and 3', 'leaf 4']],
    [4, 5, ['leaves 0 to 3']],
    [5, 7, ['leaf 4', 'leaf 6', 'leaves 0 to 3']],
    [6, 7, ['leaves 4 and 5', 'leaves 0 to 3']],
  ])('the audit path of leaf %d of %d', (leafIndex, leafCount, names) => {
    const path = names.map((name) => unhex(nodes[name]));
    expect(new MerkleTree(hasher, leaves.slice(0, leafCount)).prove(leafIndex).path).toEqual(path);
    const validAt = leaves.slice(0, leafCount).flatMap((_, i) => {
      const { index, height } = locateLeaf(i, { leafCount });
      const root = unhex(roots[leafCount - 1]);
      return verifyProof(hasher, leaves[leafIndex], { index, path }, root, { height }) ? [i] : [];
    });
    expect(validAt).toEqual([leafIndex]);
  });
});

test.each(vectors.bitcoin.blocks)("Bitcoin's root of $name", ({ txids, root }) => {
  const tree = new MerkleTree(createHasher(sha256d), txids.map(unhex).map(reversed), { shape: 'duplicate' });
  expect(hex(reversed(tree.root()))).toBe(root);
});

test.each(vectors.ckb.cases)("CKB's tree over $leaves", ({ leaves, root, indices, lemmas }) => {
  const toNode = (n) => new Uint8Array(Int32Array.of(n).buffer);
  const hasher = createHasher((pair) => {
    const [left = 0, right = 0] = new Int32Array(pair.slice().buffer);
    return toNode(right - left);
  });
  const tree = new MerkleTree(hasher, leaves.map(toNode), { shape: 'ckb' });
  expect(tree.root()).toEqual(toNode(root));
  if (indices) expect(tree.proveMany(indices).nodes).toEqual(lemmas.map(toNode));
});
