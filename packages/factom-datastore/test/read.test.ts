import { constants, crc32, deflateSync, gzipSync } from 'node:zlib';
import { coded, hex, inChunks, seededBytes } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decompress } from '../src/format/compression/decompress.ts';
import {
  createMemoryLookup,
  quoteRepublish,
  readStore,
  readStoreInfo,
  readStoreRange,
  verifyStore,
} from '../src/index.ts';
import {
  BACKENDS,
  BLOCK,
  bytesOf,
  entryHash,
  entryOf,
  gather,
  handmadeStore,
  marshal,
  same,
  sha256d,
  vectors,
} from './support/stores.ts';

/** A lookup that notes what it is asked for. */
function watched(entries) {
  const lookup = createMemoryLookup(entries);
  const asked = [];
  return { ...lookup, asked, getEntry: (hash) => asked.push(hex(hash)) && lookup.getEntry(hash) };
}

function codeFor(name) {
  if (/gzip|zlib|inflates/.test(name)) return 'INVALID_COMPRESSION';
  if (name.includes('squatted')) return 'HASH_MISMATCH';
  return { 'block unavailable': 'ENTRY_NOT_FOUND', 'size 2^63': 'LIMIT_EXCEEDED' }[name] ?? 'INVALID_STORE';
}

test.each(vectors.reads.cases)('vector: $name is $expect', async (vector) => {
  const lookup = createMemoryLookup(vector.entries.map((entry) => marshal(entryOf(entry))));
  for (const backend of BACKENDS) {
    const reading = gather((sink) => readStore(lookup, vector.chainId, sink, { backend }));
    if (vector.expect === 'invalid') await expect(reading).rejects.toThrow(coded(codeFor(vector.name)));
    else expect(same((await reading).bytes, bytesOf(vector.data))).toBe(true);
  }
});

const data = seededBytes(40 * BLOCK + 7);
const store = handmadeStore(data, { namespace: ['app'], fields: { metadata: { name: 'a' } } });
const dataHash = sha256d(data);

describe('finding a store', () => {
  const lookup = createMemoryLookup([
    seededBytes(3),
    ...handmadeStore(data).entries,
    ...store.entries.toReversed(),
  ]);

  test('by any of its names, among garbage', async () => {
    const firstEntryHash = entryHash(store.first);
    for (const name of [
      store.chainId,
      ` 0x${hex(store.chainId).toUpperCase()}\n`,
      { dataHash, namespace: ['app'] },
      { firstEntryHash },
    ]) {
      expect(await verifyStore(lookup, name)).toMatchObject({
        chainId: store.chainId,
        firstEntryHash,
        verified: true,
      });
    }
  });

  test.each([
    ['CHAIN_NOT_FOUND', { dataHash, namespace: ['other'] }],
    ['INVALID_STORE', { dataHash, firstEntryHash: entryHash(store.first) }],
    ['INVALID_ARGUMENT', { dataHash, chainId: store.chainId }],
    ['INVALID_ARGUMENT', { chainId: store.chainId, namespace: ['app'] }],
    ['INVALID_ARGUMENT', {}],
    ['INVALID_ARGUMENT', null],
    ['INVALID_HEX', 'abc'],
  ])('%s for a wrong name (%#)', async (code, name) => {
    await expect(verifyStore(lookup, name)).rejects.toThrow(coded(code));
  });

  test('the metadata takes one entry, and so does refusing a size', async () => {
    const counting = watched(store.entries);
    expect(await readStoreInfo(counting, store.chainId)).toMatchObject({
      metadata: { name: 'a' },
      size: data.length,
      blockCount: 41,
    });
    await expect(verifyStore(counting, store.chainId, { maxSize: data.length - 1 })).rejects.toThrow(
      coded('LIMIT_EXCEEDED'),
    );
    expect(counting.asked).toHaveLength(2);
  });
});

describe('fetching', () => {
  const lookup = createMemoryLookup(store.entries);

  test('blocks overlap up to the limit, and may arrive in any order', async () => {
    let [running, most] = [0, 0];
    const getEntry = async (hash) => {
      most = Math.max(most, ++running);
      await new Promise((done) => setTimeout(done, hash[0] % 8));
      running--;
      return lookup.getEntry(hash);
    };
    const { bytes } = await gather((sink) =>
      readStore({ ...lookup, getEntry }, store.chainId, sink, { concurrency: 12 }),
    );
    expect([same(bytes, data), most]).toEqual([true, 12]);
  });

  test('equal blocks are fetched once, even if the sink spoils its chunks', async () => {
    const repeating = handmadeStore(Buffer.concat(Array(50).fill(seededBytes(2 * BLOCK))));
    const counting = watched(repeating.entries);
    await readStore(counting, repeating.chainId, (chunk) => chunk.fill(0));
    expect(counting.asked).toHaveLength(4);
  });

  test('wrong bytes for any entry are caught', async () => {
    for (const victim of [store.first, store.index[0], store.blocks[17]].map(entryHash)) {
      const getEntry = (hash) => (same(hash, victim) ? store.blocks[0] : lookup.getEntry(hash));
      await expect(verifyStore({ ...lookup, getEntry }, store.chainId)).rejects.toThrow(
        coded('ENTRY_MISMATCH'),
      );
    }
  });

  test.each(['a missing block', 'the sink', 'a signal'])(
    'stalled lookups are cancelled by %s',
    async (cause) => {
      const stop = new AbortController();
      const stalls = new Set(store.blocks.slice(1).map((block) => hex(entryHash(block))));
      const getEntry = (hash, { signal }) => {
        if (cause === 'a missing block' && same(hash, entryHash(store.blocks[5]))) return undefined;
        if (!stalls.has(hex(hash))) return lookup.getEntry(hash);
        return new Promise((_, reject) =>
          signal.addEventListener('abort', () => reject(new Error('cancelled'))),
        );
      };
      const sink = () => {
        if (cause === 'the sink') throw new Error('full');
        if (cause === 'a signal') setTimeout(() => stop.abort());
      };
      const expected = {
        'a missing block': coded('ENTRY_NOT_FOUND', /data block 5/),
        'the sink': 'full',
        'a signal': coded('ABORTED'),
      };
      await expect(
        readStore({ ...lookup, getEntry }, store.chainId, sink, { signal: stop.signal }),
      ).rejects.toThrow(expected[cause]);
    },
  );
});

describe('ranges', () => {
  const large = seededBytes(330 * BLOCK + 5);
  const { chainId, entries } = handmadeStore(large);
  const lookup = watched(entries);
  const edge = fc
    .tuple(fc.constantFrom(0, 1, 2, 317, 318, 319, 330), fc.integer({ min: -1, max: 5 }))
    .map(([block, more]) => Math.max(0, block * BLOCK + more));

  test('give the bytes asked for, marked as unverified', () =>
    fc.assert(
      fc.asyncProperty(edge, edge, async (a, b) => {
        const [offset, length] = [Math.min(a, b), Math.abs(a - b)];
        const { bytes, verified } = await gather((sink) =>
          readStoreRange(lookup, chainId, sink, { offset, length }),
        );
        expect([same(bytes, large.subarray(offset, offset + length)), verified]).toEqual([true, false]);
      }),
      { numRuns: 30 },
    ));

  test('fetch only what they need', async () => {
    lookup.asked.length = 0;
    await readStoreRange(lookup, chainId, () => {}, { offset: BLOCK - 1, length: 2 });
    expect(lookup.asked).toHaveLength(4);
  });

  test('are refused past the end, and in a compressed store', async () => {
    await expect(
      readStoreRange(lookup, chainId, () => {}, { offset: large.length, length: 1 }),
    ).rejects.toThrow(coded('INVALID_ARGUMENT'));
    const packed = handmadeStore(data, { stored: gzipSync(data), format: 'gzip' });
    await expect(
      readStoreRange(createMemoryLookup(packed.entries), packed.chainId, () => {}, {}),
    ).rejects.toThrow(/only be read whole/);
  });
});

describe('decompression', () => {
  async function inflate(stored, format, size, cuts = [BLOCK]) {
    async function* chunks() {
      for (const chunk of inChunks(stored, cuts)) yield chunk.slice();
    }
    const parts = [];
    for await (const part of decompress(chunks(), format, size)) parts.push(part);
    return Buffer.concat(parts);
  }
  const text = Buffer.from(hex(seededBytes(150_000)).replace(/[0-9]/g, 'and '));

  test("reads node:zlib's streams at any level, however they are cut", () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(['gzip', gzipSync], ['zlib', deflateSync]),
        fc.record({
          level: fc.integer({ min: 0, max: 9 }),
          strategy: fc.integer({ min: 0, max: constants.Z_FIXED }),
          memLevel: fc.integer({ min: 1, max: 9 }),
        }),
        fc.oneof(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 1, max: 600_000 })),
        fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 3 }),
        async ([format, deflate], options, size, cuts) => {
          const plain = text.subarray(0, size);
          expect(
            same(
              await inflate(deflate(plain, options), format, size, size > 300 ? [...cuts, BLOCK] : cuts),
              plain,
            ),
          ).toBe(true);
        },
      ),
    ));

  test('every optional gzip field, and an empty member', async () => {
    const header = Buffer.from('\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x02\0xyname\0comment\0', 'latin1');
    const check = Buffer.alloc(2);
    check.writeUInt16LE(crc32(header) & 0xffff);
    const stored = Buffer.concat([header, check, gzipSync('hello').subarray(10), gzipSync('')]);
    for (const cut of [1, 99]) expect(String(await inflate(stored, 'gzip', 5, [cut]))).toBe('hello');
    stored[header.length] ^= 1;
    await expect(inflate(stored, 'gzip', 5)).rejects.toThrow(coded('INVALID_COMPRESSION', /gzip header/));
  });

  test('every cut-off stream is refused', async () => {
    for (const [format, stored] of [
      ['gzip', gzipSync(text.subarray(0, 200))],
      ['zlib', deflateSync(text.subarray(0, 200))],
    ]) {
      for (let end = 0; end < stored.length; end++) {
        await expect(inflate(stored.subarray(0, end), format, 200)).rejects.toThrow(
          coded('INVALID_COMPRESSION'),
        );
      }
    }
  });

  test('a declared size of 10 that inflates to 4 MB is refused within its first bytes', async () => {
    const bomb = gzipSync(Buffer.alloc(4_000_000));
    let pulled = 0;
    async function* chunks() {
      for (; pulled < bomb.length; pulled += 16) yield bomb.subarray(pulled, pulled + 16);
    }
    await expect(decompress(chunks(), 'gzip', 10).next()).rejects.toThrow(
      coded('INVALID_COMPRESSION', /more than the 10 bytes/),
    );
    expect(pulled).toBeLessThan(100);
  });
});

test('a new namespace costs one entry, over the verified index of the old', async () => {
  const quote = await quoteRepublish(createMemoryLookup(store.entries), store.chainId, {
    namespace: ['other'],
  });
  const expected = handmadeStore(data, {
    namespace: ['other'],
    fields: { 'dbi-start': hex(entryHash(store.index[0])) },
  });
  expect(quote).toMatchObject({ credits: 11, entryCount: 1, firstEntry: expected.first });
  await expect(
    quoteRepublish(createMemoryLookup(store.entries.slice(0, -1)), store.chainId, {}),
  ).rejects.toThrow(coded('ENTRY_NOT_FOUND'));
});

test('a small store that declares huge compressed data is refused before its index is fetched', async () => {
  const fields = { compression: { format: 'zlib', size: 2 ** 40 } };
  const { chainId, first } = handmadeStore(seededBytes(9), { fields });
  await expect(verifyStore(createMemoryLookup([first]), chainId)).rejects.toThrow(
    coded('LIMIT_EXCEEDED', /compressed size/),
  );
});
