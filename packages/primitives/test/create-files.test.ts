import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { coded, flipByteOf, inChunks, scratchDirectory, seededBytes, testFiles } from '@x/testing';
import { expect, test, vi } from 'vitest';
import { createFiles, verifyFiles } from '../src/files/index.ts';
import { collectBytes, equalBytes, isNotFound, StowageError, sha256, sleep } from '../src/index.ts';
import { saveFiles } from '../src/node/index.ts';

/** A format with one hash for each file. `passes` counts how often a file was read from its start. */
function hashedFormat(stored, { seeks = false } = {}) {
  const items = stored.map(({ name, content }) => ({
    name,
    type: 'file',
    bytes: content.slice(),
    hash: sha256(content),
  }));
  const format = {
    items,
    trust: 'index',
    passes: 0,
    async readAll({ bytes, hash }, write) {
      format.passes++;
      for (const chunk of inChunks(bytes, [100_000, 7, 700_001])) await write(chunk);
      if (!equalBytes(sha256(bytes), hash)) throw new StowageError('HASH_MISMATCH', 'damaged');
    },
    ...(seeks && {
      readUnverified: ({ bytes }, offset, length, write) => write(bytes.subarray(offset, offset + length)),
    }),
  };
  return format;
}

const named = (...names) => hashedFormat(names.map((name) => ({ name, content: Buffer.from(name) })));

async function namesOf(items) {
  const names = [];
  for await (const { name, type } of items) names.push(type === 'folder' ? `${name}/` : name);
  return names;
}

testFiles('a format with one hash for each file', async (stored) => {
  const format = hashedFormat(stored);
  return {
    names: stored.map(({ name }) => name),
    open: async () => createFiles(format),
    damage: () => flipByteOf(stored[0].content, format.items[0].bytes),
  };
});

test.each([true, false])(
  'a file too large to keep is checked again block by block (seeks: %s)',
  async (seeks) => {
    const content = seededBytes(17 * 2 ** 20 + 5);
    const format = hashedFormat([{ name: 'a', content }], { seeks });
    const files = createFiles(format);
    for (const [offset, length] of [
      [5, 10],
      [2 ** 24 - 3, 600_000],
      [content.length - 9, 99],
    ]) {
      expect(await collectBytes(files.read('a', { offset, length }))).toEqual(
        content.slice(offset, offset + length),
      );
    }
    expect(format.passes).toBe(seeks ? 1 : 4);
    format.items[0].bytes[300_000] ^= 1;
    await expect(collectBytes(files.read('a', { offset: 299_999, length: 5 }))).rejects.toThrow(
      coded('SOURCE_CHANGED'),
    );
    format.items[0].bytes = content.subarray(0, 2 ** 18);
    const cutShort = collectBytes(files.read('a', { length: 2 ** 19 }));
    await expect(cutShort).rejects.toThrow(coded(seeks ? 'SOURCE_CHANGED' : 'HASH_MISMATCH'));
  },
);

test('later ranges come from a cache, which forgets the file that was used longest ago', async () => {
  const content = new Uint8Array(15 * 2 ** 20);
  const format = hashedFormat([...'abcde'].map((name) => ({ name, content })));
  const files = createFiles(format);
  const passes = [];
  for (const name of 'aabcdaeab') {
    await collectBytes(files.read(name, { length: 1 }));
    passes.push(format.passes);
  }
  expect(passes).toEqual([1, 1, 2, 3, 4, 4, 5, 5, 6]);
});

test('reads that start together verify a file once, even if the first is cancelled', async () => {
  const format = hashedFormat([{ name: 'a', content: seededBytes(2 ** 20) }]);
  const readAll = async (item, write, { signal }) => {
    await sleep(5, signal);
    return format.readAll(item, write);
  };
  const readTogether = (files) => Promise.allSettled([1, 2, 3].map(() => collectBytes(files.read('a'))));
  const files = createFiles({ ...format, readAll });
  const first = files.read('a').getReader();
  first.read();
  const others = readTogether(files);
  await sleep(1);
  await first.cancel();
  expect([(await others).map(({ value }) => value.length), format.passes]).toEqual([
    Array(3).fill(2 ** 20),
    1,
  ]);
  format.items[0].bytes[0] ^= 1;
  const failed = await readTogether(createFiles({ ...format, readAll }));
  expect([failed.map(({ reason }) => reason.code), format.passes]).toEqual([
    Array(3).fill('HASH_MISMATCH'),
    2,
  ]);
});

test('a folder is found among names that sort beside it', async () => {
  const files = createFiles(named('a-b/c', 'a/b/c', 'a0/d', 'b.txt', 'c//d'));
  const types = await Promise.all(['a', 'a/b', 'a0', 'a-', 'b', 'c', 'z'].map((name) => files.stat(name)));
  expect(types.map((item) => item?.name)).toEqual([
    'a',
    'a/b',
    'a0',
    undefined,
    undefined,
    undefined,
    undefined,
  ]);
});

test.each([
  ['an id', 'root', 1],
  ['no id', undefined, 3],
])('a tree with %s is asked for a small file as often as it can change', async (_, id, times) => {
  let version = 0;
  const stat = vi.fn(async (name) => ({ name, type: 'file', size: 1, id: `${version}` }));
  const readRange = vi.fn((item, _offset, _length, write) => write(Uint8Array.of(Number(item.id))));
  const files = createFiles({ trust: 'index', id, items: { stat }, readRange });
  for (let i = 0; i < 3; i++) {
    if (id === undefined) version++;
    expect([...(await collectBytes(files.read('a')))]).toEqual([version]);
  }
  expect([stat.mock.calls.length, readRange.mock.calls.length]).toEqual([times, times]);
});

test('a file that is not as long as its item says is refused', async () => {
  const format = named('abc');
  format.items[0].size = 2;
  await expect(collectBytes(createFiles(format).read('abc'))).rejects.toThrow(coded('SIZE_MISMATCH'));
});

test('names that are no paths are listed at the top as they are, and can be read', async () => {
  const files = createFiles(named('/etc/passwd', '../up', 'a//b', 'a/b', 'a/b'));
  expect(await namesOf(files.list())).toEqual(['/etc/passwd', '../up', 'a//b', 'a/']);
  expect(await namesOf(files.list('a'))).toEqual(['a/b']);
  expect(String(Buffer.from(await collectBytes(files.read('a//b'))))).toBe('a//b');
  expect(await files.stat('..')).toBeUndefined();
  const directory = scratchDirectory();
  await expect(saveFiles(files, join(directory, 'out'))).rejects.toThrow(coded('UNSAFE_NAME'));
  expect(readdirSync(directory)).toEqual([]);
});

test('a missing part of a listed file is damage, but a network failure is not', async () => {
  const failingWith = (code) =>
    createFiles({ ...named('a'), readAll: () => Promise.reject(new StowageError(code, 'no')) });
  const error = await collectBytes(failingWith('CELL_NOT_FOUND').read('a')).catch((thrown) => thrown);
  expect([error.code, isNotFound(error), isNotFound(error.cause)]).toEqual(['MISSING_PART', false, true]);
  for (const code of ['TIMEOUT', 'IO_ERROR'])
    await expect(verifyFiles(failingWith(code))).rejects.toThrow(coded(code));
});

test('a check that fails after the last file is not lost', async () => {
  async function readEach(items, visit) {
    for (const item of items) await visit(item, async () => {});
    throw new StowageError('HASH_MISMATCH', 'the whole is wrong');
  }
  await expect(verifyFiles(createFiles({ ...named('a'), readEach }))).rejects.toThrow(coded('HASH_MISMATCH'));
});

test('verifying names only the damaged file, and saving writes all or nothing', async () => {
  const format = named('a', 'dir/b', 'dir/c');
  format.items[1].bytes[0] ^= 1;
  const files = createFiles(format);
  expect((await verifyFiles(files)).failed.map(({ name }) => name)).toEqual(['dir/b']);
  const directory = scratchDirectory();
  await expect(saveFiles(files, directory)).rejects.toThrow(coded('HASH_MISMATCH'));
  await expect(saveFiles(files, directory, { paths: ['b'] })).rejects.toThrow(coded('PATH_NOT_FOUND'));
  expect(readdirSync(directory)).toEqual([]);
  expect(await saveFiles(files, directory, { paths: ['dir/c', './dir/c', 'a'] })).toMatchObject({ size: 6 });
  expect(readFileSync(join(directory, 'dir/c'), 'utf8')).toBe('dir/c');
});
