import { fileURLToPath } from 'node:url';
import { hex, run, scratchDirectory, seededBytes, testExamples } from '@x/testing';
import { expect, test } from 'vitest';
import { alice, CKB, servedLedger } from './support/chain.ts';

const FORMAT =
  `MAINNET TESTNET activeBackend adler32 computeTypeId decodeCellData decodeSegment encodeCellData
  encodeSegment findDeployment formatUri parseUri withOwnScripts`.split(/\s+/);
const ROOT = `appendFile buildPublish createSigner deployCode deployScripts forkFile formatAddress formatCkb
  parseAddress planPublish publishFile publishFiles quotePublish quoteUpdate readFile readFileInfo transactionHash
  transferFile validateTransaction`.split(/\s+/);

function runBuilt(code, ...flags) {
  return run(process.execPath, [...flags, '--input-type=module', '-e', code], {
    cwd: fileURLToPath(new URL('..', import.meta.url)),
  });
}

test.each([
  ['index', [...ROOT, ...FORMAT]],
  ['format/index', FORMAT],
  ['operations/read/open-files', ['openFiles']],
  ['adapters/ledger/index', ['createLedger']],
  ['adapters/rpc/index', ['createRpcClient']],
  ['adapters/ccc/index', ['createCccSigner']],
  ['adapters/node/index', ['fileJournal', 'listLedgerFiles', 'openLedger', 'serveLedger', 'withJournalFor']],
])('%s exports exactly its public names', async (entry, names) => {
  expect(Object.keys(await import(/* @vite-ignore */ `../src/${entry}.ts`)).sort()).toEqual(names.toSorted());
});

test('only the local ledger loads Lumos', async () => {
  const { stdout } = await runBuilt(`
    const { cache } = (await import('node:module')).createRequire(import.meta.url);
    for (const entry of ['@x/ckbfs', '@x/ckbfs/files', '@x/ckbfs/rpc', '@x/ckbfs/ledger']) {
      await import(entry);
      console.log(Object.keys(cache).some((path) => path.includes('lumos')));
    }`);
  expect(stdout).toBe('false\nfalse\nfalse\ntrue\n');
});

test('a file makes the same round trip without WebAssembly and without Buffer', async () => {
  const code = (setUp) => `${setUp}
    const { roundTrip } = await import('./test/round-trip.js');
    const { id, backend, read } = await roundTrip(new Uint8Array(70000).fill(200));
    console.log(backend, id, read.reduce((size, chunk) => size + chunk.length, 0));`;
  const bare = 'delete globalThis.Buffer; delete globalThis.WebAssembly;';
  const [usual, without] = await Promise.all(['', bare].map((setUp) => runBuilt(code(setUp))));
  expect(usual.stdout).toMatch(/^wasm ckbfs:.* 70000\n$/);
  expect([without.stdout, without.stderr]).toEqual([usual.stdout.replace('wasm', 'js'), '']);
});

async function setUpExamples() {
  const { ledger, url } = await servedLedger();
  await ledger.fund(alice.lock, 100_000n * CKB);
  const key = hex(seededBytes(32, 'alice'));
  return {
    files: {
      'photo.jpg': seededBytes(90_000),
      'notes.txt': 'first line\n',
      'more.txt': 'second line\n',
      'site/index.html': '<h1>Hello</h1>\n',
      'ckb.key': key,
    },
    env: { CKB_RPC_URL: url, CKB_KEY: key, XDG_STATE_HOME: scratchDirectory() },
  };
}

testExamples(new URL('../README.md', import.meta.url), setUpExamples);
testExamples(new URL('../../../docs/ckbfs-publishing.md', import.meta.url), setUpExamples);
testExamples(new URL('../../../docs/ckbfs-development.md', import.meta.url), setUpExamples);
