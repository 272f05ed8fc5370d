import { testExamples } from '@x/testing';
import { expect, test } from 'vitest';
import * as abi from '../src/index.ts';

test('exports exactly its public names', () => {
  expect(Object.keys(abi).sort()).toEqual(['abiFunction', 'decodeAbi', 'encodeAbi']);
});

testExamples(new URL('../README.md', import.meta.url));
