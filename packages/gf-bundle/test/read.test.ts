import { coded, hex, seededBytes, sha256Hex, unhex } from '@x/testing';
import { expect, test } from 'vitest';
import { encodeIndex } from '../src/format/index-codec.ts';
import { addToBundle, openBundle, readEntries, readEntry, verifyBundle, writeBundle } from '../src/index.ts';
import { failureOf, frame, pack, read, text, vectors } from './support/bundles.ts';

const casesOf = (outcome) => vectors.read.cases.filter((vector) => vector.expect === outcome);

function counted(bytes) {
  const reads = [];
  const read = async (offset, length) => reads.push([offset, length]) && bytes.slice(offset, offset + length);
  return { size: bytes.length, read, reads };
}

async function expectAsReference({ hex: bytes, reference }) {
  const bundle = await openBundle(unhex(bytes));
  const found = bundle.entries.map(
    async ({ name, offset, size, hash, hashAlgorithm, contentType, tags }) => ({
      name,
      offset: String(offset),
      size: String(size),
      hash: hex(hash ?? []),
      hashAlgo: hashAlgorithm,
      contentType,
      tags: Object.fromEntries(tags),
      read: sha256Hex(await read(bundle, name)),
    }),
  );
  expect(await Promise.all(found)).toEqual(reference.entries);
}

test.each([...casesOf('ok'), ...vectors.serviceBundle.cases])('accepts: $name', async (vector) => {
  await expectAsReference(vector);
  const hashed = vector.reference.entries.filter(({ hash }) => hash !== '').length;
  expect(await verifyBundle(unhex(vector.hex), { strict: true })).toEqual({
    verified: hashed,
    unverified: vector.reference.entries.length - hashed,
    warnings: [],
  });
});

test.each(casesOf('warn'))('warns, and in strict mode refuses: $name', async (vector) => {
  await expectAsReference(vector);
  const { warnings, verified } = await verifyBundle(unhex(vector.hex));
  expect([verified, warnings.map(({ reason }) => reason)]).toEqual([0, [vector.reason]]);
  expect((await failureOf(verifyBundle(unhex(vector.hex), { strict: true }))).details.reason).toBe(
    vector.reason,
  );
});

test.each(casesOf('reject'))('refuses: $name', async (vector) => {
  const { name, details } = await failureOf(verifyBundle(unhex(vector.hex)));
  expect([name, details.reason]).toEqual(['StowageError', vector.reason]);
});

test('a file in the other layout gets an error that says so', async () => {
  const [trailer, headerFirst] = [
    await pack({ a: 'text' }),
    await pack({ a: 'text' }, { layout: 'header-first' }),
  ];
  await expect(openBundle(headerFirst)).rejects.toThrow(coded('WRONG_LAYOUT', /looks header-first/));
  await expect(openBundle(trailer, { layout: 'header-first' })).rejects.toThrow(
    coded('WRONG_LAYOUT', /trailer/),
  );
  const nested = await pack({ inner: trailer }, { layout: 'header-first' });
  await expect(verifyBundle(nested)).rejects.toThrow(coded('HASH_MISMATCH', /looks header-first/));
});

test('header-first offsets may count from the start of the file', async () => {
  const bytes = unhex('000000000000000000000000000000090a070a0161101918026869');
  expect(text(await read(bytes, 'a', { layout: 'header-first' }))).toBe('hi');
});

test('opening reads the tail alone, and an entry is one more read', async () => {
  const source = counted(await pack({ a: seededBytes(200_000), empty: '', b: 'last' }));
  const bundle = await openBundle(source);
  expect(source.reads.splice(0)).toEqual([[source.size - 65_536, 65_536]]);
  await read(bundle, 'empty');
  expect(await readEntry(bundle, 'b', () => {})).toMatchObject({ verdict: 'verified', size: 4 });
  expect(source.reads).toEqual([[200_000, 4]]);
  await expect(read(bundle, 'B')).rejects.toThrow(coded('ENTRY_NOT_FOUND'));
});

test('a long index takes a second read, and neighbours share one', async () => {
  const files = Array.from({ length: 5000 }, (_, i) => ({ name: `file ${i}`, content: `${i}` }));
  const source = counted(await pack(files));
  const bundle = await openBundle(source);
  const found = [];
  await readEntries(bundle, ({ name }, copyTo) =>
    copyTo((chunk) => found.push({ name, content: text(chunk.buffer) })),
  );
  expect(found).toEqual(files);
  expect(source.reads).toHaveLength(3);
});

test('an entry beyond 4 GiB is read from the right place', async () => {
  const entry = { hashAlgorithm: 0, contentType: '', tags: new Map() };
  const start = 5 * 2 ** 30;
  const index = encodeIndex([
    { ...entry, name: 'huge', offset: 0, size: start },
    { ...entry, name: 'b', offset: start, size: 2 },
  ]);
  const tail = frame(Buffer.from('hi'), index);
  const byteAt = (position) => tail[position - start] ?? 0;
  const source = {
    size: start + tail.length,
    read: async (at, length) => Uint8Array.from({ length }, (_, i) => byteAt(at + i)),
  };
  expect(text(await read(source, 'b'))).toBe('hi');
});

test('verifying names every damaged entry, and the others can still be read', async () => {
  const bytes = await pack({ a: 'one', b: 'two', c: seededBytes(3_000_000) });
  bytes[0] ^= 1;
  bytes[2_500_000] ^= 1;
  expect(await failureOf(verifyBundle(bytes))).toMatchObject({
    code: 'HASH_MISMATCH',
    details: { names: ['a', 'c'] },
  });
  await expect(read(bytes, 'c')).rejects.toThrow(coded('HASH_MISMATCH'));
  expect(text(await read(bytes, 'b'))).toBe('two');
});

test('limits refuse before the index is read or its entries are made', async () => {
  const trailer = unhex('00000000400000000000000000000000');
  const read = async (_, length) => Buffer.concat([Buffer.alloc(length - 16), trailer]);
  await expect(openBundle({ size: 2 ** 31, read })).rejects.toThrow(coded('LIMIT_EXCEEDED', /maxIndexSize/));
  const emptyEntries = frame(Buffer.alloc(1), Buffer.alloc(8_100_000, '0a00', 'hex'));
  await expect(openBundle(emptyEntries)).rejects.toThrow(coded('LIMIT_EXCEEDED', /is 4050000,.*maxRecords/));
});

test('a signal stops verification', async () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  await expect(verifyBundle(await pack({ a: seededBytes(3_000_000) }), options)).rejects.toThrow(
    coded('ABORTED'),
  );
});

test('a tag that is set on one entry appears on no other, in any bundle', async () => {
  const files = [
    { name: 'a', content: 'x' },
    { name: 'b', content: 'y' },
  ];
  const bytes = await pack(files);
  const [opened, written] = [await openBundle(bytes), await writeBundle(files, () => {})];
  const grown = await addToBundle(opened, [{ name: 'c', content: 'z' }], () => {});
  opened.entries[0].tags.set('opened', '1');
  written.entries[0].tags.set('written', '1');
  const keysOf = ({ entries }) => entries.map(({ tags }) => [...tags.keys()].join());
  expect([opened, written, grown, await openBundle(bytes)].map(keysOf)).toEqual([
    ['opened', ''],
    ['written', ''],
    ['', '', ''],
    ['', ''],
  ]);
  expect(await pack(files)).toEqual(bytes);
});
