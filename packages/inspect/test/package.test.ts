import { testExamples } from '@x/testing';
import { expect, test } from 'vitest';

test.each([
  ['index', 'compareLayouts findDamage formatCost inspectFile inspectIdentifier openFiles'],
  ['adapters/node/index', 'compareOnDisk withFiles'],
])('%s exports exactly its public names', async (entry, names) => {
  const exported = await import(new URL(`../src/${entry}.ts`, import.meta.url).href);
  expect(Object.keys(exported).sort()).toEqual(names.split(/\s+/));
});

testExamples(new URL('../README.md', import.meta.url));
