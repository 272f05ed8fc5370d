import { coded, hex, seededBytes } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { publishStore, republishStore, verifyStore } from '../src/index.ts';
import { data, signer, start, store } from './support/network.ts';
import { BLOCK, entryHash, handmadeStore, KEY, marshal, sha256d } from './support/stores.ts';

const MINUTE = 60_000;

const isReveal = (method) => method.startsWith('reveal');
const phases = (log) =>
  log
    .filter((method) => /^(commit|reveal)/.test(method))
    .map((method) => method[0])
    .join('');

describe('publishing', () => {
  test('commits all, waits for every acknowledgement, then reveals', async () => {
    const net = start(33);
    const [bills, progress] = [[], []];
    const result = await net.publish(data, {
      confirm: (bill) => bills.push(bill),
      onProgress: (update) => progress.push(update),
    });
    expect(result).toMatchObject({
      status: 'published',
      paid: 33,
      credits: 33,
      entryCount: 5,
      confirmed: false,
      firstEntryHash: entryHash(store.first),
    });
    expect(bills).toMatchObject([
      { credits: 33, entryCount: 5, balance: 33, address: KEY.ec, lapsed: false },
    ]);
    expect(net.node.log.join(' ')).toMatch(
      /(commit-\w+ ){5}(ack ){5}reveal-entry ack (reveal-entry ){4}(ack ){9}chain-head$/,
    );
    expect(progress.at(-1)).toEqual({ stage: 'send', done: 10, total: 10 });
    await expect(verifyStore(net.client, result.chainId)).rejects.toThrow(coded('CHAIN_PENDING'));
    expect((await verifyStore(net.client, result)).verified).toBe(true);
    expect([await net.holds(data), net.spent()]).toEqual([true, 33]);
  });

  test('40,960 zero bytes, four equal blocks, publish to the end', async () => {
    const net = start();
    expect(await net.publish(new Uint8Array(40_960))).toMatchObject({ paid: 22, entryCount: 3 });
    expect([await net.holds(new Uint8Array(40_960)), net.spent(), phases(net.node.log)]).toEqual([
      true,
      22,
      'cccrrr',
    ]);
  });

  test('batchSize caps what is paid for ahead of its reveal', async () => {
    const net = start(33);
    await net.publish(data, { batchSize: 2 });
    expect([await net.holds(data), phases(net.node.log)]).toEqual([true, 'ccrrccrrcr']);
  });

  test('a compressed store, through a wallet', async () => {
    const net = start();
    const text = Buffer.from(hex(seededBytes(40_000)));
    const wallet = { publicKey: signer.publicKey, sign: async (message) => signer.sign(message) };
    const result = await publishStore(net.client, text, wallet, { compression: 'auto' });
    expect([await net.holds(text), net.spent(), result.compression.format]).toEqual([
      true,
      result.credits,
      'zlib',
    ]);
  });

  test('a balance of 12 for a store of 13 is refused before the first commit', async () => {
    const net = start(12);
    await expect(net.publish('x')).rejects.toThrow(coded('INSUFFICIENT_FUNDS', /needs 13 .* has 12/));
    expect(phases(net.node.log)).toBe('');
  });

  test('nothing is paid without approval', async () => {
    const net = start();
    await expect(net.publish(data, { confirm: async () => false })).rejects.toThrow(coded('NOT_CONFIRMED'));
    expect(phases(net.node.log)).toBe('');
  });

  test('the same file twice costs nothing, before its block closes and after', async () => {
    const net = start(33);
    await net.publish();
    const confirm = () => expect.unreachable();
    expect(await net.publish(data, { confirm })).toMatchObject({
      status: 'exists',
      paid: 0,
      confirmed: false,
    });
    net.node.closeBlock();
    expect(await net.publish(data, { confirm })).toMatchObject({
      status: 'exists',
      paid: 0,
      confirmed: true,
      differs: false,
    });
    expect(net.node.count('commit')).toBe(5);
  });

  test('waits for the block when asked to', async () => {
    const net = start();
    await expect(net.publish(data, { blockTimeout: 1 })).rejects.toThrow(
      coded('CHAIN_PENDING', /every entry was acknowledged/),
    );
    let polls = 0;
    net.node.intercept = (method) => void (method === 'ack' && ++polls === 12 && net.node.closeBlock());
    expect(await net.publish(data, { blockTimeout: MINUTE })).toMatchObject({ confirmed: true, paid: 0 });
  });

  test('content that changes after its commits is not revealed', async () => {
    const net = start();
    const source = { size: 100, read: async () => seededBytes(100, net.node.count('commit')) };
    await expect(net.publish(source)).rejects.toThrow(coded('SOURCE_CHANGED'));
    expect(phases(net.node.log)).toBe('cccr');
  });

  test('another namespace costs 11 credits, and only over a store that verifies', async () => {
    const net = start();
    net.node.add(...store.entries.slice(0, -1)).closeBlock();
    const republish = () =>
      republishStore(net.client, store.chainId, signer, { namespace: ['other'], metadata: 7 });
    await expect(republish()).rejects.toThrow(coded('ENTRY_NOT_FOUND'));
    net.node.add(store.entries.at(-1));
    expect(await republish()).toMatchObject({ status: 'published', paid: 11 });
    net.node.closeBlock();
    expect(await verifyStore(net.client, { dataHash: sha256d(data), namespace: ['other'] })).toMatchObject({
      metadata: 7,
    });
    expect(net.spent()).toBe(11);
  });
});

describe("someone else's chain", () => {
  const extIds = [Buffer.from('data-store'), sha256d(data)];
  const garbage = marshal({ chainId: store.chainId, extIds, content: Buffer.from('mine') });
  const honest = handmadeStore(data, { fields: { metadata: 'theirs' } });

  test.each([
    ['garbage', [garbage]],
    ['other data', handmadeStore(data, { stored: seededBytes(data.length, 1) }).entries],
    ['another size', handmadeStore(data, { fields: { size: 2 ** 50 } }).entries],
    ['no index', [honest.first]],
  ])('with %s is refused before paying', async (_, entries) => {
    const net = start();
    net.node.add(...entries).closeBlock();
    await expect(net.publish()).rejects.toThrow(coded('CHAIN_TAKEN', /another namespace/));
    expect(phases(net.node.log)).toBe('');
  });

  test('with the right data is reported as it is, for nothing', async () => {
    const net = start(0);
    net.node.add(...honest.entries).closeBlock();
    expect(await net.publish()).toMatchObject({
      status: 'exists',
      differs: true,
      paid: 0,
      metadata: 'theirs',
      firstEntryHash: entryHash(honest.first),
    });
  });

  test("is not blamed for the node's wrong bytes", async () => {
    const net = start();
    net.node
      .add(...honest.entries)
      .closeBlock()
      .objects.set(hex(entryHash(honest.blocks[1])), honest.blocks[0]);
    await expect(net.publish()).rejects.toThrow(coded('ENTRY_MISMATCH'));
  });

  test('that appears while the user decides is not paid for', async () => {
    const net = start();
    await expect(net.publish(data, { confirm: () => net.node.add(garbage) })).rejects.toThrow(
      coded('CHAIN_PENDING', /another upload/),
    );
    expect(phases(net.node.log)).toBe('');
  });

  test('that wins the race is found out when the block closes', async () => {
    const net = start();
    net.node.intercept = (method) => {
      if (method === 'commit-chain') net.node.add(garbage);
      if (method === 'ack' && net.node.count('reveal') === 5) net.node.closeBlock();
    };
    await expect(net.publish(data, { blockTimeout: MINUTE })).rejects.toThrow(coded('CHAIN_TAKEN'));
  });
});

describe('resuming', () => {
  test('a run stopped between commits and reveals finishes at no further cost', async () => {
    const net = start(33);
    await net.interrupt(isReveal);
    expect(net.spent()).toBe(33);
    expect(await net.publish()).toMatchObject({ status: 'published', paid: 0 });
    expect([await net.holds(data), net.node.count('commit')]).toEqual([true, 5]);
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])(
    'stopped at message %d, the store is paid for once',
    async (stopAt) => {
      const net = start(33);
      await net.interrupt(() => phases(net.node.log).length === stopAt);
      if (stopAt % 2 === 0) net.node.closeBlock();
      const before = net.spent();
      expect((await net.publish()).paid).toBe(33 - before);
      expect(await net.holds(data)).toBe(true);
    },
  );

  test('after the hour, the node has forgotten the commits, and they are on the ordinary bill', async () => {
    const net = start(33 + 12);
    await net.interrupt(() => net.node.count('commit') === 3);
    net.node.closeBlock().clockOffset = 61 * MINUTE;
    const bills = [];
    expect((await net.publish(data, { confirm: (bill) => bills.push(bill) })).paid).toBe(33);
    expect(bills).toMatchObject([{ credits: 33, lapsed: false }]);
    expect([await net.holds(data), net.spent()]).toEqual([true, 45]);
  });
});

describe('a faulty node', () => {
  test.each(['lose', 'cut', 'drop'])(
    'that does "%s" to the first copy of every message is paid once',
    async (fault) => {
      const net = start();
      const seen = new Set();
      net.node.intercept = (_, { message, entry }) => {
        const body = message ?? entry;
        return body === undefined || seen.has(body) || !seen.add(body) ? undefined : fault;
      };
      expect((await net.publish(data, { ackTimeout: 600 })).paid).toBe(33);
      expect([await net.holds(data), net.spent()]).toEqual([true, 33]);
    },
  );

  test('a commit that is never acknowledged holds back every reveal, and the error names the clock', async () => {
    const net = start();
    const publishing = net.publish(data, { now: () => Date.now() - 120 * MINUTE, ackTimeout: 100 });
    await expect(publishing).rejects.toThrow(
      coded('NOT_ACKNOWLEDGED', /commit of entry \w{64} and 4 more.*clock.*paid 0 .* 33 more.*resumes/),
    );
    expect([net.node.count('reveal'), net.spent()]).toEqual([0, 0]);
  });

  test('reveals that are dropped for good are no success, and are not paid for again', async () => {
    const net = start();
    net.node.intercept = (method) => (isReveal(method) ? 'drop' : undefined);
    for (const _ of ['first run', 'second run']) {
      await expect(net.publish(data, { ackTimeout: 100 })).rejects.toThrow(
        coded('NOT_ACKNOWLEDGED', /reveal/),
      );
    }
    expect(net.spent()).toBe(33);
  });

  test('that has the chain but not yet its entries is not paid again', async () => {
    const net = start();
    net.node.add(...store.entries).closeBlock();
    const syncing = { ...net.client, getReceipt: async () => ({ status: 'unknown', confirmed: false }) };
    await expect(publishStore(syncing, data, signer)).rejects.toThrow(coded('CHAIN_PENDING', /synced/));
    expect(phases(net.node.log)).toBe('');
  });

  test('Invalid is a failure', async () => {
    const net = start();
    const node = {
      ...net.client,
      getStatus: async () => (net.node.count('commit') > 0 ? 'invalid' : 'unknown'),
    };
    await expect(publishStore(node, data, signer)).rejects.toThrow(coded('ENTRY_REJECTED'));
  });
});

test.each([
  [1, /^c{62}r{62}$/],
  [45, /^(c+r+){2,}$/],
])('at %d s a message, batches are used only if the hour needs them', async (seconds, pattern) => {
  const net = start();
  const large = seededBytes(60 * BLOCK);
  net.node.intercept = (method) => {
    if (/^(commit|reveal)/.test(method)) net.node.clockOffset += 1000 * seconds;
  };
  await net.publish(large);
  expect(phases(net.node.log)).toMatch(pattern);
  expect([await net.holds(large), net.spent()]).toEqual([true, 613]);
});
