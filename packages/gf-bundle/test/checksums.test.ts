import { createHash } from 'node:crypto';
import { ReedSolomon } from '@bnb-chain/reed-solomon';
import { coded, hex, inChunks, seededBytes, sha256Hex, unhex, vectorBytes } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { auditObject, computeChecksums, quoteStorage } from '../src/index.ts';
import { vectors } from './support/bundles.ts';

const byPeer = (bytes, ...settings) =>
  new ReedSolomon(...settings).encode(bytes).map((checksum) => hex(Buffer.from(checksum, 'base64')));

const inputs = new Map();
const inputOf = (data) => inputs.get(data) ?? inputs.set(data, vectorBytes(data)).get(data);

describe.each(['wasm', 'js'])('on the %s tier', (backend) => {
  const checksumsOf = async (content, options = {}) =>
    (await computeChecksums(content, { ...options, backend })).checksums.map(hex);

  test.each(vectors.checksums.cases)(
    '$data.length bytes in segments of $segmentSize',
    async ({ data, ...vector }) => {
      expect(await checksumsOf(inputOf(data), vector)).toEqual(vector.checksums);
    },
  );

  test.each(vectors.shards.cases)('the shards of a small segment %#', async ({ data, shards }) => {
    const twice = (shard) => sha256Hex(createHash('sha256').update(unhex(shard)).digest());
    expect((await checksumsOf(vectorBytes(data))).slice(1)).toEqual(shards.map(twice));
  });

  test('agrees with @bnb-chain/reed-solomon, however the input is cut', () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 3000 }),
        fc.integer({ min: 1, max: 300 }),
        async (length, shard) => {
          const bytes = seededBytes(length, shard);
          const expected = byPeer(bytes, 4, 2, 4 * shard);
          expect(await checksumsOf(inChunks(bytes, [1, shard, 7]), { segmentSize: 4 * shard })).toEqual(
            expected,
          );
        },
      ),
    ));

  test('no bytes, two bytes, 1-byte chunks, sub-arrays and non-ASCII strings', async () => {
    const bytes = seededBytes(999);
    expect(await checksumsOf('')).toEqual(Array(7).fill(sha256Hex(new Uint8Array(0))));
    expect(await checksumsOf(bytes.slice(0, 2))).toEqual(byPeer(bytes.slice(0, 2)));
    expect(await checksumsOf(inChunks(bytes, [1]))).toEqual(byPeer(bytes));
    expect(await checksumsOf(bytes.subarray(3, 502))).toEqual(byPeer(bytes.slice(3, 502)));
    expect(await checksumsOf('é日本😀')).toEqual(byPeer(new TextEncoder().encode('é日本😀')));
    expect(bytes).toEqual(seededBytes(999));
  });
});

test.each([{ segmentSize: 0 }, { dataShards: 0 }, { dataShards: 200, parityShards: 57 }])(
  'refuses %j',
  (options) => expect(computeChecksums('x', options)).rejects.toThrow(coded('INVALID_ARGUMENT')),
);

test('an audit says stored only for the same bytes, sealed', async () => {
  const bytes = seededBytes(100);
  const object = { size: 100, status: 'sealed', checksums: byPeer(bytes).map(unhex) };
  const audit = (changes) => auditObject(bytes, { ...object, ...changes });
  expect(await audit({})).toMatchObject({ status: 'stored', differences: [] });
  expect(await audit({ status: 'created' })).toMatchObject({ status: 'created' });
  expect(await audit({ size: 101 })).toMatchObject({ status: 'mismatch', differences: ['size'] });
  expect((await audit({ checksums: object.checksums.slice(0, 6) })).differences).toEqual(['checksum 6']);
  expect((await audit({ checksums: object.checksums.with(2, bytes.slice(0, 32)) })).differences).toEqual([
    'checksum 2',
  ]);
});

test('a quote has the smallest charged size, and every shard with its padding', () => {
  expect(quoteStorage(5)).toEqual({ chargedSize: 131_072, storedSize: 5 + 6 * 2 });
  expect(quoteStorage(2 ** 24 + 1)).toEqual({
    chargedSize: 2 ** 24 + 1,
    storedSize: 2 ** 24 + 1 + 6 * (2 ** 22 + 1),
  });
});
