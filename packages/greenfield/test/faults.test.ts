import { checkFaults, hex, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { createSigner, planCancel, planDelete, planPublish } from '../src/index.ts';
import { ALICE, createNetwork, optionsFor, skippingPauses } from './support/setup.ts';
import { keyOf } from './support/story.ts';

// The mock checks no signature, and making thousands of them would take most of the time.
const real = createSigner(keyOf('alice'));
const signature = await real.signMessage({ message: '' });
const signer = {
  address: real.address,
  signMessage: () => signature,
  signTypedData: () => signature,
  signRequest: () => ({ authorization: 'GNFD1-ECDSA,' }),
};
const optionsOf = (client) => optionsFor(client, { key: undefined, signer, signal: client.signal });
const bundle = (size) => ({ name: 'a', files: [{ name: 'file', content: seededBytes(size) }] });

// No run is given the journal, so every resume here is one with a lost journal.
test('publishing ends with the same cost and content after any fault at any request', async () => {
  const report = await checkFaults({
    start: createNetwork,
    run: async (client) => (await planPublish(bundle(5000), optionsOf(client))).publish(),
    outcome: (network, { objects }) => ({
      objects,
      account: network.chain.state.accounts[ALICE],
      stored: network.chain.state.objects,
      bytes: hex(network.bytesOf('demo/a')),
    }),
    checkError: (error) => expect(error.details.isPaid || error.code === 'PAYMENT_UNCERTAIN').toBe(true),
  });
  expect(report.interruptions).toBeGreaterThanOrEqual(4);
}, 300_000);

test.each([
  ['cancelling', planCancel, false],
  ['deleting', planDelete, true],
])(
  '%s is paid for once after any fault at any request',
  async (_, planRemoval, seals) => {
    const before = Object.assign(createNetwork(), { seals });
    const plan = await planPublish(bundle(10), optionsFor(before, { maxWait: 0 }));
    await skippingPauses(() => plan.publish().catch(() => {}));
    await checkFaults({
      start() {
        const network = createNetwork();
        network.chain.state = structuredClone(before.chain.state);
        return network;
      },
      async run(client, network) {
        try {
          await (await planRemoval('a', optionsOf(client))).publish();
        } catch (error) {
          if (error.code !== 'OBJECT_NOT_FOUND' || 'demo/a' in network.chain.state.objects) throw error;
        }
      },
      outcome: ({ chain }) => [chain.state.accounts[ALICE], chain.state.objects],
      checkError: (error) => expect(error.code).toBe('PAYMENT_UNCERTAIN'),
    });
  },
  60_000,
);
