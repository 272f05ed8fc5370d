import {
  appendFileSync,
  chmodSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { coded, scratchDirectory, seededBytes, sha256Hex, vectorBytes } from '@x/testing';
import { expect, test } from 'vitest';
import {
  addToBundleFile,
  contentTypeOf,
  extractBundle,
  listBundleFiles,
  withBundleFile,
} from '../src/adapters/node/index.ts';
import { computeChecksums, readEntries, verifyBundle, writeBundle } from '../src/index.ts';
import { pack, read, tree, vectors } from './support/bundles.ts';

const namesOf = async (...args) => (await listBundleFiles(...args)).map(({ name }) => name);

test("a folder is flattened in the Go CLI's order, without links, output or leftovers", async () => {
  const root = scratchDirectory({
    'a.txt': '',
    'a/b/c': '',
    B: '',
    'out.bundle': '',
    '.stowage-1f.partial': '',
    'skip/x': '',
  });
  symlinkSync('a.txt', join(root, 'link'));
  const skipped = [];
  const options = {
    output: join(root, 'out.bundle'),
    exclude: [join(root, 'skip')],
    onSkip: (_, why) => skipped.push(why),
  };
  expect(await namesOf(root, options)).toEqual(['B', 'a/b/c', 'a.txt']);
  expect(skipped).toEqual(['unfinished output', 'a symbolic link']);
  await expect(namesOf(options.output, options)).rejects.toThrow(coded('INVALID_ARGUMENT'));
});

test('among several paths a folder keeps its name', async () => {
  const root = scratchDirectory({ 'css/a': '', 'js/a': '', top: '' });
  const paths = ['css/', 'js/.', 'top'].map((path) => `${root}/${path}`);
  expect(await namesOf(paths, { prefix: 'v1/' })).toEqual(['v1/css/a', 'v1/a', 'v1/top']);
  await expect(namesOf([`${root}/css/a`, `${root}/js/a`])).rejects.toThrow(coded('DUPLICATE_NAME'));
  await expect(namesOf(root, { prefix: '..' })).rejects.toThrow(coded('UNSAFE_NAME'));
});

test('files on disk give the bytes that the Go CLI writes', async () => {
  const { objects, sha256 } = vectors.write.cases.find(({ name }) => name.includes('Go CLI'));
  const root = scratchDirectory(
    Object.fromEntries(objects.map(({ name, data }) => [name, vectorBytes(data)])),
  );
  const files = await listBundleFiles([join(root, 'index.html'), join(root, 'dirA')]);
  expect(sha256Hex(await pack(files))).toBe(sha256);
  expect(['a.PNG', 'd/.a.png'].map(contentTypeOf)).toEqual(['image/png', 'image/png']);
  for (const name of ['html', '.html', 'd/.html', 'a.html/b', 'a.', 'a.unknown'])
    expect(contentTypeOf(name)).toBe('');
});

test.runIf(process.platform === 'linux')(
  'whatever is packed is restored, and the rest is refused',
  async () => {
    const names = [
      'a b',
      'é/日本語',
      'e\u0301',
      '12:30.log',
      'aux.c',
      'README',
      'readme',
      'a\\b',
      'x. ',
      '-r',
      '\ufeffx',
      'n'.repeat(255),
    ];
    const files = Object.fromEntries(names.map((name, i) => [name, `file ${i}`]));
    const [source, out] = [scratchDirectory(files), scratchDirectory()];
    await extractBundle(await pack(await listBundleFiles(source)), out);
    expect(tree(out)).toEqual(files);
    await expect(namesOf(source, { portable: true })).rejects.toThrow(coded('UNSAFE_NAME'));
    await expect(namesOf(scratchDirectory({ 'line\nbreak': 'x' }))).rejects.toThrow(coded('UNSAFE_NAME'));
  },
);

test.each([0, 10, 100_000])('a file of %d bytes that grows after it was listed is refused', async (size) => {
  const root = scratchDirectory({ a: seededBytes(size), b: 'x' });
  const files = await listBundleFiles(root);
  appendFileSync(join(root, 'a'), 'more');
  await expect(pack(files)).rejects.toThrow(coded('SOURCE_CHANGED'));
});

test.each([
  ['shrinks', (path) => truncateSync(path, 10)],
  ['grows', (path) => appendFileSync(path, 'x')],
])('a file that %s while it is read is refused', async (_, change) => {
  const root = scratchDirectory({ a: seededBytes(6 * 2 ** 20) });
  const onProgress = () => change(join(root, 'a'));
  await expect(pack(await listBundleFiles(root), { onProgress })).rejects.toThrow(coded('SOURCE_CHANGED'));
});

test('reused buffers serve verification, and never reach a sink', async () => {
  const contents = [5_000_001, 3, 2_999_999].map((size) => seededBytes(size, size));
  const root = scratchDirectory({ b: await pack(contents.map((content, i) => ({ name: `${i}`, content }))) });
  await withBundleFile(join(root, 'b'), async (bundle) => {
    expect((await verifyBundle(bundle)).verified).toBe(3);
    const chunks = [];
    await readEntries(bundle, (_, copyTo) => copyTo((chunk) => chunks.push(chunk)));
    expect(sha256Hex(Buffer.concat(chunks))).toBe(sha256Hex(Buffer.concat(contents)));
  });
});

test.each(['trailer', 'header-first'])(
  'a slow sink that borrows its chunks gets the same %s bundle',
  async (layout) => {
    const root = scratchDirectory({ a: seededBytes(5_000_001), b: 'small', c: seededBytes(2_000_000, 1) });
    const [files, copies] = [await listBundleFiles(root), []];
    const sink = (chunk) => setTimeout(2).then(() => copies.push(Buffer.from(chunk)));
    const { checksums } = await writeBundle(files, sink, { layout, reuseBuffers: true, checksums: true });
    const expected = await pack(files, { layout });
    expect(sha256Hex(Buffer.concat(copies))).toBe(sha256Hex(expected));
    expect(checksums).toEqual((await computeChecksums(expected)).checksums);
  },
);

test('adding to a file changes nothing until it is done, and admits one writer', async () => {
  const old = await pack({ a: 'old' });
  const root = scratchDirectory({ b: old });
  const path = join(root, 'b');
  async function* interrupted() {
    yield seededBytes(100_000);
    await expect(addToBundleFile(path, [{ name: 'rival', content: 'x' }])).rejects.toThrow(coded('LOCKED'));
    throw new Error('interrupted');
  }
  await expect(addToBundleFile(path, [{ name: 'new', content: interrupted() }])).rejects.toThrow(
    'interrupted',
  );
  expect(new Uint8Array(readFileSync(path))).toEqual(old);
  await addToBundleFile(path, [{ name: 'new', content: 'x' }]);
  expect(await read(readFileSync(path), 'new')).toHaveLength(1);
  expect(readdirSync(root)).toEqual(['b']);
});

test('calls that add to one file at once each succeed or are LOCKED, and no file is lost', async () => {
  const root = scratchDirectory({ b: await pack({ old: 'x' }) });
  const path = join(root, 'b');
  const added = ['old'];
  async function addMany(writer) {
    for (let i = 0; i < 12; i++) {
      const name = `${writer}${i}`;
      await addToBundleFile(path, [{ name, content: 'x' }]).then(
        () => added.push(name),
        (error) => expect(error.code).toBe('LOCKED'),
      );
    }
  }
  await Promise.all([...'abcdef'].map(addMany));
  const names = await withBundleFile(path, async ({ entries }) => entries.map(({ name }) => name));
  expect([names.sort(), readdirSync(root)]).toEqual([added.sort(), ['b']]);
});

test.skipIf(process.platform === 'win32').each([0o664, 0o600])('adding keeps the mode %d', async (mode) => {
  const path = join(scratchDirectory({ b: await pack({ old: 'x' }) }), 'b');
  chmodSync(path, mode);
  await addToBundleFile(path, [{ name: 'new', content: 'x' }]);
  expect(statSync(path).mode & 0o777).toBe(mode);
});
