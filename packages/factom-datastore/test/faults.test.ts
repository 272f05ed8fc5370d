import { checkFaults, hex, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { createFactomdClient } from '../src/adapters/factomd.ts';
import { publishStore, republishStore } from '../src/index.ts';
import { planPublish } from '../src/plan.ts';
import { MockNode } from './support/mock-node.ts';
import { signer as realSigner } from './support/network.ts';
import { entryHash, handmadeStore } from './support/stores.ts';

const BALANCE = 100;
const BLOCK_TIME = 10;
const data = seededBytes(100);
const store = handmadeStore(data);

// Signing would take most of the time, and the same few messages are signed in every trial.
const signatures = new Map();
const signer = {
  publicKey: realSigner.publicKey,
  sign(message) {
    if (!signatures.has(hex(message))) signatures.set(hex(message), realSigner.sign(message));
    return signatures.get(hex(message));
  },
};

/** @param entries what must be in blocks at the end, starting with the new chain's first entry. */
function scenario(entries, start, operation) {
  return {
    start,
    async run({ url, fetch, signal }, node) {
      const before = node.balance;
      const result = await operation(createFactomdClient(url, { fetch }), { signal, blockTimeout: 600_000 });
      return { ...result, charged: before - node.balance };
    },
    outcome: (node, { paid, charged, confirmed, firstEntryHash }) => {
      expect([paid, confirmed, firstEntryHash]).toEqual([charged, true, entryHash(entries[0])]);
      expect(entries.every(node.isInBlock)).toBe(true);
      return [BALANCE - node.balance, node.accepted().map((hashes) => hashes.toSorted())];
    },
    checkError({ message, details }) {
      expect(message).toMatch(/This run paid \d+ entry credits.*Publishing again/);
      expect(details.firstEntryHash).toBe(hex(entryHash(entries[0])));
    },
  };
}

test('publish pays once and stores everything, whatever fails', async () => {
  const report = await checkFaults(
    scenario(
      store.entries,
      () => new MockNode(BALANCE, BLOCK_TIME),
      (client, options) => publishStore(client, data, signer, options),
    ),
  );
  expect(report.interruptions).toBeGreaterThanOrEqual(7);
});

// The chain exists already, which keeps this quick. The test above covers its creation, by the same code.
test('a plan pays once and stores everything, whatever fails', async () => {
  const report = await checkFaults(
    scenario(
      store.entries,
      () => new MockNode(BALANCE, BLOCK_TIME).add(store.first, ...store.index).closeBlock(),
      async (client, options) => (await planPublish(client, data, signer, options)).publish(options),
    ),
  );
  expect(report.interruptions).toBeGreaterThanOrEqual(3);
});

test('republish pays once and stores its entry, whatever fails', async () => {
  const fields = { 'dbi-start': hex(entryHash(store.index[0])) };
  const report = await checkFaults(
    scenario(
      [handmadeStore(data, { namespace: ['b'], fields }).first],
      () => new MockNode(BALANCE, BLOCK_TIME).add(...store.entries).closeBlock(),
      (client, options) => republishStore(client, store.chainId, signer, { ...options, namespace: ['b'] }),
    ),
  );
  expect(report.interruptions).toBeGreaterThanOrEqual(3);
});
