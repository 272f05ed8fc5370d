/** Publishing and removing under `checkFaults`. @module */
import { checkFaults } from '@x/testing';
import { expect } from 'vitest';
import { createKeySigner, planPublish, planRemove } from '../../src/index.ts';
import { fail, publishDeals, smallDeals } from './actions.ts';
import { KEY, START_BALANCE } from './evm.ts';
import { quickNetwork } from './network.ts';

/** Signing takes longer than the rest of a trial, and every trial signs the same messages. */
function rememberingSigner() {
  const signer = createKeySigner(KEY);
  const signatures = new Map();
  const remember = (sign) => (data) => {
    const key = JSON.stringify(data, (_, value) => (typeof value === 'bigint' ? `${value}` : value));
    if (!signatures.has(key)) signatures.set(key, sign(data));
    return signatures.get(key);
  };
  const { address, signTypedData, signTransaction } = signer;
  return { address, signTypedData: remember(signTypedData), signTransaction: remember(signTransaction) };
}

const signer = rememberingSigner();

function serverOf(network) {
  const uploads = () => [...network.providers.values()].map(({ pieces }) => pieces.size);
  return Object.assign(network, { accepted: () => [network.node.mined, uploads()] });
}

/** Which provider holds a copy may differ, because one that fails is replaced. */
function outcomeOf({ node, providers }) {
  const { usdfc, account, sent, sets } = node.state;
  const bytesOf = (set) => {
    const { dataSets, pieces } = providers.get(set.providerId);
    return dataSets.get(`${sets.indexOf(set) + 1}`).map((cid) => pieces.get(cid));
  };
  const copies = sets.map((set) => ({ isPaidFor: set.endEpoch === 0n, bytes: bytesOf(set) }));
  return { deposited: START_BALANCE - usdfc, funds: account.funds, rate: account.rate, sent, copies };
}

/** The harness also hands each run a journal. Nothing is ever saved in it, so losing it changes nothing. */
export async function checkPublishing(dealCount, copies) {
  const deals = await smallDeals(dealCount);
  const { interruptions } = await checkFaults({
    start: () => serverOf(quickNetwork()),
    async run({ url, fetch, signal, journal }) {
      const plan = await planPublish(deals, { rpc: `${url}/rpc`, fetch, signer, copies, signal });
      const publication = await plan.publish({ journal, signal });
      expect(journal.load()).toBeUndefined();
      return publication;
    },
    outcome: (server, { identifier, copies: stored }) => ({
      ...outcomeOf(server),
      identifier,
      stored: stored.length,
    }),
    checkError: ({ details }) => expect(details.identifier).toMatch(/^pdp:\/\//),
  });
  // Before and after the deposit, and after each upload and each commit.
  expect(interruptions).toBeGreaterThanOrEqual(2 + 2 * dealCount * copies);
}

export async function checkRemoving({ isRefused }) {
  const published = quickNetwork();
  const { identifier } = await publishDeals(published, await smallDeals(1), { providers: [1] });
  const { pieces, dataSets } = published.providers.get(1);
  await checkFaults({
    start() {
      const network = serverOf(quickNetwork());
      network.node.restore(published.node.state);
      Object.assign(network.providers.get(1), { pieces, dataSets });
      if (isRefused) fail(network, 1, /terminate/, 404);
      return network;
    },
    async run({ url, fetch, signal }) {
      return (await planRemove(identifier, { rpc: `${url}/rpc`, fetch, signer, signal })).publish({ signal });
    },
    outcome: outcomeOf,
    checkError: ({ code }) => expect(code).toBe('TRANSACTION_REJECTED'),
  });
}
