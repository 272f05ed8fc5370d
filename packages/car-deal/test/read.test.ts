import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pieceCid } from '@x/data-segment';
import { openHttpSource } from '@x/data-segment/http';
import { coded, rangeHandler, readJson, scratchDirectory, serve, sha256Hex, unhex } from '@x/testing';
import { CID } from 'multiformats/cid';
import { identity } from 'multiformats/hashes/identity';
import { beforeAll, describe, expect, test } from 'vitest';
import { restoreFolder } from '../src/adapters/node/index.ts';
import { openFolder } from '../src/index.ts';
import {
  filesOfSizes,
  hashesOf,
  ipfsCarBlocks,
  MiB,
  manyFiles,
  pack,
  readAll,
  segmentsOf,
} from './support/folders.ts';
import { blockOf, carOf, dealOf, directoryBlock, nodeBlock, rawBlock } from './support/foreign-cars.ts';

const FILES = {
  ...filesOfSizes({ 'a/first': 100, 'a/video': 10 * MiB, 'z/last': 70_000 }),
  ...manyFiles(3000, 'many/'),
};
const pick = (...names) => hashesOf(Object.fromEntries(names.map((name) => [name, FILES[name]])));
let set: Awaited<ReturnType<typeof pack>>;
beforeAll(async () => {
  set = await pack(FILES, { split: 8 * MiB });
  expect(set.deals).toHaveLength(4);
});

/** A copy with one bit changed in the first place that holds `bytes`. */
function damaged(deal: Uint8Array, bytes: Uint8Array) {
  const copy = Buffer.from(deal);
  const at = copy.indexOf(bytes);
  expect(at).toBeGreaterThan(0);
  copy[at] ^= 1;
  return copy;
}

function zeroed(deal: Uint8Array, bytes: Uint8Array) {
  const at = Buffer.from(deal).indexOf(bytes);
  return new Uint8Array(deal).fill(0, at, at + bytes.length);
}

/** A copy whose first label has been changed, and given the CID that matches it. */
function relabelled(deal: Uint8Array, change: (label: Buffer) => unknown) {
  const copy = Buffer.from(deal);
  const label = copy.subarray(96, 145);
  change(label);
  copy.set(blockOf(0x55, label).cid.bytes, 60);
  return copy;
}

describe('a set of deals', () => {
  test('lists names, sizes and the CIDs that ipfs-car gives, from the last deal alone', async () => {
    const folder = await openFolder(set.bytes[3]);
    const cidOf = async (files) => (await ipfsCarBlocks(files)).map(({ cid }) => `${cid}`);
    const [file, directory] = await cidOf({ last: FILES['z/last'] });
    expect(await folder.list({ paths: ['./z/', 'z/last'] })).toEqual([
      { name: 'z', type: 'folder', size: 0, cid: directory },
      { name: 'z/last', type: 'file', size: 70_000, cid: file },
    ]);
    expect(
      (await folder.list()).filter(({ type }) => type === 'file').map(({ name, size }) => [name, size]),
    ).toEqual(
      Object.keys(FILES)
        .sort()
        .map((name) => [name, FILES[name].length]),
    );
  });

  test('one file of a sharded folder takes a few small requests, and everything takes few large ones', async () => {
    const servers = await Promise.all(set.bytes.map((bytes) => serve(rangeHandler(bytes))));
    const sources = await Promise.all(servers.map(({ url }) => openHttpSource(url)));
    const takeRanges = () =>
      servers
        .flatMap(({ requests }) => requests.splice(0))
        .map(({ headers }) => {
          const [first, last] = headers.range.match(/\d+/g);
          return last - first + 1;
        });
    takeRanges();
    expect(hashesOf(await readAll(sources, { paths: ['many/file-1234.txt'] }))).toEqual(
      pick('many/file-1234.txt'),
    );
    const ranges = takeRanges();
    expect(ranges.length).toBeLessThan(15);
    expect(ranges.reduce((a, b) => a + b)).toBeLessThan(150_000);

    expect(hashesOf(await readAll(sources))).toEqual(hashesOf(FILES));
    const all = takeRanges();
    expect(all.length).toBeLessThan(40);
    expect(all.reduce((a, b) => a + b)).toBeLessThan(11.5 * MiB);
  });

  test('missing deals are all named before any content is read, and other files can still be read', async () => {
    const missing = [0, 1].map((i) => ({ number: i + 1, cid: pieceCid(set.deals[i]).toString() }));
    const folder = await openFolder(set.bytes.slice(2));
    expect(folder.missingDeals).toEqual(missing);
    const reading = folder.readFiles(await folder.list(), () => expect.fail('a file was offered'));
    await expect(reading).rejects.toThrow(
      coded('MISSING_DEAL', new RegExp(`deal 2 of 4 \\(${missing[1].cid}`)),
    );
    await expect(reading).rejects.toMatchObject({ details: { missing, dealCount: 4 } });
    const paths = ['a/first', 'z/last'];
    expect(hashesOf(await readAll([set.bytes[0], set.bytes[2]], { paths }))).toEqual(pick(...paths));
  });

  test('a valid block in the place of another is refused', async () => {
    const [real, forged] = ['real', 'fake'].map((text) => rawBlock(text));
    const deal = Buffer.from((await pack({ a: real.bytes })).bytes[0]);
    const sectionOf = ({ cid, bytes }) => Buffer.concat([cid.bytes, bytes]);
    deal.set(sectionOf(forged), deal.indexOf(sectionOf(real)));
    await expect(readAll(deal)).rejects.toThrow(coded('BLOCK_MISMATCH', new RegExp(`block ${real.cid}`)));
  });

  test('a repeated block is read from whichever deal is there', async () => {
    const content = filesOfSizes({ x: MiB }).x;
    const { bytes } = await pack({ a: content, b: content, c: content, d: content }, { split: 4 * MiB });
    for (const kept of [0, 1])
      expect(sha256Hex((await readAll([bytes[kept], bytes.at(-1)])).c)).toBe(sha256Hex(content));
  });

  test.each([
    ['MISSING_DEAL', /deal 4 of 4 is missing, and so is the other/, () => set.bytes.slice(0, 2)],
    ['TRUNCATED', /"a\/video": deal 2 of 4/, () => set.bytes.with(1, set.bytes[1].subarray(0, MiB))],
    [
      'MIXED_DEALS',
      /input 2.*different folder/,
      async () => [set.bytes[2], ...(await pack(manyFiles(2))).bytes],
    ],
    [
      'MIXED_DEALS',
      /input 2.*different folder/,
      () =>
        set.bytes.with(
          1,
          relabelled(set.bytes[1], (label) => label.fill(0, 20, 28)),
        ),
    ],
    [
      'INVALID_MANIFEST',
      /lists 2 earlier deals, but the label says 0/,
      () => relabelled(set.bytes[2], (label) => label.writeBigUInt64BE(1n, 28)),
    ],
    ['MIXED_DEALS', /input 1.*another kind/, () => [Buffer.from('notes'), ...set.bytes]],
    [
      'BLOCK_MISMATCH',
      /deal 1 of 4 is damaged/,
      () => set.bytes.with(0, damaged(set.bytes[0], FILES['a/first'])),
    ],
    ['NOT_A_CAR_DEAL', /no segment/, async () => (await dealOf(['plain text'])).bytes],
    ['INVALID_ARGUMENT', /at least one/, () => []],
  ])('%s: %s', async (code, message, deals) => {
    // Only the hashes, because printing megabytes for a failure would take minutes.
    await expect(readAll(await deals()).then(hashesOf)).rejects.toThrow(coded(code, message));
  });

  test.each(['a/none', 'a/first/x', 'many/file-3000.txt', 'A'])('there is no path %s', async (path) => {
    await expect(readAll(set.bytes, { paths: [path] })).rejects.toThrow(coded('PATH_NOT_FOUND'));
  });

  test('readFile streams one file, and refuses a folder', async () => {
    const folder = await openFolder(set.bytes);
    const chunks = [];
    await folder.readFile('a/video', new WritableStream({ write: (chunk) => void chunks.push(chunk) }));
    expect(sha256Hex(Buffer.concat(chunks))).toBe(sha256Hex(FILES['a/video']));
    await expect(folder.readFile('a', () => {})).rejects.toThrow(coded('PATH_NOT_FOUND', /not a file/));
  });

  test('a scan gets the files back when both manifests are damaged', async () => {
    const deals = set.bytes.map((deal, i) => (i < 2 ? deal : zeroed(deal, set.deals[0].root)));
    expect((await openFolder(deals)).warnings.at(-1)).toMatch(/manifest cannot be read/);
    expect(hashesOf(await readAll(deals))).toEqual(hashesOf(FILES));
    expect(hashesOf(await readAll(deals, { scan: true }))).toEqual(hashesOf(FILES));
    await expect(openFolder(deals.slice(0, 2), { scan: true })).rejects.toThrow(
      coded('MISSING_BLOCK', /root/),
    );
  });

  test('paths above and below a lone subfolder are found', async () => {
    const { bytes } = await pack(filesOfSizes({ 'x/y/a': 1, 'x/y/b': 2 }));
    const namesAt = async (path) => Object.keys(await readAll(bytes, { paths: [path] }));
    expect([await namesAt('x'), await namesAt('x/y/b')]).toEqual([['x/y/a', 'x/y/b'], ['x/y/b']]);
  });

  test('the frozen version 1 set is read', async () => {
    const fixture = readJson(new URL('fixtures/car-deal-v1.json', import.meta.url));
    const files = filesOfSizes(fixture.fileSizes);
    const deals = fixture.deals.map((text) => Buffer.from(text, 'base64'));
    expect(hashesOf(await readAll(deals, { expected: fixture.lastDeal }))).toEqual(hashesOf(files));
    expect((await openFolder(deals.at(-1))).missingDeals).toHaveLength(deals.length - 1);
  });
});

describe('trust', () => {
  test("the last deal's CID is enough, and others may be given too", async () => {
    for (const expected of [pieceCid(set.deals[3]).toString(), set.deals]) {
      expect((await openFolder(set.bytes, { expected })).roots).toEqual([set.root]);
    }
    await expect(openFolder(set.bytes, { expected: set.deals[0] })).rejects.toThrow(
      coded('DEAL_MISMATCH', /last deal/),
    );
  });

  test.each([false, true])('another folder under the true index is refused (scan: %s)', async (scan) => {
    const [real, forged] = await Promise.all(['real', 'fake'].map((text) => pack({ a: Buffer.from(text) })));
    await expect(openFolder(forged.bytes, { expected: real.deal, scan })).rejects.toThrow(
      coded('DEAL_MISMATCH'),
    );
    const spliced = Buffer.from(real.bytes[0]);
    spliced.set(segmentsOf(forged)[0]);
    expect(`${(await readAll(spliced, { scan })).a}`).toBe('fake');
    await expect(openFolder(spliced, { expected: real.deal, scan })).rejects.toThrow(
      coded('COMMITMENT_MISMATCH'),
    );
    await expect(readAll(spliced, { root: `${real.root}`, scan })).rejects.toThrow(coded('MISSING_BLOCK'));
  });

  test('the first label must be the one that the CID commits to, as it says where the manifest is', async () => {
    const { bytes, deal } = await pack(manyFiles(2), { provider: 'mk20' });
    const forged = relabelled(bytes[0], (label) => label.fill(0, 20, 28));
    await openFolder(forged);
    await expect(openFolder(forged, { expected: deal })).rejects.toThrow(coded('DEAL_MISMATCH', /manifest/));
  });

  test('a manifest that claims to be larger than any block is not read', async () => {
    const { bytes } = await pack(manyFiles(1), { size: 16 * MiB });
    const forged = relabelled(bytes[0], (label) => label.writeUInt32BE(9 * MiB, 45));
    await expect(openFolder(forged)).rejects.toThrow(coded('INVALID_MANIFEST'));
  });

  test('a root inside the folder is not named after the folders above the top', async () => {
    const { bytes } = await pack(filesOfSizes({ 'x/y/a': 1, 'x/b': 2 }));
    const [{ cid }] = await (await openFolder(bytes)).list({ paths: ['x/y'] });
    expect(Object.keys(await readAll(bytes, { root: cid }))).toEqual(['a']);
  });

  test('a server that shows a forged manifest first, and the true bytes when checked, is refused', async () => {
    const [real, forged] = await Promise.all(['real', 'fake'].map((text) => pack({ a: Buffer.from(text) })));
    let reads = 0;
    const source = {
      size: real.bytes[0].length,
      read: async (offset, length) => (reads++ < 2 ? forged : real).bytes[0].slice(offset, offset + length),
    };
    await expect(openFolder(source, { expected: real.deal })).rejects.toThrow(
      coded('DEAL_MISMATCH', /manifest/),
    );
  });
});

describe("other tools' CARs", () => {
  const readCar = async (blocks, options) => readAll((await dealOf([carOf(blocks)])).bytes, options);

  test('shards from ipfs-car, among other payloads, in two deals', async () => {
    const files = { ...filesOfSizes({ big: MiB + 9 }), ...manyFiles(30, 'sub/') };
    const blocks = await ipfsCarBlocks(files);
    const first = await dealOf(['no CAR', carOf(blocks.slice(0, 9), [])]);
    const second = await dealOf([carOf(blocks.slice(9))]);
    expect(hashesOf(await readAll([first.bytes, second.bytes], { expected: second.deal }))).toEqual(
      hashesOf(files),
    );
    await expect(readAll(second.bytes)).rejects.toThrow(coded('MISSING_BLOCK', /a deal is missing/));
  });

  test('our segments, aggregated anew by someone else', async () => {
    const files = { ...manyFiles(50, 'a/'), ...manyFiles(50, 'b/') };
    const { bytes } = await dealOf(segmentsOf(await pack(files, { split: 2 ** 14 })).reverse());
    expect(hashesOf(await readAll(bytes))).toEqual(hashesOf(files));
  });

  test("Kubo's defaults: CIDv0 and dag-pb leaves, with an inlined file, a link and an empty folder", async () => {
    const leaves = ['hello ', 'world'].map((text) =>
      nodeBlock({ type: 'file', data: Buffer.from(text) }, [], 0),
    );
    const file = nodeBlock(
      { type: 'file', blockSizes: [6n, 5n] },
      leaves.map((leaf) => ['', leaf]),
      0,
    );
    const inlined = {
      cid: CID.createV1(0x55, identity.digest(Buffer.from('tiny'))),
      bytes: Buffer.from('tiny'),
    };
    const [link, empty] = [nodeBlock({ type: 'symlink', data: Buffer.from('/etc') }), directoryBlock([])];
    const root = directoryBlock(Object.entries({ file, inlined, link, empty }));
    const out = scratchDirectory();
    const folder = await openFolder((await dealOf([carOf([...leaves, file, link, empty, root])])).bytes);
    expect((await restoreFolder(folder, out)).skipped).toMatchObject([{ name: 'link' }]);
    expect(readdirSync(out)).toEqual(['empty', 'file', 'inlined']);
    expect(['file', 'inlined'].map((name) => readFileSync(join(out, name), 'utf8'))).toEqual([
      'hello world',
      'tiny',
    ]);
  });

  test('several roots are named by their CIDs, and a CARv2 is read', async () => {
    const [a, b] = [rawBlock('first'), rawBlock('second')];
    const inner = carOf([b]);
    const v2Header = Buffer.alloc(40);
    v2Header.writeBigUInt64LE(51n, 16);
    v2Header.writeBigUInt64LE(BigInt(inner.length), 24);
    const v2 = Buffer.concat([unhex('0aa16776657273696f6e02'), v2Header, inner, Buffer.from('an index')]);
    expect(hashesOf(await readAll((await dealOf([carOf([a]), v2])).bytes))).toEqual(
      hashesOf({ [a.cid]: a.bytes, [b.cid]: b.bytes }),
    );
  });

  const leaf = rawBlock('x');
  const inner = nodeBlock({ type: 'file', data: Buffer.from('x') });
  const wrongSize = nodeBlock({ type: 'file', blockSizes: [2n] }, [['', leaf]]);
  test.each([
    ['UNSAFE_NAME', [leaf, directoryBlock([['../x', leaf]])]],
    ['UNSAFE_NAME', [leaf, directoryBlock([['', leaf]])]],
    ['INVALID_TREE', [leaf, wrongSize]],
    ['INVALID_TREE', [inner, nodeBlock({ type: 'file', blockSizes: [5n] }, [['', inner]])]],
    ['INVALID_TREE', [leaf, nodeBlock({ type: 'file' }, [['', leaf]])]],
    ['INVALID_TREE', [blockOf(0x70, Buffer.from('no protobuf'))]],
    ['INVALID_TREE', [nodeBlock({ type: 'hamt-sharded-directory', fanout: 3n })]],
    ['UNSUPPORTED_BLOCK', [blockOf(0x71, unhex('a0'))]],
    ['BLOCK_MISMATCH', [{ cid: leaf.cid, bytes: Buffer.from('y') }]],
  ])('%s (%#)', async (code, blocks) => {
    await expect(readCar(blocks)).rejects.toThrow(coded(code));
  });

  test('a few blocks that describe 2^40 files, or a file of 2^40 bytes, are refused', async () => {
    const [folders, files] = [[leaf], [leaf]];
    for (let level = 0n; level < 40n; level++) {
      folders.push(directoryBlock(['a', 'b'].map((name) => [name, folders.at(-1)])));
      files.push(
        nodeBlock({ type: 'file', blockSizes: [2n ** level, 2n ** level] }, [
          ['', files.at(-1)],
          ['', files.at(-1)],
        ]),
      );
    }
    await expect(readCar(folders, { maxEntries: 2000 })).rejects.toThrow(
      coded('LIMIT_EXCEEDED', /maxEntries/),
    );
    await expect(readCar(files)).rejects.toThrow(coded('LIMIT_EXCEEDED', /maxOutput/));
  });
});

describe('restoreFolder', () => {
  test('writes nothing when a late block is damaged', async () => {
    const cwd = scratchDirectory();
    const folder = await openFolder(set.bytes.with(2, damaged(set.bytes[2], FILES['z/last'])));
    const restoring = restoreFolder(folder, join(cwd, 'out'), { paths: ['a/first', 'z'] });
    await expect(restoring).rejects.toThrow(coded('BLOCK_MISMATCH'));
    expect(readdirSync(cwd)).toEqual([]);
  });

  test('never leaves its directory, by a name or through a link', async () => {
    const cwd = scratchDirectory();
    const leaf = rawBlock('x');
    const inner = directoryBlock([['escaped', leaf]]);
    const hostile = await dealOf([carOf([leaf, inner, directoryBlock([['..', inner]])])]);
    await expect(restoreFolder(await openFolder(hostile.bytes), join(cwd, 'out'))).rejects.toThrow(
      coded('UNSAFE_NAME'),
    );
    mkdirSync(join(cwd, 'linked'));
    symlinkSync(cwd, join(cwd, 'linked/z'), 'junction');
    const restoring = restoreFolder(await openFolder(set.bytes), join(cwd, 'linked'), { paths: ['z'] });
    await expect(restoring).rejects.toThrow(coded('UNSAFE_NAME'));
    expect(['escaped', 'last', 'out'].filter((name) => existsSync(join(cwd, name)))).toEqual([]);
  });

  test.skipIf(process.platform === 'win32')(
    'refuses a name that Windows cannot hold, if told to',
    async () => {
      const folder = await openFolder((await pack(filesOfSizes({ 'a:b': 1 }))).bytes);
      await expect(restoreFolder(folder, scratchDirectory(), { portable: true })).rejects.toThrow(
        coded('UNSAFE_NAME'),
      );
      expect((await restoreFolder(folder, scratchDirectory())).size).toBe(1);
    },
  );

  test('replaces a file only when told to', async () => {
    const out = scratchDirectory({ 'a/first': 'old' });
    const restore = async (overwrite) =>
      restoreFolder(await openFolder(set.bytes), out, { paths: ['a/first'], overwrite });
    await expect(restore(false)).rejects.toThrow(coded('OUTPUT_EXISTS'));
    expect((await restore(true)).size).toBe(100);
    expect(readFileSync(join(out, 'a/first')).equals(FILES['a/first'])).toBe(true);
  });
});
