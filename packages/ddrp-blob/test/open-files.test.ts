import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { collectBytes } from '@x/primitives';
import { verifyFiles } from '@x/primitives/files';
import { coded, flipByteOf, scratchDirectory, seededBytes, testFiles } from '@x/testing';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { openFiles } from '../src/adapters/files.ts';
import { isBlobStore, openStore } from '../src/adapters/node/index.ts';
import { fileOf } from '../src/format/store/store-files.ts';
import {
  createMemoryReplica,
  delegatePartitions,
  formatOwnerRecord,
  loadBlob,
  PROFILES,
  putFile,
  signBlob,
  writeBlob,
} from '../src/index.ts';
import { startServer, staticHost } from './support/hosts.ts';
import { alice, bob, fixture, NAME, owner, same, utf8 } from './support/index.ts';

const trust = { owner: owner.publicKey };
const put = (replica, content, options?) => putFile(replica, NAME, content, { signer: owner, ...options });
const textOf = async (stream) => Buffer.from(await collectBytes(stream)).toString();
const delegate = (replica, size) =>
  delegatePartitions(replica, NAME, [{ name: 'alice', publicKey: alice.publicKey, size }], {
    signer: owner,
    force: true,
  });

async function listed(files) {
  const sizes = {};
  for await (const { name, size } of files.list()) sizes[name] = size;
  return sizes;
}

async function storeWith(content) {
  const directory = scratchDirectory();
  const store = await openStore(directory);
  await put(store, content);
  return { directory, store };
}

const PLACES = {
  'a blob store': (directory) => openStore(directory),
  'a blob server': async (directory) => startServer(await openStore(directory), { maxRate: 9999 }),
  'a host of blobs that ignores Range': async (directory) =>
    (await staticHost(directory, { ranges: false })).url,
};

for (const [place, locate] of Object.entries(PLACES)) {
  testFiles(place, async (files) => {
    const directory = scratchDirectory();
    const store = await openStore(directory);
    const names = files.map((_, i) => `name-${i}`);
    for (const [i, name] of names.entries()) await putFile(store, name, files[i].content, { signer: owner });
    function damage() {
      const path = join(directory, fileOf(names[0], 'blob'));
      const bytes = readFileSync(path);
      expect(flipByteOf(files[0].content, bytes)).toBe(true);
      writeFileSync(path, bytes);
    }
    return { names, open: async () => openFiles(await locate(directory), trust), damage };
  });
}

test.each(PROFILES)('any range of a %s file in any parts is right', async (profile) => {
  const part = fc.record({ length: fc.nat(140_000), isZeros: fc.boolean() });
  const parts = fc.array(part, { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(parts, fc.nat(), fc.nat(), async (wanted, from, count) => {
    const replica = createMemoryReplica({ profile });
    const added = wanted.map(({ length, isZeros }, i) =>
      isZeros ? Buffer.alloc(length) : seededBytes(length, i),
    );
    for (const bytes of added) await put(replica, bytes, { append: true });
    const whole = Buffer.concat(added);
    const [offset, length] = [from % (whole.length + 1), count % (whole.length + 1)];
    const files = await openFiles(replica, trust);
    expect((await files.stat(NAME)).size).toBe(whole.length);
    const bytes = await collectBytes(files.read(NAME, { offset, length }));
    expect(same(bytes, whole.subarray(offset, offset + length))).toBe(true);
  });
  await fc.assert(property, { numRuns: 10 });
});

test('a range costs its own sectors, and the first and last of the file', async () => {
  const data = seededBytes(4 * 2 ** 20);
  const { directory, store } = await storeWith(data);
  const { url, requests } = await staticHost(directory);
  const load = vi.fn(store.load);
  for (const source of [url, { ...store, load }]) {
    const range = (await openFiles(source, trust)).read(NAME, { offset: 2_000_000, length: 100 });
    expect(same(await collectBytes(range), data.subarray(2_000_000, 2_000_100))).toBe(true);
  }
  const sizes = requests.slice(1).map(({ headers }) => {
    const [first, last] = headers.range.match(/\d+/g);
    return last - first + 1;
  });
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(2.2 * 65_536);
  expect(load).not.toHaveBeenCalled();
});

test('a host that ignores Range is asked for a blob twice', async () => {
  const { url, requests } = await staticHost((await storeWith(seededBytes(300_000))).directory, {
    ranges: false,
  });
  expect((await verifyFiles(await openFiles(url, trust))).files).toMatchObject([{ size: 300_000 }]);
  expect(requests.filter((request) => request.url.endsWith('.blob'))).toHaveLength(2);
});

test('the trust says who vouches for the bytes, and another key reads nothing', async () => {
  const { store } = await storeWith('mine');
  const url = await startServer(store);
  let key = owner.publicKey;
  const chain = { txtStrings: async () => [formatOwnerRecord(key)] };
  const [unowned, owned] = [await openFiles(url), await openFiles(url, { owner: chain })];
  expect([unowned.trust, owned.trust]).toEqual(['index', 'identifier']);
  expect([await textOf(unowned.read(NAME)), await textOf(owned.read(NAME))]).toEqual(['mine', 'mine']);

  key = alice.publicKey;
  await expect(textOf(owned.read(NAME))).rejects.toThrow(coded('INVALID_SEAL'));
  expect(await listed(owned)).toStrictEqual({ [NAME]: undefined });
  expect((await verifyFiles(owned)).failed).toMatchObject([{ name: NAME, error: { code: 'INVALID_SEAL' } }]);
});

test('a replica cannot pass other data under a signed header', async () => {
  const version = await put(createMemoryReplica(), 'mine');
  const { blob } = await put(createMemoryReplica(), 'evil');
  const replica = { ...createMemoryReplica(), load: async () => ({ ...version, blob }) };
  await expect(textOf((await openFiles(replica, trust)).read(NAME))).rejects.toThrow(coded('ROOT_MISMATCH'));
  expect(await (await openFiles({ ...replica, load: async () => version })).stat('other')).toBeUndefined();
});

test('subdomains are files too, and raw bytes and partitions that were taken back are not', async () => {
  const { store } = await storeWith(seededBytes(200_000));
  await delegate(store, 200_000);
  await putFile(store, `alice.${NAME}`, seededBytes(150_000, 1), { signer: alice });
  await writeBlob(store, 'raw', (blob) => blob.write(0, utf8('raw')), { signer: owner });
  const files = await openFiles(await startServer(store), trust);
  expect(await listed(files)).toEqual({ [NAME]: 200_000, [`alice.${NAME}`]: 150_000 });
  expect(same(await collectBytes(files.read(NAME, { offset: 9 })), seededBytes(200_000).subarray(9))).toBe(
    true,
  );
  expect(same(await collectBytes(files.read(`alice.${NAME}`)), seededBytes(150_000, 1))).toBe(true);
  expect(await files.stat('raw')).toBeUndefined();

  await delegate(store, 100_000);
  await expect(files.stat(`alice.${NAME}`)).rejects.toThrow(coded('OUTSIDE_PARTITION'));
  await delegatePartitions(store, NAME, [], { signer: owner, force: true });
  expect(await listed(files)).toEqual({ [NAME]: 200_000 });
});

test('a subdomain needs the key of its partition, and its top-level name', async () => {
  const replica = createMemoryReplica();
  const name = `alice.${NAME}`;
  const blob = await loadBlob('');
  const header = await signBlob(blob, { name, signer: bob, timestamp: 2 ** 32 - 1 });
  await replica.update(name, async () => ({ header, blob, publicKey: bob.publicKey }));
  const files = await openFiles(replica);
  await expect(files.stat(name)).rejects.toThrow(coded('MISSING_PART'));
  await delegate(replica, 100);
  await expect(files.stat(name)).rejects.toThrow(coded('INVALID_SEAL'));
});

test('data after the end of a file is refused, as getFile refuses it', async () => {
  const { store } = await storeWith(seededBytes(200_000));
  await writeBlob(store, NAME, (blob) => blob.write(9_000_000, utf8('x')), { signer: owner });
  await expect((await openFiles(store)).stat(NAME)).rejects.toThrow(coded('INVALID_ENVELOPE'));
});

test('a file that has lost its name is listed, and fails', async () => {
  const { directory, store } = await storeWith('fine');
  writeFileSync(join(directory, fileOf('lost', 'blob')), 'rubbish');
  const { failed } = await verifyFiles(await openFiles(store));
  expect(failed).toMatchObject([{ name: fileOf('lost', 'blob'), error: { code: 'INVALID_STORE' } }]);
});

test.each(['a blob store', 'a blob server'])('a read from %s never mixes two versions', async (place) => {
  const { directory, store } = await storeWith(seededBytes(2_200_000));
  const files = await openFiles(await PLACES[place](directory), trust);
  const before = await files.stat(NAME);
  const reader = files.read(NAME).getReader();
  await reader.read();
  await put(store, seededBytes(2_200_000, 1));
  await expect(reader.read()).rejects.toThrow(coded('SOURCE_CHANGED'));
  expect(same(await collectBytes(files.read(NAME)), seededBytes(2_200_000, 1))).toBe(true);
  const copy = files.readEach([before], (_, copyTo) => copyTo(() => {}));
  await expect(copy).rejects.toThrow(coded('SOURCE_CHANGED'));
});

test('a store is recognised by its marker, of any version', async () => {
  const marker = (format, version) => scratchDirectory({ 'store.json': JSON.stringify({ format, version }) });
  const { directory } = await storeWith('x');
  const stores = [directory, fileURLToPath(fixture('store-v1')), marker('stowage-blob-store', 2)];
  const others = [
    scratchDirectory(),
    marker('shop', 2),
    join(directory, 'store.json'),
    join(directory, 'no'),
  ];
  expect(await Promise.all(stores.map(isBlobStore))).toEqual([true, true, true]);
  expect(await Promise.all(others.map(isBlobStore))).toEqual([false, false, false, false]);
});
