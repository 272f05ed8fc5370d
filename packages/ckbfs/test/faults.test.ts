import { checkFaults, seededBytes } from '@x/testing';
import { expect, test, vi } from 'vitest';
import { ledgerOn, STATES } from '../src/adapters/ledger/ledger.ts';
import { createResponder } from '../src/adapters/node/json-rpc-server.ts';
import { createRpcClient } from '../src/adapters/rpc/index.ts';
import { appendFile, deployCode, forkFile, planPublish, publishFile, transferFile } from '../src/index.ts';
import { alice, balance, bob, CKB, read } from './support/chain.ts';

vi.mock('../src/format/ckb/default-lock.ts', async (original) =>
  (await import('./support/cache.ts')).cacheLock(await original()),
);
vi.mock('../src/format/ckb/proof.ts', async (original) => {
  const [proof, { cached }] = [await original(), await import('./support/cache.ts')];
  return { ...proof, headerHash: cached(proof.headerHash) };
});
vi.mock('../src/format/ckb/transaction.ts', async (original) =>
  (await import('./support/cache.ts')).cacheCodecs(await original()),
);

/** Two transactions' worth. Its halves are equal, so content alone cannot tell which one was stored. */
const content = Buffer.alloc(1500, seededBytes(1));
const options = { signer: alice, maxTransactionSize: 2000 };

function ledgerWith(blocks) {
  const read = async (number, length) => blocks[number - 1]?.subarray(0, length);
  return ledgerOn({ read, add: async (number, block) => blocks.push(block) === number }, {});
}

test.each([
  ['publish', (node, _, more) => publishFile(node, content, more)],
  [
    'a plan',
    async (node, _, { journal, ...more }) => {
      const plan = await planPublish(node, [{ name: 'a', content: 'planned' }], more);
      const { files, transactions } = await plan.publish({ journal, signal: more.signal });
      return { ...files[0], transactions };
    },
  ],
  ['append', (node, uri, more) => appendFile(node, uri, content, more)],
  ['transfer', (node, uri, more) => transferFile(node, uri, bob.lock, more)],
  ['fork', (node, uri, more) => forkFile(node, uri, 'ending', more)],
  ['deploy', (node, _, more) => deployCode(node, [Buffer.from('program')], more)],
])('%s costs and stores the same whatever fails, also during the resume', async (operation, write) => {
  const needsFile = ['append', 'transfer', 'fork'].includes(operation);
  const prepared = [];
  const first = ledgerWith(prepared);
  // With a second cell, a careless retry could pay again.
  for (const amount of [1000n, 2000n]) await first.fund(alice.lock, amount * CKB);
  const file = needsFile ? await publishFile(first, 'base', { to: alice.lock }) : undefined;
  const outcomes = new Map();

  const report = await checkFaults({
    async start() {
      const ledger = ledgerWith([...prepared]);
      const respond = await createResponder(ledger, { commitDelay: 1 });
      const { blocks } = STATES.get(ledger);
      const before = blocks.length;
      return {
        ledger,
        // Finding a file by its TypeID adds many trials, so only the append does it.
        uri: operation === 'append' ? file.uri : file?.stateUri,
        answer: async (request) => new Response(await respond(await request.text())),
        accepted: () => blocks.slice(before).map(({ txHash }) => txHash),
      };
    },
    run: ({ url, fetch, journal, signal }, { uri }) =>
      write(createRpcClient(url, { fetch }), uri, { ...options, journal, signal }),
    async outcome({ ledger, accepted }, result) {
      expect(result.transactions ?? [result.txHash]).toEqual(accepted());
      // The last block's hash covers the whole ledger, so equal ledgers are read only once.
      const key = STATES.get(ledger).blocks.at(-1).header.hash + result.uri;
      if (!outcomes.has(key)) {
        const stored = result.uri && (await read(ledger, result.uri));
        outcomes.set(key, [
          await balance(ledger, alice.lock),
          accepted().length,
          stored?.bytes.toString('hex'),
          stored?.owner,
        ]);
      }
      return outcomes.get(key);
    },
    checkError({ message, details }, { accepted }) {
      expect(details.transactions).toEqual(expect.arrayContaining(accepted()));
      expect(details.uris).toHaveLength(operation === 'deploy' ? 0 : 1);
      for (const name of [...accepted(), ...details.uris]) expect(message).toContain(name);
      expect(message).toMatch(/CKB in fees and locks .* without paying twice/);
    },
  });
  expect(report.interruptions).toBeGreaterThanOrEqual(2);
});
