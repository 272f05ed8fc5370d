import { coded, hex, NETWORK_FAULTS, seededBytes, serve, unhex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { createFactomdClient } from '../src/adapters/factomd.ts';
import { readStore, readStoreInfo, verifyStore } from '../src/index.ts';
import { entryBlock, MockNode } from './support/mock-node.ts';
import { entryHash, gather, handmadeStore, KEY, marshal, vectors } from './support/stores.ts';
import { inSimulatedTime } from './support/time.ts';

describe('against the recorded exchanges', () => {
  const named = (name) => vectors.rpc.cases.find((exchange) => exchange.name === name);
  const chainId = unhex(named('chain-head').request.params.chainid);

  /** Answers only the requests that were recorded, word for word. */
  async function replaying(...exchanges) {
    const { url } = await serve((_, response, body) => {
      const { method, params } = JSON.parse(body);
      const found = [...exchanges, named('heights')].find(
        ({ request }) =>
          JSON.stringify([request.method, request.params]) === JSON.stringify([method, params]),
      );
      response.writeHead(found?.httpStatus ?? 500).end(JSON.stringify(found?.response));
    });
    return createFactomdClient(url);
  }

  test('reads the store that was published', async () => {
    const raw = vectors.rpc.cases.filter(
      ({ request, httpStatus }) => request.method === 'raw-data' && httpStatus === 200,
    );
    const block = named('reveal-entry before its chain exists');
    const asRawData = {
      request: { method: 'raw-data', params: { hash: block.response.result.entryhash } },
      httpStatus: 200,
      response: { result: { data: block.request.params.entry } },
    };
    const client = await replaying(named('chain-head, just after a block'), ...raw, asRawData);
    const { bytes } = await gather((sink) => readStore(client, chainId, sink));
    expect(hex(bytes)).toBe(named('entry without ExtIDs').response.result.content);
  });

  test.each([
    ['chain-head, unknown chain', 'CHAIN_NOT_FOUND'],
    ['chain-head, committed but unrevealed', 'CHAIN_NOT_FOUND'],
    ['chain-head, pending chain', 'CHAIN_PENDING'],
  ])('%s', async (name, code) => {
    await expect(readStoreInfo(await replaying(named(name)), chainId)).rejects.toThrow(coded(code));
  });

  test.each([
    ['ack, unknown hash', 'getStatus', 'unknown'],
    ['ack by entry hash, committed but unrevealed', 'getStatus', 'committed'],
    ['ack of a reveal held for its chain', 'getStatus', 'committed'],
    ['the same, asked by entry hash', 'getStatus', 'committed'],
    ['ack of an accepted reveal', 'getStatus', 'revealed'],
    ['ack of an entry in a block', 'getStatus', 'revealed'],
    ['commit-chain', 'commit', 'queued'],
    ['commit-entry', 'commit', 'queued'],
    ['fresh commit for the same entry before reveal', 'commit', 'repeated'],
    ['reveal-entry', 'reveal', undefined],
    ['raw-data, unknown hash', 'getEntry', undefined],
    ['balance', 'getBalance', 20_000],
    ['balance of an unused address', 'getBalance', 0],
  ])('%s', async (name, method, expected) => {
    const args = Object.entries(named(name).request.params).map(([key, value]) =>
      key === 'address' ? value : unhex(value),
    );
    expect(await (await replaying(named(name)))[method](...args)).toBe(expected);
  });

  test('a refused commit is an error', async () => {
    const exchange = named('commit-entry, bad signature');
    await expect((await replaying(exchange)).commit(unhex(exchange.request.params.message))).rejects.toThrow(
      coded('RPC_ERROR', /-32602/),
    );
  });
});

describe('finding the first entry', () => {
  const store = handmadeStore(seededBytes(100));
  const { chainId } = store;

  test('behind 100 later blocks, or at once from its hash', async () => {
    const node = (await MockNode.start()).add(...store.entries).closeBlock();
    for (let i = 0; i < 100; i++)
      node.add(marshal({ chainId, content: Buffer.from(`spam ${i}`) })).closeBlock();
    await verifyStore(createFactomdClient(node.url), { chainId, firstEntryHash: entryHash(store.first) });
    expect(node.log).toHaveLength(3);
    await expect(
      verifyStore(createFactomdClient(node.url, { maxChainLength: 100 }), chainId),
    ).rejects.toThrow(coded('LIMIT_EXCEEDED', /is 101/));
    expect(node.log).toHaveLength(5);
    expect((await verifyStore(createFactomdClient(`${node.url}/v2`), chainId)).firstEntryHash).toEqual(
      entryHash(store.first),
    );
  });

  test.each(['other bytes', 'another chain', 'a gap'])('refuses entry blocks with %s', async (fault) => {
    const node = (await MockNode.start()).add(...store.entries).closeBlock();
    const previous = node.heads.get(hex(chainId));
    const head = entryBlock({
      chainId: fault === 'another chain' ? seededBytes(32) : chainId,
      previous,
      entryHashes: [chainId],
      sequence: fault === 'a gap' ? 2 : 1,
    });
    node.heads.set(hex(chainId), head);
    node.objects.set(hex(head.keyMR), fault === 'other bytes' ? previous.bytes : head.bytes);
    await expect(verifyStore(createFactomdClient(node.url), chainId)).rejects.toThrow(
      coded('INVALID_ENTRY_BLOCK'),
    );
  });
});

const hash = seededBytes(32);

test.each(NETWORK_FAULTS)('every call meets %s with a coded error', async (_, handler) => {
  const client = createFactomdClient((await serve(handler)).url, { timeout: 200, retries: 1 });
  const calls = [
    client.getEntry(hash),
    client.findFirstEntry(hash),
    client.getBalance(KEY.ec),
    client.getStatus(hash, hash),
    client.commit(hash),
    client.reveal(hash),
  ];
  for (const { reason } of await Promise.allSettled(calls)) {
    expect(reason?.code).toMatch(/^(TIMEOUT|NETWORK_ERROR|HTTP_ERROR|BAD_REPLY|REPLY_TOO_LARGE)$/);
  }
});

test.each([
  [{ entryhash: hex(hash), commitdata: { status: 'Fine' }, entrydata: { status: 'Unknown' } }],
  [
    {
      entryhash: '11'.repeat(32),
      commitdata: { status: 'TransactionACK' },
      entrydata: { status: 'TransactionACK' },
    },
  ],
])('a strange status, or that of another entry, is no success (%#)', async (result) => {
  const { url } = await serve((_, response) => response.end(JSON.stringify({ result })));
  await expect(createFactomdClient(url).getStatus(hash, hash)).rejects.toThrow(coded('BAD_REPLY'));
});

test('an entry in a block counts as confirmed, even if the node cannot find its commit', async () => {
  const result = {
    entryhash: hex(hash),
    committxid: '',
    commitdata: { status: '' },
    entrydata: { status: 'DBlockConfirmed' },
  };
  const { url } = await serve((_, response) => response.end(JSON.stringify({ result })));
  expect(await createFactomdClient(url).getReceipt(hash, hash)).toEqual({
    status: 'revealed',
    confirmed: true,
  });
});

test.each([
  [403, 'Forbidden'],
  [400, '{"error":{"code":-32000,"message":"not allowed"}}'],
])('a proxy that refuses "heights" with status %d can still be used', async (status, refusal) => {
  const node = new MockNode(7);
  const fetch = async (url, init) =>
    init.body.includes('heights') ? new Response(refusal, { status }) : node.answer(new Request(url, init));
  expect(await createFactomdClient('http://127.0.0.1:1', { fetch }).getBalance(KEY.ec)).toBe(7);
});

test('a secret address is never sent', async () => {
  const node = await MockNode.start();
  await expect(createFactomdClient(node.url).getBalance(KEY.es)).rejects.toThrow(coded('INVALID_ADDRESS'));
  expect(node.log).toEqual([]);
});

test.each([
  ['ack', (client, store) => client.getStatus(entryHash(store.first), store.chainId)],
  ['raw-data', (client, store) => verifyStore(client, store.chainId)],
  ['chain-head', (client, store) => verifyStore(client, store.chainId)],
  ['entry-credit-balance', (client) => client.getBalance(KEY.ec)],
  ['heights', (client) => client.getBalance(KEY.ec)],
])('a passing "Internal error" from %s is ridden out, and a lasting one is not', async (faulty, use) => {
  const store = handmadeStore(seededBytes(100));
  const node = (await MockNode.start()).add(...store.entries).closeBlock();
  node.intercept = (method) => (method === faulty && node.count(faulty) === 1 ? 'fail' : undefined);
  await use(createFactomdClient(node.url), store);
  node.intercept = (method) => (method === faulty ? 'fail' : undefined);
  const fetch = (url, init) => node.answer(new Request(url, init));
  await expect(inSimulatedTime(() => use(createFactomdClient(node.url, { fetch }), store))).rejects.toThrow(
    coded('RPC_ERROR', /-32603/),
  );
});

describe('a node that is behind', () => {
  test.each([
    ['replays its database', { directoryblockheight: 3, leaderheight: 3, entryheight: 9 }, /block 3 of 9/],
    ['trails its leader', { directoryblockheight: 3, leaderheight: 90, entryheight: 3 }, /block 3 of 90/],
  ])('because it %s is not believed about what it lacks', async (_, heights, message) => {
    const node = Object.assign(await MockNode.start(), { heights });
    const client = createFactomdClient(node.url);
    for (const call of [
      () => client.getBalance(KEY.ec),
      () => client.findFirstEntry(hash),
      () => client.getEntry(hash),
    ])
      await expect(call()).rejects.toThrow(coded('NODE_SYNCING', message));
  });

  test('only with its entries is believed about balances', async () => {
    const heights = { directoryblockheight: 90, leaderheight: 91, entryheight: 3 };
    const client = createFactomdClient(Object.assign(await MockNode.start(7), { heights }).url);
    await expect(client.getEntry(hash)).rejects.toThrow(coded('NODE_SYNCING', /block 3 of 91/));
    expect(await client.getBalance(KEY.ec)).toBe(7);
  });

  test('with no blocks is believed about credits, but not about their absence', async () => {
    const node = Object.assign(await MockNode.start(0), { height: 0 });
    const client = createFactomdClient(node.url);
    await expect(client.getBalance(KEY.ec)).rejects.toThrow(coded('NODE_SYNCING', /no blocks yet/));
    node.addCredits(7);
    expect(await client.getBalance(KEY.ec)).toBe(7);
  });
});
