import { describe, expect, test } from 'vitest';
import { MockChain } from './support/mock-chain.ts';
import { Network, NOWHERE } from './support/network.ts';
import { essenceOf, loadRecording } from './support/recording.ts';
import { SCENARIOS } from './support/scenarios.ts';

describe('on the mock chain', () => {
  test.each(Object.entries(SCENARIOS))('%s', (_, run) => run(new Network()));
});

test.each(Object.keys(SCENARIOS))('the mock answers as the real contracts did: %s', (name) => {
  const chain = new MockChain(NOWHERE);
  const exchanges = loadRecording()[name];
  expect(exchanges.length).toBeGreaterThan(40);
  for (const [method, params, expected] of exchanges) {
    expect(essenceOf(method, chain.answer(method, params)), JSON.stringify([method, params])).toEqual(expected);
  }
});
