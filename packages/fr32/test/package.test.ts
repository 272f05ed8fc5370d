import { testExamples } from '@x/testing';
import { expect, test } from 'vitest';
import * as fr32 from '../src/index.ts';

test('exports exactly its public names', () => {
  expect(Object.keys(fr32).sort()).toEqual([
    'pad',
    'padStream',
    'paddedRange',
    'paddedSize',
    'unpad',
    'unpadStream',
    'unpaddedRange',
    'unpaddedSize',
  ]);
});

testExamples(new URL('../README.md', import.meta.url));
