import { Readable } from 'node:stream';
import { coded, NETWORK_FAULTS, serve } from '@x/testing';
import { describe, expect, test } from 'vitest';
import {
  checkPublication,
  createKeySigner,
  createWalletSigner,
  planPublish,
  planRemove,
} from '../src/index.ts';
import { fail, mend, publishDeals, smallDeals } from './support/actions.ts';
import { CONTRACTS, callData, KEY, PAYER, START_BALANCE } from './support/evm.ts';
import { quickNetwork } from './support/network.ts';

const deals = await smallDeals(2);
const [deal] = deals;
const plan = (network, options = {}, given = deals) => planPublish(given, { ...network.paying, ...options });
const holdersOf = (network) => network.node.state.sets.map(({ providerId }) => providerId).sort();
const ONE_SPARE = { providers: [1, 2], copies: 1, wait: 50 };

describe('refused before anything is paid or uploaded', () => {
  const huge = { piece: { root: deal.piece.root, size: 2 ** 31 }, content: '' };
  test.each([
    [
      'a head that is two hours old',
      ({ node }) => Object.assign(node, { age: 7200 }),
      {},
      coded('NODE_BEHIND', /height 100, is 120 minutes old/),
    ],
    [
      'an unknown chain',
      ({ node }) => Object.assign(node, { chainId: 1 }),
      {},
      coded('WRONG_NETWORK', /chain 1,/),
    ],
    [
      'a chain without the contracts',
      ({ node }) => Object.assign(node, { chainId: 314 }),
      {},
      coded('WRONG_NETWORK', /no contract at 0x8408/),
    ],
    [
      'a payer without FIL',
      ({ node }) => Object.assign(node.state, { fil: 0n }),
      {},
      coded('INSUFFICIENT_FUNDS', /has 0 FIL/),
    ],
    [
      'more copies than providers',
      undefined,
      { copies: 4 },
      coded('PROVIDER_ERROR', /4 providers are needed and 3 can/),
    ],
    [
      'a named provider that is down',
      (network) => fail(network, 2),
      { providers: [1, 2] },
      coded('PROVIDER_ERROR', /provider 2 \(sp2\) failed/),
    ],
    ['one provider named twice', undefined, { providers: [1, 1] }, coded('INVALID_ARGUMENT')],
    [
      'fewer named providers than copies',
      undefined,
      { providers: [1], copies: 2 },
      coded('INVALID_ARGUMENT'),
    ],
    ['no copies', undefined, { copies: 0 }, coded('INVALID_ARGUMENT')],
    ['no days', undefined, { days: 0 }, coded('INVALID_ARGUMENT')],
    ['no key', undefined, { key: undefined }, coded('INVALID_ARGUMENT')],
    ['a key and a signer', undefined, { signer: createKeySigner(KEY) }, coded('INVALID_ARGUMENT')],
    ['a root that is no CID', undefined, { root: '../x' }, coded('INVALID_CID')],
  ])('%s', async (_, prepare, options, error) => {
    const network = quickNetwork();
    prepare?.(network);
    await expect(plan(network, options)).rejects.toEqual(error);
    expect([network.node.mined, network.uploadCount]).toEqual([[], 0]);
  });

  test.each([
    ['no deals', [], 'INVALID_ARGUMENT'],
    ['one deal twice', [deal, deal], 'INVALID_ARGUMENT'],
    ['a stream', [{ ...deal, content: Readable.from([]) }], 'INVALID_ARGUMENT'],
    ['content of another length', [{ ...deal, content: 'short' }], 'PAYLOAD_MISMATCH'],
    ['a deal over 1 GiB', [huge], 'UNFIT_FOR_PROVIDER'],
    ['the key', [{ ...deal, content: KEY.padEnd(200) }], 'KEY_IN_CONTENT'],
  ])('%s', async (_, given, code) => {
    await expect(plan(quickNetwork(), {}, given)).rejects.toEqual(coded(code));
  });

  test('a price that is not confirmed', async () => {
    const network = quickNetwork();
    await expect((await plan(network)).publish({ confirm: () => false })).rejects.toEqual(
      coded('NOT_CONFIRMED'),
    );
    expect([network.node.mined, network.uploadCount]).toEqual([[], 0]);
  });

  test('a deposit that has risen since the quote', async () => {
    const network = quickNetwork();
    await publishDeals(network, [deal], { days: 3000, copies: 1 });
    const planned = await plan(network, { copies: 1 });
    const { funds, lockup } = network.node.state.account;
    const withdrawal = callData(
      'withdraw(address,uint256)',
      CONTRACTS.token,
      ((funds - lockup) * 99n) / 100n,
    );
    await network.chain.send(PAYER, CONTRACTS.payments, withdrawal);
    await expect(planned.publish()).rejects.toEqual(coded('NOT_CONFIRMED', /risen from 0 to/));
  });

  test('a wallet on another chain', async () => {
    const signer = await createWalletSigner({
      request: async ({ method }) => (method === 'eth_chainId' ? '0x1' : [PAYER]),
    });
    const planned = await plan(quickNetwork(), { key: undefined, signer });
    await expect(planned.publish()).rejects.toEqual(coded('WRONG_NETWORK', /wallet is on chain 1,/));
  });
});

describe('the deposit', () => {
  test('stays as quoted while blocks pass, and progress counts each copy', async () => {
    const network = quickNetwork();
    await publishDeals(network, [deal], { copies: 1 });
    const { wallet } = await network.money();
    const planned = await plan(network);
    await network.chain.mine(10);
    const reports = [];
    await planned.publish({ onProgress: (progress) => reports.push(progress) });
    expect(wallet - (await network.money()).wallet).toBe(planned.quote.deposit);
    expect(reports.at(-1)).toEqual({ done: 814, total: 814 });
  });

  test("is not sent again while an earlier run's is still in the pool", async () => {
    const network = quickNetwork();
    const pool = [];
    network.intercept = (method, params) => {
      if (method === 'eth_sendRawTransaction') return { result: `0x${`${pool.push(params[0])}`.repeat(64)}` };
      return params[1] === 'pending' ? { result: `0x${pool.length}` } : undefined;
    };
    await expect(publishDeals(network, deals, { wait: 0 })).rejects.toEqual(coded('PAYMENT_UNCERTAIN'));
    const planned = await plan(network, {
      onStatus: () => network.chain.rpc('eth_sendRawTransaction', pool[0]),
    });
    await planned.publish();
    expect([pool.length, (await network.money()).wallet]).toEqual([1, START_BALANCE - planned.quote.deposit]);
  });

  test.each([
    ['is refused', 'eth_sendRawTransaction', { error: { code: 1, message: 'gas fee cap too low' } }],
    ['reverts', 'eth_getTransactionReceipt', { result: { status: '0x0' } }],
  ])('stops the uploads if it %s', async (_, call, reply) => {
    const network = quickNetwork();
    network.intercept = (method) => (method === call ? reply : undefined);
    await expect(publishDeals(network, deals)).rejects.toEqual(coded('TRANSACTION_REJECTED'));
    expect(network.uploadCount).toBe(0);
  });

  test('leaves higher allowances as they are, and does not revive withdrawn ones', async () => {
    const high = 10n ** 30n;
    for (const isApproved of [true, false]) {
      const network = quickNetwork();
      Object.assign(network.node.state.approval, { isApproved, rateAllowance: high, lockupAllowance: high });
      await publishDeals(network, [deal], { copies: 1 });
      const { rateAllowance, rate } = await network.money();
      expect(rateAllowance).toBe(isApproved ? high : rate);
    }
  });
});

describe('a provider that', () => {
  const accepts = () =>
    new Response(null, { status: 201, headers: { location: '/pdp/data-sets/created/0x01' } });

  test.each([
    [
      'refuses the upload',
      (route) => route.startsWith('PUT') && new Response('', { status: 507 }),
      /HTTP 507/,
    ],
    [
      'never finds the upload',
      (route) => route.includes('?pieceCid') && new Response('', { status: 404 }),
      /no record of the upload/,
    ],
    [
      'points the upload at another server',
      (route) =>
        route === 'POST /pdp/piece' &&
        new Response(null, { status: 201, headers: { location: '//127.0.0.1:2/pdp/x' } }),
      /Location/,
    ],
    [
      'reports that its transaction reverted',
      (route) =>
        (route.endsWith('-add') && accepts()) ||
        (route.includes('/created/') && Response.json({ ok: false })),
      /reverted/,
    ],
  ])('%s is replaced', async (_, intercept, reason) => {
    const network = quickNetwork();
    network.providers.get(1).intercept = intercept;
    const { failures } = await publishDeals(network, deals, ONE_SPARE);
    expect([holdersOf(network), failures]).toEqual([
      [2],
      [{ provider: 1, message: expect.stringMatching(reason) }],
    ]);
  });

  test('claims success without a transaction is not believed, nor replaced while that may still come', async () => {
    const network = quickNetwork();
    network.providers.get(1).intercept = (route) => route.endsWith('-add') && accepts();
    await expect(publishDeals(network, deals, ONE_SPARE)).rejects.toEqual(
      coded('PUBLISH_FAILED', /^0 of 1 .* not on chain/),
    );
    expect(holdersOf(network)).toEqual([]);
  });

  test('is down does not lose its complete copy, but loses an unfinished one to another provider', async () => {
    const network = quickNetwork();
    fail(network, 2, /\/pieces$/, 400);
    await expect(publishDeals(network, deals, { providers: [1, 2] })).rejects.toEqual(
      coded('PUBLISH_FAILED'),
    );
    for (const id of [1, 2]) fail(network, id);
    const planned = await plan(network);
    expect(planned.quote.copies).toMatchObject([
      { provider: { id: 1 }, missingDeals: 0 },
      { provider: { id: 3 }, missingDeals: 2 },
    ]);
    expect(planned.quote.warnings.join()).toMatch(/incomplete copy at provider 2/);
  });

  test('has lost the bytes of a deal is sent them again for free, and is named if it is down', async () => {
    const network = quickNetwork();
    const { identifier, deals: cids } = await publishDeals(network, deals, { providers: [1, 2] });
    const money = await network.money();
    network.providers.get(1).pieces.delete(cids[0]);
    fail(network, 2);
    const { failures, copies } = await publishDeals(network, deals);
    expect([failures.map(({ provider }) => provider), copies.length]).toEqual([[2], 2]);
    expect([network.uploadCount, await network.money()]).toEqual([5, money]);
    mend(network);
    expect((await checkPublication(identifier, network.options)).problems).toEqual([]);
    fail(network, 1, /^GET \/piece/, 404);
    expect((await publishDeals(network, deals)).failures[0].message).toMatch(/does not serve deal 1/);
  });

  test('has the upload already is not sent it again', async () => {
    const network = quickNetwork();
    fail(network, 1, /-add$/, 400);
    await expect(publishDeals(network, [deal], { providers: [1] })).rejects.toEqual(coded('PUBLISH_FAILED'));
    mend(network);
    fail(network, 1, /^PUT/);
    await publishDeals(network, [deal], { providers: [1] });
    expect(network.uploadCount).toBe(1);
  });
});

test('a node that fails does not get a provider replaced', async () => {
  const network = quickNetwork();
  network.intercept = (method) =>
    network.node.state.sets.length > 0 && method === 'eth_call' ? { result: '0x01' } : undefined;
  await expect(publishDeals(network, deals, ONE_SPARE)).rejects.toEqual(coded('BAD_REPLY'));
  expect(holdersOf(network)).toEqual([1]);
});

test('the number of copies is remembered, and found among more data sets than one page has', async () => {
  const network = quickNetwork();
  await publishDeals(network, [deal], { copies: 1 });
  const { sets } = network.node.state;
  sets.push(...Array.from({ length: 100 }, (_, i) => ({ ...sets[0], clientId: BigInt(i + 1) })));
  const { identifier } = await publishDeals(network, deals, { copies: 3 });
  await (await planRemove(identifier, { ...network.paying, providers: [2] })).publish();
  expect((await checkPublication(identifier, network.options)).problems[0]).toBe(
    '2 of 3 copies are stored and served',
  );
  expect((await checkPublication(identifier, { ...network.options, copies: 2 })).problems).toEqual([]);
  expect((await plan(network)).quote.copies).toHaveLength(3);
});

test("the node's token never goes to a provider", async () => {
  const network = quickNetwork();
  const seen = new Set();
  const fetch = (url, init) => {
    seen.add(`${url.includes('/rpc') ? 'node' : 'provider'} ${init.headers.get('authorization')}`);
    return network.options.fetch(url, init);
  };
  const options = { fetch, headers: { authorization: 'secret' } };
  const { identifier } = await publishDeals(network, deals, options);
  await checkPublication(identifier, { ...network.options, ...options });
  expect([...seen].sort()).toEqual(['node secret', 'provider null']);
});

describe('removing', async () => {
  const network = quickNetwork();
  const { identifier } = await publishDeals(network, [deal], { providers: [1] });
  test.each([
    ["another payer's publication", identifier, { key: '11'.repeat(32) }, 'NOT_OWNER'],
    ['on another chain', identifier.replace('314159', '314'), {}, 'WRONG_NETWORK'],
    ['at a provider that has no copy', identifier, { providers: [2] }, 'INVALID_ARGUMENT'],
    ['what was never published', (await plan(network)).quote.identifier, {}, 'PIECE_NOT_FOUND'],
  ])('%s is refused', async (_, given, options, code) => {
    await expect(planRemove(given, { ...network.paying, ...options })).rejects.toEqual(coded(code));
  });

  test('does not take the word of a provider that accepts and does nothing', async () => {
    fail(network, 1, /terminate/, 202);
    await (await planRemove(identifier, { ...network.paying, wait: 50 })).publish();
    expect((await network.money()).rate).toBe(0n);
  });
});

describe.each(NETWORK_FAULTS)('%s', (_, handler) => {
  const impatient = { timeout: 200, retries: 0, maxReplySize: 2 ** 20, wait: 50 };

  test('from the node gives a coded error', async () => {
    const { url } = await serve(handler);
    await expect(planPublish(deals, { ...impatient, rpc: url, key: KEY })).rejects.toMatchObject({
      name: 'StowageError',
    });
  });

  test('from a provider gets it replaced', async () => {
    const { url } = await serve(handler);
    const network = quickNetwork();
    const route = (to, init) => (to.includes('/p1/') ? fetch(url, init) : network.options.fetch(to, init));
    await publishDeals(network, [deal], { ...impatient, ...ONE_SPARE, timeout: 500, fetch: route });
    expect(holdersOf(network)).toEqual([2]);
  });
});
