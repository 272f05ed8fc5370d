import { coded, rangeHandler, seededBytes, serve, sha256Hex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { createRequestSigner, fetchObjectInfo, openRemoteSource } from '../src/adapters/http/index.ts';
import { openBundle } from '../src/index.ts';
import { failureOf, OWNER_KEY, pack, read, text } from './support/bundles.ts';
import { metadataXml, serveProvider } from './support/provider.ts';

const bytes = await pack({
  page: '<!doctype html><title>BNB Greenfield</title>',
  large: seededBytes(200_000),
  b: 'two',
});
const open = async (url, options = {}) => openBundle(await openRemoteSource(url, options));
const readB = async (url, options = {}) => text(await read(await open(url, options), 'b'));
const rangesOf = ({ requests }) => requests.map(({ headers }) => headers.range);
const sign = createRequestSigner(OWNER_KEY);
const UNIVERSAL = [
  '/download/demo/site.bundle',
  '/view/demo/site.bundle',
  '/download?objectPath=demo/site.bundle',
  '/view?objectPath=demo%2Fsite.bundle',
];

describe('a private object', () => {
  test.each(['/demo/site.bundle', ...UNIVERSAL.slice(1, 3)])(
    'is read in signed ranges at %s',
    async (path) => {
      const provider = await serveProvider(bytes, { isPrivate: true });
      expect(await readB(provider.url + path, { sign })).toBe('two');
      expect(rangesOf(provider)).toEqual(Array(3).fill(expect.stringMatching(/^bytes=/)));
    },
  );

  test('is called private without a signature, or with that of another account', async () => {
    const { object } = await serveProvider(bytes, { isPrivate: true });
    const stranger = { sign: createRequestSigner(seededBytes(32)) };
    expect((await failureOf(open(object))).details).toMatchObject({ reason: 'private', code: 50001 });
    expect((await failureOf(open(object, stranger))).details).toMatchObject({
      reason: 'private',
      code: 50004,
    });
  });

  test('is downloaded once when its signature was made in advance', async () => {
    const provider = await serveProvider(bytes, { isPrivate: true });
    const headers = await sign({ method: 'GET', url: new URL(provider.object), headers: {} });
    expect(await readB(provider.object, { headers })).toBe('two');
    const { authorization, ...times } = headers;
    expect(
      await readB(`${provider.object}?Authorization=${encodeURIComponent(authorization)}`, {
        headers: times,
      }),
    ).toBe('two');
    expect(rangesOf(provider)).toEqual(['bytes=0-0', undefined, 'bytes=0-0', undefined]);
  });

  test('asks a wallet that refuses only once', async () => {
    const { object } = await serveProvider(bytes, { isPrivate: true });
    let asked = 0;
    const refuse = () => Promise.reject(new Error(`refusal ${++asked}`));
    expect((await failureOf(open(object, { sign: refuse }))).cause.message).toBe('refusal 1');
  });
});

describe('a server without ranges', () => {
  const chunked = (_, response) => response.write(bytes, () => response.end());
  const withoutTotal = (request, response) =>
    request.headers.range
      ? response.writeHead(206, { 'content-range': 'bytes 0-0/*' }).end('x')
      : chunked(request, response);

  test.each([
    ['gives no length', chunked],
    ['ignores Range', (_, response) => response.end(bytes)],
    ['gives no total', withoutTotal],
  ])('that %s is downloaded once, and within the limit', async (_, handler) => {
    const { url, requests } = await serve(handler);
    const bundle = await open(url);
    expect(requests.filter(({ method, headers }) => method === 'GET' && !headers.range)).toHaveLength(1);
    const before = requests.length;
    expect(sha256Hex(await read(bundle, 'large'))).toBe(sha256Hex(seededBytes(200_000)));
    expect(requests).toHaveLength(before);
    await expect(open(url, { maxDownloadSize: bytes.length - 1 })).rejects.toThrow(
      coded('LIMIT_EXCEEDED', /maxDownloadSize/),
    );
  });

  test('is downloaded again after a dropped transfer', async () => {
    const { url, requests } = await serve((request, response) =>
      requests.length === 2
        ? response.write(bytes.subarray(0, 9000), () => response.destroy())
        : chunked(request, response),
    );
    expect([await readB(url), requests.length]).toEqual(['two', 3]);
  });
});

test.each([
  [400, 30003],
  [400, 990302],
  [500, 98001],
])('a busy provider is asked again after HTTP %d with the code %d', async (status, code) => {
  const { object, state } = await serveProvider(bytes);
  state.failures.push([status, code]);
  expect([await readB(object), state.failures]).toEqual(['two', []]);
});

describe('a provider that is not the primary', () => {
  test.each([
    ['public', {}],
    ['private', { sign }],
  ])('leads to the one that has a %s object, and is asked no more', async (kind, options) => {
    const isPrivate = kind === 'private';
    const primary = await serveProvider(bytes, { isPrivate });
    const secondary = await serveProvider(bytes, { isPrivate, primary: primary.url });
    const bundle = await open(secondary.object, options);
    const asked = secondary.requests.length;
    expect([text(await read(bundle, 'b')), secondary.requests.length]).toEqual(['two', asked]);
  });

  test('is told from a primary that has lost the data', async () => {
    const { object, state } = await serveProvider(bytes);
    state.failures.push([404, 85102]);
    expect((await failureOf(open(object))).details).toEqual({ status: 404, code: 85102 });
  });
});

describe.each(UNIVERSAL)('the universal URL %s', (path) => {
  test('is read in ranges', async () => {
    const provider = await serveProvider(bytes);
    expect(await readB(provider.url + path)).toBe('two');
    expect(rangesOf(provider)).not.toContain(undefined);
  });

  test('gives metadata by the plain path, also for an object that it would not serve', async () => {
    const { url, requests } = await serveProvider(bytes, { status: 0, isPrivate: true });
    expect((await fetchObjectInfo(url + path)).status).toBe('created');
    expect(requests.map((request) => request.url)).toEqual(['/demo/site.bundle?object-meta']);
  });
});

test('a bucket that is named like a route is asked for metadata at its virtual host', async () => {
  const asked = [];
  const fetch = async (url) => new Response(asked.push(url) && metadataXml({ size: 1 }));
  await fetchObjectInfo('https://sp.example/view/permission/a/b/c', { fetch });
  expect(asked).toEqual(['https://permission.sp.example/a/b/c?object-meta']);
});

test('a web server may have a folder named download', async () => {
  const { url } = await serve((request, response) =>
    request.url.startsWith('/download/')
      ? rangeHandler(bytes)(request, response)
      : response.writeHead(404).end(),
  );
  expect(await readB(`${url}/download/demo/site.bundle`)).toBe('two');
});

describe("with a browser's User-Agent", () => {
  const headers = { 'user-agent': 'Mozilla/5.0 Chrome/130' };

  test.each([
    ['a missing object', { path: '/demo/other' }, 50025],
    ['a private object', { isPrivate: true }, 50026],
  ])('the page for %s is reported as that error', async (_, options, code) => {
    const { url } = await serveProvider(bytes, options);
    expect(await failureOf(open(`${url}/view/demo/site.bundle`, { headers }))).toMatchObject({
      code: 'PROVIDER_ERROR',
      details: { code },
    });
  });

  test('a page in the middle of reading is no data, and an entry that looks like one is', async () => {
    const { url, state } = await serveProvider(bytes);
    const bundle = await open(`${url}/view/demo/site.bundle`, { headers });
    state.failures.push([400, 30003], [406, 30004]);
    await expect(read(bundle, 'large')).rejects.toThrow(coded('PROVIDER_ERROR', /quota/));
    expect(text(await read(bundle, 'page'))).toMatch(/^<!doctype/);
  });
});
