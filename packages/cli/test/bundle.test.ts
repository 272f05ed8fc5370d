import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { run, STOWAGE_BIN, scratchDirectory, seededBytes, sha256Hex, unhex, vectorBytes } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { pack, tree, vectors } from '../../gf-bundle/test/support/bundles.ts';
import { peerChecksums } from '../../gf-bundle/test/support/provider.ts';
import { stowage } from './support/command.ts';

function folder(files) {
  const cwd = scratchDirectory(files);
  const bundle = (line, options = {}) => stowage(['bundle', ...line.split(' ')], { cwd, ...options });
  return { cwd, bundle, bytesOf: (name) => new Uint8Array(readFileSync(join(cwd, name))) };
}

const outcome = ({ status, json }) => [status, json.error?.code];
const namesIn = ({ json }) => json.entries.map(({ name }) => name);

test('a folder is packed, listed, added to and restored', async () => {
  const { cwd, bundle } = folder({ 'site/dirA/dirB/file.txt': 'deep', 'site/é 日.png': '', extra: 'more' });
  symlinkSync('dirA', join(cwd, 'site/link'));
  const packed = await bundle('pack site -o b --tag __proto__=a=b --checksums --json');
  expect(packed.stderr).toMatch(/^warning: skipped site.link: a symbolic link\n$/);
  expect(packed.json.entries[0]).toEqual({
    name: 'dirA/dirB/file.txt',
    offset: 0,
    size: 4,
    hash: sha256Hex(Buffer.from('deep')),
    hashAlgorithm: 1,
    contentType: 'text/plain; charset=utf-8',
    tags: JSON.parse('{"__proto__":"a=b"}'),
  });
  expect((await bundle('list b --json')).json.entries).toEqual(packed.json.entries);
  const base64 = peerChecksums(readFileSync(join(cwd, 'b')));
  expect((await bundle('checksums b --base64 --json')).json.checksums).toEqual(base64);
  expect(packed.json.checksums).toEqual(base64.map((text) => Buffer.from(text, 'base64').toString('hex')));
  expect((await bundle('add b extra - --name piped', { stdin: 'in' })).stdout).toMatch(/4 entries/);
  expect((await bundle('extract b -o out --json')).json).toMatchObject({ files: 4, verified: 4 });
  expect(tree(join(cwd, 'out'))).toEqual({ ...tree(join(cwd, 'site')), extra: 'more', piped: 'in' });
});

test('excludes are patterns, and secrets, odd names and empty folders are reported', async () => {
  const files = ['index.html', '.env', 'a.log', 'logs/b.log', 'drafts/c', 'Icon\r'].map((name) => [
    `site/${name}`,
    'x',
  ]);
  const { cwd, bundle } = folder({ ...Object.fromEntries(files), ignored: 'drafts/\nIcon?\n' });
  mkdirSync(join(cwd, 'site/empty'));
  const refused = await bundle('pack site -o b');
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringContaining("'/Icon\\u000d'")]);
  const packed = await bundle('pack site -o b --exclude *.log --exclude typo --exclude-from ignored --json');
  expect(namesIn(packed)).toEqual(['.env', 'index.html']);
  expect(packed.stderr).toMatch(/secrets.*\.env.*\n.*empty.*\n.*typo/);
  const added = await bundle(
    'add b site --prefix v2 --exclude .env --exclude site/logs --exclude-from ignored --json',
  );
  expect(namesIn(added).slice(2)).toEqual(['v2/a.log', 'v2/index.html']);
});

test('--split writes bundles that extract restores together', async () => {
  const site = { 'a.txt': 'a', 'b.docx': 'b', 'c.docx': 'c', 'd/e': 'e', f: 'f' };
  const { cwd, bundle } = folder(site);
  const split = 'pack . -o site.bundle --split --file-type c.docx=application/zip --force --json --max-files';
  await bundle(`${split} 1`);
  const { json, stderr } = await bundle(`${split} 3`);
  const parts = ['site.part-001.bundle', 'site.part-002.bundle'];
  expect(readdirSync(cwd).filter((name) => name.startsWith('site'))).toEqual(parts);
  expect(
    json.bundles.map(({ path, entries }) => [path, entries.map(({ contentType }) => contentType)]),
  ).toEqual([
    [parts[0], ['text/plain; charset=utf-8', 'application/octet-stream', 'application/zip']],
    [parts[1], ['', '']],
  ]);
  expect(stderr).toContain('b.docx');
  await bundle(`get ${parts.join(' ')} -o all`);
  expect(tree(join(cwd, 'all'))).toEqual(site);
  // `f` is a file here too, and is still taken as the name of an entry.
  await bundle(`extract ${parts.join(' ')} f -o one`);
  expect(tree(join(cwd, 'one'))).toEqual({ f: 'f' });
  expect(outcome(await bundle(`extract ${parts[0]} f -o none --json`))).toEqual([1, 'ENTRY_NOT_FOUND']);
});

test('the output never packs itself', async () => {
  const { cwd, bundle, bytesOf } = folder({ a: 'a' });
  await bundle('pack . -o b');
  const first = bytesOf('b');
  expect(outcome(await bundle('pack . -o b --json'))).toEqual([2, 'OUTPUT_EXISTS']);
  expect(namesIn(await bundle('pack . -o b --force --json'))).toEqual(['a']);
  expect(outcome(await bundle('pack a b -o b --force --json'))).toEqual([2, 'INVALID_ARGUMENT']);
  if (process.platform === 'linux')
    await run('sh', ['-c', '"$0" "$1" bundle pack . -o - > b', process.execPath, STOWAGE_BIN], { cwd });
  expect(bytesOf('b')).toEqual(first);
  expect(namesIn(await bundle('add b . --prefix new --json'))).toEqual(['a', 'new/a']);
});

test('- is stdin and stdout, in either layout', async () => {
  const { bundle } = folder();
  const content = seededBytes(3000);
  const stdin = (await bundle('pack - -o - --layout header-first', { stdin: content })).stdoutBytes;
  expect((await bundle('cat - stdin --layout header-first', { stdin })).stdoutBytes).toEqual(content);
  expect(await bundle('list -', { stdin })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('looks header-first'),
  });
  const vector = vectors.checksums.cases.at(-1);
  const line = 'checksums - --json --backend js --segment-size 256 --data-shards 6 --parity-shards 3';
  expect((await bundle(line, { stdin: vectorBytes(vector.data) })).json.checksums).toEqual(vector.checksums);
});

test('damage is named, and none of it is printed or extracted', async () => {
  const { cwd, bundle } = folder({ b: (await pack({ a: 'one', b: 'two' })).with(4, 0) });
  const verified = await bundle('verify b --json');
  expect([outcome(verified), verified.json.damaged]).toEqual([[1, 'HASH_MISMATCH'], ['b']]);
  expect(await bundle('cat b b')).toMatchObject({ status: 1, stdout: '' });
  expect((await bundle('extract b -o out')).status).toBe(1);
  expect(readdirSync(cwd)).toEqual(['b']);
});

test('entries without hashes are unverified, warnings fail --strict, and names are escaped', async () => {
  const gap = unhex(vectors.read.cases.find(({ reason }) => reason === 'gap').hex);
  const { bundle } = folder({
    gap,
    odd: await pack([{ name: 'x\x1b[2J', content: 'x', contentType: '\x07' }]),
  });
  expect(await bundle('verify gap')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('1 entry unverified'),
    stderr: expect.stringContaining('(gap'),
  });
  expect((await bundle('verify gap --strict --json')).json).toMatchObject({
    status: 'invalid',
    reason: 'gap',
  });
  expect((await bundle('list odd')).stdout).toContain('\\u0007  x\\u001b[2J');
});

test.each([
  ['pack missing -o out', 3, 'FILE_NOT_FOUND'],
  ['pack empty -o out', 1, 'EMPTY_CONTENT'],
  ['pack a -o out --tag novalue', 2, 'INVALID_ARGUMENT'],
  ['pack - -o out --name ../x', 1, 'UNSAFE_NAME'],
  ['add b a', 1, 'DUPLICATE_NAME'],
  ['add b a --prefix a', 1, 'UNSAFE_NAME'],
  ['list a', 1, 'INVALID_BUNDLE'],
  ['cat b none -o out', 1, 'ENTRY_NOT_FOUND'],
  ['extract b -o .', 2, 'OUTPUT_EXISTS'],
])('%s ends with status %d and %s, and changes nothing', async (line, status, code) => {
  const { cwd, bundle } = folder({ a: 'text', empty: '', b: await pack({ a: 'x' }) });
  const before = tree(cwd);
  expect(outcome(await bundle(`${line} --json`))).toEqual([status, code]);
  expect(tree(cwd)).toEqual(before);
});

describe
  .skipIf(process.platform === 'win32')
  .each(['pack big -o b --force', 'add b big', 'extract b -o out', 'cat b x -o out'])('%s', (line) => {
  test('on a full disk changes nothing', async () => {
    const old = await pack({ x: seededBytes(200_000) });
    const { cwd, bundle, bytesOf } = folder({ big: seededBytes(200_000), b: old });
    expect(outcome(await bundle(`${line} --json`, { fileBlocks: 100 }))).toEqual([3, 'NO_SPACE']);
    expect([readdirSync(cwd).sort(), sha256Hex(bytesOf('b'))]).toEqual([['b', 'big'], sha256Hex(old)]);
  });

  test.each(['SIGINT', 'SIGKILL'])('under %s leaves the old bundle and no output', async (signal) => {
    // The entry `x` is a hole of 1 GiB, which cannot be copied without a turn of the event loop.
    const { cwd, bundle, bytesOf } = folder({ big: '', b: '' });
    const path = join(cwd, 'b');
    truncateSync(join(cwd, 'big'), 2 ** 30);
    const isReading = /^(extract|cat)/.test(line);
    if (isReading) truncateSync(path, 2 ** 30);
    const old = isReading
      ? unhex('0a090a0178188080808004000000000000000b0000000000000000')
      : await pack({ x: 'old' });
    writeFileSync(path, old, { flag: 'a' });
    const result = await bundle(line, { onOutput: (child) => child.kill(signal) });
    expect(result.signal ?? result.status).toBe(signal === 'SIGINT' ? 130 : signal);
    expect(existsSync(join(cwd, 'out'))).toBe(false);
    if (!isReading) expect(bytesOf('b')).toEqual(old);
    if (signal === 'SIGINT') expect(readdirSync(cwd).sort()).toEqual(['b', 'big']);
    if (line.startsWith('add'))
      expect(namesIn(await bundle('add b - --json', { stdin: 'x' }))).toEqual(['x', 'stdin']);
  });
});

test('a set that is mixed or lacks a part is not extracted, and one part is not called the whole', async () => {
  const { cwd, bundle } = folder({ 'site/a': 'one', 'site/b': 'two', 'site/c': 'three' });
  await bundle('pack site -o old --split --max-files 1');
  writeFileSync(join(cwd, 'site/a'), 'ONE');
  await bundle('pack site -o new --split --max-files 1');
  const refused = await bundle('extract new.part-001 new.part-003 -o out');
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringMatching(/part 2 of 3.*--partial/)]);
  const mixed = await bundle('extract old.part-001 new.part-002 new.part-003 -o out --json');
  expect([outcome(mixed), existsSync(join(cwd, 'out'))]).toEqual([[1, 'INCOMPLETE_SET'], false]);
  expect((await bundle('extract new.part-001 new.part-003 -o out --partial')).stdout).toMatch(
    /partial .*part 2 of 3/,
  );
  expect(await bundle('extract new.part-002 -o out')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/partial .*parts 1, 3 of 3/),
  });
  expect(tree(join(cwd, 'out'))).toEqual(tree(join(cwd, 'site')));
  for (const verb of ['list', 'verify'])
    expect((await bundle(`${verb} new.part-002`)).stdout).toContain('part 2 of 3');
  expect((await bundle('verify new.part-002 --json')).json.part).toMatchObject({ number: 2, count: 3 });
  // This is what new.part-* matches once the others are lost.
  for (const lost of ['new.part-001', 'new.part-003']) rmSync(join(cwd, lost));
  expect(outcome(await bundle('extract new.part-002 -o lone --json'))).toEqual([1, 'INCOMPLETE_SET']);
  expect((await bundle('extract new.part-002 b -o lone')).status).toBe(0);
});

test('a gap among parts that record no set is a warning', async () => {
  const { bundle } = folder({
    's.part-001.b': await pack({ a: 'x' }),
    's.part-003.b': await pack({ c: 'x' }),
  });
  expect(await bundle('extract s.part-001.b s.part-003.b -o out')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('"s.b" lacks part 2'),
  });
});

test('folders that the names leave out are a warning, and --keep-folders keeps them', async () => {
  const { bundle } = folder({ 'a/b/c/x': '1', 'd/e/f': '2' });
  const dropped = await bundle('pack a/b/c d/e/f -o b --json');
  expect([namesIn(dropped), dropped.stderr]).toEqual([
    ['c/x', 'f'],
    expect.stringContaining('--keep-folders'),
  ]);
  const kept = await bundle('add b a/b/c d/e/f --keep-folders --json');
  expect([namesIn(kept).slice(2), kept.stderr]).toEqual([['a/b/c/x', 'd/e/f'], '']);
});

test.each([
  'extract b -o . --force',
  'extract other ./b -o . --force',
  'extract other -o . --force --key-file a',
  'cat b b -o b --force',
  'add b a -o b --force',
  'add b a -o a --force',
  'pack a -o patterns --force --exclude-from patterns',
  'pack s.part-001 -o s --split --force',
  'pack a -o s --split --force --exclude-from s.part-001',
])('%s replaces no input', async (line) => {
  const { cwd, bundle } = folder({
    a: 'text',
    b: await pack({ b: 'x' }),
    other: await pack({ a: 'x' }),
    patterns: '',
    's.part-001': '',
  });
  const before = tree(cwd);
  expect([outcome(await bundle(`${line} --json`)), tree(cwd)]).toEqual([[2, 'INVALID_ARGUMENT'], before]);
});

test.skipIf(process.platform === 'win32')(
  '150 parts are written and extracted with 100 descriptors',
  async () => {
    const files = Object.fromEntries(Array.from({ length: 150 }, (_, i) => [`${i}`, `file ${i}`]));
    const [site, cwd] = [scratchDirectory(files), scratchDirectory()];
    const script =
      'ulimit -n 100 && "$0" "$1" bundle pack "$2"/* -o s --split --max-files 1 && "$0" "$1" bundle get s.part-* -o out';
    await run('sh', ['-c', script, process.execPath, STOWAGE_BIN, site], { cwd });
    expect(tree(join(cwd, 'out'))).toEqual(files);
  },
);
