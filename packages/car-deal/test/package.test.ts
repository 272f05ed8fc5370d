import { seededBytes, testExamples } from '@x/testing';
import { expect, test } from 'vitest';

test.each([
  ['index', 'identifySegments openFolder writeFolder writeFolderDeals'],
  [
    'adapters/node/index',
    'findDealFiles findEarlierDeals listFolder listTree restoreFolder withDeals writeDealFiles',
  ],
  ['adapters/node/build', 'findProofFiles parsePlan planFiles planList writeFiles writeProofFiles'],
  ['audit', 'auditDeals'],
  ['base', 'openBase'],
  ['files', 'identifyCar isFolderDeal openFiles'],
  ['provider', 'createProviderRoute exportCar'],
])('%s exports exactly its public names', async (entry, names) => {
  const exported = await import(new URL(`../src/${entry}.ts`, import.meta.url).href);
  expect(Object.keys(exported).sort()).toEqual(names.split(' '));
});

testExamples(new URL('../README.md', import.meta.url), () => ({
  files: { 'photos/cat.jpg': seededBytes(50_000), 'photos/trips/rome.mp4': seededBytes(9_000_000) },
}));
