import { readdirSync, readFileSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { computePiece, pieceCid } from '@x/data-segment';
import { openFiles } from '@x/inspect';
import { flipByteOf, scratchDirectory, seededBytes } from '@x/testing';
import { expect, onTestFinished, test } from 'vitest';
import { fail, providerTerminates } from '../../pdp/test/support/actions.ts';
import { KEY, START_BALANCE } from '../../pdp/test/support/evm.ts';
import { listen } from '../../pdp/test/support/network.ts';
import { stowage } from './support/command.ts';

const FILES = {
  'photos/cat.jpg': seededBytes(50_000, 'cat'),
  'photos/trips/rome.jpg': seededBytes(60_000, 'rome'),
  'photos/trips/oslo.jpg': seededBytes(55_000, 'oslo'),
};
const PUBLISH = ['publish', 'photos', '--split', '128KiB', '--yes'];

async function setUp(files = FILES) {
  const network = await listen();
  onTestFinished(network.close);
  const cwd = scratchDirectory(files);
  const offline = (...args) => stowage(['deal', ...args], { cwd, env: { STOWAGE_KEY: KEY } });
  const deal = (...args) => offline(...args, '--rpc', network.options.rpc);
  const read = (path) => new Uint8Array(readFileSync(join(cwd, path)));
  return { network, cwd, deal, offline, read };
}

test('a folder is published, checked, listed, restored and removed, and no deal is left on disk', async () => {
  const { network, cwd, deal, read } = await setUp();
  const published = await deal(...PUBLISH, '--json');
  const { identifier, deals, copies, fees, deposit } = published.json;
  expect([published.status, deals.length, copies.length, readdirSync(cwd)]).toEqual([0, 4, 2, ['photos']]);
  const { wallet, funds } = await network.money();
  expect([deposit, fees]).toEqual([`${START_BALANCE - wallet}`, `${START_BALANCE - wallet - funds}`]);
  for (const label of ['fees', 'rent', 'locked', 'deposit', 'money ends', 'warning: the data will be public'])
    expect(published.stderr).toMatch(new RegExp(`^${label}`, 'm'));

  const checked = await deal('status', identifier);
  expect([checked.status, checked.stderr]).toEqual([0, '']);
  for (const cid of deals) expect(checked.stdout).toMatch(new RegExp(`${cid} +pending +pending`));
  expect((await deal('list', identifier, '--json')).json.entries).toHaveLength(4);

  const verified = await stowage(['verify', identifier, '--rpc', network.options.rpc, '--json'], { cwd });
  expect(verified.json).toMatchObject({ status: 'valid', trust: 'identifier', files: { length: 3 } });

  const first = [...network.providers.values()].find(({ dataSets }) => dataSets.has('1'));
  for (const bytes of first.pieces.values()) flipByteOf(FILES['photos/trips/rome.jpg'], bytes);
  const restored = await deal('restore', identifier, '-o', 'copy');
  expect([restored.status, restored.stderr]).toEqual([
    0,
    expect.stringMatching(/^warning: provider \d .* sent wrong bytes/),
  ]);
  for (const [name, bytes] of Object.entries(FILES))
    expect(read(name.replace('photos', 'copy'))).toEqual(bytes);

  const exported = await deal('export', identifier, '-o', 'photos.car', '--json');
  expect(exported.json).toMatchObject({
    verifiedAgainst: 'deal',
    blockCount: 5,
  });

  // The first provider's copy is still damaged.
  const route = await (await openFiles(identifier, network.options)).createRoute({});
  const get = async (path) =>
    new Uint8Array(await (await route(new Request(`http://localhost${path}`))).arrayBuffer());
  const rome = await get(`/ipfs/${exported.json.rootCid}/trips/rome.jpg?format=raw`);
  expect(rome).toEqual(FILES['photos/trips/rome.jpg']);
  for (const cid of deals)
    expect(pieceCid(await computePiece(await get(`/piece/${cid}`))).toString()).toBe(cid);

  expect((await deal('remove', identifier)).status).toBe(2);
  expect((await deal('remove', identifier, '--yes', '--json')).json.copies).toHaveLength(2);
  expect([(await network.money()).rate, (await deal('status', identifier)).status]).toEqual([0n, 1]);
});

test('status exits with 1 for a lost copy, which publishing again restores, and with 3 for a stale node', async () => {
  const { network, deal } = await setUp();
  const { identifier, copies } = (await deal(...PUBLISH, '--json')).json;
  // With nothing to pay, there is nothing to confirm.
  expect((await deal(...PUBLISH.slice(0, -1))).stdout).toMatch(/^paid +nothing/m);
  await providerTerminates(network, { ...copies[0], dataSet: BigInt(copies[0].dataSet) });
  const lost = await deal('status', identifier, '--json');
  expect([lost.status, lost.json.error.code]).toEqual([1, 'DEAL_NOT_ACTIVE']);
  expect((await deal(...PUBLISH, '--json')).json.fees).toBe('28200000000000000');
  expect((await deal('status', identifier)).status).toBe(0);
  expect((await deal('status', identifier, '--days', '40')).status).toBe(1);
  network.node.age = 7200;
  expect((await deal('status', identifier)).status).toBe(3);
});

test("a folder's finished deals get the folder's identifier, and other deals come back as files", async () => {
  const { deal, offline, read } = await setUp();
  const { identifier } = (await deal(...PUBLISH, '--json')).json;
  await offline('build', 'photos', '--car', '--split', '128KiB', '-o', 'deals');
  expect((await deal('publish', 'deals', '--json')).json).toMatchObject({ identifier, fees: '0' });

  const { cid } = (await offline('build', 'photos', '-o', 'bare.deal', '--json')).json;
  const bare = (await deal('publish', 'bare.deal', '--provider', '4', '--yes', '--json')).json;
  expect(bare.copies).toMatchObject([{ provider: { id: 4 } }]);
  expect((await deal('list', bare.identifier)).stdout).toContain(`${cid}.deal`);
  await deal('restore', bare.identifier, '-o', 'back');
  expect(read(`back/${cid}.deal`)).toEqual(read('bare.deal'));
});

test('a provider that fails halfway is named, with the identifier', async () => {
  const { network, deal } = await setUp();
  fail(network, 2, /\/pieces$/, 400);
  const { status, stderr } = await deal(...PUBLISH, '--provider', '1', '--provider', '2');
  expect([status, stderr]).toEqual([
    3,
    expect.stringMatching(/1 of 2 copies are stored; provider 2 .* pdp:\/\/314159/),
  ]);
});

test.each([
  ['no --yes and no terminal', ['publish', 'photos'], {}, 'NOT_CONFIRMED'],
  ['the key in the folder', PUBLISH, { 'photos/.env': `KEY=${KEY}` }, 'KEY_IN_CONTENT'],
  ['a cut deal', ['publish', 'cut.deal', '--yes'], { 'cut.deal': seededBytes(1000) }, 'TRUNCATED'],
  ['stdin', ['publish', '-', '--yes'], {}, 'INVALID_ARGUMENT'],
  ['more days than the money lasts', [...PUBLISH, '--days', '9000'], {}, 'INSUFFICIENT_FUNDS'],
  ['a CID in place of an identifier', ['status', 'bafkzcibcaa'], {}, 'INVALID_URI'],
  ['--rpc beside a file', ['list', 'photos/cat.jpg'], {}, 'INVALID_URI'],
])('%s is refused, and nothing is sent', async (_, args, files, code) => {
  const { network, deal } = await setUp({ ...FILES, ...files });
  expect((await deal(...args, '--json')).json.error.code).toBe(code);
  expect([network.node.mined, network.uploadCount]).toEqual([[], 0]);
});

test('an identifier without --rpc says what it needs', async () => {
  const { stderr, status } = await stowage(['deal', 'restore', 'pdp://314/0x/b', '-o', 'x']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('needs --rpc')]);
});

test.skipIf(process.platform === 'win32')(
  '--preserve and --profile publish the planned deals, but no key in a link (POSIX only)',
  async () => {
    const { cwd, deal, offline } = await setUp();
    const flags = ['photos', '--split', '1MiB', '--preserve', '--profile', 'unixfs-v1-2025', '--json'];
    symlinkSync(KEY, join(cwd, 'photos/link'));
    expect((await deal('publish', ...flags, '--yes')).json.error.code).toBe('KEY_IN_CONTENT');
    rmSync(join(cwd, 'photos/link'));
    symlinkSync('cat.jpg', join(cwd, 'photos/link'));

    const planned = (await offline('plan', ...flags, '--car', '--for', 'pdp')).json;
    const { identifier, root, deals } = (await deal('publish', ...flags, '--yes', '--copies', '1')).json;
    expect([root, deals]).toEqual([planned.rootCid, planned.deals.map(({ cid }) => cid)]);
    await deal('restore', identifier, '--preserve', '-o', 'copy');
    expect(readlinkSync(join(cwd, 'copy/link'))).toBe('cat.jpg');
  },
);
