/** The Greenfield SDK is loaded only in a child process that can reach nothing but this test's own servers. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { hex, installWorkspace, run, scratchDirectory, seededBytes, serve } from '@x/testing';
import { expect, test } from 'vitest';
import { OWNER_KEY, pack } from './support/bundles.ts';
import { peerChecksums } from './support/provider.ts';
import { BUNDLER, OWNER, serveService } from './support/service.ts';

const readme = readFileSync(new URL('../README.md', import.meta.url), 'utf8');
const scripts = [...readme.matchAll(/^```ts\n(.*?)^```$/gms)].map(([, code]) => code);
const scriptWith = (call) =>
  scripts.find((code) => code.includes(call)).replace(/: typeof import\(.*?\)/, '');
const supportFile = (name) => fileURLToPath(new URL(`support/${name}`, import.meta.url));
const portsOf = (...servers) => servers.map(({ url }) => new URL(url).port).join();

// The SDK cannot sign a Range header, so the mock provider checks that part.
const SIGN_BOTH_WAYS = `
import { createRequire } from 'node:module';
import { createRequestSigner, objectUrl } from '@x/gf-bundle/http';

const sdk = createRequire(import.meta.url)('@bnb-chain/greenfield-js-sdk');
const { CHAIN_RPC, CHAIN_ID, STOWAGE_KEY } = process.env;
const date = new Date('2026-01-02T03:04:05Z');
Date.now = () => +date;
for (const name of ['site.bundle', "dir/é (1)*'!+~.bundle"]) {
  const target = { hostname: 'sp.example', path: '/demo/' + sdk.encodePath(name), query: 'object-meta=' };
  const theirs = await sdk.Client.create(CHAIN_RPC, CHAIN_ID).spClient.signHeaders(
    { method: 'GET', url: target, date, expiryTimestamp: new Date(+date + 600_000) },
    { type: 'ECDSA', privateKey: '0x' + STOWAGE_KEY },
  );
  const url = new URL(objectUrl('https://sp.example', 'demo', name) + '?object-meta');
  const ours = createRequestSigner(STOWAGE_KEY)({ method: 'GET', url, headers: {} });
  console.log(JSON.stringify({ ours, theirs: Object.fromEntries(theirs) }));
}`;

// One test, because loading the SDK takes far longer than all of its calls.
test("the README's scripts send the right messages and bytes, and we sign reads as the SDK does", async () => {
  const bundle = await pack({ a: seededBytes(1000) });
  const uploads = [];
  const provider = await serve(({ method, url, headers }, response, body) => {
    uploads.push([method, headers.host.split(':')[0] + url, headers['x-gnfd-txn-hash'], hex(body)]);
    response.end();
  });
  const [service, chain] = [
    await serveService(),
    await serve((_, response) => response.writeHead(500).end()),
  ];
  const cwd = scratchDirectory({
    'site.bundle': bundle,
    'grant.mjs': scriptWith('grantAllowance('),
    'create.mjs': scriptWith('createObject('),
    'sign.mjs': SIGN_BOTH_WAYS,
    'all.mjs': "for (const name of ['grant', 'create', 'sign']) await import('./' + name + '.mjs');",
  });
  installWorkspace(cwd);
  const env = {
    OWN_PORTS: portsOf(provider, service, chain),
    CHAIN_RPC: chain.url,
    CHAIN_ID: '5600',
    SERVICE_URL: service.url,
    PROVIDER_URL: provider.url.replace('127.0.0.1', 'sp.localhost'),
    PROVIDER_ADDRESS: BUNDLER,
    STOWAGE_KEY: hex(OWNER_KEY),
  };
  const command = ['-r', supportFile('offline-sdk.cjs'), 'all.mjs'];
  const { status, stdout, stderr } = await run(process.execPath, command, { cwd, env });
  expect([status, chain.requests], stderr).toEqual([0, []]);

  const printed = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(printed.slice(0, 4)).toMatchObject([
    { type: 'MsgCreateBucket', creator: OWNER, visibility: 'VISIBILITY_TYPE_PUBLIC_READ' },
    {
      type: 'MsgPutPolicy',
      resource: 'grn:b::demo',
      principal: { value: BUNDLER },
      statements: [{ effect: 'EFFECT_ALLOW', actions: ['ACTION_CREATE_OBJECT'] }],
    },
    { type: 'MsgGrantAllowance', granter: OWNER, grantee: BUNDLER },
    {
      type: 'MsgCreateObject',
      creator: OWNER,
      bucketName: 'demo',
      objectName: 'site.bundle',
      payloadSize: String(bundle.length),
      expectChecksums: peerChecksums(bundle),
      redundancyType: 'REDUNDANCY_EC_TYPE',
    },
  ]);
  expect(uploads).toEqual([['PUT', 'demo.sp.localhost/site.bundle', 'ab'.repeat(32), hex(bundle)]]);
  const signed = printed.slice(4);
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
