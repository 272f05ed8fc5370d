import { hex, rangeHandler, savedForms, scratchDirectory, serve, stowage } from '@x/testing';
import { expect, test } from 'vitest';
import { OWNER_KEY, pack } from '../../gf-bundle/test/support/bundles.ts';
import { serveProvider } from '../../gf-bundle/test/support/provider.ts';
import { BUNDLER, OWNER, serveService } from '../../gf-bundle/test/support/service.ts';

const bytes = await pack({ a: 'one', b: 'two' });
const key = hex(OWNER_KEY);
const outcome = ({ status, json }) => [status, json.error?.code];

function folder(files = {}) {
  const cwd = scratchDirectory({ site: bytes, key, ...files });
  return (line) => stowage(['bundle', ...line.split(' ')], { cwd });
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

test.each(savedForms(`0x${key.toUpperCase()}`))('a key file in %s', async (_, saved) => {
  const { url } = await serveService();
  const { json } = await folder({ saved })(`account --rpc ${url} --key-file saved --json`);
  expect(json).toEqual({ owner: OWNER, bundler: BUNDLER });
});
