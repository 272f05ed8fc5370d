import { testExamples } from '@x/testing';
import { expect, test } from 'vitest';

test.each([
  ['index', 'createGateway downloadAtOnce'],
  ['adapters/node/index', 'serveFiles'],
])('%s exports exactly its public names', async (entry, names) => {
  const exported = await import(new URL(`../src/${entry}.ts`, import.meta.url).href);
  expect(Object.keys(exported).sort()).toEqual(names.split(/\s+/));
});

testExamples(new URL('../README.md', import.meta.url));
