import { testExamples } from '@x/testing';
import { expect, test } from 'vitest';
import * as evm from '../src/index.ts';

test('exports exactly its public names', () => {
  expect(Object.keys(evm).sort()).toEqual([
    'createSigner',
    'formatAddress',
    'hashTypedData',
    'parseAccountKey',
    'signDigest',
    'toHex',
    'withDomainType',
  ]);
});

testExamples(new URL('../README.md', import.meta.url));
