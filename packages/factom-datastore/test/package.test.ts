import { seededBytes, testExamples } from '@x/testing';
import { expect, test } from 'vitest';
import * as factomd from '../src/adapters/factomd.ts';
import * as files from '../src/files.ts';
import * as root from '../src/index.ts';
import * as plan from '../src/plan.ts';
import { roundTrip } from './round-trip.js';
import { MockNode } from './support/mock-node.ts';
import { KEY, same } from './support/stores.ts';

test('exports exactly its public names', () => {
  expect(Object.keys(root).sort()).toEqual([
    'activeBackend',
    'computeChainId',
    'createMemoryLookup',
    'createSigner',
    'decodeEntry',
    'decodeEntryBlock',
    'decodeFirstEntry',
    'encodeEntry',
    'encodeFirstEntry',
    'exportStore',
    'formatAddress',
    'formatSecretAddress',
    'hashEntry',
    'isArchive',
    'openArchive',
    'parseAddress',
    'parseSecretAddress',
    'parseSeed',
    'publishStore',
    'quoteEntry',
    'quoteRepublish',
    'quoteStore',
    'readStore',
    'readStoreInfo',
    'readStoreRange',
    'republishStore',
    'signCommit',
    'storeChainId',
    'verifyStore',
    'writeEntries',
    'writeStore',
  ]);
  expect(Object.keys(factomd)).toEqual(['createFactomdClient']);
  expect(Object.keys(files)).toEqual(['openFiles']);
  expect(Object.keys(plan).sort()).toEqual(['planPublish', 'planRepublish']);
});

test('the round trip for other runtimes works here', async () => {
  const { backend, read } = await roundTrip(seededBytes(30_000));
  expect([backend, same(Buffer.concat(read), seededBytes(30_000))]).toEqual(['native', true]);
});

testExamples(new URL('../README.md', import.meta.url), async () => ({
  files: { 'report.pdf': seededBytes(25_000), 'ec.key': KEY.es },
  env: { FACTOMD_URL: (await MockNode.start(100, 100)).url, STOWAGE_KEY: KEY.es },
}));
