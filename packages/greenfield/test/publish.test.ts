import { gzipSync } from 'node:zlib';
import { auditObject, openBundle, verifyBundle, writeBundle } from '@x/gf-bundle';
import { fetchObjectInfo, openRemoteSource } from '@x/gf-bundle/http';
import { createMemorySink } from '@x/primitives';
import { coded, NETWORK_FAULTS, seededBytes, serve } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { planCancel, planDelete, planPublish } from '../src/index.ts';
import { refusal } from './support/mock-network.ts';
import { ALICE, BOB, createNetwork, optionsFor, skippingPauses } from './support/setup.ts';
import { keyOf, walletOf } from './support/story.ts';

const bundleOf = (size, name = 'a') => ({ name, files: [{ name: 'file', content: seededBytes(size) }] });
const plan = (network, source, more?) => skippingPauses(() => planPublish(source, optionsFor(network, more)));
const finish = (planned, options?) => skippingPauses(() => planned.publish(options));
const publish = async (network, source, more?) => finish(await plan(network, source, more));
const aliceOf = (network) => network.chain.state.accounts[ALICE];
const isUpload = (url, init) => init.method === 'PUT' || url.includes('offset=');

async function pack(files) {
  const sink = createMemorySink();
  await writeBundle(files, sink);
  return sink.bytes();
}

/** A `fetch` that lets `answer` replace the network's reply. */
const intercepting = (network, answer) => ({
  fetch: async (url, init) => (await answer(url, init)) ?? network.fetch(url, init),
});

describe('what is stored', () => {
  test('any files are stored as the bytes that writeBundle gives, wherever segments end', async () => {
    const sizes = fc.array(fc.constantFrom(0, 1, 100, 4030, 4096, 9000), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(sizes, async (list) => {
      const files = [...list, 1].map((size, i) => ({ name: `f${i}`, content: seededBytes(size, i) }));
      const network = createNetwork();
      await publish(network, { name: 'a', files });
      expect(network.bytesOf('demo/a')).toEqual(await pack(files));
    });
    await fc.assert(property, { numRuns: 12 });
  });

  test.each([-1, 0, 1])('a bundle of %d bytes more than one segment, or two, is stored', async (extra) => {
    for (const segments of [1, 2]) {
      const bundle = await pack(bundleOf(9000).files);
      const network = createNetwork();
      network.chain.segmentSize = Math.ceil((bundle.length - extra) / segments);
      await publish(network, { name: 'a', bundle });
      expect(network.bytesOf('demo/a')).toEqual(bundle);
    }
  });

  test('Files, Responses and finished bundles go in one transaction, and the URLs give them back', async () => {
    const network = createNetwork();
    const files = [new File(['one'], 'one.txt'), { name: 'two.txt', content: new Response('two') }];
    const bundle = await pack(bundleOf(9000).files);
    const progress = [];
    const planned = await plan(network, [
      { name: 'a', files },
      { name: 'b', bundle: new Blob([bundle]) },
    ]);
    const { objects } = await finish(planned, { onProgress: (step) => progress.push(step) });
    const read = async ({ url }) => verifyBundle(await openBundle(await openRemoteSource(url, network)));
    expect([(await read(objects[0])).verified, aliceOf(network).sequence]).toEqual([2, 1]);
    expect(
      (await auditObject(bundle, await fetchObjectInfo(objects[1].url, network), { segmentSize: 4096 }))
        .status,
    ).toBe('stored');
    const total = objects[0].size + bundle.length;
    expect(progress.at(-1)).toEqual({ done: total, total });
  });

  test("the node's headers are not sent to the provider", async () => {
    const network = createNetwork();
    const seen = new Set();
    const watch = (url, { headers }) => void (headers.has('x-api-key') && seen.add(url.split('/')[3]));
    const signing = { key: undefined, signer: walletOf('alice'), headers: { 'x-api-key': 'k' } };
    await publish(intercepting(network, watch), bundleOf(10), signing);
    expect([...seen].sort()).toEqual(['cosmos', 'greenfield']);
  });
});

describe('the quote', () => {
  test('planning spends nothing, publishing spends the quote, and doing both again spends nothing', async () => {
    const network = createNetwork();
    const planned = await plan(network, bundleOf(10));
    expect(aliceOf(network).wallet).toBe(10n ** 18n);
    // The real node's figures.
    expect(planned.quote).toMatchObject({
      gasFee: 18n * 10n ** 12n,
      storageRent: 77_277_888_000n,
      readRent: 0n,
    });
    expect(planned.quote.warnings.join(' ')).toMatch(/180 days of rent are locked.*not refunded.*Anyone/);
    await finish(planned);
    expect((await finish(planned)).transaction).toBeUndefined();
    expect((await plan(network, bundleOf(10))).quote).toMatchObject({ total: 0n, warnings: [] });
    expect(aliceOf(network).wallet).toBe(10n ** 18n - planned.quote.total);
    expect(planned.quote.costs.reduce((sum, { amount }) => sum + amount, 0n)).toBe(planned.quote.total);
  });

  test('read quota is bought only when a download needs it or the caller asks, and is never lowered', async () => {
    const network = createNetwork();
    network.chain.segmentSize = 2 ** 24;
    async function quotaAfter(source, more?) {
      const [before, planned] = [aliceOf(network).wallet, await plan(network, source, more)];
      const { objects } = await finish(planned);
      expect(before - aliceOf(network).wallet).toBe(planned.quote.total);
      await verifyBundle(await openBundle(await openRemoteSource(objects[0].url, network)));
      return network.chain.state.buckets.demo.quota / 2 ** 20;
    }
    expect(await quotaAfter(bundleOf(600_000, 'a'))).toBe(0);
    expect(await quotaAfter(bundleOf(600_000, 'b'))).toBe(1);
    expect(await quotaAfter(bundleOf(1_500_000, 'c'))).toBe(2);
    expect(await quotaAfter(bundleOf(600_000, 'a'), { readQuota: 5 * 2 ** 20 })).toBe(5);
    expect(await quotaAfter(bundleOf(10, 'd'), { readQuota: 0 })).toBe(5);
    const { quote } = await plan(network, bundleOf(6_000_000, 'e'), { readQuota: 0 });
    expect(quote.warnings.at(-1)).toMatch(/too small to download/);
  });

  test('nothing is paid if the price has risen, or confirm or the wallet says no', async () => {
    const network = createNetwork();
    const planned = await plan(network, bundleOf(10));
    await expect(finish(planned, { confirm: () => false })).rejects.toThrow(coded('NOT_CONFIRMED'));
    const wallet = walletOf('alice');
    const signMessage = (request) =>
      /Register/.test(request.message) ? Promise.reject(4001) : wallet.signMessage(request);
    const unwilling = { key: undefined, signer: { ...wallet, signMessage } };
    await expect(publish(network, bundleOf(10), unwilling)).rejects.toThrow(coded('NOT_CONFIRMED'));
    network.chain.freeQuota = 0;
    await expect(finish(planned)).rejects.toThrow(coded('NOT_CONFIRMED', /risen/));
    expect(aliceOf(network).sequence).toBe(0);
  });
});

describe('what is refused before anything is paid or uploaded', () => {
  const secret = keyOf('alice');
  const only = (file) => ({ name: 'a', files: [{ name: 'file', content: 'x', ...file }] });
  const chainWith = (settings) => (network) => void Object.assign(network.chain, settings);
  const wallet = (wei) => (network) => void Object.assign(aliceOf(network), { wallet: wei });
  const published = (source, more?) => (network) => publish(network, source, more);
  const huge = { size: 2 ** 35 + 1, read: () => expect.unreachable() };

  test.each([
    ['a stale head', chainWith({ headAge: 301_000 }), {}, coded('NODE_BEHIND', /5 minutes old/)],
    [
      'an unknown chain',
      chainWith({ chainId: 'greenfield_9-1' }),
      {},
      coded('WRONG_NETWORK', /_9-1.*_1017-1/),
    ],
    ['mainnet for testnet', undefined, { chainId: 'greenfield_5600-1' }, coded('WRONG_NETWORK')],
    ['no bucket', undefined, { createBucket: false }, coded('BUCKET_NOT_FOUND')],
    [
      'an unknown account',
      undefined,
      { key: keyOf('new') },
      coded('INSUFFICIENT_FUNDS', /has 0 BNB.* 0.000024/),
    ],
    ['no money for the rent', wallet(1n), {}, coded('INSUFFICIENT_FUNDS')],
    [
      'nothing left for the seal',
      wallet(18_077_277_888_000n),
      {},
      coded('INSUFFICIENT_FUNDS', /0.0000000004293216 BNB or more/),
    ],
    [
      "another's bucket",
      published(bundleOf(10), { key: keyOf('bob') }),
      {},
      coded('NAME_TAKEN', RegExp(BOB)),
    ],
    ['other content', published(bundleOf(11)), {}, coded('NAME_TAKEN', /73 bytes and sealed; yours has 72/)],
    ['other content of the same size', published(only({ content: '0123456789' })), {}, coded('NAME_TAKEN')],
    [
      'a public object for a private one',
      published(bundleOf(10)),
      { visibility: 'private' },
      coded('NAME_TAKEN', /is public/),
    ],
    [
      'no provider in service',
      chainWith({ providerStatus: 'STATUS_IN_JAILED' }),
      {},
      coded('NO_PROVIDER', /2 is not in/),
    ],
    ['a provider without room', undefined, { provider: 1 }, coded('NO_PROVIDER', /1 has no room/)],
    ['an unknown provider', undefined, { provider: 9 }, coded('NO_PROVIDER', /no provider 9/)],
    ['a key and a signer', undefined, { signer: walletOf('bob') }, coded('INVALID_ARGUMENT')],
    ['a misspelt visibility', undefined, { visibility: 'Private' }, coded('INVALID_ARGUMENT')],
    ['a slash in the name', undefined, { source: bundleOf(1, 'a/b') }, coded('INVALID_ARGUMENT', /"\/"/)],
    ['one name twice', undefined, { source: [bundleOf(1), bundleOf(2)] }, coded('DUPLICATE_NAME')],
    [
      'a stream',
      undefined,
      { source: only({ content: new Blob(['x']).stream(), size: 1 }) },
      coded('INVALID_ARGUMENT', /twice/),
    ],
    ['too much', undefined, { source: only({ content: huge }) }, coded('LIMIT_EXCEEDED')],
    ['the key in a file', undefined, { source: only({ content: secret }) }, coded('KEY_IN_CONTENT')],
    ['the key in a tag', undefined, { source: only({ tags: { k: secret } }) }, coded('KEY_IN_CONTENT')],
    ['the key as the name', undefined, { source: bundleOf(1, secret) }, coded('KEY_IN_CONTENT')],
  ])('%s', async (_, prepare, { source = bundleOf(10), ...options }, error) => {
    const network = createNetwork();
    await prepare?.(network);
    const before = structuredClone(network.accepted());
    await expect(publish(network, source, options)).rejects.toThrow(error);
    expect(network.accepted()).toEqual(before);
  });

  test('a finished bundle that is damaged, or holds the key in a gzip file', async () => {
    const damaged = (await pack(bundleOf(10).files)).fill(0, 0, 5);
    await expect(plan(createNetwork(), { name: 'a', bundle: damaged })).rejects.toThrow(
      coded('HASH_MISMATCH'),
    );
    const bundle = await pack([...bundleOf(10).files, { name: 'env.gz', content: gzipSync(secret) }]);
    await expect(plan(createNetwork(), { name: 'a', bundle })).rejects.toThrow(
      coded('KEY_IN_CONTENT', /env.gz/),
    );
  });

  test('a head that has gone stale since the plan was made', async () => {
    const network = createNetwork();
    const planned = await plan(network, bundleOf(10));
    network.chain.headAge = 3_600_000;
    await expect(finish(planned)).rejects.toThrow(coded('NODE_BEHIND'));
  });

  test('rent that is due, or a payment account that is empty', async () => {
    const network = createNetwork();
    await publish(network, bundleOf(10));
    aliceOf(network).prepaid = -aliceOf(network).wallet;
    await expect(plan(network, bundleOf(10, 'b'))).rejects.toThrow(
      coded('INSUFFICIENT_FUNDS', RegExp(ALICE)),
    );
    network.chain.state.buckets.demo.payer = BOB;
    network.chain.state.accounts[BOB].wallet = 0n;
    await expect(plan(network, bundleOf(10, 'b'))).rejects.toThrow(coded('INSUFFICIENT_FUNDS', RegExp(BOB)));
  });

  test('a provider that is down, for a new bucket and for an old one', async () => {
    const network = createNetwork();
    const down = intercepting(network, (url) =>
      url.includes('/demo/') && /\?/.test(url) ? new Response('', { status: 404 }) : undefined,
    );
    await expect(plan(down, bundleOf(10))).rejects.toThrow(coded('NO_PROVIDER', /2 does not answer/));
    await publish(network, bundleOf(10));
    await expect(plan(down, bundleOf(10, 'b'))).rejects.toThrow(coded('HTTP_ERROR'));
    network.chain.providerStatus = 'STATUS_GRACEFUL_EXITING';
    await expect(plan(network, bundleOf(10, 'b'))).rejects.toThrow(coded('NO_PROVIDER'));
  });

  test.each(NETWORK_FAULTS)('a node that gives %s', async (_, handler) => {
    const options = optionsFor(
      {},
      { rpc: (await serve(handler)).url, timeout: 100, retries: 0, maxReplySize: 2 ** 16 },
    );
    const codes = /^(TIMEOUT|NETWORK_ERROR|HTTP_ERROR|BAD_REPLY|REPLY_TOO_LARGE)$/;
    expect((await planPublish(bundleOf(1), options).catch((error) => error)).code).toMatch(codes);
  });
});

describe('after the payment', () => {
  test('an upload that the provider accepts is not stored until the chain says so', async () => {
    const network = Object.assign(createNetwork(), { seals: false });
    for (const size of [10, 9000, 10, 9000]) {
      const error = await publish(network, bundleOf(size, `n${size}`), { maxWait: 5000 }).catch(
        (thrown) => thrown,
      );
      expect(error).toMatchObject({
        code: 'NOT_SEALED',
        message: expect.stringMatching(/replicating/),
        details: { isPaid: true },
      });
    }
    expect(aliceOf(network).sequence).toBe(2);
  });

  test.each([
    ['rejected', (objects) => delete objects['demo/a'], 'NOT_SEALED'],
    ['replaced', (objects) => objects['demo/a'].checksums.reverse(), 'NAME_TAKEN'],
  ])('an object that is %s during the wait is not stored', async (_, change, code) => {
    const network = createNetwork();
    const onProgress = () => change(network.chain.state.objects);
    await expect(finish(await plan(network, bundleOf(10)), { onProgress })).rejects.toThrow(
      coded(code, /rejected|replaced/),
    );
  });

  test('a file that changes after it was hashed is never stored', async () => {
    const [network, source] = [createNetwork(), bundleOf(9000)];
    const planned = await plan(network, source);
    source.files[0].content[0] ^= 1;
    await expect(finish(planned)).rejects.toThrow(coded('OBJECT_MISMATCH', /cancel/));
  });

  test.each([
    [400, 990302],
    [500, 98001],
    [406, 60002],
    [404, 20008],
  ])('HTTP %d with the code %d is waited out', async (status, code) => {
    const network = createNetwork();
    const failures = [1, 2].map(() => refusal(status, code));
    await publish(
      intercepting(network, (url, init) => (isUpload(url, init) ? failures.pop() : undefined)),
      bundleOf(9000),
    );
    expect([failures, network.chain.state.objects['demo/a'].status]).toEqual([[], 'SEALED']);
  });

  test("publish waits for the provider's index, so that the URL works at once, but not for ever", async () => {
    for (const misses of [3, Number.POSITIVE_INFINITY]) {
      let asked = 0;
      const lag = (url) =>
        url.endsWith('/a?object-meta') && asked++ < misses ? refusal(404, 90010) : undefined;
      await publish(intercepting(createNetwork(), lag), bundleOf(10));
      expect(asked).toBeGreaterThan(3);
    }
  });

  test.each([0, 1500])(
    'a part that lands %d ms after its request has failed is not sent again',
    async (delay) => {
      const network = createNetwork();
      let isFirst = true;
      function landLate(url, init) {
        if (!isUpload(url, init) || !isFirst) return;
        isFirst = false;
        const body = init.body.slice();
        setTimeout(() => network.fetch(url, { ...init, body, signal: null }), delay);
        throw new TypeError('fetch failed');
      }
      await publish(intercepting(network, landLate), bundleOf(9000));
      expect(network.uploads[1].hashes).toHaveLength(3);
    },
  );

  test('a second run waits for a transaction that is not in a block yet, and pays nothing', async () => {
    const network = createNetwork();
    network.chain.mempool = [];
    await expect(publish(network, bundleOf(10))).rejects.toThrow(coded('PAYMENT_UNCERTAIN', /[0-9A-F]{64}/));
    const result = await skippingPauses(async () => {
      setTimeout(() => network.chain.makeBlock(), 20_000);
      return (await planPublish(bundleOf(10), optionsFor(network))).publish();
    });
    expect([result.transaction, aliceOf(network).sequence]).toEqual([undefined, 1]);
  });

  test('a transaction that the node refuses, or that fails in its block, is reported and nothing is uploaded', async () => {
    const network = createNetwork();
    const beforeBroadcast = (act) =>
      intercepting(network, (url) => (url.endsWith('/txs') ? act() : undefined));
    const refusing = beforeBroadcast(() =>
      Response.json({ tx_response: { code: 13, raw_log: 'insufficient fees' } }),
    );
    await expect(publish(refusing, bundleOf(10))).rejects.toThrow(
      coded('TRANSACTION_REJECTED', /insufficient fees/),
    );
    const racing = beforeBroadcast(() => void Object.assign(network.chain.state.buckets, { demo: {} }));
    await expect(publish(racing, bundleOf(10))).rejects.toThrow(
      coded('TRANSACTION_REJECTED', /0.000018 BNB in gas/),
    );
    expect(network.uploads).toEqual({});
  });
});

describe('cancelling and deleting', () => {
  test('only the owner can remove an object, and a sealed one only by deleting it', async () => {
    const network = createNetwork();
    await publish(network, bundleOf(10));
    await expect(planCancel('a', optionsFor(network))).rejects.toThrow(coded('OBJECT_SEALED'));
    await expect(planDelete('b', optionsFor(network))).rejects.toThrow(coded('OBJECT_NOT_FOUND'));
    await expect(planDelete('a', optionsFor(network, { key: keyOf('bob') }))).rejects.toThrow(
      coded('NOT_OWNER'),
    );
    const [before, planned] = [aliceOf(network).wallet, await planDelete('a', optionsFor(network))];
    await expect(finish(planned, { confirm: () => false })).rejects.toThrow(coded('NOT_CONFIRMED'));
    expect(planned.quote.warnings[0]).toMatch(/not refunded/);
    await finish(planned);
    expect([network.chain.state.objects, before - aliceOf(network).wallet]).toEqual([
      {},
      planned.quote.gasFee,
    ]);
  });

  test('a plan does not delete an object that takes the name while confirm waits', async () => {
    const network = createNetwork();
    await publish(network, bundleOf(10));
    const confirm = () => network.chain.state.objects['demo/a'].id++;
    expect(
      (await finish(await planDelete('a', optionsFor(network)), { confirm })).transaction,
    ).toBeUndefined();
  });

  test('a plan does not delete a later object of the same name', async () => {
    const network = createNetwork();
    await publish(network, bundleOf(10));
    const planned = await planDelete('a', optionsFor(network));
    await finish(planned);
    await publish(network, bundleOf(11));
    expect((await finish(planned)).transaction).toBeUndefined();
    expect(network.chain.state.objects).toHaveProperty('demo/a');
  });
});
