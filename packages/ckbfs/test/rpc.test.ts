import { coded, NETWORK_FAULTS, seededBytes, serve } from '@x/testing';
import { expect, test } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { serveLedger } from '../src/adapters/node/index.ts';
import { createRpcClient } from '../src/adapters/rpc/index.ts';
import { appendFile, forkFile, publishFile, TESTNET, transactionHash, transferFile } from '../src/index.ts';
import {
  alice,
  bob,
  CKB,
  editCell,
  intercept,
  join,
  read,
  resign,
  SMALL,
  same,
  servedLedger,
} from './support/chain.ts';
import { post, replacing, through } from './support/proxy.ts';
import { fromWire, vectors } from './support/vectors.ts';

const HASH = `0x${'ab'.repeat(32)}`;
const request = (method, params) => JSON.stringify({ jsonrpc: '2.0', id: 7, method, params });

test.each([2, 3])(
  'version %d: every operation, on a node with a pool, a trailing indexer and short pages',
  async (version) => {
    const { ledger, client } = await servedLedger({ commitDelay: 3, indexerLag: 5, maxPageSize: 2 });
    for (let i = 0; i < 7; i++) await ledger.fund(alice.lock, 300n * CKB);
    // Time passes by requests, and these see the new cells out of the pool.
    for (let i = 0; i < 3; i++) await client.feeRate();
    const content = seededBytes(12_000);
    const options = { ...SMALL, signer: alice };
    const { uri } = await publishFile(client, content, { ...options, version });
    await appendFile(client, uri, 'more', options);
    await transferFile(client, uri, bob.lock, options);
    const last =
      version === 2 ? await forkFile(client, uri, '', { signer: ledger.signer, to: bob.lock }) : { uri };
    const result = await read(client, last.uri, { trustedHeaders: client });
    expect([same(result.bytes, join(content, 'more')), result.owner, result.verified]).toEqual([
      true,
      bob.lock,
      'witness-proofs',
    ]);
  },
);

test('a long publish stays under the limit on unconfirmed ancestors', async () => {
  const { client, signer, ledger } = await servedLedger({ commitDelay: 40 });
  const content = seededBytes(150_000);
  const { transactions, uri } = await publishFile(client, content, { ...SMALL, signer, version: 3 });
  expect(transactions.length).toBeGreaterThan(25);
  expect(same((await read(ledger, uri)).bytes, content)).toBe(true);
});

test.each([0, 9])('a lost reply to a send costs nothing (commit delay %d)', async (commitDelay) => {
  const { url, signer, ledger } = await servedLedger({ commitDelay });
  let sends = 0;
  const client = await through(url, ({ method }, reply) =>
    method === 'send_transaction' && ++sends === 1 ? undefined : reply,
  );
  const { uri, transactions } = await publishFile(client, 'once', { signer });
  expect([sends, (await read(ledger, uri)).transactions]).toEqual([2, transactions]);
});

test('a node that understates a funding cell does not get the difference', async () => {
  const { url, signer } = await servedLedger();
  const understate = (output) => Object.assign(output, { capacity: '0x1000000000' });
  const listing = await through(
    url,
    replacing('get_cells', (page) => ({
      ...page,
      objects: page.objects.map((cell) => ({ ...cell, output: understate(cell.output) })),
    })),
  );
  const honest = await intercept(createRpcClient(url), (chain) => publishFile(chain, 'x', { signer }));
  expect(await intercept(listing, (chain) => publishFile(chain, 'x', { signer }))).toEqual(honest);
  const thorough = await through(
    url,
    replacing('get_transaction', (result) => result.transaction.outputs.map(understate) && result),
  );
  await expect(publishFile(thorough, 'x', { signer })).rejects.toThrow(coded('HASH_MISMATCH'));
});

test("a refusal carries the node's code and the script's", async () => {
  const { client, ledger, signer } = await servedLedger();
  const transaction = await intercept(ledger, (chain) => publishFile(chain, 'x'));
  editCell(transaction, () => ({ checksum: 9 }));
  await expect(client.send(await resign(transaction, signer))).rejects.toMatchObject({
    code: 'TRANSACTION_REJECTED',
    details: { rpcCode: -302, exitCode: -101 },
  });
});

test.each([
  [
    { tx_status: { status: 'rejected', reason: 'Expired\x1b[2J' } },
    coded('TRANSACTION_REJECTED', /Expired\\u001b/),
  ],
  [null, coded('TRANSACTION_REJECTED', /no longer/)],
  [{ tx_status: { status: 'proposed' } }, coded('TIMEOUT')],
])('waiting ends when the status stays %j', async (result, error) => {
  const { url } = await serve((_, response) => response.end(JSON.stringify({ result })));
  const commitTimeout = result === null ? 60_000 : 0;
  await expect(createRpcClient(url, { pollInterval: 1, commitTimeout }).waitForCommit(HASH)).rejects.toThrow(
    error,
  );
});

test('without an indexer, a state is still read, and a TypeID says what is missing', async () => {
  const { client, ledger } = await servedLedger({ indexer: false });
  const { uri, stateUri } = await publishFile(ledger, seededBytes(9000), { ...SMALL, version: 3 });
  expect((await read(client, stateUri)).size).toBe(9000);
  await expect(read(client, uri)).rejects.toThrow(coded('RPC_ERROR', /Indexer/));
});

test('pages that never end are cut off', async () => {
  const { url } = await servedLedger();
  const client = await through(
    url,
    replacing('get_transactions', () => ({ objects: [{ io_type: 'input' }], last_cursor: '0x01' })),
  );
  await expect(client.history(alice.lock)).rejects.toThrow(coded('BAD_REPLY', /do not end/));
});

test('the network is told by its first block', async () => {
  const { url, signer, client } = await servedLedger();
  const on = (genesis) =>
    through(
      url,
      replacing('get_block_hash', () => genesis),
    );
  expect([(await client.network()).name, await (await on(TESTNET.genesisHash)).network()]).toEqual([
    'local',
    TESTNET,
  ]);
  await expect(createRpcClient(url, { network: TESTNET }).network()).rejects.toThrow(coded('WRONG_NETWORK'));
  await expect(publishFile(await on(HASH), 'x', { signer })).rejects.toThrow(
    coded('INVALID_ARGUMENT', /unknown chain/),
  );
});

test('the fee rate is the median, and never under the minimum', async () => {
  const { url, client } = await servedLedger();
  const busy = await through(
    url,
    replacing('get_fee_rate_statistics', () => ({ mean: '0x1', median: '0x7d0' })),
  );
  expect([await client.feeRate(), await busy.feeRate()]).toEqual([1000, 2000]);
});

test("what we send is the SDK's JSON", async () => {
  const { hash, ...sent } = vectors.histories.cases[0].transactions[0];
  let params: unknown;
  const { url } = await serve((_, response, body) => {
    ({ params } = JSON.parse(body));
    response.end(JSON.stringify({ result: hash }));
  });
  await createRpcClient(url).send({ ...fromWire(sent), hash });
  expect(params).toEqual([sent, 'passthrough']);
});

test("the server answers faults with the node's codes", async () => {
  const { url } = await servedLedger();
  const key = { script: { code_hash: HASH, hash_type: 'type', args: '0x' }, script_type: 'lock' };
  const bodies = [
    '{',
    request('toString'),
    request('get_header', [1]),
    request('get_cells', [key, 'asc', '0x0']),
  ];
  expect(await Promise.all(bodies.map(async (body) => (await post(url, body)).error.code))).toEqual([
    -32700, -32601, -32602, -1200,
  ]);
  expect(await post(url, `[${request('get_cells', [key, 'asc', '0x1'])}]`)).toEqual([
    { jsonrpc: '2.0', id: 7, result: { objects: [], last_cursor: '0x' } },
  ]);
});

test.each(NETWORK_FAULTS)('%s gives a coded error', async (_, handler) => {
  const client = createRpcClient((await serve(handler)).url, {
    timeout: 200,
    retries: 0,
    maxReplySize: 2 ** 20,
  });
  const transaction = fromWire(vectors.histories.cases[0].transactions[0]);
  const calls = [
    read(client, HASH),
    client.transaction(HASH),
    client.findCell([]),
    client.send(transaction),
    client.waitForCommit(transactionHash(transaction)),
    client.proof(HASH),
    client.header(HASH),
  ];
  for (const { reason } of await Promise.allSettled(calls)) {
    expect(reason).toMatchObject({
      name: 'StowageError',
      code: expect.stringMatching(/^(TIMEOUT|NETWORK_ERROR|HTTP_ERROR|BAD_REPLY|REPLY_TOO_LARGE)$/),
    });
  }
});

test('a served ledger lets in the pages of the origins in `cors`', async () => {
  const origin = 'http://localhost:5173';
  const server = await serveLedger(createLedger(), { cors: origin });
  const reply = await fetch(server.url, { method: 'POST', headers: { origin }, body: '[]' });
  expect([reply.headers.get('access-control-allow-origin'), await reply.json()]).toEqual([origin, []]);
  await server.close();
});
