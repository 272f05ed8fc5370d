import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { pieceCid } from '@x/data-segment';
import { coded, inChunks, scratchDirectory, seededBytes } from '@x/testing';
import fc from 'fast-check';
import { CID } from 'multiformats/cid';
import { describe, expect, test } from 'vitest';
import { createBlock, digestOf, RAW } from '../src/format/block.ts';
import { planFolder } from '../src/format/folder-plan.ts';
import { completeNode, planTree } from '../src/format/tree-plan.ts';
import { writeFolder, writeFolderDeals } from '../src/index.ts';
import {
  asInput,
  carsOf,
  filesOfSizes,
  hashesOf,
  ipfsCar,
  ipfsCarBlocks,
  MiB,
  manyFiles,
  pack,
  readAll,
  segmentsOf,
} from './support/folders.ts';

const GiB = 2 ** 30;
const discard = () => {};
const unread = (name, size) => ({
  name,
  size,
  content: { [Symbol.asyncIterator]: () => expect.fail(`${name} was read`) },
});
const planOf = async (files, maxDealSize) =>
  planFolder(await planTree(files, undefined), { minDealSize: 256, maxDealSize, minSegments: 1 });

describe('beside ipfs-car', () => {
  test.each([
    ['no files', {}],
    ['a flat folder', filesOfSizes({ b: 10, a: 2000, c: 1 })],
    ['empty files', filesOfSizes({ a: 0, 'sub/b': 0 })],
    ['nested folders', filesOfSizes({ 'a/b/c/d': 5, 'a/b/e': 6, 'a.txt': 7, 'a-b/f': 8, '.hidden': 9 })],
    [
      'names that UTF-8 and UTF-16 sort differently',
      filesOfSizes({ '\uff5e': 1, '😀': 2, é: 3, 'e\u0301': 4 }),
    ],
    ['sizes around a block', filesOfSizes({ under: MiB - 1, exact: MiB, over: MiB + 1, two: 2 * MiB })],
    ['1,000 entries, the most that are not sharded', manyFiles(1000)],
    ['a sharded folder inside another', { ...manyFiles(1001, 'big/'), ...filesOfSizes({ top: 3 }) }],
  ])('%s: the same root and blocks, and the files come back', async (_, files) => {
    const expected = (await ipfsCarBlocks(files)).map(({ cid }) => cid.toString());
    const packed = await pack(files);
    expect(packed.root.toString()).toBe(expected.at(-1));
    const cars = carsOf(packed);
    expect(cars.at(-1).getRoots()).toEqual([packed.root]);
    const stored = new Set(cars.flatMap((car) => car.cids().map(String)));
    expect(expected.filter((cid) => !stored.has(cid))).toEqual([]);
    expect(hashesOf(await readAll(packed.bytes))).toEqual(hashesOf(files));
  });

  test('a file of over 1,024 blocks has the root that ipfs-car 3.1.0 gave', async () => {
    // The file was made by `truncate -s 1074790405 huge`, which is 1,025 MiB and 5 bytes.
    const { tree } = await planOf([{ name: 'huge', size: 1025 * MiB + 5 }], 2 * GiB);
    const zeros = new Uint8Array(MiB);
    const blocks = [...Array(1025).fill(createBlock(RAW, zeros)), createBlock(RAW, zeros.subarray(0, 5))];
    const digests = () => Buffer.concat(blocks.map(digestOf));
    while (blocks.length < tree.blockSizes.length) blocks.push(completeNode(tree, blocks.length, digests()));
    expect(CID.decode(blocks.at(-1).cid).toString()).toBe(
      'bafybeieep56w3wialoetgqdizf76dnm3qm2zo46l2z2zi3ssfa6nctqgky',
    );
  });

  test('a lone subfolder is the root, as for its command, and keeps its path here', async () => {
    const files = filesOfSizes({ '2024/june/a.jpg': 500, '2024/june/raw/b.jpg': 900 });
    const packed = await pack(files);
    const inFolder = Object.entries(files).map(([name, bytes]) => [`photos/${name}`, bytes]);
    const cwd = scratchDirectory({ ...Object.fromEntries(inFolder), 'ours.car': segmentsOf(packed)[0] });
    const [theirs, unpacked] = await Promise.all([
      ipfsCar(['pack', 'photos', '-o', 'theirs.car'], cwd),
      ipfsCar(['unpack', 'ours.car', '-o', 'out'], cwd),
    ]);
    expect([`${packed.root}\n`, packed.rootPath]).toEqual([theirs.stdout, '2024/june']);
    expect(unpacked.status).toBe(0);
    expect(readFileSync(join(cwd, 'out/raw/b.jpg')).equals(files['2024/june/raw/b.jpg'])).toBe(true);
    expect(hashesOf(await readAll(packed.bytes))).toEqual(hashesOf(files));
  });

  test('its command opens a segment from the middle of a set', async () => {
    const files = filesOfSizes({ video: 5 * MiB });
    const cwd = scratchDirectory({ 'first.car': segmentsOf(await pack(files, { split: 4 * MiB }))[1] });
    const [blocks, ls] = await Promise.all(
      ['blocks', 'ls'].map((command) => ipfsCar([command, 'first.car'], cwd)),
    );
    expect([blocks.status, ls.status]).toEqual([0, 0]);
    expect(blocks.stdout).toContain((await ipfsCarBlocks(files))[1].cid.toString());
  });
});

describe('layout', () => {
  test.each([
    ['one file', [10 * GiB]],
    ['photos', Array.from({ length: 3072 }, (_, i) => 3.5 * 10 ** 6 + ((i * 7919) % 20_000))],
  ])('of 10 GiB split at 1 GiB, over 0.95 is payload: %s', async (_, sizes) => {
    const { deals } = await planOf(
      sizes.map((size, i) => ({ name: `${i}`, size })),
      GiB,
    );
    const sum = (values) => values.reduce((a, b) => a + b);
    expect(deals.map(({ size }) => size).slice(0, 10)).toEqual(Array(10).fill(GiB));
    expect(sum(sizes) / sum(deals.map(({ size }) => size))).toBeGreaterThan(0.95);
  });

  test('from 1 GiB up, a split of 1 GiB leaves under 5% unused, wherever the content ends', async () => {
    for (let size = GiB; size < 3 * GiB; size += 61 * MiB) {
      const { deals } = await planOf([{ name: 'a', size }], GiB);
      expect(size / deals.reduce((sum, deal) => sum + deal.size, 0)).toBeGreaterThan(0.95);
    }
  });

  test('the last deal is never twice as large as its blocks need, unless it is 1 MiB or less', async () => {
    /** Fills a half, a quarter and so on of a deal in turn, and leaves one more segment for the root. */
    function fitsDeal(blockSizes, dealSize) {
      const left = [...blockSizes];
      let segment = dealSize / 2;
      for (; left.length > 0 && segment >= 2 ** 16; segment /= 2) {
        for (let room = (segment / 128) * 127 - 150; left[0] + 40 <= room; ) room -= left.shift() + 40;
      }
      return left.length === 0 && segment >= Math.max(2 ** 14, dealSize / 1024);
    }
    const size = fc.oneof(fc.nat(2000), fc.nat(MiB), fc.nat(3 * MiB), fc.nat(40 * MiB));
    const property = fc.asyncProperty(
      fc.array(size, { minLength: 1, maxLength: 6 }),
      fc.constantFrom(8 * MiB, 32 * MiB, GiB),
      async (sizes, split) => {
        const { deals, blockSizes } = await planOf(
          sizes.map((size, i) => ({ name: `${i}`, size })),
          split,
        );
        const last = deals.find(({ isLast }) => isLast);
        const blocks = blockSizes.slice(last.segments[0].start, last.segments.at(-1).end);
        expect(last.size > MiB && fitsDeal(blocks, last.size / 2)).toBe(false);
      },
    );
    const examples = [[[1_700_000, 14, 620_000, 210_000], GiB]];
    await fc.assert(property, { numRuns: 300, seed: 58, examples });
  });

  test('any files, at any split, give CARs that each provider indexes, and come back', async () => {
    const name = fc.array(fc.constantFrom('a', 'b', 'c d'), { maxLength: 3 });
    const file = fc.tuple(name, fc.oneof(fc.nat(40), fc.nat(3000)));
    const split = fc.constantFrom(undefined, 2 ** 15, 2 ** 16);
    const provider = fc.constantFrom('boost', 'pdp', 'mk20');
    const property = fc.asyncProperty(
      fc.array(file, { minLength: 1, maxLength: 70, size: 'max' }),
      split,
      provider,
      async (list, split, provider) => {
        const files = filesOfSizes(
          Object.fromEntries(list.map(([folders, size], i) => [[...folders, i].join('/'), size])),
        );
        // With a provider, writeDeal refuses any segment that it would not index.
        const packed = await pack(files, { split, provider });
        for (const deal of packed.deals.slice(0, -2)) expect(deal.size).toBe(split);
        for (const car of carsOf(packed)) expect(car.has(car.getRoots()[0])).toBe(true);
        expect(hashesOf(await readAll(packed.bytes.toReversed()))).toEqual(hashesOf(files));
      },
    );
    await fc.assert(property, { numRuns: 30, seed: 58 });
  });

  test("Curio's deal API gets two segments even where only the root is left for the last deal", async () => {
    for (let size = 0; size < 400; size += 40) {
      const { deals } = await pack(filesOfSizes({ a: 3800, b: 1800, c: 800, d: size }), {
        split: 2 ** 13,
        provider: 'mk20',
      });
      expect(Math.min(...deals.map(({ pieces }) => pieces.length))).toBeGreaterThan(1);
    }
  });

  test('neither the order of the files nor their chunks change the deal', async () => {
    const files = filesOfSizes({ a: MiB + 300, b: 200_000, c: 7 });
    const streams = asInput(files).map(({ name, content }) => ({
      name,
      size: content.length,
      content: inChunks(content, [70_001, 3]),
    }));
    const { deal } = await writeFolder(streams.reverse(), discard);
    expect(pieceCid(deal)).toEqual(pieceCid((await pack(files)).deal));
  });

  test('a Node stream with a size, such as a tar entry, needs no other', async () => {
    const entry = () => Object.assign(Readable.from([Buffer.from('hello')]), { size: 5 });
    const { root } = await writeFolder([{ name: 'a', content: entry() }], discard);
    expect(`${root}`).toBe(`${(await ipfsCarBlocks({ a: Buffer.from('hello') })).at(-1).cid}`);
  });

  test('progress runs through all deals', async () => {
    const seen = [];
    const { bytes } = await pack(filesOfSizes({ a: 15_000, b: 15_000, c: 15_000 }), {
      split: 2 ** 15,
      onProgress: (progress) => seen.push(progress),
    });
    const total = Buffer.concat(bytes).length;
    expect(bytes.length).toBeGreaterThan(1);
    expect(seen.at(-1)).toEqual({ done: total, total });
    expect(seen).toEqual(seen.toSorted((a, b) => a.done - b.done));
  });
});

describe('refusals', () => {
  test.each([
    ['UNSAFE_NAME', [unread('../a', 1)], {}],
    ['UNSAFE_NAME', [unread('a', 1), unread('a/b', 1)], {}],
    ['UNSAFE_NAME', [unread('\ufeffa', 1)], {}],
    ['UNSAFE_NAME', [unread('a\ud800', 1)], {}],
    ['DUPLICATE_NAME', [unread('a', 1), unread('a', 2)], {}],
    ['INVALID_ARGUMENT', [unread('a', undefined)], {}],
    ['INVALID_ARGUMENT', ['a'], {}],
    ['LIMIT_EXCEEDED', [unread('a', 2 ** 50)], {}],
    ['LIMIT_EXCEEDED', [unread('a', 20 * MiB)], { maxSize: 16 * MiB }],
    ['DEAL_TOO_SMALL', [unread('a', 5000)], { size: 4096 }],
    ['INVALID_DEAL_SIZE', [unread('a', 5000)], { size: 100_000 }],
    ['UNFIT_FOR_PROVIDER', [unread('a', GiB)], { provider: 'pdp' }],
  ])('%s comes before any file is read, and closes the sink (%#)', async (code, files, options) => {
    const sink = new Writable({ write: () => expect.fail('something was written') });
    await expect(writeFolder(files, sink, options)).rejects.toThrow(coded(code));
    expect(sink.destroyed).toBe(true);
  });

  test('a split that is too small names one that works', async () => {
    const files = filesOfSizes({ a: MiB });
    await expect(pack(files, { split: 2 * MiB })).rejects.toThrow(coded('DEAL_TOO_SMALL', /size 4194304/));
    expect((await pack(files, { split: 4 * MiB })).deals).toHaveLength(1);
  });

  test.each([
    [10, 9],
    [10, 11],
    [2 * MiB, MiB],
    [MiB, MiB + 1],
  ])('a file that says %d bytes and has %d', async (size, found) => {
    const files = [{ name: 'a', size, content: [seededBytes(found)] }];
    await expect(writeFolder(files, discard)).rejects.toThrow(coded('PAYLOAD_MISMATCH', /"a"/));
  });

  test('a deal that is not written is an error, not an endless loop', async () => {
    await expect(writeFolderDeals(asInput(manyFiles(2)), discard, { split: MiB })).rejects.toThrow(
      coded('INVALID_ARGUMENT'),
    );
  });

  test('a failing sink closes the file that is being read', async () => {
    let isClosed = false;
    async function* content() {
      try {
        for (;;) yield new Uint8Array(MiB).fill(1);
      } finally {
        isClosed = true;
      }
    }
    const sink = () => Promise.reject(new Error('full'));
    await expect(writeFolder([{ name: 'a', size: 200 * MiB, content: content() }], sink)).rejects.toThrow(
      'full',
    );
    expect(isClosed).toBe(true);
  });
});
