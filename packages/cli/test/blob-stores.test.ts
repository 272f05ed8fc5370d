import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ALICE, ALICE_KEY, AS_OWNER, OWNER, OWNER_KEY, workspace } from './support/blob.ts';

const BACKUP = `notes\nkey: 0x${OWNER_KEY}\n`;
/** Made by Python's zipfile. Its second entry is the backup, deflated. */
const ZIPPED_BACKUP = Buffer.from(
  'UEsDBBQAAAAIACVbmF2GphA2BwAAAAUAAAABAAAAYctIzcnJBwBQSwMEFAAAAAgAJVuYXU1+X8MUAAAATgAAAAEAAABiy8svSS3myk6ttFIwqDAwpAxyAQBQSwECFAMUAAAACAAlW5hdhqYQNgcAAAAFAAAAAQAAAAAAAAAAAAAAgAEAAAAAYVBLAQIUAxQAAAAIACVbmF1Nfl/DFAAAAE4AAAABAAAAAAAAAAAAAACAASYAAABiUEsFBgAAAAACAAIAXgAAAFkAAAAAAA==',
  'base64',
);

test('put and get keep the zeros that write and read lose, and write says so', async () => {
  const archive = gzipSync('hello');
  const { text, failure } = workspace({ archive });
  expect((await text(`put store archive ${AS_OWNER}`)).stderr).toBe('');
  expect(Buffer.from((await text('get store -o -')).stdoutBytes)).toEqual(archive);
  expect(await failure(`write store note --append ${AS_OWNER}`)).toMatch(/^2 INVALID_ARGUMENT.*blob put/);
  expect((await text(`write store archive --replace ${AS_OWNER}`)).stderr).toMatch(
    /ends in 3 zero bytes.*blob put/,
  );
  expect(await failure('get store -o out')).toMatch(/^1 NOT_A_FILE.*blob read/);
});

test('nothing that holds the signing key is stored or signed, and a likely secret is warned of', async () => {
  const { cwd, text, failure } = workspace({
    '.env': 'A=1',
    backup: BACKUP,
    'site.gz': gzipSync(BACKUP),
    'site.zip': ZIPPED_BACKUP,
  });
  const refusals = await Promise.all([
    failure(`put store backup ${AS_OWNER}`),
    failure(`put store site.gz ${AS_OWNER}`),
    failure(`put store site.zip ${AS_OWNER}`),
    failure('write store - --name demo', { stdin: OWNER_KEY, env: { STOWAGE_KEY: OWNER_KEY } }),
    failure(`sign owner.key ${AS_OWNER} -o header`),
    failure(`delegate store --reserved ${OWNER_KEY} ${AS_OWNER}`),
  ]);
  for (const refusal of refusals) expect(refusal).toMatch(/^\d KEY_IN_CONTENT/);
  expect(['store', 'header'].filter((path) => existsSync(join(cwd, path)))).toEqual([]);
  expect((await text(`put store .env ${AS_OWNER}`)).stderr).toMatch(/secrets: .*\.env/);
});

test("a stored name's key changes only with --name, and the change is reported", async () => {
  const { text, failure, putDirectly } = workspace();
  await putDirectly('mirror', 'genuine');
  await putDirectly('hers', 'older', { key: ALICE_KEY, timestamp: 1_600_000_000 });
  expect(await failure(`sync hers mirror --public-key ${ALICE}`)).toMatch(/^1 KEY_CHANGED.*--name/);
  const { json, stderr } = await text(`sync hers mirror --public-key ${ALICE} --name demo --json`);
  expect(json.blobs).toMatchObject([{ status: 'updated', formerKey: OWNER }]);
  expect(stderr).toContain(`the key of "demo" changed; it was ${OWNER}`);
});

test('subdomains come and go without stranding data, and a new owner does not inherit them unawares', async () => {
  const { text, json, failure, putDirectly } = workspace();
  await json(`delegate store alice:${ALICE}:1KiB ${AS_OWNER}`);
  await putDirectly('store', 'by alice', { name: 'alice.demo', key: ALICE_KEY });
  await json(`delegate store bob:${ALICE}:1KiB --add ${AS_OWNER}`);
  await putDirectly('store', 'by bob', { name: 'bob.demo', key: ALICE_KEY });
  expect(await failure(`delegate store --remove alice ${AS_OWNER}`)).toMatch(/^1 STRANDED_DATA.*--force/);
  await json(`delegate store --remove alice --force ${AS_OWNER}`);

  const synced = await text(`sync store mirror --public-key ${OWNER} --json`);
  expect([synced.status, ...synced.json.blobs.map(({ status }) => status)]).toEqual([
    0,
    'updated',
    'skipped',
    'updated',
  ]);
  expect((await text('get mirror --name bob.demo -o -')).stdout).toBe('by bob');
  expect(await json('remove store alice.demo')).toEqual({ removed: ['alice.demo'] });
  expect(await failure('remove store --name demo')).toMatch(/^1 STRANDED_DATA.*bob.demo.*--force/);

  const asBuyer = `--name demo --key-file alice.key --public-key ${ALICE} --json`;
  expect((await text(`write mirror note ${asBuyer}`)).stderr).toMatch(
    /your key now signs .*delegations to bob/,
  );
  const replaced = await text(`write store note --replace ${asBuyer}`);
  expect(replaced.json).toMatchObject({ offset: 0, formerKey: OWNER });
  expect(replaced.stderr).toMatch(/delegations were dropped/);
});

test('list and sync report damaged files, and go on with the other names', async () => {
  const { cwd, text, putDirectly } = workspace();
  for (const name of ['cut', 'emptied', 'good']) await putDirectly('store', `data of ${name}`, { name });
  for (const file of readdirSync(join(cwd, 'store')).filter((entry) => entry.endsWith('.blob'))) {
    const bytes = readFileSync(join(cwd, 'store', file));
    if (!bytes.includes('good'))
      writeFileSync(join(cwd, 'store', file), bytes.subarray(0, bytes.includes('cut') ? -1 : 0));
  }
  const listed = await text('list store --json');
  expect([listed.status, listed.json.blobs.map(({ name }) => name), listed.json.damaged.length]).toEqual([
    1,
    ['good'],
    2,
  ]);
  expect(listed.json.damaged[1].error.message).toMatch(/has "cut".*blob remove/);
  const synced = await text(`sync store mirror --public-key ${OWNER} --json`);
  expect([synced.status, ...synced.json.blobs.map(({ status }) => status)]).toEqual([
    1,
    'failed',
    'updated',
    'failed',
  ]);
});

test('--force replaces nothing that a command reads', async () => {
  const { cwd, json, failure, putDirectly } = workspace({ 'owner.pub': OWNER });
  await putDirectly('store', 'note');
  await json(`sign note ${AS_OWNER} -o header`);
  await json('prove store --name demo --length 9 -o proof');
  symlinkSync('store', join(cwd, 'link'));
  const blobFile = readdirSync(join(cwd, 'store')).find((file) => file.endsWith('.blob'));
  const snapshot = () =>
    readdirSync(cwd, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => [name, readFileSync(join(parentPath, name), 'latin1')]);
  const before = snapshot();
  const verify = 'verify proof --public-key owner.pub --store store';
  const inputs = {
    'get store --public-key owner.pub': [`store/${blobFile}`, `link/${blobFile}`, 'owner.pub'],
    'read link --name demo --public-key owner.pub': ['store/store.json', 'owner.pub'],
    'prove store --name demo --length 9': [`store/${blobFile}`],
    'prove note --header header --length 9': ['note', 'header'],
    [`sign note ${AS_OWNER}`]: ['note', 'owner.key'],
    [verify]: ['proof', 'owner.pub', 'store/names.json'],
  };
  for (const [command, paths] of Object.entries(inputs)) {
    for (const path of paths) {
      const refusal = await failure(`${command} -o ${path} --force`);
      expect(refusal, `${command} -o ${path}`).toMatch(/^2 INVALID_ARGUMENT.*both an input and the output/);
    }
  }
  expect(snapshot()).toEqual(before);
  expect((await json('get store -o data --force')).size).toBe(4);
});
