import { Readable } from 'node:stream';
import { coded, hex, inChunks, seededBytes, sha256Hex, unhex, vectorBytes } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeIndex, encodeIndex } from '../src/format/index-codec.ts';
import { addToBundle, openBundle, verifyBundle, writeBundle } from '../src/index.ts';
import { BundleWriter } from '../src/operations/write/bundle-writer.ts';
import { capture, collect, failureOf, pack, read, text, vectors } from './support/bundles.ts';

const decodeEntries = async (bytes) => (await decodeIndex(bytes)).entries;
const fileOf = ({ data, ...labels }) => ({ ...labels, content: vectorBytes(data) });
const caseNamed = (name) => unhex(vectors.read.cases.find((vector) => vector.name === name).hex);

/** The vectors hash some entries of a bundle and not others, which no public option does. */
async function writeVector(objects, sink, options) {
  const writer = new BundleWriter(sink, 'trailer', undefined, options);
  for (const object of objects) {
    options.hash = object.sha256 === true;
    await writer.addFile(fileOf(object));
  }
  return writer.finish();
}

describe("the Go SDK's bytes", () => {
  test.each(vectors.write.cases)('$name', async (vector) => {
    const [written, bytes] = await capture((sink) => writeVector(vector.objects, sink, { checksums: true }));
    expect(sha256Hex(bytes)).toBe(vector.sha256);
    expect(written).toMatchObject({ size: vector.length, indexSize: vector.metaSize });
    expect(written.checksums.map(hex)).toEqual(vector.checksums);
    const hashed = vector.objects.filter((object) => object.sha256).length;
    expect(await verifyBundle(bytes)).toEqual({
      verified: hashed,
      unverified: vector.objects.length - hashed,
      warnings: [],
    });
    if (bytes.length < 2 ** 20 && hashed % vector.objects.length === 0) {
      expect(sha256Hex(await pack(vector.objects.map(fileOf), { hash: hashed > 0 }))).toBe(vector.sha256);
    }
  });

  test.each(vectors.writeErrors.cases)('refuses $name', async ({ objects, error }) => {
    // A lone surrogate is the only way for a string not to be UTF-8.
    const files = objects.map((object) => fileOf({ name: 'a\ud800', ...object }));
    const code =
      { 'empty bundle': 'EMPTY_CONTENT', 'duplicated name': 'DUPLICATE_NAME' }[error] ?? 'INVALID_TEXT';
    await expect(pack(files)).rejects.toThrow(coded(code));
  });

  test.each(vectors.tagOrder.cases)(
    'tags are sorted by their UTF-8, and read in any order %#',
    async (vector) => {
      expect(hex(await pack(vector.objects.map(fileOf), { hash: false }))).toBe(vector.sortedHex);
      for (const observed of vector.observedHex) {
        const { entries } = await openBundle(unhex(observed));
        expect(Object.fromEntries(entries[0].tags)).toEqual(vector.objects[0].tags);
      }
    },
  );

  test.each(vectors.meta.cases)(
    'offsets and sizes past 32 bits %#',
    async ({ entries: [{ name, offset, size }], hex: index }) => {
      const numbers = { offset: Number(offset), size: Number(size) };
      const entry = { name, ...numbers, hashAlgorithm: 0, hash: undefined, contentType: '', tags: new Map() };
      expect(hex(encodeIndex([entry]))).toBe(index);
      expect(await decodeEntries(unhex(index))).toEqual([entry]);
    },
  );
});

describe.each(['trailer', 'header-first'])('the %s layout', (layout) => {
  const anyText = fc.string({ unit: 'binary', maxLength: 8 });
  const anyFiles = fc.uniqueArray(
    fc.record({
      name: anyText,
      content: fc.uint8Array({ maxLength: 300, size: 'max' }),
      contentType: anyText,
      tags: fc.array(fc.tuple(anyText, anyText), { maxLength: 3 }).map((pairs) => new Map(pairs)),
    }),
    { minLength: 1, selector: ({ name }) => name },
  );
  const options = { layout, allowEmpty: true };

  test('any files come back, and neither chunks nor the order of tags change a byte', () =>
    fc.assert(
      fc.asyncProperty(anyFiles, fc.integer({ min: 1, max: 40 }), async (files, chunkSize) => {
        const bytes = await pack(files, options);
        const bundle = await openBundle(bytes, options);
        for (const { content, ...labels } of files) {
          expect(bundle.find(labels.name)).toMatchObject(labels);
          expect(hex(bundle.find(labels.name).hash)).toBe(sha256Hex(content));
          expect(await read(bundle, labels.name)).toEqual(content);
        }
        const chunked = files.map((file) => ({
          ...file,
          content: inChunks(file.content, [chunkSize, 1]),
          tags: new Map([...file.tags].reverse()),
        }));
        expect(await pack(chunked, options)).toEqual(bytes);
      }),
    ));

  test('adding gives the bytes that one write would', () =>
    fc.assert(
      fc.asyncProperty(anyFiles, fc.nat(), async (files, cut) => {
        const at = 1 + (cut % files.length);
        const old = await pack(files.slice(0, at), options);
        const added = await collect((sink) => addToBundle(old, files.slice(at), sink, options));
        expect(added).toEqual(await pack(files, options));
      }),
    ));

  test('every form of content gives the same bundle', async () => {
    const string = 'é日本😀'.repeat(10_000);
    const bytes = Buffer.from(string);
    const expected = sha256Hex(await pack({ a: string }, options));
    for (const a of [bytes, new Blob([bytes]), new Blob([bytes]).stream(), Readable.from([bytes]), [bytes]]) {
      expect(sha256Hex(await pack({ a }, options))).toBe(expected);
    }
  });

  test('a source that fails half-way leaves no bundle', async () => {
    async function* failing() {
      yield seededBytes(100);
      throw new Error('the disk fell over');
    }
    const chunks = [];
    const files = [
      { name: 'a', content: 'whole' },
      { name: 'b', content: failing() },
    ];
    await expect(writeBundle(files, (chunk) => chunks.push(chunk), options)).rejects.toThrow('fell over');
    await expect(openBundle(Buffer.concat(chunks), options)).rejects.toThrow(coded('INVALID_BUNDLE'));
  });

  test('a stream that ends before its promised size is refused', () =>
    expect(pack([{ name: 'a', content: [seededBytes(3)], size: 4 }], options)).rejects.toThrow(
      coded('SOURCE_CHANGED'),
    ));
});

test("header-first follows the BEP's text: version, size, index, data, and SHA-256 as 0", async () => {
  const index = `0a270a016118012a20${sha256Hex(Uint8Array.of(0x60))}`;
  const bytes = await pack({ a: Uint8Array.of(0x60) }, { layout: 'header-first' });
  expect(hex(bytes)).toBe(`00000000000000000000000000000029${index}60`);
});

test('header-first refuses content that differs when it is read again', async () => {
  let turn = 0;
  const a = { [Symbol.iterator]: () => [Uint8Array.of(turn++)].values() };
  await expect(pack({ a }, { layout: 'header-first' })).rejects.toThrow(coded('SOURCE_CHANGED'));
});

test('adding keeps unknown fields, and refuses a taken name and a damaged bundle', async () => {
  const add = (old, name) => collect((sink) => addToBundle(old, [{ name, content: 'new' }], sink));
  const old = caseNamed('unknown fields in entry and index');
  const added = await add(old, 'b');
  expect(hex(added)).toContain(hex(old.subarray(8, -16)));
  expect(text(await read(added, 'b'))).toBe('new');
  await expect(add(old, 'a')).rejects.toThrow(coded('DUPLICATE_NAME'));
  await expect(add(caseNamed('algo 1, wrong hash'), 'b')).rejects.toThrow(coded('HASH_MISMATCH'));
});

test("a sink may keep or transfer each chunk, and none is the caller's", async () => {
  const content = seededBytes(100);
  const chunks = [];
  await writeBundle([{ name: 'a', content }], (chunk) =>
    chunks.push(structuredClone(chunk, { transfer: [chunk.buffer] })),
  );
  expect(content).toEqual(seededBytes(100));
  expect(await read(Buffer.concat(chunks), 'a')).toEqual(content);
});

test('the writer keeps to the limits of the reader', async () => {
  const files = { a: '1', b: '2', c: '3' };
  await expect(pack(files, { maxRecords: 1 })).rejects.toThrow(coded('LIMIT_EXCEEDED', /is 3,.*maxRecords/));
  await expect(pack(files, { maxIndexSize: 100 })).rejects.toThrow(
    coded('LIMIT_EXCEEDED', /at least.*maxIndexSize/),
  );
  const oneByOne = Object.entries(files)
    .map(([name, content]) => ({ name, content }))
    .values();
  await expect(writeBundle(oneByOne, () => {}, { maxRecords: 1 })).rejects.toThrow(/is at least 2,/);
});

test.each([
  [null],
  ['a'],
  [[null]],
  [[{ name: 1, content: '' }]],
  [[{ name: 'a' }]],
  [[{ name: 'a', content: 'x', tags: { k: 1 } }]],
])('refuses %j as files', (files) =>
  expect(writeBundle(files, () => {})).rejects.toThrow(coded('INVALID_ARGUMENT')),
);

test('reports progress, stops at a signal, and passes on the failure of a sink', async () => {
  const [seen, controller] = [[], new AbortController()];
  function onProgress(progress) {
    if (seen.push(progress) === 2) controller.abort();
  }
  const error = await failureOf(
    pack({ a: 'one', b: 'two', c: 'three' }, { onProgress, signal: controller.signal }),
  );
  expect(error.code).toBe('ABORTED');
  expect(seen).toEqual([
    { done: 3, total: 11 },
    { done: 6, total: 11 },
  ]);
  await expect(
    writeBundle([{ name: 'a', content: 'x' }], () => Promise.reject(new Error('full'))),
  ).rejects.toThrow('full');
});
