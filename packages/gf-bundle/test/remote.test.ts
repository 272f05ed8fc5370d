import { coded, hex, NETWORK_FAULTS, rangeHandler, seededBytes, serve, sha256Hex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { fetchObjectInfo, objectUrl, openRemoteSource } from '../src/adapters/http/index.ts';
import { parseObjectInfo } from '../src/format/object-info.ts';
import { auditObject, openBundle } from '../src/index.ts';
import { failureOf, pack, read, text } from './support/bundles.ts';
import { errorXml, metadataXml, serveProvider } from './support/provider.ts';

const large = seededBytes(100_000);
const many = Array.from({ length: 2000 }, (_, i) => ({ name: `file ${i}`, content: `${i}` }));
const longIndex = await pack([{ name: 'large', content: large }, ...many]);
const unhashed = await pack({ large, xml: errorXml(1, 'only data') }, { hash: false });
const open = async (url, options = {}) => openBundle(await openRemoteSource(url, options));

async function serveFile(bytes) {
  const server = await serve(rangeHandler(bytes));
  return { ...server, object: `${server.url}/site.bundle` };
}

test.each([
  ['a web server', serveFile],
  ['a provider', serveProvider],
])('%s takes three requests to open and one for an entry', async (_, start) => {
  const { object, requests } = await start(longIndex);
  const bundle = await open(object);
  expect([bundle.entries.length, requests.length]).toEqual([2001, 3]);
  expect(text(await read(bundle, 'file 1234'))).toBe('1234');
  expect(requests).toHaveLength(4);
  for (const { headers } of requests) expect(headers.range).toMatch(/^bytes=\d+-\d+$/);
});

describe('a web server', () => {
  test('gets a signed query unchanged', async () => {
    const { object, requests } = await serveFile(unhashed);
    await open(`${object}?signature=a%2Fb`);
    expect(requests.map(({ url }) => url)).toEqual(Array(2).fill('/site.bundle?signature=a%2Fb'));
  });

  test('may refuse every query, or ignore ranges', async () => {
    const strict = await serve((request, response) =>
      request.url.includes('?') ? response.writeHead(404).end() : rangeHandler(longIndex)(request, response),
    );
    const whole = await serve((_, response) => response.end(longIndex));
    for (const { url } of [strict, whole]) expect(text(await read(await open(url), 'file 7'))).toBe('7');
  });

  test('has no metadata, and its 404 is told as one', async () => {
    await expect(fetchObjectInfo((await serveFile(unhashed)).object)).rejects.toThrow(coded('BAD_REPLY'));
    const { url } = await serve((_, response) => response.writeHead(404).end('gone'));
    await expect(open(url)).rejects.toThrow(coded('HTTP_ERROR', /404/));
  });

  test('that sends wrong bytes is caught by the hash', async () => {
    const { object } = await serveFile(longIndex.with(5, longIndex[5] ^ 1));
    await expect(read(await open(object), 'large')).rejects.toThrow(coded('HASH_MISMATCH'));
  });
});

describe('a provider', () => {
  const failure = errorXml(55003, 'failed to get a piece');
  const drop = (response, bytes) => response.write(bytes, () => setTimeout(() => response.destroy(), 20));

  test.each([
    ['drops the connection', (response, start) => drop(response, start)],
    ['ends early', (response, start) => response.end(start)],
    ['appends its error', (response, start) => response.end(Buffer.concat([start, Buffer.from(failure)]))],
    [
      'appends its error and drops',
      (response, start) => drop(response, Buffer.concat([start, Buffer.from(failure)])),
    ],
    [
      'drops inside its error',
      (response, start) => drop(response, Buffer.concat([start, Buffer.from('<Err')])),
    ],
  ])('that %s is resumed, and no stray byte enters an entry without a hash', async (_, fail) => {
    const { object, state, requests } = await serveProvider(unhashed);
    const bundle = await open(object);
    state.send = (response, part) =>
      part.length > 50_000 ? fail(response, part.subarray(0, 30_000)) : response.end(part);
    expect(sha256Hex(await read(bundle, 'large'))).toBe(sha256Hex(large));
    expect(requests.slice(2).map(({ headers }) => headers.range)).toEqual(
      [0, 30_000, 60_000].map((at) => `bytes=${at}-99999`),
    );
  });

  test('may hold an entry that looks like its error', async () => {
    const { object } = await serveProvider(unhashed);
    expect(text(await read(await open(object), 'xml'))).toBe(errorXml(1, 'only data'));
  });

  test('that keeps failing is reported in its own words', async () => {
    const { object, state } = await serveProvider(unhashed);
    const bundle = await open(object, { retries: 1 });
    state.send = (response) => response.end(failure);
    await expect(read(bundle, 'large')).rejects.toThrow(
      coded('NETWORK_ERROR', /55003.*failed to get a piece/),
    );
  });

  test('is asked again when its chain query failed, and not when the quota is used up', async () => {
    const { object, state, requests } = await serveProvider(unhashed);
    const replies = [
      [500, 55001],
      [406, 30004],
    ];
    state.send = (response) => response.writeHead(replies[0][0]).end(errorXml(replies.shift()[1], 'no'));
    expect(await failureOf(open(object))).toMatchObject({
      code: 'PROVIDER_ERROR',
      details: { status: 406, code: 30004 },
    });
    expect(requests).toHaveLength(3);
  });

  test('that would send the whole object for a range is refused', async () => {
    const { object, state } = await serveProvider(unhashed);
    state.send = (response) => {
      response.removeHeader('content-range');
      response.end(unhashed);
    };
    await expect(open(object)).rejects.toThrow(coded('BAD_REPLY', /ignores ranges/));
  });

  test('is read through its universal URL, with encoded names, and tells of a missing object', async () => {
    const { url } = await serveProvider(unhashed, { path: '/demo/%C3%A9%20%2B%25%3F/b' });
    expect((await open(objectUrl(url, 'demo', 'é +%?/b'))).size).toBe(unhashed.length);
    expect((await open(objectUrl(`${url}/download`, 'demo', 'é +%?/b'))).size).toBe(unhashed.length);
    await expect(open(`${url}/demo/none`)).rejects.toThrow(coded('PROVIDER_ERROR', /no such object/));
  });

  test('lets a local bundle be audited with one request', async () => {
    const { object, requests } = await serveProvider(unhashed);
    const info = await fetchObjectInfo(object);
    expect(info).toMatchObject({ size: unhashed.length, status: 'sealed', visibility: 'public' });
    expect((await auditObject(unhashed, info)).status).toBe('stored');
    expect((await auditObject(unhashed.with(0, unhashed[0] ^ 1), info)).status).toBe('mismatch');
    expect(requests).toHaveLength(1);
  });
});

test('checksums in metadata may be base64 or hex', () => {
  const checksum = seededBytes(32);
  const xml = metadataXml({ size: 1, checksums: [Buffer.from(checksum).toString('base64'), hex(checksum)] });
  expect(parseObjectInfo(xml).checksums).toEqual([checksum, checksum]);
});

test("URLs keep to the chain's names", () => {
  expect(objectUrl('https://sp.example', 'view', 'a b').href).toBe('https://view.sp.example/a%20b');
  expect(objectUrl('https://sp.example', 'permission', 'a/b/c').href).toBe(
    'https://permission.sp.example/a/b/c',
  );
  expect(objectUrl('https://sp.example/download', 'view', 'a').href).toBe(
    'https://sp.example/download/view/a',
  );
  for (const [bucket, name] of [
    ['ab', 'x'],
    ['a..b', 'x'],
    ['1.2.3.4', 'x'],
    ['demo', 'a/../b'],
    ['demo', 'a//b'],
    ['demo', ' '],
  ]) {
    expect(() => objectUrl('https://sp.example', bucket, name)).toThrow(coded('INVALID_ARGUMENT'));
  }
});

test.each(NETWORK_FAULTS)('%s gives a coded error', async (_, handler) => {
  const { url } = await serve(handler);
  const options = { timeout: 150, retries: 0, maxDownloadSize: 2 ** 20 };
  const provider = await serveProvider(unhashed);
  const bundle = await open(provider.object, { ...options, timeout: 1000 });
  provider.state.send = (response) => handler(response.req, response);
  const calls = [open(url, options), fetchObjectInfo(url, options), read(bundle, 'large')];
  for (const error of await Promise.all(calls.map(failureOf))) expect(error.name).toBe('StowageError');
});
