import { hex, seededBytes, testExamples } from '@x/testing';
import { expect, test } from 'vitest';
import * as root from '../src/index.ts';
import { roundTrip } from './round-trip.js';
import { createNetwork, serveNetwork } from './support/setup.ts';
import { keyOf } from './support/story.ts';

test('the package exports exactly its public names', () => {
  expect(Object.keys(root).sort()).toEqual([
    'createSessionSigner',
    'createSigner',
    'formatBnb',
    'planCancel',
    'planDelete',
    'planPublish',
  ]);
});

test('the round trip for other runtimes gives its content back', async () => {
  expect(hex(Buffer.concat((await roundTrip(seededBytes(1000))).read))).toBe(hex(seededBytes(1000)));
});

testExamples(new URL('../README.md', import.meta.url), async () => ({
  files: { 'site/index.html': '<h1>Hello</h1>\n', key: keyOf('alice') },
  env: { GREENFIELD_RPC: (await serveNetwork(createNetwork())).url, STOWAGE_KEY: keyOf('alice') },
}));
