import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import * as dagPb from '@ipld/dag-pb';
import { createMemorySink } from '@x/primitives';
import { coded, scratchDirectory } from '@x/testing';
import { UnixFS } from 'ipfs-unixfs';
import { CID } from 'multiformats/cid';
import { describe, expect, test } from 'vitest';
import { listFolder, listTree, restoreFolder } from '../src/adapters/node/index.ts';
import { openFiles } from '../src/files.ts';
import { completeNode } from '../src/format/tree-plan.ts';
import { openFolder, writeFolder } from '../src/index.ts';
import { planInput } from '../src/operations/write/folder-input.ts';
import { describeTree, projectTree, writeTree } from './support/kubo-trees.ts';

const link = (name, target) => ({ type: 'symlink', name, target, attributes: { mode: 0o777, mtime: TIME } });
const file = (name, mode) => ({ name, content: 'new', attributes: { mode, mtime: TIME } });
const folder = (name, mode) => ({ type: 'folder', name, attributes: { mode, mtime: TIME } });
const TIME = { seconds: 1000, nanoseconds: 0 };
const modeOf = (...parts) => lstatSync(join(...parts)).mode & 0o7777;

async function packed(items, options = {}) {
  const output = createMemorySink();
  await writeFolder(items, output, options);
  return output.blob();
}

const stored = async (items, options) => openFolder(await packed(items, options));

/** A directory to restore into, beside a folder that no restore may touch. */
function withOutside(files = {}) {
  const top = scratchDirectory({ 'outside/secret': 'old', 'out/.keep': '', ...files });
  const outside = join(top, 'outside');
  const before = describeTree(outside);
  return {
    out: join(top, 'out'),
    outside,
    expectUntouched: () => expect(describeTree(outside)).toEqual(before),
  };
}

describe.skipIf(process.platform === 'win32')('modes, times and links (POSIX only)', () => {
  test.each([undefined, 'unixfs-v1-2025'])(
    'come back without setuid and setgid, with profile %s',
    async (profile) => {
      const source = writeTree(projectTree());
      const deal = await stored(await listTree(source, { preserve: true }), { profile });
      const out = join(scratchDirectory(), 'out');
      const { links, skipped } = await restoreFolder(deal, out, { preserve: true });
      expect([links.map(({ name }) => name), skipped]).toEqual([['current', 'dangling'], []]);
      const expected = describeTree(source);
      expect(expected['bin/su'].mode).toBe(0o6755);
      expected['bin/su'].mode = 0o755;
      expect(describeTree(out)).toEqual(expected);
    },
  );

  test('every microsecond of a time survives', async () => {
    const times = [1, 7, 123_457, 333_333, 999_999].flatMap((micro) =>
      [-1_000_000_001, 0, 1_700_000_000, 2_100_000_000].map((seconds) => ({
        seconds,
        nanoseconds: 1000 * micro,
      })),
    );
    const out = scratchDirectory();
    const items = times.map((mtime, i) => ({ name: `${i}`, content: '', attributes: { mtime } }));
    await restoreFolder(await stored(items), out, { preserve: true });
    const found = times.map((_, i) => lstatSync(join(out, `${i}`), { bigint: true }).mtimeNs / 1000n);
    expect(found).toEqual(times.map((time) => BigInt(time.seconds * 1e6 + time.nanoseconds / 1000)));
  });

  test('are left out of a restore without the option', async () => {
    const out = join(scratchDirectory(), 'out');
    const { links, skipped } = await restoreFolder(await stored(projectTree()), out);
    expect([links, skipped.map(({ name }) => name)]).toEqual([[], ['current', 'dangling']]);
    expect(modeOf(out, 'bin/run') & 0o111).toBe(0);
    expect([existsSync(join(out, 'current')), readdirSync(join(out, 'tmp'))]).toEqual([false, []]);
  });

  test('a read-only folder is restored, and restored again over itself', async () => {
    const deal = await stored([folder('a', 0o555), folder('a/b', 0o500), file('a/b/c', 0o400)]);
    const out = scratchDirectory();
    for (const overwrite of [false, true]) await restoreFolder(deal, out, { preserve: true, overwrite });
    const modes = ['a', 'a/b', 'a/b/c'].map((name) => modeOf(out, name));
    for (const name of ['a', 'a/b']) chmodSync(join(out, name), 0o700);
    expect(modes).toEqual([0o555, 0o500, 0o400]);
  });

  test('what was there keeps its mode unless it is replaced, and the directory always does', async () => {
    const { out } = withOutside({ 'out/old/a': 'old' });
    chmodSync(out, 0o711);
    chmodSync(join(out, 'old'), 0o700);
    const folders = [folder('', 0o777), folder('old', 0o777)];
    await restoreFolder(await stored([...folders, file('old/b', 0o600)]), out, { preserve: true });
    expect([modeOf(out), modeOf(out, 'old')]).toEqual([0o711, 0o700]);
    await restoreFolder(await stored([...folders, file('old/a', 0o600)]), out, {
      preserve: true,
      overwrite: true,
    });
    expect([modeOf(out), modeOf(out, 'old'), modeOf(out, 'old/a')]).toEqual([0o711, 0o777, 0o600]);
  });

  describe('nothing is written through a link', () => {
    const options = { preserve: true, overwrite: true };

    test('that replaces a file', async () => {
      const { out, outside, expectUntouched } = withOutside({ 'out/a': 'old' });
      chmodSync(join(out, 'a'), 0o777);
      await restoreFolder(await stored([link('a', join(outside, 'secret'))]), out, options);
      expect(readlinkSync(join(out, 'a'))).toBe(join(outside, 'secret'));
      expectUntouched();
    });

    test('that an earlier restore made where a file goes', async () => {
      const { out, outside, expectUntouched } = withOutside();
      await restoreFolder(await stored([link('a', join(outside, 'secret'))]), out, options);
      await restoreFolder(await stored([file('a', 0o777)]), out, options);
      expect([lstatSync(join(out, 'a')).isFile(), readFileSync(join(out, 'a'), 'utf8')]).toEqual([
        true,
        'new',
      ]);
      expectUntouched();
    });

    test.each([
      ['a file', [file('b', 0o600), file('a/secret', 0o777)]],
      ['a link', [file('b', 0o600), link('a/new', 'x')]],
      ["a folder's mode", [folder('a', 0o777), file('b', 0o600)]],
    ])('that lies on the way to %s', async (_, items) => {
      const { out, outside, expectUntouched } = withOutside();
      symlinkSync(outside, join(out, 'a'));
      await expect(restoreFolder(await stored(items), out, options)).rejects.toThrow(coded('UNSAFE_NAME'));
      expect(readdirSync(out).sort()).toEqual(['.keep', 'a']);
      expectUntouched();
    });

    test.each(['file', 'folder', 'symlink'])('that the same deal holds above a %s', async (type) => {
      const { out, outside, expectUntouched } = withOutside();
      const below = {
        file: file('b/secret', 0o777),
        folder: folder('b/new', 0o777),
        symlink: link('b/new', 'x'),
      };
      const deal = await stored([link('a', outside), below[type]]);
      // No writer makes such a tree, but a listing is what the restore acts on.
      const entries = (await deal.list()).filter(({ name }) => name !== 'b');
      const list = async () => entries.map((entry) => ({ ...entry, name: entry.name.replace('b/', 'a/') }));
      await expect(restoreFolder({ ...deal, list }, out, options)).rejects.toThrow(coded('UNSAFE_NAME'));
      expect(readdirSync(out)).toEqual(['.keep']);
      expectUntouched();
    });
  });

  test('a listing warns of the modes that it does not keep', async () => {
    const source = writeTree(projectTree());
    async function warned(list, options) {
      const warnings = [];
      await list(source, { ...options, onWarning: (warning) => warnings.push(warning) });
      return warnings
        .find(({ kind }) => kind === 'lost-mode')
        ?.subjects.map((path) => path.slice(source.length + 1));
    }
    expect(await warned(listFolder)).toEqual(['.env', 'bin/run', 'bin/su', 'video']);
    expect(await warned(listTree)).toEqual(await warned(listFolder));
    expect(await warned(listTree, { preserve: true })).toBeUndefined();
  });

  test.skipIf(process.platform !== 'linux')(
    'a link whose target is not UTF-8 is refused by its path',
    async () => {
      const source = scratchDirectory();
      symlinkSync(Buffer.of(0xe9), join(source, 'odd'));
      await expect(listTree(source)).rejects.toThrow(coded('INVALID_TEXT', /odd/));
    },
  );
});

test('a small file keeps its raw block under a node that the UnixFS libraries read', async () => {
  const attributes = { mode: 0o644, mtime: { seconds: -6, nanoseconds: 999_999_999 } };
  const [plain] = await (await stored([{ name: 'a', content: 'hello' }])).list();
  const { tree } = await planInput([{ name: 'a', content: 'hello', attributes }], {});
  const digests = CID.parse(plain.cid).multihash.digest;
  const { Data, Links } = dagPb.decode(completeNode(tree, 1, digests).bytes);
  expect(Links.map(({ Hash }) => String(Hash))).toEqual([plain.cid]);
  expect(UnixFS.unmarshal(Data)).toMatchObject({
    mode: 0o644,
    mtime: { secs: -6n, nsecs: 999_999_999 },
    blockSizes: [5n],
  });
});

test('Files lists links with their targets, and follows none', async () => {
  const files = await openFiles(await packed([...projectTree(), link('tools', 'bin')]));
  expect(await files.stat('current')).toMatchObject({ type: 'symlink', target: 'bin/run' });
  expect(await files.stat('empty')).toMatchObject({ type: 'file', size: 0 });
  expect(await files.stat('tmp')).toMatchObject({ type: 'folder' });
  expect(await files.stat('tools/run')).toBeUndefined();
  await expect(new Response(files.read('current')).text()).rejects.toThrow(coded('PATH_NOT_FOUND'));
  expect((await new Response(files.read('bin/run', { offset: 290 })).arrayBuffer()).byteLength).toBe(10);
});

test.each([
  [[link('a', '')], 'INVALID_ARGUMENT'],
  [[link('a', 'x\0')], 'INVALID_ARGUMENT'],
  [[link('a', 'x'.repeat(4096))], 'INVALID_ARGUMENT'],
  [[link('', 'x')], 'UNSAFE_NAME'],
  [[link('a', 'x'), file('a/b', 0)], 'UNSAFE_NAME'],
  [[folder('a', 0), file('a', 0)], 'UNSAFE_NAME'],
  [[folder('..', 0)], 'UNSAFE_NAME'],
  [[folder('a', 0), folder('a', 0)], 'DUPLICATE_NAME'],
  [[file('a', 0o100644)], 'INVALID_ARGUMENT'],
  [[{ ...file('a', 0), attributes: { mtime: new Date() } }], 'INVALID_ARGUMENT'],
  [[{ name: 'a', type: 'device' }], 'INVALID_ARGUMENT'],
])('bad items are refused (%#)', async (items, code) => {
  await expect(packed(items)).rejects.toThrow(coded(code));
});

test('the nodes of many small files are read together, even if the listing has not left them in the cache', async () => {
  const items = Array.from({ length: 300 }, (_, i) => ({ ...file(`${i}`, 0o644), content: `text ${i}` }));
  const bytes = new Uint8Array(await (await packed(items)).arrayBuffer());
  const entries = await (await openFolder(bytes)).list();
  let reads = 0;
  async function read(offset, length) {
    reads++;
    return bytes.slice(offset, offset + length);
  }
  await (await openFolder({ size: bytes.length, read })).readFiles(entries, () => {});
  expect(reads).toBeLessThan(30);
});
