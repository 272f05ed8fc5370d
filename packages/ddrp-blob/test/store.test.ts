import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { coded, scratchDirectory, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { openStore } from '../src/adapters/node/index.ts';
import { fileOf } from '../src/format/store/store-files.ts';
import {
  createPeer,
  encodePartitions,
  PROFILES,
  planPartitions,
  readBlob,
  syncBlob,
  syncBlobs,
  writeBlob,
} from '../src/index.ts';
import { alice, fixture, NAME, NOW, owner, same, utf8 } from './support/index.ts';

const trust = { owner: owner.publicKey };
const put = (store, bytes, name = NAME) =>
  writeBlob(store, name, (blob) => blob.write(0, bytes), { signer: owner });
const blobFiles = (directory) => readdirSync(directory).filter((file) => file.endsWith('.blob'));

function frozenStore() {
  const directory = scratchDirectory();
  cpSync(fixture('store-v1'), directory, { recursive: true });
  return { directory, file: join(directory, blobFiles(directory)[0]) };
}

test.each(PROFILES)('a full %s blob, its header and its profile outlive the handle', async (profile) => {
  const directory = join(scratchDirectory(), 'new/store');
  const data = seededBytes(profile === 'fnd' ? 2 ** 20 : 2 ** 24).map((byte) => byte | 1);
  const { header } = await put(await openStore(directory, { profile }), data);
  const stored = await readBlob(await openStore(directory), NAME, trust);
  expect(stored.header).toEqual(header);
  expect(same(stored.blob.read(0, data.length), data)).toBe(true);
});

test('a store of version 1 still opens, and is still what we write', async () => {
  const { directory, file } = frozenStore();
  const store = await openStore(directory);
  const { blob } = await readBlob(store, 'frozen', trust);
  expect(blob.read(65_530, 42)).toEqual(utf8('A blob that every later release must read.'));
  expect((await store.load('frozen')).timebank).toEqual({ balance: 510, chargedAt: NOW + 100 });

  const copy = scratchDirectory();
  await syncBlob(createPeer(store), await openStore(copy, store), 'frozen', { ...trust, now: NOW + 100 });
  expect(blobFiles(copy)).toEqual(blobFiles(directory));
  expect(readFileSync(join(copy, 'store.json'))).toEqual(readFileSync(join(directory, 'store.json')));
  expect(same(readFileSync(join(copy, blobFiles(copy)[0])), readFileSync(file))).toBe(true);
});

test('a newer store or blob file is refused as such', async () => {
  const { directory, file } = frozenStore();
  writeFileSync(file, readFileSync(file).fill(2, 8, 9));
  await expect((await openStore(directory)).load('frozen')).rejects.toThrow(coded('UNSUPPORTED_VERSION'));
  writeFileSync(join(directory, 'store.json'), '{"format":"stowage-blob-store","version":2}');
  await expect(openStore(directory)).rejects.toThrow(coded('UNSUPPORTED_VERSION'));
});

test.each([
  ['a changed byte of data', (bytes) => bytes.fill(7, 5000, 5001)],
  ['a changed timestamp', (bytes) => bytes.fill(7, 20, 21)],
  ['a cut', (bytes) => bytes.subarray(0, -1)],
  ['a spare byte', (bytes) => Buffer.concat([bytes, Buffer.of(0)])],
])('%s on the disk is noticed, and not written over', async (_, damage) => {
  const { directory, file } = frozenStore();
  writeFileSync(file, damage(readFileSync(file)));
  const store = await openStore(directory);
  await expect(store.load('frozen')).rejects.toThrow(coded('INVALID_STORE'));
  await expect(put(store, utf8('x'), 'frozen')).rejects.toThrow(coded('INVALID_STORE'));
});

test("one name's file cannot stand in for another's", async () => {
  const { directory, file } = frozenStore();
  const store = await openStore(directory);
  await put(store, utf8('x'));
  for (const other of blobFiles(directory)) writeFileSync(join(directory, other), readFileSync(file));
  await expect(store.load(NAME)).rejects.toThrow(coded('INVALID_STORE', /holds "frozen"/));
});

test('a second writer is refused, while readers get the old version', async () => {
  const directory = scratchDirectory();
  const [first, second] = [await openStore(directory), await openStore(directory)];
  await put(first, utf8('old'));
  const read = async () => (await readBlob(second, NAME, trust)).blob.read(0, 3);
  async function edit(blob) {
    blob.write(0, utf8('new'));
    await expect(put(second, utf8('two'))).rejects.toThrow(coded('LOCKED'));
    expect(await read()).toEqual(utf8('old'));
  }
  await writeBlob(first, NAME, edit, { signer: owner });
  expect(await read()).toEqual(utf8('new'));
});

test("keeps to one profile, and out of other people's directories", async () => {
  const directory = scratchDirectory();
  const late = await openStore(directory, { profile: 'fnd' });
  await expect(openStore(directory, { create: false })).rejects.toThrow(coded('FILE_NOT_FOUND'));
  await put(await openStore(directory), utf8('x'));
  await expect(put(late, utf8('x'))).rejects.toThrow(coded('PROFILE_MISMATCH'));
  await expect(openStore(directory, { profile: 'ddrpd' })).rejects.toThrow(coded('PROFILE_MISMATCH'));
  await expect(openStore(scratchDirectory({ 'notes.txt': '' }))).rejects.toThrow(coded('INVALID_STORE'));
});

test('subdomains with slashes, or alike but for case, stay apart and inside the store', async () => {
  const directory = scratchDirectory();
  const store = await openStore(directory);
  const labels = ['/etc/a', 'A', 'a'];
  const table = planPartitions(
    labels.map((name) => ({ name, publicKey: alice.publicKey, timestamp: NOW, size: 9 })),
  );
  await put(store, encodePartitions(table));
  const names = labels.map((label) => `${label}.${NAME}`);
  for (const name of names) await writeBlob(store, name, () => {}, { signer: alice });
  expect(await store.names()).toEqual([NAME, ...names]);
  expect(blobFiles(directory)).toHaveLength(4);
});

test('different names are written at once, into a new store too, and all are listed', async () => {
  const directory = scratchDirectory();
  const names = ['a', 'b', 'c', 'd'];
  let release: () => void;
  const allStarted = new Promise<void>((resolve) => (release = resolve));
  let started = 0;
  async function edit() {
    if (++started === names.length) release();
    await allStarted;
  }
  await Promise.all(
    names.map(async (name) => writeBlob(await openStore(directory), name, edit, { signer: owner })),
  );
  expect(JSON.parse(readFileSync(join(directory, 'names.json'), 'utf8')).names).toEqual(names);
});

test("a writer leaves another running writer's unfinished file alone", async () => {
  const directory = scratchDirectory();
  const store = await openStore(directory);
  const partial = join(directory, '.stowage-other.partial');
  await store.update('a', async () => {
    writeFileSync(partial, '');
    await put(store, utf8('x'));
    expect(existsSync(partial)).toBe(true);
  });
  await put(store, utf8('y'));
  expect(existsSync(partial)).toBe(false);
});

test.each([
  ['is empty', () => ''],
  ['has another name in it', (bytes) => bytes.fill('x', 13, 14)],
  ['is of a later version', (bytes) => bytes.fill(2, 8, 9)],
  ['has changed data', (bytes) => bytes.fill(7, 5000, 5001)],
])('a file that %s holds no other name back, and can be removed', async (_, damage) => {
  const { directory, file } = frozenStore();
  await put(await openStore(directory), utf8('x'));
  writeFileSync(file, damage(readFileSync(file)));
  const store = await openStore(directory);
  const damaged = [];
  const names = await store.names({ onDamaged: (name) => damaged.push(name) });
  const outcomes = await syncBlobs(
    createPeer(store),
    await openStore(scratchDirectory(), store),
    names,
    trust,
  );
  expect(outcomes[0]).toMatchObject({ name: NAME, status: 'updated' });
  expect(damaged.length + outcomes.filter(({ status }) => status === 'failed').length).toBe(1);

  await store.remove('frozen');
  expect(JSON.parse(readFileSync(join(directory, 'names.json'), 'utf8')).names).toEqual([NAME]);
  await expect(store.remove('frozen')).rejects.toThrow(coded('BLOB_NOT_FOUND'));
});

test('the root of a fresh disk counts as empty', async () => {
  const directory = scratchDirectory({
    'lost+found/x': '',
    'System Volume Information/x': '',
    'desktop.ini': '',
  });
  await put(await openStore(directory), utf8('x'));
  expect(blobFiles(directory)).toHaveLength(1);
});

test.each(['http://host/s', 'HTTPS://host', 'http:/host', 's3://bucket', 'localhost:8080', '10.0.0.1:80/s'])(
  '%s is not taken for a directory',
  (address) => expect(openStore(address)).rejects.toThrow(coded('INVALID_ARGUMENT', /network address/)),
);

test('a name with subdomains is removed with them by force, or alone if it is damaged', async () => {
  const directory = scratchDirectory();
  cpSync(fixture('subdomains-v1'), directory, { recursive: true });
  const store = await openStore(directory);
  await expect(store.remove('frozen')).rejects.toThrow(coded('STRANDED_DATA'));

  const path = join(directory, fileOf('frozen', 'blob'));
  const intact = readFileSync(path);
  writeFileSync(path, intact.subarray(0, -1));
  await expect(store.load('frozen')).rejects.toMatchObject({ details: { damagedName: 'frozen' } });
  expect(await store.remove('frozen')).toEqual(['frozen']);
  writeFileSync(path, intact);
  await expect(readBlob(store, 'bob.frozen', { owner: owner.publicKey })).resolves.toBeDefined();

  expect(await store.remove('frozen', { force: true })).toEqual(['alice.frozen', 'bob.frozen', 'frozen']);
  expect(await store.names()).toEqual([]);
});

test("removing a name deletes its two files, and neither a similar name nor the user's files", async () => {
  const directory = scratchDirectory();
  const store = await openStore(directory);
  for (const name of ['name', 'my-name']) await put(store, utf8('x'), name);
  writeFileSync(join(directory, 'download.partial'), '');
  expect(await store.remove('name', { force: true })).toEqual(['name']);
  const kept = [
    fileOf('my-name', 'blob'),
    fileOf('my-name', 'index'),
    'download.partial',
    'names.json',
    'store.json',
  ];
  expect(readdirSync(directory).sort()).toEqual(kept.sort());
});
