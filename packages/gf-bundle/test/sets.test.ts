import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { coded, fuzzDecoder, hex, scratchDirectory, sha256Hex, unhex } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  addToBundleFile,
  extractBundle,
  findBundleParts,
  writeBundleParts,
} from '../src/adapters/node/index.ts';
import { createServiceClient, createSigner, planPublish } from '../src/adapters/service/index.ts';
import { openBundle, readEntry } from '../src/index.ts';
import { openFiles } from '../src/operations/read/files.ts';
import { failureOf, frame, OWNER_KEY, pack, tree } from './support/bundles.ts';
import { peerChecksums } from './support/provider.ts';
import { serveService } from './support/service.ts';

const FIXTURE = new URL('fixtures/set-v1/', import.meta.url);
const filesOf = (contents) => Object.entries(contents).map(([name, content]) => ({ name, content }));
const named = (bytes, number) => new File([bytes], `site.part-00${number}.bundle`);

async function split(files, options = {}) {
  const path = join(scratchDirectory(), 'site.bundle');
  const written = await writeBundleParts(path, files, { maxFiles: 1, ...options });
  return { path, written, parts: written.map((part) => new Uint8Array(readFileSync(part.path))) };
}

const SITE = { a: 'one', b: 'two', c: 'three' };
const site = async (changes = {}) => (await split(filesOf({ ...SITE, ...changes }))).parts;

describe('the record', () => {
  const lists = [
    [
      { name: 'index.html', content: '<h1>Hello</h1>', contentType: 'text/html', tags: { owner: 'me' } },
      { name: 'empty', content: '' },
    ],
    [{ name: 'é/b.txt', content: 'two' }],
  ];
  const frozen = () =>
    readdirSync(FIXTURE).map((name) => new Uint8Array(readFileSync(new URL(name, FIXTURE))));

  test('of version 1 is written as the frozen fixture, and read from it', async () => {
    expect((await split(lists.flat(), { maxFiles: 2 })).parts.map(hex)).toEqual(frozen().map(hex));
    const out = scratchDirectory();
    expect(await extractBundle(frozen(), out, { strict: true })).toMatchObject({ verified: 3, warnings: [] });
    expect(tree(out)).toEqual({ 'index.html': '<h1>Hello</h1>', empty: '', 'é/b.txt': 'two' });
    await expect(openFiles(frozen().slice(1))).rejects.toThrow(coded('INCOMPLETE_SET', /part 1 of 2/));
  });

  test.each([true, false])('is what its page says, added to an ordinary bundle (hash: %s)', async (hash) => {
    const plain = await Promise.all(lists.map((list) => pack(list, { hash })));
    const sizes = [14, 3];
    const set = sha256Hex(Buffer.concat(plain.map((bytes, i) => bytes.subarray(hash ? sizes[i] : 0))));
    const expected = plain.map((bytes, i) => {
      const record = unhex(`daef9d0129 01 0000000${i + 1} 00000002 ${set}`.replaceAll(' ', ''));
      return frame(bytes.subarray(0, sizes[i]), Buffer.concat([bytes.subarray(sizes[i], -16), record]));
    });
    const { parts, written } = await split(lists.flat(), { maxFiles: 2, hash, checksums: true });
    expect(parts.map(hex)).toEqual(expected.map(hex));
    for (const [i, { path: _, checksums, ...described }] of written.entries()) {
      expect(await openBundle(parts[i])).toMatchObject({
        ...described,
        part: { set, number: i + 1, count: 2 },
      });
      expect(checksums.map((sum) => Buffer.from(sum).toString('base64'))).toEqual(peerChecksums(parts[i]));
    }
  });

  test('has another identity exactly when a file differs', async () => {
    const text = fc.constantFrom('', 'x', 'y');
    const file = (name) =>
      fc.record({
        name: text.map((end) => name + end),
        content: fc.constantFrom('1', '2', '12'),
        contentType: text,
        tags: fc.record({ key: text }),
      });
    const change = fc.tuple(fc.nat(1), fc.constantFrom('name', 'content', 'contentType', 'tags'));
    const list = fc.tuple(file('a'), file('b'));
    const property = fc.asyncProperty(
      list,
      list,
      change,
      fc.boolean(),
      async (files, donors, [at, key], hash) => {
        const others = files.with(at, { ...files[at], [key]: donors[at][key] });
        const [first, second] = [await split(files, { hash }), await split(others, { hash })];
        const isSame = JSON.stringify(files) === JSON.stringify(others);
        for (const i of [0, 1]) expect(first.written[i].part.set === second.written[i].part.set).toBe(isSame);
      },
    );
    await fc.assert(property, { seed: 323, numRuns: 25 });
  });

  test('counts against the limit on size, and the service takes the parts', async () => {
    const files = filesOf(SITE);
    const maxSize = (await pack(files.slice(0, 2))).length + 46;
    expect((await split(files, { maxFiles: 3, maxSize: maxSize - 1 })).parts).toHaveLength(3);
    const { parts } = await split(files, { maxFiles: 3, maxSize });
    expect([parts.length, parts[0].length]).toEqual([2, maxSize]);
    const { url, service } = await serveService();
    service.rule = { maxFiles: 2, maxSize };
    const client = createServiceClient(url, { signer: createSigner(OWNER_KEY) });
    expect(await client.uploadBundle('demo', 'first', parts[0])).toMatchObject({ files: 2, sent: true });
  });

  test('survives adding to a part, and a long index', async () => {
    const { path, written } = await split(filesOf(SITE));
    const many = Array.from({ length: 1100 }, (_, i) => ({ name: `${i}`, content: '' }));
    expect((await addToBundleFile(written[1].path, many)).part).toEqual(written[1].part);
    const parts = (await findBundleParts(path)).map((part) => readFileSync(part));
    expect((await openFiles(parts, { strict: true })).warnings).toEqual([]);
  });

  test.each([
    ['a later version', -57, 2],
    ['part 0', -53, 0],
    ['a number above the count', -53, 4],
  ])('with %s is a warning, and the files still open', async (_, at, value) => {
    const bytes = (await site())[0].with(at, value);
    expect(await openBundle(bytes)).toMatchObject({ part: undefined, warnings: [{ reason: 'unknown-set' }] });
    expect((await readEntry(bytes, 'a', () => {})).verdict).toBe('verified');
    await expect(openBundle(bytes, { strict: true })).rejects.toThrow(coded('INVALID_BUNDLE'));
  });

  test.each([8, 42])('of %d bytes is a warning', async (length) => {
    const record = Buffer.concat([unhex('010000000100000001'), Buffer.alloc(33)]).subarray(0, length);
    const index = Buffer.concat([unhex('0a050a01611801daef9d01'), Uint8Array.of(length), record]);
    const { part, warnings } = await openBundle(frame(unhex('60'), index));
    expect([part, warnings]).toMatchObject([undefined, [{ reason: 'unknown-set' }]]);
  });

  test('may claim four billion parts at no cost', async () => {
    const { details } = await failureOf(openFiles((await site())[0].fill(255, -52, -48)));
    expect(details.missing).toEqual(Array.from({ length: 20 }, (_, i) => i + 2));
  });

  fuzzDecoder('parts', frozen, {
    decode: async (bytes) => (await openBundle(bytes)).part ?? 'none',
    check(part, bytes) {
      if (part === 'none') return;
      const [number, count] = [part.number, part.count].map((n) => n.toString(16).padStart(8, '0'));
      expect([hex(bytes).includes(`01${number}${count}${part.set}`), number <= count]).toEqual([true, true]);
    },
    plantFault: (part) => ({ ...part, count: part.count + 1 }),
  });
});

describe.each([
  [
    'extractBundle',
    async (parts, options) =>
      (await extractBundle(parts, scratchDirectory(), options)).warnings.map(({ message }) => message),
  ],
  ['openFiles', async (parts, options) => (await openFiles(parts, options)).warnings],
])('%s', (_, read) => {
  test('takes whole sets in any order, and other bundles beside them', async () => {
    const [[a, b, c], { parts }] = [await site(), await split(filesOf({ d: '4', e: '5' }))];
    expect(await read([c, parts[1], a, await pack({ f: '6' }), b, parts[0]])).toEqual([]);
  });

  test.each([[[1]], [[2]], [[3]], [[1, 3]], [[2, 3]]])(
    'refuses a set that lacks %j, unless told',
    async (missing) => {
      const parts = (await site()).filter((_, i) => !missing.includes(i + 1));
      const message = expect.stringContaining(`${missing.join(', ')} of 3`);
      expect(await failureOf(read(parts))).toMatchObject({
        code: 'INCOMPLETE_SET',
        message,
        details: { reason: 'missing-part', missing },
      });
      expect(await read(parts, { partial: true })).toEqual([message]);
    },
  );

  test('refuses parts of two sets, also where only the other parts differ', async () => {
    const [older, newer] = [await site(), await site({ c: 'THREE' })];
    const mixed = { code: 'INCOMPLETE_SET', details: { reason: 'mixed' } };
    for (const parts of [newer.with(0, older[0]), newer.with(2, older[2]), [...newer, older[2]]])
      expect(await failureOf(read(parts))).toMatchObject(mixed);
    const unmarked = await pack({ d: 'left over' });
    expect(await failureOf(read(newer.with(2, unmarked)))).toMatchObject(mixed);
    expect(await failureOf(read([...newer, unmarked].map((bytes, i) => named(bytes, i + 1))))).toMatchObject(
      mixed,
    );
    await expect(read([older[0], older[0], older[1]])).rejects.toThrow(coded('INCOMPLETE_SET', /part 3/));
  });

  test('warns of a gap in the names of parts that have no record', async () => {
    const parts = await Promise.all([1, 2, 3, 4].map(async (n) => named(await pack({ [n]: 'x' }), n)));
    expect(await read(parts)).toEqual([]);
    const gapped = [parts[3], parts[1]];
    expect(await read(gapped)).toEqual([expect.stringContaining('"site.bundle" lacks parts 1, 3')]);
    await expect(read(gapped, { strict: true })).rejects.toThrow(coded('INVALID_BUNDLE', /numbering-gap/));
  });
});

test('one part, or named entries, can be extracted on purpose, and are not called the whole', async () => {
  const [[a, b], other] = [await site(), await site({ a: 'ONE' })];
  const partly = { verified: 1, warnings: [{ reason: 'incomplete-set' }] };
  const out = scratchDirectory();
  await expect(extractBundle([a, other[1]], out, { names: ['b'] })).rejects.toThrow(coded('INCOMPLETE_SET'));
  await expect(extractBundle([a, b], out, { names: ['c'] })).rejects.toThrow(
    coded('ENTRY_NOT_FOUND', /another part/),
  );
  expect(readdirSync(out)).toEqual([]);
  expect(await extractBundle(a, out)).toMatchObject(partly);
  expect(await extractBundle([a, b], out, { names: ['b'] })).toMatchObject(partly);
  expect(tree(out)).toEqual({ a: 'one', b: 'two' });
  await expect(openFiles(a)).rejects.toThrow(coded('INCOMPLETE_SET'));
});

test('a plan warns of a part that is left out', async () => {
  const bundles = (await site()).slice(1).map((bundle, i) => ({ name: `${i}`, bundle }));
  const { quote } = await planPublish('http://127.0.0.1:1', bundles, { bucket: 'demo' });
  expect(quote.warnings).toEqual([expect.stringContaining('part 1 of 3')]);
});

test.each(['site', '.site', 'site.tar.bundle', 'a.part-007.b', 'a.part-007', 'site$1.'])(
  'a new set named %s replaces its own parts, and no other file',
  async (name) => {
    const others = [
      'x.part-009',
      'xsite.part-009',
      'site.part-009.other',
      `${name}.part-09`,
      'site.tar.part-009',
    ];
    const root = scratchDirectory(Object.fromEntries(others.map((other) => [other, 'kept'])));
    const path = join(root, name);
    await writeBundleParts(path, filesOf(SITE), { maxFiles: 1 });
    const written = await writeBundleParts(path, filesOf(SITE), { maxFiles: 2, overwrite: true });
    expect(await findBundleParts(path)).toEqual(written.map((part) => part.path));
    expect(readdirSync(root)).toHaveLength(others.length + 2);
  },
);

test('a set never replaces an input', async () => {
  const { path, written } = await split(filesOf(SITE));
  const options = { overwrite: true, inputs: [written[2].path] };
  await expect(writeBundleParts(path, filesOf(SITE), options)).rejects.toThrow(coded('INVALID_ARGUMENT'));
  expect(await findBundleParts(path)).toHaveLength(3);
});
