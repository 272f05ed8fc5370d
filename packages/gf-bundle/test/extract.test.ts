import { lstatSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { saveFiles } from '@x/primitives/node';
import { coded, scratchDirectory, seededBytes, unhex } from '@x/testing';
import { expect, test, vi } from 'vitest';
import { extractBundle } from '../src/adapters/node/index.ts';
import { encodeIndex } from '../src/format/index-codec.ts';
import { checkPaths } from '../src/index.ts';
import { openFiles } from '../src/operations/read/files.ts';
import { failureOf, frame, pack, tree, vectors } from './support/bundles.ts';

const WINDOWS_ONLY = ['colon', 'backslash', 'device', 'trailing-dot-or-space', 'collision'];
const onLinux = test.runIf(process.platform === 'linux');

test.each(vectors.extract.cases)('portable names: $unsafe', async ({ hex, names, unsafe }) => {
  const root = scratchDirectory();
  const extraction = extractBundle(unhex(hex), join(root, 'a/out'), { portable: true });
  if (unsafe === null) {
    await extraction;
    expect(Object.keys(tree(join(root, 'a/out'))).sort()).toEqual(names.toSorted());
  } else {
    expect(await failureOf(extraction)).toMatchObject({ code: 'UNSAFE_NAME', details: { reason: unsafe } });
    expect(readdirSync(root)).toEqual([]);
  }
});

onLinux.each(vectors.extract.cases.filter(({ unsafe }) => unsafe))(
  'names on Linux: $unsafe',
  async ({ hex, names, unsafe }) => {
    const root = scratchDirectory();
    const outcome = await extractBundle(unhex(hex), root).catch((error) => error.details.reason);
    if (WINDOWS_ONLY.includes(unsafe)) expect(Object.keys(tree(root)).sort()).toEqual(names.toSorted());
    else expect([outcome, readdirSync(root)]).toEqual([unsafe, []]);
  },
);

test("Windows's rules apply there without being asked for", async () => {
  const [bundle, root] = [await pack({ '12:30.log': 'x' }), scratchDirectory()];
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  const error = await failureOf(extractBundle(bundle, root)).finally(() => platform.mockRestore());
  expect(error.details.reason).toBe('colon');
});

test.each([
  [['a?'], 'reserved-character'],
  [['d/Com1 .tar.gz'], 'device'],
  [['Dir/a', 'dir/b'], 'collision'],
  [['x/b', 'x'], 'file-directory'],
  [['日'.repeat(86)], 'too-long'],
  [[''], 'empty-component'],
])('%j is refused as %s', (names, reason) => {
  expect(() => checkPaths(names, { portable: true })).toThrow(coded('UNSAFE_NAME', new RegExp(reason)));
});

test('a few deep names cannot make folders without bound', () => {
  const names = Array.from({ length: 63 }, (_, i) => `${i}${'/a'.repeat(16_000)}`);
  expect(() => checkPaths(names)).toThrow(coded('LIMIT_EXCEEDED', /folders/));
});

test('merges into a folder, and replaces files only when told to', async () => {
  const before = { 'dir/kept': 'kept', 'dir/b': 'old' };
  const [root, bundle] = [scratchDirectory(before), await pack({ a: 'a', 'dir/b': 'new', 'dir/sub/c': '' })];
  await expect(extractBundle(bundle, root)).rejects.toThrow(coded('OUTPUT_EXISTS'));
  expect(tree(root)).toEqual(before);
  expect(await extractBundle(bundle, root, { overwrite: true })).toMatchObject({ verified: 3, size: 4 });
  expect(tree(root)).toEqual({ ...before, a: 'a', 'dir/b': 'new', 'dir/sub/c': '' });
  expect(readdirSync(root).sort()).toEqual(['a', 'dir']);
});

test('a file never replaces a folder, or a folder a file', async () => {
  const before = { 'dir/kept': 'kept', file: 'kept' };
  const root = scratchDirectory(before);
  for (const name of ['dir', 'file/b']) {
    await expect(
      extractBundle(await pack({ a: 'x', [name]: 'x' }), root, { overwrite: true }),
    ).rejects.toThrow(coded('IO_ERROR'));
  }
  expect(tree(root)).toEqual(before);
});

test('links in the target are never followed, though the target may be one', async () => {
  const root = scratchDirectory({ 'elsewhere/file': 'kept' });
  mkdirSync(join(root, 'out'));
  symlinkSync('../elsewhere', join(root, 'out/dir'));
  symlinkSync('../elsewhere/file', join(root, 'out/file'));
  symlinkSync('out', join(root, 'link'));
  const extract = async (files) => extractBundle(await pack(files), join(root, 'link'), { overwrite: true });
  await expect(extract({ 'dir/file': 'new' })).rejects.toThrow(coded('UNSAFE_NAME', /symlink/));
  await extract({ file: 'new' });
  expect(lstatSync(join(root, 'out/file')).isFile()).toBe(true);
  expect(tree(join(root, 'elsewhere'))).toEqual({ file: 'kept' });
});

test('one damaged entry means that nothing appears, and the sound ones can be named', async () => {
  const [root, bundle] = [scratchDirectory(), await pack({ a: 'sound', '../b': 'unsafe', c: 'damaged' })];
  bundle[12] ^= 1;
  const out = join(root, 'new/out');
  await expect(extractBundle(bundle, out, { names: ['a', 'c'] })).rejects.toThrow(coded('HASH_MISMATCH'));
  expect(readdirSync(root)).toEqual([]);
  await extractBundle(bundle, out, { names: ['a'] });
  expect(tree(root)).toEqual({ 'new/out/a': 'sound' });
});

test('aliases cannot multiply a small bundle without bound', async () => {
  const alias = (_, i) => ({
    name: `${i}`,
    offset: 0,
    size: 2 ** 20,
    hashAlgorithm: 0,
    contentType: '',
    tags: new Map(),
  });
  const [root, bundle] = [
    scratchDirectory(),
    frame(seededBytes(2 ** 20), encodeIndex(Array.from({ length: 2000 }, alias))),
  ];
  await expect(extractBundle(bundle, root)).rejects.toThrow(coded('LIMIT_EXCEEDED', /maxSize/));
  // The signal keeps a copy that is not refused from filling the disk.
  const saving = saveFiles(await openFiles(bundle), root, { signal: AbortSignal.timeout(2000) });
  await expect(saving).rejects.toThrow(coded('LIMIT_EXCEEDED', /size to copy/));
  expect(readdirSync(root)).toEqual([]);
});
