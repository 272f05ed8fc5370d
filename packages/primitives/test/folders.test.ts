import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { coded, scratchDirectory } from '@x/testing';
import { expect, test } from 'vitest';
import { writeFolderAtomic } from '../src/node/index.ts';

const write = (folder, name) => folder.writeFile(name, (sink) => sink(Buffer.from('new')));
const listing = (directory) => readdirSync(directory, { recursive: true }).sort();

test('files and empty folders appear together', async () => {
  const root = scratchDirectory();
  await writeFolderAtomic(join(root, 'out'), async (folder) => {
    await folder.makeFolder('a');
    await write(folder, 'a/file');
    await folder.makeFolder('a/empty/inner');
    expect(readdirSync(root)).not.toContain('out');
  });
  expect(listing(join(root, 'out'))).toEqual(
    ['a', 'a/empty', 'a/empty/inner', 'a/file'].map((path) => join(path)),
  );
});

test.each([
  ['traversal', (folder) => write(folder, '../b')],
  ['traversal', (folder) => folder.makeFolder('../b')],
  ['file-directory', (folder) => folder.makeFolder('first')],
  ['collision', (folder) => write(folder, 'first')],
])('a name that was not announced is checked too: %s', async (reason, add) => {
  const root = scratchDirectory();
  const build = (folder) => write(folder, 'first').then(() => add(folder));
  await expect(writeFolderAtomic(root, build, { names: ['first'] })).rejects.toThrow(
    coded('UNSAFE_NAME', new RegExp(reason)),
  );
  expect(listing(root)).toEqual([]);
});

test('a file that turns up in the target meanwhile stops every move', async () => {
  const root = scratchDirectory();
  const build = async (folder) => {
    for (const name of ['a', 'm', 'z']) await write(folder, name);
    writeFileSync(join(root, 'm'), 'theirs');
  };
  await expect(writeFolderAtomic(root, build)).rejects.toThrow(coded('OUTPUT_EXISTS'));
  expect(listing(root)).toEqual(['m']);
});

test.skipIf(process.platform === 'win32').each([0o600, 0o664, 0o777])(
  'a replaced file keeps mode %d',
  async (mode) => {
    const root = scratchDirectory({ 'a/file': 'old' });
    const path = join(root, 'a/file');
    chmodSync(path, mode);
    await writeFolderAtomic(root, (folder) => write(folder, 'a/file'), { overwrite: true });
    expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o777]).toEqual(['new', mode]);
  },
);
