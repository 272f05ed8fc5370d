/** The Greenfield SDK is loaded only in a child process that can reach nothing but this test's own servers. */
import { fileURLToPath } from 'node:url';
import { hex, installWorkspace, run, scratchDirectory, serve } from '@x/testing';
import { expect, test } from 'vitest';
import { OWNER_KEY } from './support/bundles.ts';

const supportFile = (name) => fileURLToPath(new URL(`support/${name}`, import.meta.url));
const portsOf = (...servers) => servers.map(({ url }) => new URL(url).port).join();

// The SDK cannot sign a Range header, so the mock provider checks that part.
const SIGN_BOTH_WAYS = `
import { createRequire } from 'node:module';
import { createRequestSigner, objectUrl } from '@x/gf-bundle/http';

const sdk = createRequire(import.meta.url)('@bnb-chain/greenfield-js-sdk');
const { STOWAGE_KEY } = process.env;
const date = new Date('2026-01-02T03:04:05Z');
Date.now = () => +date;
for (const name of ['site.bundle', "dir/é (1)*'!+~.bundle"]) {
  const target = { hostname: 'sp.example', path: '/demo/' + sdk.encodePath(name), query: 'object-meta=' };
  const theirs = await sdk.Client.create('http://127.0.0.1:1', '5600').spClient.signHeaders(
    { method: 'GET', url: target, date, expiryTimestamp: new Date(+date + 600_000) },
    { type: 'ECDSA', privateKey: '0x' + STOWAGE_KEY },
  );
  const url = new URL(objectUrl('https://sp.example', 'demo', name) + '?object-meta');
  const ours = createRequestSigner(STOWAGE_KEY)({ method: 'GET', url, headers: {} });
  console.log(JSON.stringify({ ours, theirs: Object.fromEntries(theirs) }));
}`;

test('we sign reads as the SDK does', async () => {
  const cwd = scratchDirectory({ 'sign.mjs': SIGN_BOTH_WAYS });
  installWorkspace(cwd);
  const command = ['-r', supportFile('own-servers-only.cjs'), 'sign.mjs'];
  const env = { OWN_PORTS: '', STOWAGE_KEY: hex(OWNER_KEY) };
  const { status, stdout, stderr } = await run(process.execPath, command, { cwd, env });
  expect(status, stderr).toBe(0);
  const signed = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(signed).toHaveLength(2);
  for (const { ours, theirs } of signed) expect(ours).toEqual(theirs);
});

test.each(['fetch', "require('node:http').get"])(
  'that process cannot %s an unlisted server',
  async (call) => {
    const answer = (_, response) => response.end();
    const [listed, unlisted] = [await serve(answer), await serve(answer)];
    const command = ['-r', supportFile('own-servers-only.cjs'), '-e', `${call}('${unlisted.url}')`];
    const { status } = await run(process.execPath, command, { env: { OWN_PORTS: portsOf(listed) } });
    expect([status, unlisted.requests]).toEqual([9, []]);
  },
);
