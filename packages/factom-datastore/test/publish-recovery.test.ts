/** What a real factomd does to a publish: restarts, passing errors, held and redundant commits. */
import { coded, hex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { createSigner, formatAddress, publishStore, republishStore, signCommit } from '../src/index.ts';
import { data, signer, start, store } from './support/network.ts';
import { entryHash, handmadeStore } from './support/stores.ts';
import { inSimulatedTime } from './support/time.ts';

const MINUTE = 60_000;
const hashes = store.entries.map((entry) => hex(entryHash(entry)));
const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
const inBlocks = ({ node }) => store.entries.filter(node.isInBlock).length;

/** Does each step once, in turn, at the first request that its condition picks. */
function script(node, ...steps) {
  node.intercept = (method) => (steps[0]?.[0](method) ? void steps.shift()[1]() : undefined);
  return steps;
}

/** A condition that holds from the `count`th time that it is asked. */
const afterRequests = (count) => () => --count <= 0;

describe('confirmed means that every entry is in a block', () => {
  const closeAfterFirstBatch = (node) => [() => node.count('commit') === 3, () => node.closeBlock()];

  test('and not only the first ones', async () => {
    const net = start();
    script(net.node, closeAfterFirstBatch(net.node));
    expect(await net.publish(data, { batchSize: 2 })).toMatchObject({ confirmed: false, paid: 33 });
    const error = await failureOf(net.publish(data, { blockTimeout: MINUTE }));
    expect(error).toEqual(coded('CHAIN_PENDING', /3 of 5 are not in a block yet/));
    expect(error.details.entryHashes).toEqual(hashes.slice(2));
  });

  test('so a wait resends what a restart loses, without a second bill', async () => {
    const net = start(33);
    const { node } = net;
    const left = script(
      node,
      closeAfterFirstBatch(node),
      [() => node.count('reveal') === 5, () => {}],
      [afterRequests(20), () => Object.assign(node.restart(), { loading: true })],
      [afterRequests(10), () => Object.assign(node, { loading: false })],
      [() => node.count('reveal') === 8, () => {}],
      [afterRequests(20), () => node.closeBlock()],
    );
    const [bills, progress] = [[], []];
    const result = await net.publish(data, {
      batchSize: 2,
      blockTimeout: 30 * MINUTE,
      confirm: (bill) => bills.push(bill),
      onBlockProgress: (update) => progress.push(update),
    });
    expect([result.confirmed, result.paid, net.spent(), inBlocks(net)]).toEqual([true, 33, 33, 5]);
    expect([left.length, bills.length]).toEqual([0, 1]);
    expect(progress).toContainEqual({ done: 2, total: 5 });
    expect(progress.at(-1)).toEqual({ done: 5, total: 5 });
  });

  test('also for a store that someone else published first', async () => {
    const net = start();
    const theirs = handmadeStore(data, { fields: { metadata: 'theirs' } });
    net.node
      .add(theirs.first)
      .closeBlock()
      .add(...theirs.entries.slice(1));
    expect(await net.publish()).toMatchObject({ differs: true, confirmed: false });
    script(net.node, [afterRequests(30), () => net.node.closeBlock()]);
    expect(await net.publish(data, { blockTimeout: MINUTE })).toMatchObject({
      differs: true,
      confirmed: true,
    });
  });

  test('and for the entries that a republish reuses', async () => {
    const net = start();
    net.node
      .add(store.first)
      .closeBlock()
      .add(...store.entries.slice(1))
      .restart();
    const republishing = republishStore(net.client, store.chainId, signer, { namespace: ['b'] });
    await expect(republishing).rejects.toThrow(coded('ENTRY_NOT_FOUND', /has lost entry \w{64} and 3 more/));
    expect(net.spent()).toBe(0);
  });
});

describe.each([false, true])('a restart (after a block: %s)', (closesBlock) => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])('at message %d loses nothing and costs nothing', async (at) => {
    const net = start(33);
    const { node } = net;
    const sent = () => node.count('commit') + node.count('reveal');
    script(
      node,
      [() => sent() >= at - 2, () => closesBlock && node.closeBlock()],
      [() => sent() >= at, () => node.restart()],
    );
    expect(await net.publish()).toMatchObject({ status: 'published', paid: 33 });
    expect([await net.holds(data), inBlocks(net), net.spent()]).toEqual([true, 5, 33]);
  });
});

test('a node that loses everything again and again is given up on', async () => {
  const net = start();
  net.node.intercept = (method) => void (method === 'reveal-entry' && net.node.restart());
  await expect(net.publish()).rejects.toThrow(coded('NOT_ACKNOWLEDGED', /lost accepted entries 8 times/));
});

test.each(['fail', 'cut'])('a node that answers with "%s" for a while is waited for', async (fault) => {
  const net = start();
  const failures = new Map();
  net.node.intercept = (method) => {
    failures.set(method, (failures.get(method) ?? 0) + 1);
    return net.node.count('commit') > 0 && failures.get(method) % 3 === 0 ? fault : undefined;
  };
  expect([(await net.publish()).paid, net.spent()]).toEqual([33, 33]);
});

test('a node that goes away is given up on after ackTimeout, whatever the client itself would retry', async () => {
  const net = start(33, {});
  const codes = new Set();
  let lostAt: number | undefined;
  net.node.intercept = () => (net.node.count('reveal') > 0 ? 'cut' : undefined);
  const onRetry = ({ code }) => codes.add(code);
  const waited = await inSimulatedTime(async () => {
    const onProgress = () => {
      lostAt = performance.now();
    };
    await failureOf(publishStore(net.client, data, signer, { ackTimeout: 5000, onRetry, onProgress }));
    return performance.now() - lostAt;
  });
  expect([waited >= 5000, waited < MINUTE, [...codes]]).toEqual([true, true, ['NETWORK_ERROR']]);
});

test("the caller's own error is passed on as it is while this call has paid nothing", async () => {
  const net = start();
  await net.interrupt(() => net.node.count('commit') === 3);
  const refusal = new RangeError('too dear');
  await expect(net.publish(data, { confirm: () => Promise.reject(refusal) })).rejects.toBe(refusal);
});

test('asking the node about a whole store reports progress', async () => {
  const progress = [];
  await start().publish(data, { onCheckProgress: (update) => progress.push(update) });
  expect(progress.slice(0, 5)).toEqual([1, 2, 3, 4, 5].map((done) => ({ done, total: 5 })));
});

test('the signal stops a publish that is waiting for a wallet to sign', async () => {
  const stop = new AbortController();
  const wallet = { publicKey: signer.publicKey, sign: () => new Promise(() => stop.abort()) };
  await expect(publishStore(start().client, data, wallet, { signal: stop.signal })).rejects.toThrow(
    coded('ABORTED'),
  );
});

test.each([
  [{ retries: 0 }, 1],
  [{}, 4],
])('a node that has never been reached is not waited for (%o)', async (options, requests) => {
  const net = start(1000, options);
  net.node.intercept = () => 'cut';
  await expect(net.publish()).rejects.toThrow(coded('NETWORK_ERROR'));
  expect(net.node.log).toHaveLength(requests);
});

describe('a node that is still loading', () => {
  test('is waited for, and the commits that it had not loaded are not billed', async () => {
    const net = start(33);
    await net.interrupt(() => net.node.count('reveal') === 2);
    net.node.closeBlock().loading = true;
    script(net.node, [afterRequests(10), () => Object.assign(net.node, { loading: false })]);
    expect(await net.publish(data, { confirm: () => expect.unreachable() })).toMatchObject({ paid: 0 });
    expect(await net.holds(data)).toBe(true);
  });

  test('is not taken for an empty wallet', async () => {
    const net = start();
    net.node.loading = true;
    await expect(net.publish()).rejects.toThrow(coded('NODE_SYNCING', /block 0 of 2/));
  });
});

describe('paid', () => {
  test('leaves out commits that the node drops because another run was quicker', async () => {
    const net = start();
    const twin = () => publishStore(net.client, data, signer, { now: () => Date.now() - MINUTE });
    net.node.add(store.first).closeBlock();
    const result = await net.publish(data, { confirm: twin });
    expect([result.paid, net.node.count('commit'), net.spent()]).toEqual([0, 8, 22]);
  });

  test("leaves out a commit that loses to someone else's held one", async () => {
    const net = start();
    const other = createSigner('22'.repeat(32));
    const { message } = await signCommit(store.blocks[0], other, { timestamp: Date.now() - MINUTE });
    const address = formatAddress(other.publicKey);
    await net.client.commit(message);
    net.node.intercept = (_, params) => {
      if (!params?.message?.includes(hashes[2])) return undefined;
      net.node.intercept = (method) => void (method === 'ack' && net.node.addCredits(10, address));
      return 'drop';
    };
    expect([(await net.publish()).paid, net.spent()]).toEqual([23, 23]);
  });

  test('and confirmed still work with a node that has no getReceipt', async () => {
    const net = start();
    const node = { ...net.client, getReceipt: undefined };
    script(
      net.node,
      [() => net.node.count('reveal') === 5, () => {}],
      [afterRequests(30), () => net.node.closeBlock()],
    );
    const result = await inSimulatedTime(() => publishStore(node, data, signer, { blockTimeout: MINUTE }));
    expect(result).toMatchObject({ paid: 33, confirmed: true });
  });
});

describe('commits that lapse during the run', () => {
  const lapseAtReveal = (node) => (method) => {
    if (method === 'reveal-entry' && node.log.at(-2) === 'ack') node.closeBlock().clockOffset += 61 * MINUTE;
  };

  test('are billed again, and counted twice', async () => {
    const net = start(66);
    script(net.node, [(method) => method === 'reveal-entry', () => lapseAtReveal(net.node)('reveal-entry')]);
    const bills = [];
    const { paid } = await net.publish(data, { confirm: (bill) => bills.push(bill) });
    expect(bills).toMatchObject([
      { credits: 33, lapsed: false },
      { credits: 33, lapsed: true },
    ]);
    expect([paid, net.spent(), await net.holds(data)]).toEqual([66, 66, true]);
  });

  test('are not paid a third time', async () => {
    const net = start();
    net.node.intercept = (method) =>
      method === 'reveal-entry' ? (lapseAtReveal(net.node)(method) ?? 'drop') : undefined;
    await expect(net.publish()).rejects.toThrow(coded('NOT_ACKNOWLEDGED', /second time.*paid 66 /));
    expect(net.spent()).toBe(66);
  });
});

test('commits that the address cannot cover are reported as held, and are charged once after a top-up', async () => {
  const net = start(33);
  const [address] = net.node.balances.keys();
  script(net.node, [(method) => method === 'commit-chain', () => net.node.balances.set(address, 12)]);
  const error = await failureOf(net.publish());
  expect(error).toEqual(coded('INSUFFICIENT_FUNDS', /need 21 .* only 0.*holds the commits.*Add credits/));
  expect(error.details).toMatchObject({ paid: 12, unacknowledgedCredits: 21 });
  net.node.addCredits(100);
  expect(net.node.balance).toBe(79);
  expect([(await net.publish()).paid, net.node.balance, await net.holds(data)]).toEqual([0, 79, true]);
});

describe('an error after a payment says what was paid, for what, and how to go on', () => {
  const causes = {
    NETWORK_ERROR: (net) => {
      net.node.intercept = () => (net.node.count('reveal') > 0 ? 'cut' : undefined);
      return net.publish();
    },
    ABORTED: (net) => {
      const stop = new AbortController();
      net.node.intercept = (method) => (method === 'reveal-entry' ? (stop.abort() ?? 'drop') : undefined);
      return net.publish(data, { signal: stop.signal });
    },
    PUBLISH_FAILED: (net) =>
      net.publish(data, {
        onProgress({ stage }) {
          if (stage === 'send') throw new RangeError("the caller's own error");
        },
      }),
  };

  test.each(Object.keys(causes))('%s', async (code) => {
    const net = start();
    const { message, details, ...error } = await failureOf(causes[code](net));
    expect(error.code).toBe(code);
    expect(message).toMatch(
      /paid 33 entry credits\. Of the 5 entries .* 5 are paid for and 0 revealed\. Publishing again/,
    );
    expect(message).toContain(`chain ${hex(store.chainId)} (first entry ${hashes[0]})`);
    expect(details).toMatchObject({
      chainId: hex(store.chainId),
      firstEntryHash: hashes[0],
      paid: 33,
      unacknowledgedCredits: 0,
      paidEntryHashes: hashes,
      unrevealedEntryHashes: hashes,
    });
  });

  test('after losing the chain, the advice to republish works', async () => {
    const net = start();
    const rival = handmadeStore(data, { fields: { size: 1 } }).first;
    net.node.intercept = (method) => {
      if (method === 'commit-chain') net.node.add(rival);
      if (method === 'chain-head' && net.node.count('reveal') > 0) net.node.closeBlock();
    };
    const error = await failureOf(net.publish());
    expect(error).toEqual(coded('CHAIN_TAKEN', /paid 33 .*republishing from this first entry/));
    const { chainId, firstEntryHash } = error.details;
    const result = await republishStore(net.client, { chainId, firstEntryHash }, signer, {
      namespace: ['b'],
    });
    expect(result).toMatchObject({ status: 'published', paid: 11 });
  });
});

describe('what changes between two questions to the node', () => {
  test('the same store, published by another run while the user decides, is not paid for again', async () => {
    const net = start();
    const result = await net.publish(data, { confirm: () => publishStore(net.client, data, signer) });
    expect([result.status, result.paid, net.node.count('commit')]).toEqual(['exists', 0, 5]);
  });

  test('a republish is not confirmed while the entries that it reuses are in no block', async () => {
    const net = start();
    net.node.add(...store.entries);
    const source = { firstEntryHash: hashes[0] };
    await republishStore(net.client, source, signer, { namespace: ['b'] });
    net.node.closeBlock();
    const getReceipt = async (hash, ...rest) => {
      const receipt = await net.client.getReceipt(hash, ...rest);
      return { ...receipt, confirmed: hex(hash) !== hashes[2] };
    };
    const again = await republishStore({ ...net.client, getReceipt }, source, signer, { namespace: ['b'] });
    expect(again).toMatchObject({ status: 'exists', confirmed: false });
  });

  test("a wait for someone else's store fails if a restart loses its entries", async () => {
    const net = start();
    const theirs = handmadeStore(data, { fields: { metadata: 'theirs' } });
    net.node
      .add(theirs.first)
      .closeBlock()
      .add(...theirs.entries.slice(1));
    script(net.node, [afterRequests(30), () => net.node.restart()]);
    await expect(net.publish(data, { blockTimeout: MINUTE })).rejects.toThrow(
      coded('ENTRY_NOT_FOUND', /has lost/),
    );
  });

  test('one "unknown" from a lagging backend does not start the upload over', async () => {
    const net = start();
    let lags = 0;
    const getReceipt = (...args) =>
      net.node.count('reveal') === 1 && lags++ === 0
        ? { status: 'unknown', confirmed: false }
        : net.client.getReceipt(...args);
    await publishStore({ ...net.client, getReceipt }, data, signer, {
      onProgress: ({ stage, total }) => stage === 'send' && expect(total).toBe(10),
    });
    expect(net.node.count('reveal')).toBe(5);
  });

  test('a commit whose reply was lost counts as paid, on a node that has no getReceipt', async () => {
    const net = start();
    net.node.intercept = (method) =>
      method === 'commit-chain' && net.node.count(method) === 1 ? 'lose' : undefined;
    const commit = async (message) => {
      const answer = await net.client.commit(message);
      return message.length === 200 ? 'repeated' : answer;
    };
    const node = { ...net.client, commit, getReceipt: undefined };
    expect([(await publishStore(node, data, signer)).paid, net.spent()]).toEqual([33, 33]);
  });
});
