import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, scratchDirectory, seededBytes, serve, sha256Hex, stowage } from '@x/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startServer } from '../support/serve.ts';

const KUBO = process.env.STOWAGE_TEST_KUBO;
/** Kubo needs a peer ID for each provider. Over HTTP any will do. */
const PEER_ID = 'QmNLei78zWmzUdbeRB3CiUfAizWUrbeeZh5K1rhAQKCh51';

async function setUp() {
  const many = Array.from({ length: 1100 }, (_, i) => [`many/${i}.txt`, Buffer.from(`text ${i}`)]);
  const files = {
    'video.mp4': seededBytes(9_000_000),
    empty: new Uint8Array(0),
    ...Object.fromEntries(many),
  };
  const cwd = scratchDirectory(
    Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`site/${name}`, bytes])),
  );
  const { json } = await stowage('deal build site --car --split 8MiB -o deals --json'.split(' '), { cwd });
  const env = { IPFS_PATH: join(cwd, 'kubo'), IPFS_TELEMETRY: 'off' };

  async function ipfs(...args) {
    const result = await run(KUBO, args, { cwd, env });
    expect(result.status, result.stderr).toBe(0);
    return result.stdout;
  }

  function startDaemon() {
    return new Promise((resolve, reject) => {
      function onSpawn(child) {
        onTestFinished(() => void child.kill('SIGKILL'));
        child.stdout.on('data', (text) => String(text).includes('Daemon is ready') && resolve());
      }
      run(KUBO, ['daemon'], { cwd, env, onSpawn }).then(({ stderr }) => reject(new Error(stderr)));
    });
  }

  async function expectFolder(...flags) {
    await ipfs(...flags, '--timeout=120s', 'get', json.rootCid, '-o', 'got');
    for (const [name, bytes] of Object.entries(files))
      expect(sha256Hex(readFileSync(join(cwd, 'got', name))), name).toBe(sha256Hex(bytes));
  }

  await ipfs('init', '--profile', 'test,autoconf-off');
  return { cwd, root: json.rootCid, ipfs, startDaemon, expectFolder };
}

describe.skipIf(!KUBO)('Kubo (run by "pnpm test:live kubo")', () => {
  test('fetches a split folder from "serve", block by block, when a router names it as the provider', async () => {
    const { cwd, ipfs, startDaemon, expectFolder } = await setUp();
    const { port } = new URL(await startServer(['deals'], cwd));
    const provider = {
      Schema: 'peer',
      ID: PEER_ID,
      Addrs: [`/ip4/127.0.0.1/tcp/${port}/http`],
      Protocols: ['transport-ipfs-gateway-http'],
    };
    const router = await serve((_, response) =>
      response
        .writeHead(200, { 'content-type': 'application/json' })
        .end(JSON.stringify({ Providers: [provider] })),
    );
    await ipfs('config', 'Routing.Type', 'autoclient');
    await ipfs('config', '--json', 'Routing.DelegatedRouters', JSON.stringify([router.url]));
    await ipfs('config', '--json', 'HTTPRetrieval.Enabled', 'true');
    await startDaemon();
    await expectFolder();
  });

  test('imports what "deal export" writes, and exports the same bytes', async () => {
    const { cwd, root, ipfs, expectFolder } = await setUp();
    await stowage('deal export deals -o site.car'.split(' '), { cwd });
    expect(await ipfs('--offline', 'dag', 'import', 'site.car')).toContain(`${root}\tsuccess`);
    await expectFolder('--offline');
    const env = { IPFS_PATH: join(cwd, 'kubo'), IPFS_TELEMETRY: 'off' };
    const { stdoutBytes } = await run(KUBO, ['--offline', 'dag', 'export', root], { env });
    expect(sha256Hex(stdoutBytes)).toBe(sha256Hex(readFileSync(join(cwd, 'site.car'))));
  });
});
