import { gzipSync } from 'node:zlib';
import { toByteSource } from '@x/primitives';
import { checkFaults, coded, hex, seededBytes, serve, sha256Hex } from '@x/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createServiceClient, createSigner, planPublish } from '../src/adapters/service/index.ts';
import { failureOf, OWNER_KEY, pack } from './support/bundles.ts';
import { Service, serveService } from './support/service.ts';

const signer = createSigner(OWNER_KEY);
const key = hex(OWNER_KEY);
const bundles = [
  { name: 'first', bundle: await pack([{ name: 'a', content: 'one', tags: { version: '1' } }]) },
  { name: 'second', bundle: await pack({ b: seededBytes(140_000) }) },
];

test('a plan sends nothing until it is confirmed, and publishing again sends nothing more', async () => {
  const { url, requests, posts } = await serveService();
  const plan = await planPublish(url, bundles, { bucket: 'demo', signer });
  const amount = BigInt(131_072 + bundles[1].bundle.length);
  expect(plan.quote).toMatchObject({
    costs: [{ kind: 'rent', amount, unit: 'byte' }],
    bundles: [{ name: 'first', files: 1 }, { name: 'second' }],
  });
  await expect(plan.publish({ confirm: () => false })).rejects.toThrow(coded('NOT_CONFIRMED'));
  expect(requests).toEqual([]);
  expect(await plan.publish()).toMatchObject([
    { name: 'first', sent: true },
    { name: 'second', sent: true },
  ]);
  expect([(await plan.publish()).map(({ sent }) => sent), posts()]).toEqual([[false, false], 2]);
  await expect(planPublish(url, [bundles[0], bundles[0]], { bucket: 'demo' })).rejects.toThrow(
    coded('INVALID_ARGUMENT'),
  );
});

test('a plan stores each bundle once, whatever fails', async () => {
  const wallet = { signMessage: () => new Uint8Array(65) };
  const small = [bundles[0], { name: 'second', bundle: await pack({ b: 'two' }) }];
  const report = await checkFaults({
    start: () => new Service({ sealsInTime: true, checksSignatures: false }),
    async run({ url, fetch, journal, signal }) {
      const plan = await planPublish(url, small, { bucket: 'demo', signer: wallet, fetch, wait: true });
      return (await plan.publish({ journal, signal })).map(({ status }) => status);
    },
    outcome(service, statuses) {
      expect([statuses, [...service.onChain.values()]]).toEqual([
        ['sealed', 'sealed'],
        small.map(({ bundle }) => bundle),
      ]);
      return service.accepted();
    },
    checkError: ({ message }) => expect(message).toMatch(/accepted/i),
  });
  expect(report.interruptions).toBeGreaterThan(1);
});

describe.each([
  ['gzipped content', { name: 'old/env.gz', content: gzipSync(`KEY=${key}`) }, 'old/env.gz'],
  ['raw content', { name: 'wallet', content: OWNER_KEY }, 'wallet'],
  ['name', { name: `${key}.txt`, content: 'x' }, 'named after it'],
  ['tag', { name: 'a', content: 'x', tags: { key } }, ''],
  ['content type', { name: 'a', content: 'x', contentType: `x/${key}` }, ''],
])("the signer's key in a file's %s", (_, file, named) => {
  test.each([
    [
      'planPublish',
      (url, bundle) => planPublish(url, [bundles[0], { name: 'site', bundle }], { bucket: 'demo', signer }),
    ],
    [
      'uploadBundle',
      (url, bundle) => createServiceClient(url, { signer }).uploadBundle('demo', 'site', bundle),
    ],
    ['uploadObject', (url) => createServiceClient(url, { signer }).uploadObject('demo', file)],
  ])('stops %s', async (_, send) => {
    const { url, requests } = await serveService();
    const { code, message, details } = await failureOf(
      send(url, await pack([{ name: 'before', content: 'text' }, file])),
    );
    expect([code, details.names, requests]).toEqual(['KEY_IN_CONTENT', [expect.stringContaining(named)], []]);
    expect(message).not.toContain(key);
  });
});

test("the signer's key is no name for a bundle", async () => {
  const { url, requests } = await serveService();
  const client = createServiceClient(url, { signer });
  await expect(client.uploadBundle('demo', key, bundles[0].bundle)).rejects.toThrow(coded('KEY_IN_CONTENT'));
  await expect(client.createBundle('demo', `v1-${key}`)).rejects.toThrow(coded('KEY_IN_CONTENT'));
  expect(requests).toEqual([]);
});

test.each([0, 1, 2])('with retries: %d, a query is sent that many more times', async (retries) => {
  const { url, requests } = await serve((_, response) => response.writeHead(503).end());
  const client = createServiceClient(url, { signer, retries, timeout: 2000 });
  const calls = [
    () => client.queryBundle('demo', 'site'),
    () => client.waitUntilSealed('demo', 'site'),
    () => client.uploadBundle('demo', 'site', bundles[0].bundle),
  ];
  for (const call of calls) {
    await expect(call()).rejects.toThrow(coded('HTTP_ERROR'));
    expect(requests.splice(0)).toHaveLength(retries + 1);
  }
});

test('waiting on a server that has never answered ends soon', async () => {
  let sent = 0;
  const fetch = async () => Promise.reject(new TypeError(`no such host ${++sent}`));
  const waiting = createServiceClient('http://127.0.0.1:1', { fetch }).waitUntilSealed('demo', 'site');
  await expect(waiting).rejects.toThrow(coded('NETWORK_ERROR', /no such host 4/));
});

test("no kind of body is cut off by Node's own time limit", async () => {
  const service = new Service();
  const { url } = await serve(async (request, response, body) => {
    const reply = await service.reply(request.method, request.url, request.headers, body);
    const answer = () => response.writeHead(reply.status ?? 200, reply.headers).end(reply.body);
    // Node looks at its limits about once a second.
    setTimeout(answer, request.method === 'POST' ? 1600 : 0);
  });
  // Node's limit is 300 s, and belongs to its global dispatcher, which exists after the first fetch.
  await fetch(`${url}/v1/queryBundle/demo/none`);
  const slot = Symbol.for('undici.globalDispatcher.1');
  const original = globalThis[slot];
  globalThis[slot] = new original.constructor({ headersTimeout: 100 });
  onTestFinished(() => {
    globalThis[slot] = original;
  });
  const client = createServiceClient(url, { signer, retries: 0 });
  const { bundle } = bundles[1];
  const outcomes = await Promise.all([
    fetch(`${url}/v1/bundlerAccount/0x`, { method: 'POST' }).catch((error) => error.cause.code),
    ...[bundle, new Blob([bundle]), toByteSource(bundle)].map(
      async (body, i) => (await client.uploadBundle('demo', `${i}`, body)).sent,
    ),
    client.uploadObject('demo', { name: 'a', content: 'x' }),
  ]);
  expect(outcomes).toEqual(['UND_ERR_HEADERS_TIMEOUT', true, true, true, 'bundle-1']);
  expect(sha256Hex(service.disk.get('2'))).toBe(sha256Hex(bundle));
});

test('an object may fill the limit to the last byte of its framing', async () => {
  const sizes = [];
  const fetch = async (_, { method, body }) =>
    method === 'GET'
      ? new Response(null, { status: 404 })
      : new Response('', { status: sizes.push(body.size) && 400 });
  const client = createServiceClient('http://127.0.0.1:1', {
    signer: { signMessage: signer.signMessage },
    fetch,
  });
  const send = (size) => failureOf(client.uploadObject('demo', { name: 'a', content: new Uint8Array(size) }));
  await send(0);
  await send(2 ** 24 - sizes[0]);
  expect([(await send(2 ** 24 - sizes[0] + 1)).code, sizes.slice(1)]).toEqual(['LIMIT_EXCEEDED', [2 ** 24]]);
});
