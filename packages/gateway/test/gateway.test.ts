import { StowageError } from '@x/primitives';
import { createFiles } from '@x/primitives/files';
import { coded, seededBytes, sha256Hex } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { createGateway } from '../src/index.ts';
import { bodyOf, filesOf, MiB } from './support/files.ts';

const DATA = Buffer.from(seededBytes(10_000));
const ETAG = `"${sha256Hex(DATA)}"`;

function clientOf(files, options) {
  const handle = createGateway(files, options);
  return (path, headers = {}, method = 'GET') =>
    handle(new Request(`http://localhost${path}`, { headers, method }));
}

describe.each([true, false])('a file whose size is listed: %s', (hasSizes) => {
  const get = clientOf(filesOf({ 'a.mp4': DATA, empty: '' }, { hasSizes }));

  test('GET and HEAD have the same headers', async () => {
    const [got, head] = [await get('/a.mp4?v=1'), await get('/a.mp4', { range: 'bytes=0-0' }, 'HEAD')];
    expect([...head.headers]).toEqual([...got.headers]);
    expect(Object.fromEntries(got.headers)).toMatchObject({
      'accept-ranges': 'bytes',
      'content-length': '10000',
      'content-type': 'video/mp4',
      etag: ETAG,
    });
    expect([await bodyOf(got), head.body]).toEqual([DATA, null]);
    expect(await (await get('/empty')).text()).toBe('');
  });

  // The first four are the examples in section 14.1.2 of RFC 9110, which are for 10,000 bytes.
  test.each([
    ['bytes=0-499', 0, 499],
    ['bytes=500-999', 500, 999],
    ['bytes=-500', 9500, 9999],
    ['bytes=9500-', 9500, 9999],
    ['bytes=-20000', 0, 9999],
    ['bytes=9999-99999999999999999999999', 9999, 9999],
  ])('%s', async (range, first, last) => {
    const response = await get('/a.mp4', { range });
    expect([response.status, response.headers.get('content-range'), await bodyOf(response)]).toEqual([
      206,
      `bytes ${first}-${last}/10000`,
      DATA.subarray(first, last + 1),
    ]);
  });

  test.each([
    [{ range: 'bytes=10000-' }, 416],
    [{ range: 'bytes=-0' }, 416],
    [{ range: 'bytes=0-0,-1' }, 200],
    [{ range: 'lines=1-2' }, 200],
    [{ range: 'bytes=0-1', 'if-range': ETAG }, 206],
    [{ range: 'bytes=0-1', 'if-range': `W/${ETAG}` }, 200],
    [{ range: 'bytes=0-1', 'if-range': 'Sat, 29 Oct 1994 19:43:31 GMT' }, 200],
    [{ 'if-none-match': `"other", W/${ETAG}`, range: 'bytes=0-1' }, 304],
    [{ 'if-none-match': '*' }, 304],
    [{ 'if-none-match': '"other"' }, 200],
    [{ 'if-match': ETAG }, 200],
    [{ 'if-match': `W/${ETAG}` }, 412],
  ])('%j gives %d', async (headers, status) => {
    expect((await get('/a.mp4', headers)).status).toBe(status);
  });
});

test('a folder gives its index.html or a listing, under any base', async () => {
  const get = clientOf(filesOf({ 'index.html': 'top', 'a b/index.html': 'inner', 'c/d.txt': 'x' }), {
    base: '/site',
  });
  const location = async (path) => new URL((await get(path)).headers.get('location'), `http://h${path}`).href;
  expect([await location('/site'), await location('/site/a%20b?q')]).toEqual([
    'http://h/site/',
    'http://h/site/a%20b/?q',
  ]);
  expect([await (await get('/site/')).text(), await (await get('/site/a%20b/')).text()]).toEqual([
    'top',
    'inner',
  ]);
  expect(await (await get('/site/c/')).text()).toContain('<a href="./d.txt">d.txt</a><td>1');
  for (const path of ['/', '/sites/', '/site/c/d.txt/', '/site/none'])
    expect((await get(path)).status, path).toBe(404);
  expect((await get('/site/c/', {}, 'HEAD')).body).toBe(null);
  expect((await get('/site/', {}, 'PUT')).headers.get('allow')).toBe('GET, HEAD');
  expect(() => createGateway(filesOf({}), { base: 'site' })).toThrow(coded('INVALID_ARGUMENT'));
});

test('a long listing is cut into pages that leave nothing out', async () => {
  const names = Array.from({ length: 2000 }, (_, i) => `${i}`);
  const get = clientOf(filesOf(Object.fromEntries(names.map((name) => [name, '']))));
  const pages = [await (await get('/')).text(), await (await get('/?page=2')).text()];
  expect(pages.map((page) => /href="(\?[^"]*)"/.exec(page)?.[1])).toEqual(['?page=2', undefined]);
  expect(pages.join().match(/(?<=href="\.\/)\d+/g)).toEqual(names);
});

test('no path that leaves the root reaches the files', async () => {
  const stat = vi.fn(async (name) => ({ name, type: 'folder' }));
  const get = clientOf({ stat });
  for (const path of [
    '/..%2fa',
    '/a/..%2f..%2fb',
    '/%2fetc',
    '/..%5ca',
    '/a%5c..',
    '//host',
    '/a//b',
    '//',
    '/%ff',
    '/%',
  ]) {
    expect((await get(path)).status, path).toBe(404);
  }
  expect(stat).not.toHaveBeenCalled();
});

test('any name stays text in a listing, and its link gives its file', async () => {
  const pieces = [...`<>"'&#?%:\\ \r\n\0é\u202e\ud800`, '<script>', 'javascript:', '%2e', '.', '../', '😀'];
  const anyName = fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 5 })
    .map((parts) => parts.join(''));
  let linked = 0;
  const staysText = fc.asyncProperty(anyName, async (name) => {
    fc.pre(!name.includes('/') || name.startsWith('../'));
    const get = clientOf(filesOf({ [name]: 'content' }));
    const row = (await (await get('/')).text()).split('\n')[3];
    const [, href] = /^<tr><td>(?:<a href="([^"<>&]*)">)?[^<>"\p{Cc}\u202e]+(?:<\/a>)?<td>7$/u.exec(row);
    if (href === undefined) return void expect(name).toMatch(/^\.$|\.\.|\p{Cs}/u);
    linked++;
    expect(await (await get(new URL(href, 'http://localhost/').pathname)).text()).toBe('content');
  });
  await fc.assert(staysText, { numRuns: 200, seed: 1 });
  expect(linked).toBeGreaterThan(100);
  const page = await (await clientOf(filesOf({ '<b>/a': '' }))('/%3Cb%3E/')).text();
  expect(page).not.toContain('<b>');
});

test.each([
  ['a.css', undefined, 'text/css; charset=utf-8'],
  ['a.wasm', 'application/octet-stream', 'application/wasm'],
  ['a.txt', 'text/html; charset=shift_jis', 'text/html; charset=shift_jis'],
  ['a.png', 'text/html\r\nset-cookie: a=b', 'image/png'],
  ['a', 'text/plain; name=é😀', 'application/octet-stream'],
])('%s, stored as %j, is sent as %s', async (name, contentType, expected) => {
  const { headers } = await clientOf(filesOf({ [name]: { content: 'x', contentType, id: '"\r\n\ud800' } }))(
    `/${name}`,
  );
  expect([headers.get('content-type'), headers.get('etag')]).toEqual([
    expected,
    expect.stringMatching(/^"\w{64}"$/),
  ]);
});

test('a damaged file is a 500 or a broken body, and its neighbours work', async () => {
  const content = seededBytes(2 * MiB);
  const onError = vi.fn();
  const files = filesOf({
    early: { content, damagedFrom: 0 },
    late: { content, damagedFrom: MiB },
    good: 'fine',
  });
  const get = clientOf(files, { onError });
  const early = await get('/early');
  expect([early.status, early.headers.get('etag'), await early.text()]).toEqual([
    500,
    null,
    'this could not be read and verified [HASH_MISMATCH]\n',
  ]);
  await expect((await get('/late')).arrayBuffer()).rejects.toThrow();
  expect(onError.mock.calls.map(([error, { url }]) => [error.code, url])).toEqual([
    ['HASH_MISMATCH', 'http://localhost/early'],
    ['HASH_MISMATCH', 'http://localhost/late'],
  ]);
  expect(await (await get('/good')).text()).toBe('fine');
});

test.each([
  ['TIMEOUT', 502],
  ['CELL_NOT_FOUND', 500],
])('a listed file whose read fails with %s gives %d', async (code, status) => {
  const readAll = () => Promise.reject(new StowageError(code, 'no'));
  const get = clientOf(createFiles({ trust: 'none', items: [{ name: 'a', type: 'file' }], readAll }));
  expect((await get('/a')).status).toBe(status);
});

test('a file that is replaced after its headers were chosen is not sent under them', async () => {
  let version = 0;
  const stat = async (name) => ({ name, type: 'file', size: 1, id: `${version++}` });
  const files = createFiles({
    trust: 'index',
    items: { stat },
    readRange: (_, __, ___, write) => write(Uint8Array.of(1)),
  });
  expect(await (await clientOf(files)('/a')).text()).toContain('SOURCE_CHANGED');
});

test('routes come before the files, and share their errors and CORS', async () => {
  async function route({ url }) {
    if (url.endsWith('/fails')) throw new Error('no');
    return url.endsWith('/a') ? Response.redirect('http://localhost/b') : undefined;
  }
  const get = clientOf(filesOf({ a: 'a', b: 'b' }), { routes: [route], cors: '*' });
  const replies = await Promise.all(['/a', '/b', '/fails'].map((path) => get(path)));
  expect(
    replies.map(({ status, headers }) => `${status} ${headers.get('access-control-allow-origin')}`),
  ).toEqual(['302 *', '200 *', '500 *']);
});
