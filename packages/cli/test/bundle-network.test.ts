import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { hex, rangeHandler, scratchDirectory, serve } from '@x/testing';
import { expect, test } from 'vitest';
import { OWNER_KEY, pack } from '../../gf-bundle/test/support/bundles.ts';
import { serveProvider } from '../../gf-bundle/test/support/provider.ts';
import { BUNDLER, OWNER, Service, serveService } from '../../gf-bundle/test/support/service.ts';
import { stowage } from './support/command.ts';

const bytes = await pack({ a: 'one', b: 'two' });
const key = hex(OWNER_KEY);
const outcome = ({ status, json }) => [status, json.error?.code];

function folder(files = {}) {
  const cwd = scratchDirectory({ site: bytes, key, ...files });
  return (line, env = { XDG_STATE_HOME: join(cwd, 'state') }) =>
    stowage(['bundle', ...line.split(' ')], { cwd, env });
}

test('an entry comes from a web server or a provider in three requests', async () => {
  const [web, provider] = [await serve(rangeHandler(bytes)), await serveProvider(bytes)];
  for (const url of [`${web.url}/site`, provider.object])
    expect((await folder()(`cat ${url} b`)).stdout).toBe('two');
  expect([web.requests.length, provider.requests.length]).toEqual([3, 3]);
  expect(outcome(await folder()(`list ${provider.url}/demo/none --json`))).toEqual([3, 'PROVIDER_ERROR']);
});

test('an audit fails for other bytes, and for an object that is not sealed', async () => {
  const { object } = await serveProvider(bytes, { status: 0 });
  const bundle = folder({ other: bytes.with(0, 0) });
  expect(outcome(await bundle(`audit site ${object} --json`))).toEqual([1, 'NOT_SEALED']);
  expect(outcome(await bundle(`audit other ${object} --json`))).toEqual([1, 'OBJECT_MISMATCH']);
});

test('an upload needs a key and consent, survives a lost reply, and can be run again', async () => {
  const { url, service, faults, posts, requests } = await serveService();
  const bundle = folder();
  const upload = (flags) => bundle(`upload site --rpc ${url} --bucket demo --json ${flags}`);
  expect(outcome(await upload('--yes'))).toEqual([2, 'INVALID_ARGUMENT']);
  const unconfirmed = await upload('--key-file key');
  expect([outcome(unconfirmed), requests]).toEqual([[2, 'NOT_CONFIRMED'], []]);
  expect(unconfirmed.stderr).toMatch(new RegExp(`demo/site.*128 KiB.*${OWNER}`, 's'));

  faults.push('lose-reply');
  const first = await upload('--key-file key --yes');
  expect(first.json).toMatchObject({ name: 'site', status: 'finalized', sent: true });
  expect(first.stdout + first.stderr).not.toContain(key);
  expect(outcome(await bundle(`status site --rpc ${url} --bucket demo --wait --max-wait 0 --json`))).toEqual([
    3,
    'TIMEOUT',
  ]);
  service.submit(3);
  expect((await upload('--key-file key --yes --wait')).json).toMatchObject({ status: 'sealed', sent: false });
  expect([posts(), service.disk.get('site')]).toEqual([1, bytes]);
});

test('--wait outlasts a service that restarts just after the upload', async () => {
  const service = new Service();
  let toDrop = 0;
  const { url } = await serve(async (request, response, body) => {
    // A single read gives up after four attempts.
    if (toDrop-- > 0) return request.socket.destroy();
    const reply = await service.reply(request.method, request.url, request.headers, body);
    service.submit(3);
    if (request.url.includes('/view/')) toDrop = 4;
    response.writeHead(reply.status ?? 200, reply.headers).end(reply.body);
  });
  const bundle = folder({ one: await pack({ a: 'one' }) });
  const { json } = await bundle(`upload one --rpc ${url} --bucket demo --key-file key --yes --wait --json`);
  expect(json).toMatchObject({ status: 'sealed', sent: true });
});

test('the command remembers what it sent, and advises with its own flags', async () => {
  const { url, service, posts } = await serveService();
  const cv = { name: "Al's cv.docx", content: 'x', contentType: 'x'.repeat(65) };
  const [v1, v2] = await Promise.all(['1', '2'].map((v) => pack([{ name: 'a', content: 'x', tags: { v } }])));
  const bundle = folder({ v1, v2, cv: await pack([cv]) });
  const upload = (rest, env) =>
    bundle(`upload ${rest} --rpc ${url} --bucket demo --key-file key --yes --json`, env);
  service.hasGrant = false;
  const refused = await upload('cv');
  expect(refused.stderr).toContain(String.raw`--file-type 'Al'\''s cv.docx=application/octet-stream'`);
  expect(refused.json.error.message).toContain('stowage bundle account');
  service.hasGrant = true;
  expect(outcome(await upload('site --name cv'))).toEqual([1, 'NAME_TAKEN']);
  expect((await upload('v1 site')).json.bundles).toMatchObject([{ name: 'v1' }, { name: 'site' }]);
  expect(outcome(await upload('v2 --name v1'))).toEqual([1, 'NAME_TAKEN']);
  const withoutJournal = await upload('site v1 --journal-dir key');
  expect(withoutJournal.stderr).toContain('without a journal');
  expect(withoutJournal.json.error).toMatchObject({
    code: 'UPLOAD_UNCERTAIN',
    details: { accepted: ['site'] },
  });
  expect(posts()).toBe(3);
});

test.each([
  ['an entry', { name: 'config/deploy.js', content: `KEY = '0x${key}'` }, 'config/deploy.js'],
  ['a gzipped entry', { name: 'env.gz', content: gzipSync(key) }, 'env.gz'],
  ['a tag', { name: 'a', content: 'x', tags: { key } }, 'leak'],
])('a bundle with the signing key in %s is not uploaded', async (_, file, named) => {
  const { url, requests } = await serveService();
  const { json } = await folder({ leak: await pack([file]) })(
    `upload site leak --rpc ${url} --bucket demo --key-file key --yes --json`,
  );
  expect([json.error.code, json.error.details.names, requests]).toEqual(['KEY_IN_CONTENT', [named], []]);
});

test('a private object is read only with --private, and a server without ranges is read too', async () => {
  const { object } = await serveProvider(bytes, { isPrivate: true });
  const bundle = folder();
  const unsigned = await bundle(`verify ${object} --json`, { STOWAGE_KEY: key });
  expect([outcome(unsigned), unsigned.json.error.message]).toEqual([
    [3, 'PROVIDER_ERROR'],
    expect.stringContaining('--private'),
  ]);
  expect((await bundle(`cat ${object} b --private`, { STOWAGE_KEY: key })).stdout).toBe('two');
  const { url } = await serve((_, response) => response.write(bytes, () => response.end()));
  expect((await bundle(`cat ${url} b`)).stdout).toBe('two');
});

test.each(['list', 'verify', 'cat', 'extract', 'checksums'])(
  '%s asks a server that ignores Range twice',
  async (verb) => {
    const { url, requests } = await serve((_, response) => response.end(bytes));
    const rest = { cat: ' b', extract: ' -o out' }[verb] ?? '';
    expect([(await folder()(`${verb} ${url}/site${rest}`)).status, requests.length]).toEqual([0, 2]);
  },
);

test('account shows the owner of a key that PowerShell saved, and the bundler', async () => {
  const saved = Buffer.from(`\ufeff0x${key.toUpperCase()}\r\n`, 'utf16le');
  const { url } = await serveService();
  const { json } = await folder({ saved })(`account --rpc ${url} --key-file saved --json`);
  expect(json).toEqual({ owner: OWNER, bundler: BUNDLER });
});

test('a STOWAGE_KEY that --key-file overrides is not uploaded either', async () => {
  const [{ url, requests }, other] = [await serveService(), 'a1'.repeat(32)];
  const line = `upload leak --rpc ${url} --bucket demo --key-file key --yes --json --journal-dir state`;
  const result = await folder({ leak: await pack({ '.env': other }) })(line, { STOWAGE_KEY: other });
  expect([outcome(result), requests]).toEqual([[1, 'KEY_IN_CONTENT'], []]);
});
