import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { listFiles } from '@x/primitives/node';
import { coded, hex, scratchDirectory, seededBytes } from '@x/testing';
import { describe, expect, test, vi } from 'vitest';
import { openStore } from '../src/adapters/node/index.ts';
import {
  computeRoot,
  createMemoryReplica,
  createSigner,
  delegatePartitions,
  getFile,
  loadBlob,
  putFile,
  signBlob,
  writeBlob,
} from '../src/index.ts';
import { alice, bob, NAME, owner, plainRoot, utf8 } from './support/index.ts';

const append = (replica, content, options?) =>
  putFile(replica, NAME, content, { signer: owner, append: true, ...options });
const textOf = async (replica) =>
  Buffer.from((await getFile(replica, NAME, { owner: owner.publicKey })).content).toString();

describe('writers of one name in one process', () => {
  const memory = createMemoryReplica();
  test.each([
    ['a replica in memory', () => memory],
    ['one store, opened by each', (directory, i) => openStore(i % 2 ? directory : `${directory}/.`)],
  ])('take turns in %s, in the order of their calls', async (_, open) => {
    const directory = scratchDirectory();
    const replicas = await Promise.all([0, 1, 2, 3].map((i) => open(directory, i)));
    const contents = [new Blob(['one ']).stream(), 'two ', 'three ', 'four'];
    const results = await Promise.all(replicas.map((replica, i) => append(replica, contents[i])));
    expect(results.map(({ size }) => size)).toEqual([4, 8, 14, 18]);
    expect(await textOf(replicas[0])).toBe('one two three four');
  });

  test('add their subdomains to one table', async () => {
    const replica = createMemoryReplica();
    const add = (name, { publicKey }) =>
      delegatePartitions(replica, NAME, (present) => [...present, { name, publicKey, size: 9 }], {
        signer: owner,
      });
    const [, , { partitions }] = await Promise.all([add('a', alice), append(replica, 'x'), add('b', bob)]);
    expect([partitions.map(({ name }) => name), await textOf(replica)]).toEqual([['a', 'b'], 'x']);
  });

  test('can give up waiting, and hold up no other name or replica', async () => {
    const replica = createMemoryReplica();
    const [first, second] = [new AbortController(), new AbortController()];
    const stalled = append(replica, new ReadableStream(), { signal: first.signal });
    const waiting = append(replica, 'never', { signal: second.signal });
    const last = append(replica, 'last');
    await putFile(replica, 'other', 'x', { signer: owner });
    await append(createMemoryReplica(), 'x');
    second.abort();
    await expect(waiting).rejects.toThrow(coded('ABORTED'));
    first.abort();
    await expect(stalled).rejects.toThrow(coded('ABORTED'));
    await last;
    expect(await textOf(replica)).toBe('last');
  });
});

describe('a signer that has its key', () => {
  // It ends in a zero, which a blob cannot tell from unwritten space.
  const key = seededBytes(32, 'key').fill(0, 31);
  const guarded = createSigner(key);
  const signer = { ...guarded, sign: vi.fn(guarded.sign) };
  const backup = `KEY=${hex(key)}\n`;
  const write = (replica, offset, bytes) =>
    writeBlob(replica, NAME, (blob) => blob.write(offset, bytes), { signer });

  test.each([
    ['a file', (replica) => putFile(replica, NAME, backup, { signer })],
    ['a gzip file', (replica) => putFile(replica, NAME, gzipSync(backup), { signer })],
    ['raw bytes across two sectors', (replica) => write(replica, 65_520, key)],
    [
      'a gzip file that is signed alone',
      async () => signBlob(await loadBlob(gzipSync(backup)), { name: NAME, signer }),
    ],
    ['the reserved field', (replica) => delegatePartitions(replica, NAME, [], { signer, reserved: key })],
  ])('signs nothing if the key is in %s', async (_, publish) => {
    const replica = createMemoryReplica();
    await expect(publish(replica)).rejects.toThrow(coded('KEY_IN_CONTENT'));
    expect([await replica.names(), signer.sign.mock.calls]).toEqual([[], []]);
  });

  test('names the file that holds it, and makes no store', async () => {
    const directory = scratchDirectory({ 'backup.txt': backup });
    const [file] = await listFiles(directory);
    const put = putFile(await openStore(join(directory, 'store')), NAME, file, { signer });
    await expect(put).rejects.toThrow(coded('KEY_IN_CONTENT', /backup\.txt/));
    expect(existsSync(join(directory, 'store'))).toBe(false);
  });

  test("does not mind another's key, and a wallet has no guard", async () => {
    expect((await putFile(createMemoryReplica(), NAME, backup, { signer: owner })).size).toBe(69);
    const { publicKey, sign } = guarded;
    expect((await putFile(createMemoryReplica(), NAME, backup, { signer: { publicKey, sign } })).size).toBe(
      69,
    );
  });
});

test.each([
  ['a listed file', async () => (await listFiles(scratchDirectory({ a: 'hello' })))[0]],
  ['a DOM File', () => new File(['hello'], 'a')],
  ['an ArrayBuffer', () => utf8('hello').buffer],
  ['a Response', () => new Response('hello')],
])('%s can be stored, loaded and hashed', async (_, make) => {
  const replica = createMemoryReplica();
  await append(replica, await make());
  expect(await textOf(replica)).toBe('hello');
  expect((await loadBlob(await make())).read(0, 6)).toEqual(utf8('hello\0'));
  const padded = Buffer.concat([utf8('hello')], 2 ** 20);
  expect(await computeRoot(await make(), { profile: 'fnd' })).toEqual(plainRoot(padded, 'fnd'));
});
