import { testExamples } from '@x/testing';
import { expect, test } from 'vitest';
import * as merkle from '../src/index.ts';

test('exports exactly its public names', () => {
  expect(Object.keys(merkle).sort()).toEqual([
    'MerkleTree',
    'SparseTree',
    'StreamingTree',
    'buildTree',
    'createHasher',
    'foldProof',
    'formatProof',
    'locateLeaf',
    'parseMultiProof',
    'parseProof',
    'proveForOpenZeppelin',
    'verifyMultiProof',
    'verifyOpenZeppelinProof',
    'verifyProof',
    'zeroRoot',
  ]);
});

testExamples(new URL('../README.md', import.meta.url));
