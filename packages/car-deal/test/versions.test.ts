import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { pieceCid, pieceCidV1 } from '@x/data-segment';
import { coded, readJson, seededBytes, sha256Hex } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openBase } from '../src/base.ts';
import { openFolder, writeFolderDeals } from '../src/index.ts';
import {
  carsOf,
  filesOfSizes,
  hashesOf,
  ipfsCarBlocks,
  MiB,
  manyFiles,
  pack,
  readAll,
} from './support/folders.ts';
import { dealOf } from './support/foreign-cars.ts';

const SPLIT = 2 ** 14;
const FIRST = filesOfSizes({ 'a/1': 5000, 'a/2': 3000, 'b/c/3': 6000, 'b/4': 2500, 'd/5': 7000, 'd/6': 0 });
const { 'a/1': renamed, ...kept } = FIRST;
const SECOND = { ...kept, 'e/1': renamed, ...filesOfSizes({ 'e/7': 4000 }) };
const THIRD = { ...SECOND, ...filesOfSizes({ 'b/8': 100 }) };

const bytesOf = (...versions) => versions.flatMap(({ bytes }) => bytes);
const add = async (earlier, files, options = {}) =>
  pack(files, { split: SPLIT, base: await openBase(earlier), ...options });
const digest = (bytes) => createHash('sha256').update(bytes).digest();
const fixture = (name) => {
  const json = readJson(new URL(`fixtures/${name}.json`, import.meta.url));
  return { ...json, bytes: json.deals.map((text) => Buffer.from(text, 'base64')) };
};
const holds = (deal, content) => Buffer.from(deal).includes(Buffer.concat([digest(content), content]));

/** Exactly the files whose content another deal has must come back, by their names. */
async function expectAnyLossSurvived(deals, files, options = {}) {
  for (const lost of deals.keys()) {
    const rest = deals.toSpliced(lost, 1);
    const folder = await openFolder(rest, options);
    for (const [name, content] of Object.entries(files)) {
      const chunks = [];
      const found = await folder
        .readFile(name, (chunk) => chunks.push(Buffer.from(chunk)))
        .then(
          () => sha256Hex(Buffer.concat(chunks)),
          ({ code }) => code,
        );
      const isStored = content.length === 0 || rest.some((deal) => holds(deal, content));
      const expected = isStored ? sha256Hex(content) : 'MISSING_DEAL';
      expect(found, `${name} without deal ${lost + 1}`).toBe(expected);
    }
  }
}

const first = await pack(FIRST, { split: SPLIT });
const second = await add(first.bytes, SECOND);
const third = await add(bytesOf(first, second), THIRD);
const all = bytesOf(first, second, third);

describe('a version on a base', () => {
  test('has the root that ipfs-car gives, and stores only new content', async () => {
    expect(`${second.root}`).toBe(`${(await ipfsCarBlocks(SECOND)).at(-1).cid}`);
    expect(
      Object.keys(SECOND).filter((name) => second.bytes.some((deal) => holds(deal, SECOND[name]))),
    ).toEqual(['e/7']);
    expect([second.version, second.sharedSize]).toEqual([2, 23_500]);
  });

  test('the newest is read, and any earlier one by its number, its root or its last deal', async () => {
    expect(hashesOf(await readAll(all.toReversed()))).toEqual(hashesOf(THIRD));
    const expected = third.deals.at(-1);
    for (const options of [
      { version: 2, expected },
      { root: second.root, expected },
      { expected: second.deals.at(-1) },
    ]) {
      expect(hashesOf(await readAll(all, options))).toEqual(hashesOf(SECOND));
      expect((await openFolder(all, options)).version).toBe(2);
    }
    await expect(openFolder(all, { version: 3, expected: second.deals.at(-1) })).rejects.toThrow(
      coded('INVALID_ARGUMENT', /the newest is 2/),
    );
  });

  test('an unchanged folder stores nothing, and one that changed back stores no content', async () => {
    expect(await add(all, THIRD)).toMatchObject({ version: 3, root: third.root, deals: [] });
    const back = await add(all, FIRST);
    expect([back.version, back.sharedSize]).toEqual([4, 23_500]);
    expect(hashesOf(await readAll([...all, ...back.bytes]))).toEqual(hashesOf(FIRST));
  });

  test('equal new files are stored once, and of a large file only the blocks that changed', async () => {
    const video = seededBytes(2 * MiB + 5, 'video');
    const base = await pack({ video });
    const edited = video.with(MiB + 7, video[MiB + 7] ^ 1);
    const next = await add(base.bytes, { video: edited, copy: edited }, { split: 8 * MiB });
    const large = carsOf(next).flatMap((car) => car.blocks().filter(({ bytes }) => bytes.length === MiB));
    expect(large.map(({ bytes }) => sha256Hex(bytes))).toEqual([sha256Hex(edited.subarray(MiB, 2 * MiB))]);
    expect(hashesOf(await readAll(bytesOf(base, next)))).toEqual(hashesOf({ video: edited, copy: edited }));
  });

  test.each([undefined, 2 ** 20])(
    'one more file among 3,000 costs under 1% (split %s), and reads no content of the base',
    async (split) => {
      const files = Object.fromEntries(
        Array.from({ length: 3000 }, (_, i) => [`${i % 60}/${i}`, Buffer.alloc(900, `${i} `)]),
      );
      const base = await pack(files, { split });
      let read = 0;
      const counting = base.bytes.map((bytes) => ({
        size: bytes.length,
        async read(offset, length) {
          read += length;
          return bytes.slice(offset, offset + length);
        },
      }));
      const next = await add(counting, { ...files, '7/new': Buffer.from('new') }, { split: MiB });
      const sizeOf = ({ deals }) => deals.reduce((sum, { size }) => sum + size, 0);
      expect(sizeOf(next)).toBeLessThan(sizeOf(base) / 100);
      expect(read).toBeLessThan(sizeOf(base) / 5);
    },
  );

  test('a file is found with few pages of the index, however many versions there are', async () => {
    const files = { ...FIRST };
    const deals = [...first.bytes];
    for (let i = 0; i < 16; i++) {
      files[`log/${i}`] = Buffer.from(`${i}`);
      deals.push(...(await add(deals, files)).bytes);
    }
    const touched = new Set();
    const watched = deals.map((bytes, i) => ({
      size: bytes.length,
      async read(offset, length) {
        if (offset > 0) touched.add(i);
        return bytes.slice(offset, offset + length);
      },
    }));
    expect(Object.keys(await readAll(watched, { paths: ['a/1'] }))).toEqual(['a/1']);
    expect(touched.size).toBeLessThan(9);
  });

  test("Curio's deal API gets two segments even if only the root is new", async () => {
    const { 'd/5': _, 'd/6': __, ...fewer } = FIRST;
    const next = await add(first.bytes, fewer, { provider: 'mk20' });
    expect(next.deals.map(({ pieces }) => pieces.length > 1)).toEqual([true, true]);
    expect(
      hashesOf(await readAll(bytesOf(first, next).slice(0, -1), { expected: next.deals.at(-1) })),
    ).toEqual(hashesOf(fewer));
  });

  test('for Boost, no deal is too small for DataCap', async () => {
    const { deals } = await add(first.bytes, SECOND, { provider: 'boost', split: 8 * MiB });
    expect(deals.map(({ size }) => size)).toEqual([MiB, MiB]);
  });

  test('a stream is refused, and so is a file that changes between its two readings', async () => {
    const base = await openBase(first.bytes);
    const write = (content) =>
      writeFolderDeals([{ name: 'x', size: 3, content }], ({ writeTo }) => writeTo(() => {}), {
        split: SPLIT,
        base,
      });
    await expect(write(Readable.from(['abc']))).rejects.toThrow(
      coded('INVALID_ARGUMENT', /"x" cannot be a stream/),
    );
    let reads = 0;
    await expect(write({ size: 3, read: async () => Uint8Array.of(1, 2, reads++) })).rejects.toThrow(
      coded('SOURCE_CHANGED', /"x"/),
    );
  });
});

describe('a loss', () => {
  test('of any deal costs only the files in it, in every version, under the newest CID', async () => {
    for (const [i, files] of [FIRST, SECOND, THIRD].entries())
      await expectAnyLossSurvived(all, files, { version: i + 1, expected: third.deals.at(-1) });
  });

  test('in any history costs only the files in that deal', async () => {
    const name = fc.tuple(fc.constantFrom('', 'a/', 'a/b/', 'c/'), fc.nat(3)).map((parts) => parts.join(''));
    const folder = fc.dictionary(
      name,
      fc.nat(9).map((seed) => seededBytes(330 * seed, seed)),
      { minKeys: 1 },
    );
    const history = fc.array(folder, { minLength: 2, maxLength: 4 });
    const property = fc.asyncProperty(history, fc.boolean(), async ([oldest, ...changes], isOneDeal) => {
      let files = oldest;
      const deals = (await pack(files, { split: isOneDeal ? undefined : 2 ** 13 })).bytes;
      let expected = [];
      for (const change of changes) {
        files = { ...files, ...change };
        const next = await add(deals, files, { split: 2 ** 13 });
        deals.push(...next.bytes);
        expected = next.deals.at(-1) ?? expected;
      }
      if (deals.length > 1) await expectAnyLossSurvived(deals, files, { expected });
    });
    await fc.assert(property, { numRuns: 12, seed: 22 });
  });

  test('of the last deal leaves its CID, the spare’s and the root to trust, and no other', async () => {
    const rest = first.bytes.slice(0, -1);
    const [spare, last] = first.deals.slice(-2);
    for (const expected of [last, `${pieceCidV1(last)}`, spare, first.deals])
      expect(await openFolder(rest, { expected })).toMatchObject({
        verifiedAgainst: 'deal',
        roots: [first.root],
      });
    expect((await openFolder(rest)).missingDeals).toEqual([{ number: first.deals.length, cid: '' }]);
    const forged = await pack({ ...FIRST, 'a/1': seededBytes(5000, 'forged') }, { split: SPLIT });
    for (const expected of [last, spare])
      await expect(openFolder(forged.bytes.slice(0, -1), { expected })).rejects.toThrow(
        coded('DEAL_MISMATCH'),
      );
  });

  test('of the last deal is survived where the names alone fill several deals', async () => {
    const files = Object.assign({}, ...Array.from({ length: 30 }, (_, i) => manyFiles(12, `${i}/`)));
    const { bytes, deals } = await pack(files, { split: SPLIT });
    expect((await openFolder(bytes)).versions[0].dealCount).toBeGreaterThan(6);
    expect(hashesOf(await readAll(bytes.slice(0, -1), { expected: deals.at(-1) }))).toEqual(hashesOf(files));
  });

  test('of any byte of the last deal’s blocks costs nothing, even under its CID', async () => {
    const last = Buffer.from(first.bytes.at(-1));
    for (const block of carsOf(first).at(-1).blocks().slice(1)) {
      const at = last.indexOf(block.bytes) + block.bytes.length - 1;
      const deals = first.bytes.with(-1, last.with(at, last[at] ^ 1));
      expect(hashesOf(await readAll(deals, { expected: first.deals.at(-1) }))).toEqual(hashesOf(FIRST));
    }
  });

  test('of both newest manifests is an error, and never gives an older version instead', async () => {
    const next = await add(first.bytes, { ...FIRST, ...filesOfSizes({ x: 7000, y: 7000, z: 7000 }) });
    const error = coded('MISSING_DEAL');
    await expect(openFolder(bytesOf(first, next).slice(0, -2))).rejects.toThrow(error);
    await expect(openFolder(first.bytes, { expected: next.deals.at(-1) })).rejects.toThrow(
      coded('DEAL_MISMATCH'),
    );
  });

  test('is made good by building again, after which any other deal may go too', async () => {
    for (const lost of [0, first.bytes.length - 2, first.bytes.length - 1]) {
      const rest = first.bytes.toSpliced(lost, 1);
      const base = await openBase(rest);
      expect(base.missingDeals).toEqual([{ number: lost + 1, cid: `${pieceCid(first.deals[lost])}` }]);
      const next = await pack(FIRST, { split: SPLIT, base });
      expect(hashesOf(await readAll([...rest, ...next.bytes]))).toEqual(hashesOf(FIRST));
      // A folder that lies wholly in one deal needs no second copy, so an empty file in it goes with that deal.
      const { 'd/6': _, ...withContent } = FIRST;
      await expectAnyLossSurvived([...rest, ...next.bytes], withContent);
    }
  });
});

describe('a wrong base', () => {
  test('with a deal of another build of the same names is refused', async () => {
    const other = await pack({ ...FIRST, 'a/1': seededBytes(5000, 'other') }, { split: SPLIT });
    await expect(openBase(first.bytes.with(0, other.bytes[0]))).rejects.toThrow(
      coded('DEAL_MISMATCH', /deal 1 of/),
    );
  });

  test('whose last deal has lost an entry of its index is not recorded under a wrong CID', async () => {
    const { bytes, deal } = await pack(filesOfSizes({ a: 3800, b: 1800, c: 600 }), { provider: 'mk20' });
    expect(deal.pieces.length).toBeGreaterThan(2);
    // Two whole entries are left.
    const cut = Buffer.from(bytes[0]).fill(0, (deal.index.offset / 128 + 1) * 127);
    await expect(openBase(cut)).rejects.toThrow(coded('DEAL_MISMATCH', /its index/));
  });

  test('that holds no folder of ours is refused', async () => {
    await expect(openBase((await dealOf(['text'])).bytes)).rejects.toThrow(coded('NOT_A_CAR_DEAL'));
  });

  test('is refused beside a version that was not built on it, and so are two branches', async () => {
    const stranger = await pack(filesOfSizes({ z: 10 }));
    await expect(openFolder(bytesOf(stranger, second))).rejects.toThrow(coded('MIXED_DEALS'));
    const branch = await add(first.bytes, { ...SECOND, 'e/7': seededBytes(4000, 'branch') });
    await expect(openFolder([...first.bytes, second.bytes[0], branch.bytes[1]])).rejects.toThrow(
      coded('MIXED_DEALS'),
    );
  });

  test('of format 1 whose index has the key of a new block, but not the block, does not keep it out', async () => {
    const [old, added] = ['old', 'new'].map((text) => Buffer.from(text));
    const packed = await pack({ a: old });
    const [car] = carsOf(packed);
    // As if the two digests began alike: the page, and the manifest's key for it, get the new block's key.
    let forged = Buffer.from(packed.bytes[0].subarray(0, packed.deal.pieces[0].payloadSize));
    for (const { bytes } of [car.blocks()[2], car.blocks()[4]]) {
      const changed = Buffer.from(bytes);
      changed.set(digest(added).subarray(0, 16), changed.indexOf(digest(old).subarray(0, 16)));
      forged.set(
        Buffer.concat([digest(changed), changed]),
        forged.indexOf(Buffer.concat([digest(bytes), bytes])),
      );
    }
    forged = (await dealOf([forged])).bytes;
    const next = await add([forged], { b: added });
    expect(hashesOf(await readAll([forged, ...next.bytes]))).toEqual(hashesOf({ b: added }));
  });
});

describe('frozen sets', () => {
  test.each([undefined, 8 * MiB])(
    'a folder that fits one deal has the CID that format 1 has always given (split %s)',
    async (split) => {
      const { deals } = await pack(
        { ...manyFiles(1100, 'many/'), ...filesOfSizes({ video: 1_200_000 }) },
        { split },
      );
      expect(`${deals.map((deal) => pieceCid(deal))}`).toBe(
        'bafkzcibcaaira3bk6xitmym7mowaqxj76lcaujoykm4wils2xx4coud3kxabela',
      );
    },
  );

  test('several deals of format 1 can be a base, and its last deal is then no longer needed', async () => {
    const v1 = fixture('car-deal-v1');
    const files = filesOfSizes(v1.fileSizes);
    expect((await add(v1.bytes, files)).deals).toEqual([]);
    files['2024/new'] = Buffer.from('new');
    const next = await add(v1.bytes, files);
    await expectAnyLossSurvived(bytesOf(v1, next), files, { expected: next.deals.at(-1) });
    expect(hashesOf(await readAll(bytesOf(v1, next), { version: 1 }))).toEqual(
      hashesOf(filesOfSizes(v1.fileSizes)),
    );
  });

  test('format 2 is read, and is still what is written', async () => {
    const { versions, split, lastDeal, bytes } = fixture('car-deal-v2');
    const written = [];
    for (const [i, sizes] of versions.entries()) {
      const files = filesOfSizes(sizes);
      for (const deals of [bytes, bytes.slice(0, -1)])
        expect(hashesOf(await readAll(deals, { expected: lastDeal, version: i + 1 }))).toEqual(
          hashesOf(files),
        );
      written.push(
        ...(await pack(files, { split, base: i > 0 ? await openBase(written) : undefined })).bytes,
      );
    }
    expect(written.map(sha256Hex)).toEqual(bytes.map(sha256Hex));
  });
});
