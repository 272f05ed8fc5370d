import { toByteSource } from '@x/primitives';
import { coded, hex, NETWORK_FAULTS, seededBytes, serve, sha256Hex, unhex, vectorBytes } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { createServiceClient, createSigner } from '../src/adapters/service/index.ts';
import { authorize } from '../src/adapters/service/signer.ts';
import { canonicalRequest } from '../src/format/service-request.ts';
import { openBundle } from '../src/index.ts';
import { collect, failureOf, OWNER_KEY, pack, text, vectors } from './support/bundles.ts';
import { BUNDLER, OWNER, serveService } from './support/service.ts';

const signer = createSigner(OWNER_KEY);
const bundle = await pack({ 'index.html': 'one', 'é/b': 'two' });
const file = { name: 'a', content: 'x' };

async function start(options = {}) {
  const server = await serveService();
  return { ...server, client: createServiceClient(server.url, { signer, ...options }) };
}

describe('signing', () => {
  test.each(vectors.signing.cases)('$name', async (vector) => {
    const key = createSigner(vectorBytes(vector.privateKey));
    const headers = Object.fromEntries(vector.headers.map(([name, value]) => [name.toLowerCase(), value]));
    const canonical = canonicalRequest(vector.method, new URL(vector.url), headers);
    expect([canonical, key.address]).toEqual([vector.canonicalRequest, vector.address]);
    expect(await authorize(canonical, key)).toBe(vector.authorization);
  });

  test('a wallet stands in for a key', async () => {
    const [{ canonicalRequest: canonical, requestHash, authorization }] = vectors.signing.cases;
    const signature = `0x${authorization.slice(0, -2)}${(27 + Number(authorization.at(-1))).toString(16)}`;
    const wallet = { signMessage: async (message) => (hex(message) === requestHash ? signature : '') };
    expect(await authorize(canonical, wallet)).toBe(authorization);
  });

  test.each(['f'.repeat(64), '0'.repeat(64), 'abc'])('a bad key is refused %#', (key) => {
    expect(() => createSigner(key)).toThrow(coded('INVALID_KEY', /^\D*(32|secp)/));
  });

  test('a signed request follows no redirect', async () => {
    const elsewhere = await serve((_, response) => response.end());
    const { url } = await serve((_, response) => response.writeHead(307, { location: elsewhere.url }).end());
    const rule = { maxSize: 1, maxFiles: 1, maxAge: 60 };
    await expect(createServiceClient(url, { signer, retries: 0 }).setRule('demo', rule)).rejects.toThrow(
      coded('NETWORK_ERROR', /redirect/),
    );
    expect(elsewhere.requests).toEqual([]);
  });
});

test('the recorded session assembles the recorded bundle', async () => {
  const { client, service } = await start();
  expect(await client.bundlerAccount(OWNER.toLowerCase())).toBe(BUNDLER);
  expect(await client.queryOpenBundle('demo')).toBeUndefined();
  await client.createBundle('demo', 'site');
  for (const { request } of vectors.service.cases.slice(10, 13)) {
    const [name, tags = '{}'] = [request.headers['X-Bundle-File-Name'], request.headers['X-Bundle-Tags']];
    const content = vectorBytes(request.file);
    expect(
      await client.uploadObject('demo', { name, content, contentType: 'text/plain', tags: JSON.parse(tags) }),
    ).toBe('site');
    expect(await collect((sink) => client.readObject('demo', 'site', name, sink))).toEqual(content);
  }
  await client.finalizeBundle('demo', 'site');
  expect(await client.queryBundle('demo', 'site')).toMatchObject({ status: 'finalized', files: 3, size: 47 });
  const assembled = await pack([...service.bundles.get('site').objects.values()], { hash: false });
  expect(hex(assembled)).toBe(vectors.serviceBundle.cases[0].hex);
});

test("a refusal carries the service's code, and is not repeated", async () => {
  const { client, url, posts } = await start();
  const stranger = createServiceClient(url, { signer: createSigner(seededBytes(32)) });
  expect(await failureOf(stranger.uploadBundle('demo', 'site', bundle))).toMatchObject({
    code: 'SERVICE_ERROR',
    details: { code: 10001 },
  });
  expect((await failureOf(client.uploadObject('no-grant', file))).details).toMatchObject({
    status: 500,
    code: 500,
    reason: 'missing-grant',
    upload: 'refused',
  });
  expect(posts()).toBe(2);
});

test.each([
  ['bytes', (bytes) => bytes],
  ['a Blob', (bytes) => new Blob([bytes])],
  ['a source', toByteSource],
])('a bundle from %s arrives whole, with its length and hash', async (_, wrap) => {
  const { client, service, requests } = await start();
  const bytes = await pack({ a: seededBytes(2_500_000) });
  expect(await client.uploadBundle('demo', 'é site', wrap(bytes))).toMatchObject({
    sent: true,
    status: 'finalized',
  });
  expect(sha256Hex(service.disk.get('é site'))).toBe(sha256Hex(bytes));
  expect(requests[1].headers).toMatchObject({
    'x-bundle-file-sha256': sha256Hex(bytes),
    'content-length': expect.any(String),
  });
});

describe('no duplicate', () => {
  const outcomes = [
    ['lose-reply', 1],
    ['lose-request', 2],
    ['late', 2],
    [429, 2],
    [502, 2],
  ];

  test.each(outcomes)('of a bundle after %s', async (fault, sends) => {
    const { client, service, faults, posts } = await start();
    faults.push(fault);
    expect(await client.uploadBundle('demo', 'site', toByteSource(bundle))).toMatchObject({
      name: 'site',
      sent: true,
    });
    expect([posts(), [...service.bundles.keys()]]).toEqual([sends, ['site']]);
  });

  test.each(outcomes)('of a change or an object after %s', async (fault, sends) => {
    const { client, service, faults, posts } = await start();
    const steps = [
      () => client.createBundle('demo', 'site'),
      () => client.uploadObject('demo', file),
      () => client.finalizeBundle('demo', 'site'),
    ];
    for (const step of steps) {
      faults.push(fault);
      await step();
    }
    expect(posts()).toBe(3 * sends);
    expect([...service.bundles.values()]).toMatchObject([{ name: 'site', status: 1, size: 1 }]);
  });

  test('of an object whose bundle was finalized at once', async () => {
    const { client, service, faults } = await start();
    await client.setRule('demo', { maxFiles: 2, maxSize: 100, maxAge: 60 });
    faults.push('lose-reply', 'lose-reply');
    expect(await client.uploadObject('demo', file)).toBe('bundle-1');
    expect(await client.uploadObject('demo', { ...file, name: 'b' })).toBe('bundle-1');
    await client.setRule('demo', { maxFiles: 1, maxSize: 100, maxAge: 60 });
    faults.push('lose-reply');
    expect(await client.uploadObject('demo', { ...file, name: 'c' })).toBe('bundle-2');
    expect([...service.bundles.keys()]).toEqual(['bundle-1', 'bundle-2']);
  });

  test('when an upload is run again, and no other bytes go under a taken name', async () => {
    const { client, service, posts } = await start();
    await client.uploadBundle('demo', 'site', bundle);
    await client.uploadObject('demo', file);
    expect((await client.uploadBundle('demo', 'site', bundle)).sent).toBe(false);
    expect(await client.uploadObject('demo', file)).toBe('bundle-1');
    const sameSize = await pack({ 'index.html': 'one', 'é/b': 'TWO' });
    await expect(client.uploadBundle('demo', 'site', sameSize)).rejects.toThrow(coded('NAME_TAKEN'));
    await expect(client.uploadObject('demo', { ...file, content: 'y' })).rejects.toThrow(coded('NAME_TAKEN'));
    expect([posts(), service.disk.get('site')]).toEqual([2, bundle]);
  });

  test('and retries come to an end', async () => {
    const { client, faults, posts } = await start({ retries: 1 });
    faults.push(503, 503, 503);
    await expect(client.uploadBundle('demo', 'site', bundle)).rejects.toThrow(coded('HTTP_ERROR'));
    expect(posts()).toBe(2);
  });
});

test('limits, names and hashes are checked before anything is sent', async () => {
  const { client, requests } = await start();
  const upload = async (bytes, options) => client.uploadBundle('demo', 'site', await bytes, options);
  const object = (changes) => client.uploadObject('demo', { ...file, ...changes });
  const layout = { layout: 'header-first' };
  const calls = {
    LIMIT_EXCEEDED: [
      () => upload(pack(Array.from({ length: 1001 }, (_, i) => ({ ...file, name: `${i}` })))),
      () => upload(pack({ a: new Uint8Array(2 ** 24 + 1) })),
      () => upload(pack({ ['é'.repeat(256)]: 'x' })),
      () => upload(bundle, { maxSize: bundle.length - 1 }),
      () => object({ content: new Uint8Array(2 ** 24) }),
      () => object({ tags: { k: 'v'.repeat(1024) } }),
    ],
    INVALID_ARGUMENT: [
      ...['bundle-7', 'a/b', 'b'.repeat(129), '..', ' a', ''].map(
        (name) => () => client.uploadBundle('demo', name, bundle),
      ),
      ...['a\r\nb', 'a ', 'a/../b', ''].map((name) => () => object({ name })),
      () => client.createBundle('Demo', 'site'),
      () => client.setRule('demo', { maxFiles: 1001, maxSize: 1, maxAge: 60 }),
    ],
    HASH_MISMATCH: [() => upload(bundle.with(0, 0))],
    WRONG_LAYOUT: [async () => upload(openBundle(await pack([file], layout), layout))],
  };
  for (const [code, list] of Object.entries(calls))
    for (const call of list) await expect(call()).rejects.toThrow(coded(code));
  expect(requests).toEqual([]);
});

test('waiting ends when the bundle is sealed, expired, unknown or overdue', async () => {
  const { client, service } = await start();
  const wait = (name, options) => client.waitUntilSealed('demo', name, { interval: 1, ...options });
  await client.uploadBundle('demo', 'site', bundle);
  service.bundles.get('site').errorMessage = 'out of gas';
  await expect(wait('site', { maxWait: 5 })).rejects.toThrow(coded('TIMEOUT', /out of gas/));
  const seen = [];
  const onStatus = ({ status }) => service.submit(1 + seen.push(status));
  expect((await wait('site', { onStatus })).status).toBe('sealed');
  expect(seen).toEqual(['finalized', 'created', 'sealed']);
  service.bundles.get('site').status = 4;
  await expect(wait('site')).rejects.toThrow(coded('BUNDLE_EXPIRED'));
  await client.deleteBundle('demo', 'site');
  await expect(wait('site')).rejects.toThrow(coded('BUNDLE_NOT_FOUND'));
});

test('an object from the service is verified only against a hash that the caller has', async () => {
  const { client } = await start();
  await client.uploadBundle('demo', 'site', bundle);
  const seen = [];
  const read = (name, hash) =>
    client.readObject('demo', 'site', name, (bytes) => seen.push(text(bytes)), { hash });
  const hash = unhex(sha256Hex(Buffer.from('two')));
  expect([(await read('é/b')).verdict, (await read('é/b', hash)).verdict]).toEqual([
    'unverified',
    'verified',
  ]);
  await expect(read('index.html', hash)).rejects.toThrow(coded('HASH_MISMATCH'));
  await expect(read('none')).rejects.toThrow(coded('ENTRY_NOT_FOUND'));
  expect(seen).toEqual(['two', 'two']);
});

describe.each(['every request', 'signed requests'])('a fault in %s gives a coded error', (which) => {
  test.each(NETWORK_FAULTS)('%s', async (_, handler) => {
    const { url } = await serve((request, response) =>
      which === 'every request' || request.method === 'POST'
        ? handler(request, response)
        : response.writeHead(404).end(),
    );
    const client = createServiceClient(url, { signer, timeout: 200, retries: 0, maxReplySize: 2 ** 20 });
    const calls = [
      client.uploadBundle('demo', 'site', bundle),
      client.uploadObject('demo', file),
      client.createBundle('demo', 'site'),
      client.waitUntilSealed('demo', 'site'),
      client.bundlerAccount(OWNER),
      client.readObject('demo', 'site', 'a', () => {}, { hash: seededBytes(32) }),
    ];
    for (const error of await Promise.all(calls.map(failureOf))) expect(error.name).toBe('StowageError');
  });
});
