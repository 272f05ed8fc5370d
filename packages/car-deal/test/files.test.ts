import { readFileSync } from 'node:fs';
import { computePiece } from '@x/data-segment';
import { verifyFiles } from '@x/primitives/files';
import { coded, flipByteOf, referenceFile, seededBytes, testFiles, unhex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { identifyCar, openFiles } from '../src/files.ts';
import { openFolder } from '../src/index.ts';
import { filesOfSizes, ipfsCarBlocks, MiB, manyFiles, pack } from './support/folders.ts';
import { carOf, dealOf, directoryBlock, nodeBlock, rawBlock } from './support/foreign-cars.ts';

const bytesOf = async (stream) => Buffer.from(await new Response(stream).arrayBuffer());
const textOf = (stream) => new Response(stream).text();

async function namesIn(files, folder = '', options = {}) {
  const names = [];
  for await (const { name, type } of files.list(folder, options))
    names.push(type === 'folder' ? `${name}/` : name);
  return names;
}

function carV2(inner) {
  const header = Buffer.alloc(40);
  header.writeBigUInt64LE(51n, 16);
  header.writeBigUInt64LE(BigInt(inner.length), 24);
  return Buffer.concat([unhex('0aa16776657273696f6e02'), header, inner, Buffer.from('an index')]);
}

/** A source that counts the bytes read from it. */
function counted(bytes) {
  const source = {
    size: bytes.length,
    bytesRead: 0,
    async read(offset, length) {
      source.bytesRead += length;
      return bytes.slice(offset, offset + length);
    },
  };
  return source;
}

const plainCar = async (files) => carOf(await ipfsCarBlocks(files));
for (const [format, store] of Object.entries({
  'one deal': async (files) => (await pack(files)).bytes,
  async 'two deals of CARs'(files) {
    const [first, ...others] = await ipfsCarBlocks(files);
    return [(await dealOf([carOf([first], [])])).bytes, (await dealOf([carOf(others)])).bytes];
  },
  'a CAR from ipfs-car': async (files) => [await plainCar(files)],
  'a CAR with zeros after it': async (files) => [
    Buffer.concat([await plainCar(files)], (2 * MiB * 127) / 128),
  ],
  'a CARv2': async (files) => [carV2(await plainCar(files))],
})) {
  testFiles(format, async (files) => {
    const stored = await store(Object.fromEntries(files.map(({ name, content }) => [name, content])));
    return {
      names: files.map(({ name }) => name),
      open: () => openFiles(stored),
      damage: () => stored.some((bytes) => flipByteOf(files[0].content, bytes)),
    };
  });
}

describe('a set of deals', async () => {
  const video = seededBytes(5 * MiB + 7);
  const set = await pack(
    { ...manyFiles(1200, 'deep/many/'), 'deep/a': Buffer.from('a'), video },
    { split: 4 * MiB },
  );

  test('a range costs only the blocks that hold it, also across two deals', async () => {
    const sources = set.bytes.map(counted);
    const files = await openFiles(sources);
    for (const [offset, length, blocks] of [
      [3 * MiB + 5, 100, 1],
      [MiB, MiB, 1],
      ...[1, 2, 3, 4].map((n) => [n * MiB - 1, 2, 2]),
    ]) {
      for (const source of sources) source.bytesRead = 0;
      expect(
        (await bytesOf(files.read('video', { offset, length }))).equals(
          video.subarray(offset, offset + length),
        ),
      ).toBe(true);
      expect(Math.floor(sources.reduce((sum, { bytesRead }) => sum + bytesRead, 0) / MiB)).toBe(blocks);
    }
  });

  test('a folder is listed without the tree below it, and a missing deal is a warning', async () => {
    const files = await openFiles(set.bytes.slice(1), { maxEntries: 5 });
    expect(await namesIn(files, 'deep')).toEqual(['deep/a', 'deep/many/']);
    await expect(namesIn(files, 'deep', { recursive: true })).rejects.toThrow(coded('LIMIT_EXCEEDED'));
    expect(files.warnings).toEqual([expect.stringMatching(/^deal 1 of the set \(bafkzcib\w+\) is missing$/)]);
    await expect(bytesOf(files.read('deep/a'))).rejects.toThrow(coded('MISSING_DEAL'));
    expect((await bytesOf(files.read('video', { offset: 5 * MiB }))).equals(video.subarray(5 * MiB))).toBe(
      true,
    );
  });

  test('a sharded folder is listed whole', async () => {
    expect(await namesIn(await openFiles(set.bytes), 'deep/many')).toEqual(
      Object.keys(manyFiles(1200, 'deep/many/')).sort(),
    );
  });

  test('only a CID that was given makes it trusted', async () => {
    const options = [{}, { expected: [] }, { expected: set.deals.at(-1) }, { root: set.root }];
    const opened = await Promise.all(options.map((given) => openFiles(set.bytes, given)));
    expect(opened.map(({ trust }) => trust)).toEqual(['index', 'index', 'identifier', 'identifier']);
    expect(opened[0].id).toBe(`${set.root}`);
  });
});

test('the folders above a lone subfolder are folders too', async () => {
  const files = await openFiles((await pack(filesOfSizes({ 'x/y/z/a': 1 }))).bytes);
  expect([await namesIn(files), await namesIn(files, 'x'), await namesIn(files, 'x/y/z')]).toEqual([
    ['x/'],
    ['x/y/'],
    ['x/y/z/a'],
  ]);
  expect(await namesIn(files, '', { recursive: true })).toEqual(['x/', 'x/y/', 'x/y/z/', 'x/y/z/a']);
});

describe('a plain CAR', () => {
  const [a, b] = [rawBlock('first'), rawBlock('second')];
  const car = carOf([a, b, directoryBlock(Object.entries({ a, b }))]);

  test('a range of a file of several levels, with bytes in its nodes, is exact', async () => {
    const leaves = ['cd', 'efg', 'hi'].map(rawBlock);
    const inner = nodeBlock({ type: 'file', data: Buffer.from('b'), blockSizes: [2n, 3n] }, [
      ['', leaves[0]],
      ['', leaves[1]],
    ]);
    const top = nodeBlock({ type: 'file', data: Buffer.from('a'), blockSizes: [6n, 2n] }, [
      ['', inner],
      ['', leaves[2]],
    ]);
    const files = await openFiles(carOf([...leaves, inner, top]));
    for (let offset = 0; offset < 10; offset++) {
      for (let length = 0; length < 10; length++) {
        expect(await textOf(files.read(`${top.cid}`, { offset, length }))).toBe(
          'abcdefghi'.substr(offset, length),
        );
      }
    }
  });

  test('is checked against its PieceCID, with or without its zeros', async () => {
    const expected = await computePiece(car);
    for (const bytes of [car, Buffer.concat([car], (expected.size / 128) * 127)]) {
      expect(await textOf((await openFiles(bytes, { expected })).read('b'))).toBe('second');
    }
    await expect(openFiles(carOf([a]), { expected })).rejects.toThrow(coded('DEAL_MISMATCH'));
  });

  test('beside a trusted deal, it adds no root of its own', async () => {
    const { deal, bytes } = await dealOf([carOf([a])]);
    expect((await openFolder([bytes, car], { expected: deal })).roots.map(String)).toEqual([`${a.cid}`]);
  });

  test('a deal that is cut short, or has lost its index, does not pass for its first CAR', async () => {
    const { deal, bytes } = await dealOf([carOf([a]), car]);
    for (const damaged of [bytes.subarray(0, -1), bytes.slice().fill(0, (deal.index.offset / 128) * 127)]) {
      await expect(openFiles(damaged)).rejects.toThrow(coded('INVALID_DEAL_SIZE', /second CAR/));
    }
  });

  test('is told from a deal and from other files by a few bytes', async () => {
    const large = counted(await plainCar(filesOfSizes({ big: MiB })));
    expect(await identifyCar(large)).toMatchObject({ version: 1, part: undefined });
    expect(large.bytesRead).toBe(4096);
    expect((await identifyCar(carV2(car))).version).toBe(2);
    expect((await identifyCar(Buffer.concat([car], 1016))).version).toBe(1);
    for (const other of [(await dealOf([car])).bytes, seededBytes(5000), new Uint8Array(0)]) {
      expect(await identifyCar(other)).toBeUndefined();
    }
  });

  test('a link without a size does not make its file empty', async () => {
    const files = await openFiles(readFileSync(new URL('fixtures/no-tsize.car', import.meta.url)));
    expect((await files.stat('note.txt')).size).toBe(156);
    expect(await textOf(files.read('note.txt'))).toBe('a small note\n'.repeat(12));
  });
});

const PUBLIC = referenceFile('public/car');
describe.skipIf(!PUBLIC)('the CARs of gateway-conformance and go-car (needs ../shared)', () => {
  const open = (name) => openFiles(readFileSync(`${PUBLIC}/${name}.car`));

  test.each([
    ['dir-with-files', 4],
    ['dir-with-percent-encoded-filename', 1],
    ['symlink', 1],
    ['sample-unixfs-v2', 1],
    ['single-layer-hamt-with-multi-block-files', 1000],
  ])('%s has %d files', async (name, count) => {
    const { files, failed } = await verifyFiles(await open(name));
    expect([files.length, failed]).toEqual([count, []]);
  });

  test('ranges that avoid a missing block can be read', async () => {
    const files = await open('file-3k-and-3-blocks-missing-block');
    const [name] = await namesIn(files);
    for (const offset of [0, 2048])
      expect(await bytesOf(files.read(name, { offset, length: 1024 }))).toHaveLength(1024);
    await expect(bytesOf(files.read(name))).rejects.toThrow(coded('MISSING_BLOCK'));
  });
});
