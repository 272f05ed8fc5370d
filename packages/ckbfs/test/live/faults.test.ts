import { readFileSync } from 'node:fs';
import { coded, seededBytes } from '@x/testing';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { toWire } from '../../src/adapters/rpc/wire.ts';
import {
  appendFile,
  createSigner,
  deployCode,
  deployScripts,
  publishFile,
  publishFiles,
  quotePublish,
  transactionHash,
} from '../../src/index.ts';
import { alice, bob, intercept, memoryJournal, read, SMALL, same, servedLedger } from '../support/chain.ts';
import { rpc } from '../support/proxy.ts';
import { NODE, startDevChain, WHY_SKIPPED } from './dev-chain.ts';

const miner = createSigner(seededBytes(32, 'miner'));
const content = seededBytes(11_000);
const failure = (promise) =>
  promise.then(
    () => expect.unreachable('it succeeded'),
    (error) => error,
  );

describe.skipIf(!NODE).each([
  ['its default indexer', ''],
  ['request_limit = 50 and index_tx_pool = true', 'request_limit = 50\nindex_tx_pool = true'],
])(`a real node with %s ${WHY_SKIPPED}`, (_, indexer) => {
  let chain: Awaited<ReturnType<typeof startDevChain>>;
  let ownScripts: string;
  const client = (options = {}) => chain.client({ ownScripts, ...options });
  beforeAll(async () => {
    chain = await startDevChain({ funded: [alice.lock, bob.lock], indexer });
    ownScripts = (await chain.whileMining(deployScripts(client(), { signer: bob }))).txHash;
  });
  afterAll(() => chain?.close());

  test('a second program with the same key waits for the pending change, and a reader sees the last block', async () => {
    const { uri } = await chain.whileMining(publishFile(client(), content, { ...SMALL, signer: alice }));
    const first = appendFile(client(), uri, 'more', { signer: alice });
    await chain.untilPending(1);
    const file = await client().transaction((await chain.pending())[0]);
    const listed = () =>
      chain.call('get_cells', { script: file.transaction.outputs[0].type, scriptType: 'type' }, 'asc', '0x1');
    await expect
      .poll(async () => (await listed()).objects.length, { timeout: 30_000 })
      .toBe(indexer === '' ? 1 : 0);
    expect(same((await read(client(), uri)).bytes, content)).toBe(true);

    const onWait = vi.fn();
    const second = publishFile(client(), 'second', { signer: alice, onWait });
    await expect.poll(() => onWait.mock.calls, { timeout: 30_000 }).toEqual([[{ reason: 'change' }]]);
    await chain.whileMining(Promise.all([first, second]));
  });

  if (indexer !== '') return;

  test('a node that is killed and comes back without its pool is outlasted, at the quoted cost', async () => {
    const before = await chain.balance(alice.lock);
    const writing = publishFile(client(), content, { ...SMALL, signer: alice });
    await chain.untilPending(3);
    await chain.kill();
    await chain.start();
    const { uri } = await chain.whileMining(writing);
    const quote = quotePublish({ size: content.length }, { ...SMALL, scripts: 'own' });
    expect(before - (await chain.balance(alice.lock))).toBe(quote.total);
    expect(same((await read(client(), uri)).bytes, content)).toBe(true);
  });

  test("a stuck append is replaced, paying the node's price for all that it displaces", async () => {
    const { uri } = await chain.whileMining(publishFile(client(), '', { signer: alice }));
    const before = await chain.balance(alice.lock);
    const options = { ...SMALL, signer: alice, journal: memoryJournal() };
    const { code, details } = await failure(appendFile(client({ commitTimeout: 0 }), uri, content, options));
    expect([code, details.transactions.toSorted()]).toEqual(['TIMEOUT', await chain.pending()]);

    const [confirm, onWait] = [vi.fn(), vi.fn()];
    const bumped = appendFile(client(), uri, content, { ...options, feeRate: 1100, confirm, onWait });
    await expect.poll(() => onWait.mock.calls.length, { timeout: 30_000 }).toBe(1);
    const { fee, locked, resumed } = await chain.whileMining(bumped);
    expect([resumed, fee > 2n * details.fee, confirm.mock.lastCall[0].fee]).toEqual([0, true, fee]);
    expect(before - (await chain.balance(alice.lock))).toBe(fee + locked);
    expect(same((await read(client(), uri)).bytes, content)).toBe(true);
  });

  test('a lost attempt is given up once an unrelated transaction has spent its cell', async () => {
    const options = { signer: alice, journal: memoryJournal() };
    const lost = await intercept(client(), (node) => publishFile(node, 'mine', options));
    await chain.whileMining(publishFile(client(), 'unrelated', { signer: alice }));
    expect((await chain.whileMining(publishFile(client(), 'mine', options))).resumed).toBe(0);
    await expect(client().send(lost)).rejects.toMatchObject({
      code: 'TRANSACTION_REJECTED',
      details: { rpcCode: -301 },
    });
  });

  test('version 3, under a script that accepts anything, stays within the limit on unconfirmed ancestors', async () => {
    const program = readFileSync(
      new URL('../../node_modules/ckb-testtool/src/unittest/defaultScript/alwaysSuccess', import.meta.url),
    );
    const [{ codeHash, cellDep }] = (
      await chain.whileMining(deployCode(client(), [program], { signer: bob }))
    ).programs;
    const deployments = [
      { version: 3, scripts: 'deployed', codeHash, hasherHash: codeHash, cellDeps: [cellDep] },
    ];
    const node = chain.client({ network: { ...(await chain.client().network()), deployments } });
    const long = seededBytes(140_000);
    const writing = publishFile(node, long, { ...SMALL, signer: alice, version: 3 });
    await chain.untilPending(20);
    const { uri, transactions } = await chain.whileMining(writing);
    expect(transactions.length).toBeGreaterThan(25);
    expect(same((await read(node, uri, { trustedHeaders: node })).bytes, long)).toBe(true);
  });

  test('2,500 files share transactions, and cost their quote', async () => {
    const files = Array.from({ length: 2500 }, (_, i) => ({
      content: `${i}`,
      size: `${i}`.length,
      filename: `${i}.txt`,
    }));
    const before = await chain.balance(alice.lock);
    const result = await chain.whileMining(publishFiles(client(), files, { signer: alice }));
    expect(before - (await chain.balance(alice.lock))).toBe(quotePublish(files, { scripts: 'own' }).total);
    const { bytes } = await read(client(), result.files[2499].uri, { trustedHeaders: client() });
    expect(`${bytes}`).toBe('2499');
  });

  test('serveLedger answers as the node does', async () => {
    const served = await servedLedger({ commitDelay: 1000 });
    const unknown = `0x${'ab'.repeat(32)}`;
    async function answers(url, node, signer) {
      const transaction = await intercept(node, (on) => publishFile(on, 'x', { signer, scripts: 'own' }));
      const [{ previousOutput: spent }] = transaction.inputs;
      const orphan = {
        ...transaction,
        inputs: [{ since: '0x0', previousOutput: { txHash: unknown, index: '0x0' } }],
      };
      const key = { script: { ...signer.lock, args: unknown }, scriptType: 'lock' };
      const status = ({ status }) => status;
      const txStatus = ({ tx_status, transaction }) => [tx_status.status, transaction === null];
      const requests = [
        [['send_transaction', transaction, 'well_known_scripts_only']],
        [['send_transaction', { ...transaction, hash: unknown }]],
        [['send_transaction', orphan]],
        [['send_transaction', transaction], (hash) => hash === transactionHash(transaction)],
        [['send_transaction', transaction]],
        [['get_transaction', transactionHash(transaction)], txStatus],
        [['get_transaction', transactionHash(transaction), '0x1'], txStatus],
        [['get_transaction', unknown], txStatus],
        [['get_live_cell', spent, false], status],
        [['get_live_cell', spent, false, true], status],
        [['get_live_cell', { txHash: transactionHash(transaction), index: '0x0' }, false, true], status],
        [['get_transaction_and_witness_proof', [transactionHash(transaction)]]],
        [['get_header', unknown]],
        [['get_header_by_number', '0xffffff']],
        [['get_block_hash', '0xffffff']],
        [['get_tip_header'], (header) => Object.keys(header).sort()],
        [['get_fee_rate_statistics'], (statistics) => Object.keys(statistics).sort()],
        [['get_cells', key, 'asc', '0x1']],
        [['get_cells', key, 'asc', '0x0']],
        [['get_transactions', key, 'desc', '0x1']],
        [['get_cells_capacity', key], ({ capacity }) => capacity],
        [['get_header', 1]],
        [['fetch_header', unknown]],
      ];
      const results = [];
      for (const [[method, ...params], pick = (result) => result] of requests) {
        const { result, error } = await rpc(url, method, ...params.map(toWire));
        results.push([method, error ? { error: error.code } : pick(result)]);
      }
      return results;
    }
    await chain.balance(bob.lock);
    expect(await answers(served.url, served.client, served.signer)).toEqual(
      await answers(chain.url, client(), bob),
    );
  });
});

test.skipIf(!NODE)(`a payer who is also the miner spends no young reward ${WHY_SKIPPED}`, async () => {
  // Four epochs of ten blocks. Rewards start at block 12.
  const chain = await startDevChain({
    funded: [alice.lock],
    miner: miner.lock.args,
    maturity: '0x10000000004',
  });
  onTestFinished(chain.close);
  const deploy = (signer) => deployCode(chain.client(), [seededBytes(8)], { signer });
  await chain.mine(51);
  await expect(deploy(miner)).rejects.toThrow(
    coded('INSUFFICIENT_FUNDS', /has 0 CKB free.*rewards are too young/),
  );
  await chain.mine(1);
  for (let i = 0; i < 2; i++) await chain.whileMining(deploy(miner));
});
