/** Nodes that are behind, limited or unusual. test/live meets most of these cases on a real node too. @module */
import { coded, seededBytes } from '@x/testing';
import { expect, test, vi } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { createResponder } from '../src/adapters/node/json-rpc-server.ts';
import { createRpcClient } from '../src/adapters/rpc/index.ts';
import { toWire } from '../src/adapters/rpc/wire.ts';
import { appendFile, buildPublish, publishFile, transactionHash } from '../src/index.ts';
import { alice, CKB, intercept, memoryJournal, read, SMALL, servedLedger } from './support/chain.ts';
import { answeredBy, post, replacing, through } from './support/proxy.ts';

const NO_METHOD = { error: { code: -32601, message: 'Method not found' } };

/** A node that can be swapped for an empty one, like a backend that has seen none of the transactions. */
async function forgetfulNode() {
  const node = {
    async reset() {
      node.ledger = createLedger();
      node.respond = await createResponder(node.ledger, {});
    },
  };
  await node.reset();
  const client = await answeredBy(async (_, body) => JSON.parse(await node.respond(body)));
  const options = { ...SMALL, signer: node.ledger.signer };
  const chain = [];
  for await (const transaction of buildPublish(node.ledger, [{ content: seededBytes(11_000) }], options))
    chain.push(transaction);
  return { node, client, chain };
}

test('a node that lacks the parents of a transaction is sent those too', async () => {
  const { node, client, chain } = await forgetfulNode();
  for (const transaction of chain.slice(0, 2)) await client.send(transaction);
  await node.reset();
  await client.send(chain[2]);
  expect(await node.ledger.transaction(transactionHash(chain[2]))).toBeDefined();
});

test('transactions that a node loses during the wait are sent again', async () => {
  const { node, client, chain } = await forgetfulNode();
  for (const transaction of chain) await client.send(transaction);
  await node.reset();
  await client.waitForCommit(transactionHash(chain[2]));
  expect(await node.ledger.transaction(transactionHash(chain[2]))).toBeDefined();
});

test.each([0, 1, 2])(
  'with retries: %d, a failing request is sent once and that many times more',
  async (retries) => {
    const hash = `0x${'ab'.repeat(32)}`;
    for (const failure of [503, undefined, { error: { code: -32603, message: 'internal' } }]) {
      const answer = vi.fn(() => failure).mockReturnValueOnce({ result: null });
      const client = await answeredBy(answer, { retries });
      await client.feeRate();
      await expect(client.proof(hash)).rejects.toThrow();
      expect(answer).toHaveBeenCalledTimes(2 + retries);
    }
  },
);

test('a wait outlasts more failures than a request has retries, and its time-out gives the fee statistics', async () => {
  const { url, signer } = await servedLedger({ commitDelay: 1000 });
  const failures = [500, undefined, 520];
  const flaky = (request, reply) =>
    request.params[1] === '0x1' && failures.length > 0 ? failures.shift() : reply;
  const client = await through(url, flaky, { retries: 1, commitTimeout: 1500, pollInterval: 50 });
  await expect(publishFile(client, 'x', { signer })).rejects.toMatchObject({
    code: 'TIMEOUT',
    message: expect.stringMatching(/still pending.*higher fee rate.*median fee rate of 1000.*ckbfs:/),
    details: { medianFeeRate: 1000 },
  });
  expect(failures).toEqual([]);
});

test.each([false, true])(
  'a second program waits for pending change (index_tx_pool = %s)',
  async (indexTxPool) => {
    const { ledger, client, signer } = await servedLedger({ commitDelay: 25, indexTxPool });
    await publishFile(ledger, 'first');
    const onWait = vi.fn();
    const { uri } = await publishFile(client, 'second', { signer, onWait });
    expect([onWait.mock.calls[0], `${(await read(ledger, uri)).bytes}`]).toEqual([
      [{ reason: 'change' }],
      'second',
    ]);
  },
);

test('a chain that cannot wait says where the funds are', async () => {
  const { ledger, client, signer } = await servedLedger({ commitDelay: 1000 });
  await publishFile(ledger, 'first');
  await expect(publishFile({ ...client, waitForChange: undefined }, 'second', { signer })).rejects.toThrow(
    coded('INSUFFICIENT_FUNDS', /pending transactions spend another 10,000,000,000 CKB/),
  );
});

test('with index_tx_pool, a file is still found while an append is pending', async () => {
  const ledger = createLedger();
  const { uri } = await publishFile(ledger, 'one');
  const respond = await createResponder(ledger, { commitDelay: 1000, indexTxPool: true });
  await appendFile(ledger, uri, 'two');
  const client = await answeredBy(async (_, body) => JSON.parse(await respond(body)));
  expect(`${(await read(client, uri)).bytes}`).toBe('one');
});

test('a resume finds the unrelated transaction that spent its cell', async () => {
  const { ledger, client, signer } = await servedLedger();
  const options = { signer, journal: memoryJournal() };
  await intercept(ledger, (chain) => publishFile(chain, 'mine', options));
  await publishFile(ledger, 'unrelated');
  expect(await publishFile(client, 'mine', options)).toMatchObject({ resumed: 0, locked: 198n * CKB });
});

test.each([
  [50, -1200],
  [1, -32602],
])(
  'an indexer with a request limit of %d and the error code %d serves writes and reads',
  async (requestLimit, code) => {
    const { url, signer } = await servedLedger({ requestLimit });
    const client = await through(url, (_, reply) =>
      reply.error ? { error: { ...reply.error, code } } : reply,
    );
    const { uri, transactions } = await publishFile(client, seededBytes(9000), {
      ...SMALL,
      signer,
      version: 3,
    });
    const [{ type }] = (await client.transaction(transactions[0])).transaction.outputs;
    expect([(await read(client, uri)).size, await client.history(type)]).toEqual([9000, transactions]);
  },
);

test.each([
  ['times out', { error: { code: -1200, message: 'Indexer: Invalid params Indexer request timeout' } }],
  ['is refused', { error: { code: -1, message: 'not on this plan' } }],
  ['fails', 403],
])('a state is read while every query of the indexer %s', async (_, answer) => {
  const { url, ledger } = await servedLedger();
  const { stateUri } = await publishFile(ledger, seededBytes(9000), { ...SMALL, version: 3 });
  const client = await through(url, ({ method }, reply) => (method === 'get_transactions' ? answer : reply));
  expect((await read(client, stateUri)).size).toBe(9000);
});

test('a query that times out in the indexer is repeated for a smaller page', async () => {
  const { url, signer } = await servedLedger();
  const timeout = { error: { code: -1200, message: 'Indexer: Invalid params Indexer request timeout' } };
  const client = await through(url, ({ method, params }, reply) =>
    method === 'get_cells' && Number(params[2]) > 20 ? timeout : reply,
  );
  expect((await publishFile(client, 'x', { signer })).transactions).toHaveLength(1);
});

test('a mining reward pays from the block at which it is four epochs old', async () => {
  const { url, ledger } = await servedLedger();
  await ledger.fund(alice.lock, 1000n * CKB);
  const epoch = (number, index, length) => `0x${((length << 40n) | (index << 24n) | number).toString(16)}`;
  const at = (tip) =>
    through(url, ({ method }, reply) => {
      const edits = {
        get_consensus: { cellbase_maturity: '0x10000000004' },
        get_header_by_number: { epoch: epoch(7n, 500n, 1000n) },
        get_tip_header: { epoch: tip },
      };
      return method in edits ? { result: { ...reply.result, ...edits[method] } } : reply;
    });
  await expect(publishFile(await at(epoch(11n, 899n, 1800n)), 'x', { signer: alice })).rejects.toThrow(
    coded('INSUFFICIENT_FUNDS', /1,000 CKB of mining rewards are too young/),
  );
  expect((await publishFile(await at(epoch(11n, 900n, 1800n)), 'x', { signer: alice })).locked).toBe(
    198n * CKB,
  );
});

test('a light client gives trusted headers, although it must fetch each and has no blocks by number', async () => {
  const { ledger, client } = await servedLedger();
  const { uri } = await publishFile(ledger, 'x');
  const { genesisHash } = await ledger.network();
  const statuses = ['added', 'fetching', 'not_found', 'fetching'];
  const light = await answeredBy(async ({ method, params: [hash] }) => {
    if (method === 'get_genesis_block')
      return { result: { header: { hash: genesisHash }, transactions: [] } };
    if (method === 'get_header') return { result: null };
    if (method !== 'fetch_header') return NO_METHOD;
    const header = await ledger.header(hash);
    const status = statuses.shift() ?? (header ? 'fetched' : 'not_found');
    return { result: { status, data: status === 'fetched' ? toWire(header) : undefined } };
  });
  expect((await light.network()).name).toBe('local');
  expect((await read(client, uri, { trustedHeaders: light })).verified).toBe('witness-proofs');
  expect(await light.header(`0x${'ab'.repeat(32)}`)).toBeUndefined();
});

test("on an unknown chain, the default lock's deps come from the first block", async () => {
  const { url } = await servedLedger();
  const [genesisHash, cellbase, groups] = ['aa', 'bb', 'cc'].map((byte) => `0x${byte.repeat(32)}`);
  const client = await through(url, (request, reply) =>
    request.method === 'get_block_by_number'
      ? { result: { transactions: [{ hash: cellbase }, { hash: groups }] } }
      : replacing('get_block_hash', () => genesisHash)(request, reply),
  );
  expect((await client.network()).lockDeps).toEqual([
    { outPoint: { txHash: groups, index: '0x0' }, depType: 'depGroup' },
  ]);
});

test('a wrong location of our scripts is refused before anything is signed', async () => {
  const { url, ledger, signer } = await servedLedger();
  const confirm = vi.fn();
  const places = [
    ['ab'.repeat(32), /0xabab.*not on this chain/],
    [(await publishFile(ledger, 'x')).transactions[0], /holds something else/],
  ];
  for (const [ownScripts, message] of places) {
    const node = createRpcClient(url, { ownScripts, pollInterval: 1 });
    await expect(publishFile(node, 'x', { signer, confirm, scripts: 'own' })).rejects.toThrow(
      coded('NEEDS_OWN_SCRIPTS', message),
    );
  }
  expect(confirm).not.toHaveBeenCalled();
});

test('a transaction that the node finds invalid is reported as unpaid', async () => {
  const { url, signer } = await servedLedger();
  const invalid = { error: { code: -302, message: 'TransactionFailedToVerify' } };
  const client = await answeredBy(({ method }, body) =>
    method === 'send_transaction' ? invalid : post(url, body),
  );
  await expect(publishFile(client, 'x', { signer, journal: memoryJournal() })).rejects.toThrow(
    coded('TRANSACTION_REJECTED', /FailedToVerify\. Nothing was paid$/),
  );
});

test('a URL at which nothing has ever answered fails without a long wait', async () => {
  const fetch = vi.fn(() => Promise.reject(new TypeError('fetch failed')));
  await expect(createRpcClient('http://127.0.0.1:1', { fetch, retries: 1 }).network()).rejects.toThrow(
    coded('NETWORK_ERROR'),
  );
  expect(fetch).toHaveBeenCalledTimes(2);
});

test('the served ledger passes typed outputs unless it is asked for well-known scripts only', async () => {
  const { url, ledger } = await servedLedger();
  const transaction = await intercept(ledger, (chain) => publishFile(chain, 'x'));
  const send = (...validator) =>
    post(url, JSON.stringify({ method: 'send_transaction', params: [toWire(transaction), ...validator] }));
  expect((await send('well_known_scripts_only')).error.code).toBe(-1102);
  expect((await send()).result).toBe(transactionHash(transaction));
});

test('a proved read survives one answer from a backend without the file, at any request', async () => {
  const ledger = createLedger();
  const lagging = [
    await createResponder(createLedger(), {}),
    await createResponder(ledger, { commitDelay: 1000 }),
  ];
  const { uri } = await publishFile(ledger, seededBytes(6000), { ...SMALL, version: 3 });
  const current = await createResponder(ledger, {});
  for (const behind of lagging) {
    for (let stale = 0, count = 1; stale < count; stale++) {
      count = 0;
      const fetch = async (_, { body }) => new Response(await (count++ === stale ? behind : current)(body));
      const client = createRpcClient('http://127.0.0.1:1', { fetch, pollInterval: 1 });
      expect((await read(client, uri, { trustedHeaders: client })).size).toBe(6000);
    }
  }
});
