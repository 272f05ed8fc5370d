/** Plans, the key guard, the kinds of input, and the meaning of `retries`. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { StowageError } from '@x/primitives';
import { listFiles } from '@x/primitives/node';
import { coded, hex, scratchDirectory } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { quoteStore, republishStore, verifyStore, writeStore } from '../src/index.ts';
import { planPublish, planRepublish } from '../src/plan.ts';
import { data, signer, start, store } from './support/network.ts';
import { bytesOf, entryHash, gather, handmadeStore, KEY, marshal, same } from './support/stores.ts';
import { inSimulatedTime } from './support/time.ts';

const HOUR = 3_600_000;
const fee = (credits) => [{ kind: 'fee', amount: BigInt(credits), unit: 'entry credit' }];
const planOn = (net, options = {}) =>
  planPublish(net.client, data, signer, { now: net.node.now, ...options });

describe('a plan', () => {
  test('sends nothing until it is published, and pays once however often that is', async () => {
    const net = start(33);
    const plan = await planOn(net);
    expect(plan.quote).toMatchObject({ costs: fee(33), entryCount: 5, balance: 33, address: KEY.ec });
    await expect(plan.publish({ confirm: () => false })).rejects.toThrow(coded('NOT_CONFIRMED'));
    expect(net.node.count('commit') + net.node.count('reveal')).toBe(0);
    const progress = [];
    const results = await Promise.all([
      plan.publish({ onProgress: (now) => progress.push(now) }),
      plan.publish(),
    ]);
    expect(results).toMatchObject([
      { status: 'published', paid: 33 },
      { status: 'exists', paid: 0 },
    ]);
    expect(progress.at(-1)).toEqual({ done: data.length, total: data.length });
    expect([await net.holds(data), net.node.count('commit')]).toEqual([true, 5]);
  });

  test('quotes only what is left to pay', async () => {
    const net = start(33);
    await net.interrupt(() => net.node.count('commit') === 3);
    expect((await planOn(net)).quote).toMatchObject({ costs: fee(21), entryCount: 3, balance: 21 });
    await net.publish();
    expect((await planOn(net)).quote).toMatchObject({ costs: fee(0), entryCount: 0 });
  });

  test("quotes nothing for data that someone else's first entry already leads to", async () => {
    const net = start(0);
    net.node.add(...handmadeStore(data, { fields: { metadata: 1 } }).entries).closeBlock();
    expect((await planOn(net)).quote.costs).toEqual(fee(0));
  });

  test('does not pay more than its quote when commits lapse before it runs', async () => {
    const net = start();
    await net.interrupt(() => net.node.count('commit') === 3);
    const plan = await planOn(net);
    net.node.closeBlock().clockOffset = HOUR + 60_000;
    await expect(plan.publish()).rejects.toThrow(coded('NOT_CONFIRMED', /from 21 to 33/));
    expect(net.spent()).toBe(12);
  });

  test('does not pay again unasked for commits that lapse while it runs', async () => {
    const net = start();
    net.node.intercept = (method) => {
      if (method === 'reveal-entry' && net.node.clockOffset === 0)
        net.node.closeBlock().clockOffset = HOUR + 60_000;
    };
    const plan = await planOn(net);
    await expect(inSimulatedTime(() => plan.publish())).rejects.toThrow(
      coded('NOT_CONFIRMED', /from 33 to 66/),
    );
    expect(net.spent()).toBe(33);
  });

  test('obeys the signal of its run, and not that of its planning', async () => {
    const net = start();
    const stop = new AbortController();
    const plan = await planOn(net, { signal: stop.signal });
    stop.abort();
    const run = new AbortController();
    await expect(plan.publish({ signal: run.signal, confirm: () => run.abort() })).rejects.toThrow(
      coded('ABORTED'),
    );
    expect((await plan.publish()).paid).toBe(33);
  });

  test('to republish verifies the store before it asks or pays', async () => {
    const net = start();
    net.node.add(...store.entries.slice(0, -1)).closeBlock();
    const plan = await planRepublish(net.client, store.chainId, signer, { namespace: ['b'] });
    expect(plan.quote.costs).toEqual(fee(11));
    await expect(plan.publish({ confirm: () => expect.unreachable() })).rejects.toThrow(
      coded('ENTRY_NOT_FOUND'),
    );
    net.node.add(store.entries.at(-1));
    expect([(await plan.publish()).paid, net.spent()]).toEqual([11, 11]);
  });
});

describe("the signer's key is refused before any request", () => {
  const seed = bytesOf(KEY.seed);

  test.each([
    ['its seed in the data', 'content', seed, {}],
    [
      'its address in data that is to be compressed',
      'content',
      `KEY=${KEY.es}`.repeat(9),
      { compression: 'gzip' },
    ],
    ['its address in a gzip file', 'content', gzipSync(KEY.es.repeat(9)), {}],
    ['its seed in a stream', 'content', new Response(`0x${hex(seed)}`).body, {}],
    ['its seed in the namespace', 'namespace', data, { namespace: ['a', seed] }],
    ['its address in the metadata', 'metadata', data, { metadata: { key: KEY.es } }],
  ])('%s', async (_, name, content, options) => {
    const net = start();
    const error = await net.publish(content, options).catch((thrown) => thrown);
    expect([error.code, error.details.names, net.node.log]).toEqual(['KEY_IN_CONTENT', [name], []]);
  });

  test('in a republish', async () => {
    const net = start();
    const republishing = republishStore(net.client, store.chainId, signer, { metadata: KEY.es });
    await expect(republishing).rejects.toThrow(coded('KEY_IN_CONTENT'));
    expect(net.node.log).toEqual([]);
  });
});

describe('the writers take', () => {
  const listed = async () => (await listFiles(scratchDirectory({ data })))[0];

  test.each([
    ['a listed file', listed],
    ['a DOM File', () => new File([data], 'data')],
    ['an ArrayBuffer', () => data.slice().buffer],
    ['a Response', () => new Response(data)],
    [
      'an InputFile with a stream',
      () => ({ name: 'a', size: data.length, content: new Response(data).body }),
    ],
  ])('%s', async (_, make) => {
    const firstEntryHash = entryHash(store.first);
    expect(await quoteStore(await make())).toMatchObject({ firstEntryHash });
    const written = async (content) => (await gather((sink) => writeStore(content, sink))).bytes;
    expect(same(await written(await make()), await written(data))).toBe(true);
    const net = start();
    await net.publish(await make());
    expect(await net.holds(data)).toBe(true);
  });

  test('no stream that is shorter than its stated size, and no error page', async () => {
    const short = { name: 'a', size: data.length + 1, content: new Response(data).body };
    await expect(quoteStore(short)).rejects.toThrow(coded('SOURCE_CHANGED'));
    await expect(quoteStore(new Response('gone', { status: 404 }))).rejects.toThrow(coded('HTTP_ERROR'));
  });

  test('a listed file without holding it in memory, and notice if it changes between passes', async () => {
    const folder = scratchDirectory({ data });
    const [file] = await listFiles(folder);
    const onProgress = ({ done }) =>
      done === data.length && writeFileSync(join(folder, 'data'), data.toReversed());
    await expect(quoteStore(file, { maxBufferSize: 0, onProgress })).rejects.toThrow(coded('SOURCE_CHANGED'));
  });
});

describe.each([0, 1, 5])('with retries: %d, a request that fails is sent once more than that', (retries) => {
  const failing = (faulty, fault) => {
    const net = start(1000, { retries });
    net.node.intercept = (method) => (method === faulty ? fault : undefined);
    return net;
  };

  test.each(['fail', 'cut'])('by a reader, after "%s"', async (fault) => {
    const { node, client } = failing('raw-data', fault);
    node.add(...store.entries).closeBlock();
    await expect(inSimulatedTime(() => verifyStore(client, store.chainId))).rejects.toThrow();
    expect(node.count('raw-data')).toBe(retries + 1);
  });

  test('by a publish, unless the node has answered: then it waits out the outage', async () => {
    const unreachable = start(1000, { retries });
    unreachable.node.intercept = () => 'cut';
    await expect(unreachable.publish()).rejects.toThrow(coded('NETWORK_ERROR'));
    expect(unreachable.node.log).toHaveLength(retries + 1);
    for (const faulty of ['ack', 'commit-chain', 'reveal-entry']) {
      const net = start(1000, { retries });
      net.node.intercept = (method) => (method === faulty && net.node.count(faulty) < 8 ? 'cut' : undefined);
      expect([(await net.publish(data, { concurrency: 1 })).paid, net.spent()]).toEqual([33, 33]);
    }
  });
});

test('with retries: 0, a publish still waits for a node that is loading, and believes the node over a lost reply', async () => {
  const net = start(33, { retries: 0 });
  net.node.loading = true;
  net.node.intercept = (method) => {
    net.node.loading = net.node.count('heights') < 3;
    return method === 'reveal-entry' && net.node.count('reveal') === 1 ? 'lose' : undefined;
  };
  expect([(await net.publish()).paid, await net.holds(data)]).toEqual([33, true]);
});

test('a publish finds a first entry behind many blocks, although every second request fails', async () => {
  const net = start(0, { retries: 1 });
  net.node.add(...store.entries).closeBlock();
  for (let i = 0; i < 5; i++) net.node.add(marshal({ chainId: store.chainId, content: [i] })).closeBlock();
  net.node.intercept = () => (net.node.log.length % 2 === 1 ? 'cut' : undefined);
  expect((await net.publish(data, { concurrency: 1 })).status).toBe('exists');
});

test("a node of the caller's own is retried too", async () => {
  const net = start();
  let failures = 5;
  const getBalance = async (address) => {
    if (failures-- > 0) throw new StowageError('TIMEOUT', 'no answer');
    return net.client.getBalance(address);
  };
  const plan = await inSimulatedTime(() => planPublish({ ...net.client, getBalance }, data, signer));
  expect(plan.quote.balance).toBe(1000);
});
