import {
  chmodSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pieceCid, pieceCidV1 } from '@x/data-segment';
import { createMemorySink, StowageError, toByteSource } from '@x/primitives';
import { writeFolderAtomic } from '@x/primitives/node';
import { coded, rangeHandler, scratchDirectory, seededBytes, serve } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { restoreFolder, withDeals } from '../src/adapters/node/index.ts';
import { auditDeals } from '../src/audit.ts';
import { openBase } from '../src/base.ts';
import { openFolder, writeFolder } from '../src/index.ts';
import { drawSample, mostMissed } from '../src/operations/audit/sample.ts';
import { exportCar } from '../src/provider.ts';
import { flipped } from './support/damage.ts';
import { filesOfSizes, hashesOf, MiB, manyFiles, pack, readAll } from './support/folders.ts';
import { carOf, dealOf, rawBlock } from './support/foreign-cars.ts';

const SIZES = { a: 3000, b: 3000, 'sub/c': 7000, 'sub/d': 7000, z: 7000 };
const FILES = filesOfSizes(SIZES);
const set = await pack(FILES, { split: 2 ** 14 });
const cids = set.deals.map((deal) => pieceCid(deal).toString());

const dealWith = (name) => set.bytes.findIndex((bytes) => Buffer.from(bytes).includes(FILES[name]));
const without = (bytes, content) => flipped(bytes, Buffer.from(bytes).indexOf(content));
const damaging = (name) => set.bytes.with(dealWith(name), without(set.bytes[dealWith(name)], FILES[name]));
const onDisk = (folder) =>
  hashesOf(
    Object.fromEntries(
      readdirSync(folder, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map(({ parentPath, name }) => join(parentPath, name))
        .map((path) => [path.slice(folder.length + 1).replaceAll('\\', '/'), readFileSync(path)]),
    ),
  );
const allBut = (name) =>
  hashesOf(Object.fromEntries(Object.entries(FILES).filter(([other]) => other !== name)));

/** Serves each deal under its CID. Returns the URL of the last. */
async function provider(deals) {
  const { url } = await serve((request, response, body) => {
    const bytes = deals[set.deals.findIndex((deal) => request.url === `/piece/${pieceCidV1(deal)}`)];
    return bytes === undefined ? response.writeHead(404).end() : rangeHandler(bytes)(request, response, body);
  });
  return `${url}/piece/${cids.at(-1)}`;
}

describe('errors', () => {
  test('name the file of a damaged block', async () => {
    await expect(readAll(damaging('b'))).rejects.toMatchObject({
      code: 'BLOCK_MISMATCH',
      message: expect.stringContaining('"b"'),
      details: { files: ['b'], fileCount: 1, deal: dealWith('b') + 1 },
    });
  });

  test('name it in an export too', async () => {
    await expect(exportCar(damaging('sub/c'), () => {})).rejects.toMatchObject({
      details: { files: ['sub/c'] },
    });
  });

  test('name a bounded number of the files in a missing deal, and count them all', async () => {
    const files = manyFiles(1500);
    const { bytes } = await pack({ ...files, ...filesOfSizes({ z: 200_000 }) }, { split: 2 ** 19 });
    const lost = Object.keys(files).filter((name) =>
      Buffer.from(bytes[0]).includes(rawBlock(`${files[name]}`).cid.bytes),
    );
    expect(lost).toHaveLength(1500);
    const error = await readAll(bytes.slice(1)).catch((error) => error);
    expect(error.details.files).toEqual(lost.sort().slice(0, 1000));
    expect(error.details.fileCount).toBeGreaterThanOrEqual(1500);
    expect(error.message).toMatch(/^cannot read "file-0.txt", .{60,90} and 1,?49\d other files: deal 1 of/);
  });
});

describe('keepGoing', () => {
  test('writes the other files, and leaves the file that a lost one would replace', async () => {
    const out = scratchDirectory({ b: 'mine' });
    const restored = await restoreFolder(await openFolder(damaging('b')), out, {
      keepGoing: true,
      overwrite: true,
    });
    expect(restored.failed).toMatchObject([{ name: 'b', error: { code: 'BLOCK_MISMATCH' } }]);
    expect(restored.size).toBe(24_000);
    expect(onDisk(out)).toEqual({ ...allBut('b'), ...hashesOf({ b: Buffer.from('mine') }) });
  });

  test('leaves nothing of a file whose second block is damaged', async () => {
    const files = filesOfSizes({ big: MiB + 50, next: 9 });
    const [deal] = (await pack(files)).bytes;
    const out = scratchDirectory();
    await restoreFolder(await openFolder(without(deal, files.big.subarray(MiB))), out, { keepGoing: true });
    expect(onDisk(out)).toEqual(hashesOf({ next: files.next }));
  });

  test('a sector that the disk cannot read costs only its own file', async () => {
    const bytes = set.bytes[dealWith('b')];
    const bad = Buffer.from(bytes).indexOf(FILES.b) + 1000;
    const read = (offset, length) =>
      offset <= bad && bad < offset + length
        ? Promise.reject(new StowageError('IO_ERROR', 'EIO'))
        : toByteSource(bytes).read(offset, length);
    const deals = set.bytes.with(dealWith('b'), { size: bytes.length, read });
    const out = scratchDirectory();
    await expect(restoreFolder(await openFolder(deals), out)).rejects.toThrow(coded('IO_ERROR'));
    await restoreFolder(await openFolder(deals), out, { keepGoing: true });
    expect(onDisk(out)).toEqual(allBut('b'));
    expect((await auditDeals(deals, { sample: 1 })).deals[dealWith('b')]).toMatchObject({
      status: 'damaged',
      files: ['b'],
    });
  });
});

describe('copies', () => {
  test('two damaged copies of a deal make one good one', async () => {
    expect(dealWith('a')).toBe(dealWith('b'));
    expect(hashesOf(await readAll([...damaging('a'), ...damaging('b')], { expected: cids.at(-1) }))).toEqual(
      hashesOf(FILES),
    );
    await expect(readAll([...damaging('a'), ...damaging('a')])).rejects.toThrow(
      coded('BLOCK_MISMATCH', /"a"/),
    );
  });

  test('a deal with the same names and sizes but other content is not a copy', async () => {
    const other = await pack({ ...FILES, a: seededBytes(SIZES.a, 'other') }, { split: 2 ** 14 });
    for (const deal of [other.bytes[0], other.bytes.at(-1)])
      await expect(openFolder([...set.bytes, deal])).rejects.toThrow(
        coded('MIXED_DEALS', /built from other files/),
      );
  });

  test("each provider is asked for the set's other deals, beside files and a URL that is gone", async () => {
    const urls = [
      await provider(damaging('a').with(dealWith('z'), undefined)),
      await provider(damaging('b')),
    ];
    const read = (inputs) => withDeals(inputs, { retries: 0 }, (deals) => readAll(deals).then(hashesOf));
    expect(await read(urls)).toEqual(hashesOf(FILES));
    const local = join(scratchDirectory({ 'one.deal': damaging('a')[0] }), 'one.deal');
    const first = urls[1].replace(cids.at(-1), cids[0]);
    expect(await read([local, first, urls[1], `${new URL(first).origin}/gone.deal`])).toEqual(
      hashesOf(FILES),
    );
  });
});

describe('a restore after a kill', () => {
  const files = filesOfSizes({ big: 2 * MiB + 5, 'sub/small': 100, 'sub/wrong': 100, unread: 100 });
  const packing = pack(files);

  /** Leaves what a killed write would: a staging folder in the name of a process that has ended. */
  async function leave(out, staged, change = (_staging) => {}) {
    const base = join(out, '..');
    const saved = join(scratchDirectory(), 'saved');
    let name = '';
    await writeFolderAtomic(out, async (folder) => {
      for (const [name, bytes] of Object.entries(staged)) await folder.writeFile(name, (sink) => sink(bytes));
      [name] = readdirSync(base).filter((name) => name.endsWith('.partial'));
      cpSync(join(base, name), saved, { recursive: true });
      throw new Error('killed');
    }).catch(() => {});
    change(saved);
    renameSync(saved, join(base, name.replace(`-${process.pid}-`, '-2147483646-')));
  }

  test('keeps the blocks that verify, reads only the rest, and leaves nothing hidden', async () => {
    const cwd = scratchDirectory();
    const out = join(cwd, 'out');
    const staged = {
      big: flipped(files.big, MiB + 7),
      'sub/small': files['sub/small'],
      'sub/wrong': files.unread,
      stale: files.unread,
    };
    await leave(out, staged);
    mkdirSync(out);
    // The deal no longer has what was staged, so those blocks can only come from there.
    const deal = without(without((await packing).bytes[0], files.big.subarray(0, 99)), files['sub/small']);
    expect((await restoreFolder(await openFolder(deal), out)).resumed).toBe(2);
    expect(onDisk(out)).toEqual(hashesOf(files));
    expect([readdirSync(cwd), readdirSync(out)]).toEqual([['out'], ['big', 'sub', 'unread']]);
  });

  test('accepts the files that were moved into place already, unless they have been changed', async () => {
    const out = join(scratchDirectory(), 'out');
    await leave(out, { big: files.big }, (staging) => writeFileSync(join(staging, 'moving'), ''));
    mkdirSync(out);
    writeFileSync(join(out, 'unread'), files['sub/small']);
    const folder = await openFolder((await packing).bytes);
    await expect(restoreFolder(folder, out)).rejects.toThrow(coded('OUTPUT_EXISTS'));
    writeFileSync(join(out, 'unread'), files.unread);
    expect((await restoreFolder(folder, out)).resumed).toBe(2);
    expect(onDisk(out)).toEqual(hashesOf(files));
  });

  test('with preserve, accepts the links and finishes the folders that were moved, but no other folder', async () => {
    const out = join(scratchDirectory(), 'out');
    await leave(out, {}, (staging) => writeFileSync(join(staging, 'moving'), ''));
    for (const [name, mode] of Object.entries({ moved: 0o750, older: 0o700 })) {
      mkdirSync(join(out, name), { recursive: true });
      chmodSync(join(out, name), mode);
    }
    symlinkSync('moved', join(out, 'link'));
    const items = ['moved', 'older'].map((name) => ({ type: 'folder', name, attributes: { mode: 0o550 } }));
    const deal = createMemorySink();
    await writeFolder([...items, { type: 'symlink', name: 'link', target: 'moved' }], deal);
    await restoreFolder(await openFolder(deal.blob()), out, { preserve: true });
    expect(['moved', 'older'].map((name) => statSync(join(out, name)).mode & 0o777)).toEqual([0o550, 0o700]);
  });

  test('takes no file through a link', async () => {
    const out = join(scratchDirectory(), 'out');
    const outside = scratchDirectory({ small: Buffer.concat([files['sub/small'], Buffer.from('more')]) });
    await leave(out, {}, (staging) => symlinkSync(outside, join(staging, 'new/out/sub'), 'junction'));
    expect((await restoreFolder(await openFolder((await packing).bytes), out)).resumed).toBe(0);
    expect(readFileSync(join(outside, 'small'))).toHaveLength(104);
  });

  test('a write that is still running is left alone', async () => {
    const out = join(scratchDirectory(), 'out');
    const folder = await openFolder((await packing).bytes);
    await writeFolderAtomic(out, async (other) => {
      await other.writeFile('other', (sink) => sink(files.unread));
      await restoreFolder(folder, out);
    });
    expect(onDisk(out)).toEqual(hashesOf({ ...files, other: files.unread }));
  });
});

test('each file is listed with the deals that hold its content, also if they are missing', async () => {
  const entries = await (await openFolder(set.bytes.at(-1))).list({ withDeals: true });
  const listed = entries.filter(({ type }) => type === 'file').map(({ name, deals }) => [name, deals]);
  expect(listed).toEqual(Object.keys(FILES).map((name) => [name, [cids[dealWith(name)]]]));
});

describe('an audit', () => {
  test('reports each copy at each provider, with the files that it cannot give', async () => {
    const urls = [await provider(damaging('a').with(dealWith('z'), undefined)), await provider(set.bytes)];
    const audit = await withDeals(urls, { retries: 0 }, (deals) => auditDeals(deals, { sample: 1 }));
    const source = new URL(urls[0]).origin;
    expect(audit).toMatchObject({
      passed: false,
      verifiedAgainst: 'deal',
      deals: { length: 2 * cids.length },
    });
    expect(audit.deals.filter(({ status }) => status !== 'ok')).toMatchObject([
      { cid: cids[dealWith('a')], source, status: 'damaged', damagedCount: 1, files: ['a'] },
      { cid: cids[dealWith('z')], source, status: 'missing', files: expect.arrayContaining(['z']) },
    ]);
  });

  test('covers the deals that only an earlier version needs', async () => {
    const { a: _, ...later } = FILES;
    const next = await pack(later, { split: 2 ** 14, base: await openBase(set.bytes) });
    const audit = await auditDeals([...damaging('a'), ...next.bytes], { sample: 1 });
    expect(audit.deals.filter(({ status }) => status !== 'ok')).toMatchObject([{ version: 1, files: ['a'] }]);
  });

  test('finds one damaged block as often as its sample says', async () => {
    const files = manyFiles(39);
    const deal = without((await pack(files)).bytes[0], Buffer.from('text 27'));
    const numbers = new Uint32Array(seededBytes(2 ** 16).buffer).values();
    const random = () => numbers.next().value / 2 ** 32;
    const audits = [];
    for (let i = 0; i < 100; i++) audits.push(await auditDeals(deal, { sample: 0.25, random }));
    expect(audits[0].deals).toMatchObject([{ blockCount: 39, checkedCount: 10 }]);
    // 100 × 10/39 is 25.6, with a standard deviation of 4.4.
    expect(Math.abs(audits.filter(({ passed }) => !passed).length - 25.6)).toBeLessThan(13);
  });

  test("claims no deal's CID for an index of format 1, unless it hashed every byte", async () => {
    const { bytes, deal: expected } = await pack(FILES);
    expect((await auditDeals(bytes, { expected })).verifiedAgainst).toBe('self');
    expect((await auditDeals(bytes, { expected, sample: 1 })).verifiedAgainst).toBe('deal');
  });

  test('what a sample can miss follows the hypergeometric distribution', () => {
    // The largest d for which C(n - d, k) / C(n, k) is above 5%, by exact arithmetic.
    expect([mostMissed(20, 20), mostMissed(20, 0), mostMissed(21, 1), mostMissed(10_000, 100)]).toEqual([
      0, 20, 19, 293,
    ]);
    expect(drawSample([...Array(100).keys()], 0.07, () => 0.5)).toHaveLength(7);
  });

  test("refuses a sample above 1, and another tool's deal", async () => {
    await expect(auditDeals(set.bytes, { sample: 5 })).rejects.toThrow(coded('INVALID_ARGUMENT'));
    await expect(auditDeals((await dealOf([carOf([rawBlock('x')])])).bytes)).rejects.toThrow(
      coded('NOT_A_CAR_DEAL'),
    );
  });
});
