import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, STOWAGE_BIN, scratchDirectory, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { ALICE, serveNetwork } from '../../greenfield/test/support/setup.ts';
import { keyOf } from '../../greenfield/test/support/story.ts';
import { stowage } from './support/command.ts';

const data = seededBytes(10_000);

async function setUp() {
  const { url, network } = await serveNetwork();
  const cwd = scratchDirectory({ 'site/data': data, 'site/b.txt': 'b', key: keyOf('alice') });
  const local = (line) => stowage(['bundle', ...line.split(' ')], { cwd });
  const remote = (line) => local(`${line} --rpc ${url} --bucket demo --key-file key`);
  /** Runs the commands that a publish printed, as a shell would. */
  async function runPrinted({ stdout }) {
    const script = stdout.split('files back:\n')[1].replaceAll('  stowage', '"$0" "$1"');
    const result = await run('sh', ['-ec', script, process.execPath, STOWAGE_BIN], { cwd });
    expect(result.status, result.stderr).toBe(0);
  }
  return { network, cwd, local, remote, runPrinted, account: () => network.chain.state.accounts[ALICE] };
}

test('a folder is quoted, stored as "bundle pack" would pack it, and comes back by what is printed', async () => {
  const { network, cwd, local, remote, runPrinted, account } = await setUp();
  expect((await remote('publish site --yes')).stderr).toContain(
    '--create-bucket creates it [BUCKET_NOT_FOUND]',
  );
  const unconfirmed = await remote('publish site --create-bucket');
  expect(unconfirmed.stderr).toMatch(
    /180 days.*not refunded.*mainnet.*demo \(new\).*total +0.000018077277888 BNB/s,
  );
  expect([unconfirmed.status, account().sequence]).toEqual([2, 0]);

  const published = await remote("publish site --create-bucket --yes --private --name it's(1).bundle");
  expect(readdirSync(cwd).sort()).toEqual(['key', 'site']);
  await runPrinted(published);
  expect(new Uint8Array(readFileSync(join(cwd, "restored-it's(1)/data")))).toEqual(data);
  await local('pack site -o site.bundle');
  expect(network.bytesOf("demo/it's(1).bundle")).toEqual(
    new Uint8Array(readFileSync(join(cwd, 'site.bundle'))),
  );

  const again = await remote("publish site.bundle --private --name it's(1).bundle --json");
  expect(again.json).toMatchObject({ visibility: 'private', objects: [{ id: '1' }] });
  expect(account().sequence).toBe(1);
});

test('a download that finds the read quota used up says how to raise it, and that works', async () => {
  const { network, remote, runPrinted } = await setUp();
  const published = await remote('publish site --create-bucket --yes');
  network.chain.freeQuota = 0;
  await expect(runPrinted(published)).rejects.toThrow(/with --read-quota/);
  await runPrinted(await remote('publish site --yes --read-quota 1MiB'));
});

test('the parts of a split folder, and another bundle, go in one transaction', async () => {
  const { cwd, local, remote, runPrinted, account } = await setUp();
  await local('pack site -o s.bundle --split --max-files 1');
  await local('pack site -o whole');
  await runPrinted(await remote('publish s.part-001.bundle s.part-002.bundle whole --create-bucket --yes'));
  for (const folder of ['restored-s', 'restored-whole'])
    expect(readdirSync(join(cwd, folder)).sort()).toEqual(['b.txt', 'data']);
  expect(account().sequence).toBe(1);
});

test('an object that is not sealed is not called stored, and can be cancelled; a sealed one is deleted', async () => {
  const { network, remote } = await setUp();
  network.seals = false;
  const waited = await remote('publish site --create-bucket --yes --max-wait 0');
  expect([waited.status, waited.stdout]).toEqual([1, '']);
  expect(waited.stderr).toContain('the rent is paid, so run this again');
  expect((await remote('publish site/b.txt --name site.bundle --yes')).stderr).toContain(
    'bundle cancel" first',
  );
  expect((await remote('cancel site.bundle')).status).toBe(2);
  expect((await remote('cancel site.bundle --yes --json')).json).toMatchObject({ status: 'cancelled' });

  network.seals = true;
  await remote('publish site --yes');
  expect((await remote('cancel site.bundle --yes')).stderr).toContain('use "stowage bundle delete"');
  expect((await remote('delete site.bundle --yes')).stdout).toMatch(/deleted +demo\/site.bundle/);
  expect(network.chain.state.objects).toEqual({});
});

test.each([
  ['site site.bundle', 'INVALID_ARGUMENT'],
  ['site/data site/b.txt', 'INVALID_ARGUMENT'],
  ['-', 'INVALID_ARGUMENT'],
  ['site.bundle --exclude data', 'INVALID_ARGUMENT'],
  ['cut.bundle', 'INVALID_BUNDLE'],
  ['missing', 'FILE_NOT_FOUND'],
  ['.', 'KEY_IN_CONTENT'],
  ['site --chain-id greenfield_5600-1', 'WRONG_NETWORK'],
])('publish %s is refused with %s, and pays nothing', async (line, code) => {
  const { cwd, local, remote, account } = await setUp();
  await local('pack site -o site.bundle');
  writeFileSync(join(cwd, 'cut.bundle'), readFileSync(join(cwd, 'site.bundle')).subarray(0, -1));
  const { json } = await remote(`publish ${line} --create-bucket --yes --json`);
  expect([json.error.code, account().sequence]).toEqual([code, 0]);
});
