import { gunzipSync, inflateSync } from 'node:zlib';
import { coded, hex, inChunks, seededBytes, sha256Hex, unhex } from '@x/testing';
import fc from 'fast-check';
import { Zlib } from 'fflate';
import { describe, expect, test, vi } from 'vitest';
import { cutBlocks, encodeIndex } from '../src/format/block-index.ts';
import {
  createMemoryLookup,
  decodeEntry,
  encodeFirstEntry,
  hashEntry,
  quoteStore,
  readStore,
  writeEntries,
  writeStore,
} from '../src/index.ts';
import {
  BACKENDS,
  BLOCK,
  bytesOf,
  entryHash,
  gather,
  handmadeStore,
  same,
  sha256d,
  vectors,
} from './support/stores.ts';

async function entriesOf(content, options?) {
  const entries = [];
  return { ...(await writeEntries(content, (entry) => entries.push(entry), options)), entries };
}

const prose = (length) =>
  new Uint8Array(Buffer.from(hex(seededBytes(length)).replace(/[0-7]/g, 'the ').slice(0, length)));
const labelsOf = (vector) => ({
  namespace: vector.namespace.map(bytesOf),
  metadataJson: vector.metadataJson,
});
const contentOf = ({ bytes }) => decodeEntry(bytes).content;

describe('the vectors', () => {
  test.each(vectors.stores.cases.filter((vector) => !vector.compression))('$name', async (vector) => {
    const data = bytesOf(vector.data);
    // The backends differ only in how they hash, so the slow one is given just one of the large stores.
    const isLarge = data.length > 2 ** 20 && vector.name !== '321 blocks';
    for (const backend of isLarge ? ['native'] : BACKENDS) {
      const { entries, ...store } = await entriesOf(data, { ...labelsOf(vector), backend });
      const index = entries.slice(-1 - vector.dbi.length, -1);
      expect(vector).toMatchObject({
        size: store.size,
        dataHash: hex(store.dataHash),
        chainId: hex(store.chainId),
        firstEntryHash: hex(store.firstEntryHash),
        firstEntryContent: Buffer.from(contentOf(entries.at(-1))).toString(),
        dbi: index.map((entry) => ({
          entryHash: hex(entry.hash),
          hashCount: contentOf(entry).length / 32,
        })),
        blockCount: store.blockCount,
        blockHashesSha256: sha256Hex(Buffer.concat(index.map(contentOf))),
        entryCount: store.blockCount + store.indexEntryCount + 1,
        uniqueEntryCount: store.entryCount,
        uniqueCost: store.credits,
      });
      expect(entries).toHaveLength(vector.uniqueEntryCount);
    }
  });

  test.each(vectors.stores.cases.filter((vector) => vector.compression))(
    "$name, from Go's compressed bytes",
    async (vector) => {
      const [chainId, data] = [unhex(vector.chainId), bytesOf(vector.data)];
      for (const backend of BACKENDS) {
        const blocks = [];
        for await (const block of cutBlocks([bytesOf(vector.compression.stored)], chainId))
          blocks.push(block.slice());
        const index = encodeIndex(
          chainId,
          Buffer.concat(blocks.map((block) => hashEntry(block, { backend }))),
          { backend },
        );
        const first = encodeFirstEntry({
          ...vector,
          ...labelsOf(vector),
          dataHash: sha256d(data),
          indexStart: index[0].hash,
        });
        expect(hex(entryHash(first))).toBe(vector.firstEntryHash);
        const lookup = createMemoryLookup([first, ...blocks, ...index.map(({ bytes }) => bytes)]);
        expect(
          same((await gather((sink) => readStore(lookup, chainId, sink, { backend }))).bytes, data),
        ).toBe(true);
      }
    },
  );

  test('invalid writes are refused before any output', async () => {
    const codes = ['EMPTY_CONTENT', 'ENTRY_TOO_LARGE', 'INVALID_METADATA'];
    for (const [i, { data, metadataJson, metadataIsStringOfX }] of vectors.invalidWrites.cases.entries()) {
      const metadata = metadataIsStringOfX && 'x'.repeat(metadataIsStringOfX);
      const sink = () => expect.unreachable();
      await expect(writeStore(bytesOf(data), sink, { metadata, metadataJson })).rejects.toThrow(
        coded(codes[i]),
      );
    }
  });

  test('one letter fewer fits, and auto then does without compression', async () => {
    const metadata = 'x'.repeat(vectors.invalidWrites.cases[1].metadataIsStringOfX - 1);
    const store = await quoteStore(prose(25_000), { metadata, compression: 'auto' });
    expect(store).toMatchObject({ compression: undefined, credits: 20 + 1 + 25 });
    await expect(quoteStore(prose(25_000), { metadata, compression: 'zlib' })).rejects.toThrow(
      coded('ENTRY_TOO_LARGE'),
    );
  });
});

describe('boundaries', () => {
  const pool = seededBytes(639 * BLOCK);
  const check = async (size) => {
    const data = pool.subarray(0, size);
    const [ours, expected] = [await entriesOf(data), handmadeStore(data)];
    const entries = ours.entries.map(({ bytes }) => bytes);
    expect(
      same(Buffer.concat(entries), Buffer.concat([...expected.blocks, ...expected.index, expected.first])),
    ).toBe(true);
    expect(
      same((await gather((sink) => readStore(createMemoryLookup(entries), ours.chainId, sink))).bytes, data),
    ).toBe(true);
  };

  test('around each of the first blocks', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 5 }), fc.integer({ min: -2, max: 2 }), (blocks, more) =>
        check(blocks * BLOCK + more),
      ),
      { numRuns: 25 },
    ));

  test.each([320, 638])('at %d blocks, where a byte more needs another index entry', async (blocks) => {
    await check(blocks * BLOCK);
    await check(blocks * BLOCK + 1);
  });

  test('an index of any length is the shortest list', () =>
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 12 }), fc.integer({ min: -2, max: 4 }), (entries, more) => {
        const hashes = pool.subarray(0, 32 * (318 * entries + more));
        const index = encodeIndex(pool.subarray(0, 32), hashes, {}).map(contentOf);
        expect(index).toHaveLength(more > 2 ? entries + 1 : entries);
        expect(same(Buffer.concat(index), hashes)).toBe(true);
      }),
    ));
});

describe('compression', () => {
  test.each([
    ['gzip', gunzipSync],
    ['zlib', inflateSync],
  ])('node:zlib reads our %s', async (compression, inflate) => {
    for (const data of [
      prose(1),
      prose(65_536),
      prose(65_537),
      prose(400_000),
      seededBytes(131_072),
      new Uint8Array(300_000),
    ]) {
      const { entries, blockCount } = await entriesOf(data, { compression });
      expect(same(inflate(Buffer.concat(entries.slice(0, blockCount).map(contentOf))), data)).toBe(true);
    }
  });

  test('neither the cuts of the input nor the clock change the store', async () => {
    const data = prose(200_000);
    const expected = await entriesOf(data, { compression: 'gzip' });
    expect(hex(contentOf(expected.entries[0]).subarray(4, 8))).toBe('00000000');
    await fc.assert(
      fc.asyncProperty(fc.array(fc.integer({ min: 100, max: 150_000 }), { minLength: 1 }), async (sizes) => {
        expect((await quoteStore(inChunks(data, sizes), { compression: 'gzip' })).firstEntryHash).toEqual(
          expected.firstEntryHash,
        );
      }),
      { numRuns: 8 },
    );
  });

  test.each([
    ['prose', prose(50_000), 'zlib'],
    ['noise', seededBytes(2 * BLOCK), 'none'],
    ['a tie', prose(500), 'none'],
    ['a repeat too far back for deflate', Buffer.concat(Array(3).fill(seededBytes(4 * BLOCK))), 'none'],
  ])('auto takes the cheapest for %s', async (_, data, compression) => {
    const write = (choice) => gather((sink) => writeStore(data, sink, { compression: choice }));
    const auto = await write('auto');
    expect(same(auto.bytes, (await write(compression)).bytes)).toBe(true);
    for (const other of ['none', 'gzip', 'zlib'])
      expect(auto.credits).toBeLessThanOrEqual((await write(other)).credits);
  });
});

describe('content', () => {
  const data = prose(30_000);

  test('every form gives the same store', async () => {
    const expected = entryHash(handmadeStore(data).first);
    for (const content of [
      Buffer.from(data).toString(),
      new Blob([data]),
      new Blob([data]).stream(),
      inChunks(data, [7, 11_000]),
    ]) {
      expect((await quoteStore(content)).firstEntryHash).toEqual(expected);
    }
  });

  test.each(['none', 'zlib'])('a source that changes between passes is refused (%s)', async (compression) => {
    let reads = 0;
    const source = { size: 100, read: async () => seededBytes(100, reads++) };
    await expect(quoteStore(source, { compression })).rejects.toThrow(coded('SOURCE_CHANGED'));
  });

  test('limits are checked before reading, or as a stream passes them', async () => {
    const read = () => expect.unreachable();
    await expect(quoteStore({ size: 2 ** 34 + 1, read })).rejects.toThrow(coded('LIMIT_EXCEEDED', /maxSize/));
    await expect(quoteStore(inChunks(data, [999]), { maxBufferSize: 2000 })).rejects.toThrow(
      coded('LIMIT_EXCEEDED', /is 2997.*maxBufferSize/),
    );
  });

  test.each(['none', 'gzip', 'auto'])(
    'progress rises to its total, and a signal stops the work (%s)',
    async (compression) => {
      const seen = [];
      await writeStore(data, () => {}, {
        compression,
        onProgress: ({ done, total }) => seen.push(done / total),
      });
      expect([seen.at(-1), seen]).toEqual([1, seen.toSorted()]);
      const stop = new AbortController();
      await expect(
        quoteStore(data, { compression, signal: stop.signal, onProgress: () => stop.abort() }),
      ).rejects.toThrow(coded('ABORTED'));
    },
  );
});

test('a compressor that gives a sound stream of other bytes is caught', async () => {
  const { push } = Zlib.prototype;
  const faulty = vi.spyOn(Zlib.prototype, 'push').mockImplementation(function (chunk, isLast) {
    push.call(this, chunk.toReversed(), isLast);
  });
  const error = await quoteStore('abc', { compression: 'zlib' }).catch((thrown) => thrown);
  faulty.mockRestore();
  expect(error).toEqual(coded('INVALID_COMPRESSION', /does not decompress to the content/));
});
