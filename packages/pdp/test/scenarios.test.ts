import { describe, expect, test } from 'vitest';
import { MockChain } from './support/mock-chain.ts';
import { Network, NOWHERE, quickNetwork } from './support/network.ts';
import { essenceOf, loadRecording } from './support/recording.ts';
import { SCENARIOS } from './support/scenarios.ts';

describe('on the mock chain', () => {
  // Slow providers cost real time, so only the first scenario has them. On the real contracts, all do.
  const [[firstName], ...others] = Object.entries(SCENARIOS);
  test(firstName, () => SCENARIOS[firstName](new Network()));
  test.each(others)('%s', (_, run) => run(quickNetwork()));
});

test.each(Object.keys(SCENARIOS))('the mock answers as the real contracts did: %s', (name) => {
  const chain = new MockChain(NOWHERE);
  const exchanges = loadRecording()[name];
  expect(exchanges.length).toBeGreaterThan(40);
  for (const [method, params, expected] of exchanges) {
    expect(essenceOf(method, chain.answer(method, params)), JSON.stringify([method, params])).toEqual(
      expected,
    );
  }
});
