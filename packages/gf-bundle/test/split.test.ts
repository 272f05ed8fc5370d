import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { coded, scratchDirectory } from '@x/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { contentTypeOf, extractBundle, writeBundleParts } from '../src/adapters/node/index.ts';
import { quoteUpload } from '../src/adapters/service/index.ts';
import { splitFiles } from '../src/index.ts';
import { pack, tree } from './support/bundles.ts';
import { Service } from './support/service.ts';

const filesNamed = (names) => [...names].map((name) => ({ name, content: `in ${name}` }));
const namesOf = (parts) => parts.map((part) => part.map(({ name }) => name).join(''));

test('any files are split into bundles that the service takes, and none is lost', async () => {
  const file = fc.record({
    name: fc.string({ unit: fc.constantFrom(...'aAáb/'), minLength: 1, maxLength: 2 }),
    content: fc.uint8Array({ maxLength: 200, size: 'max' }),
    contentType: fc.constantFrom('', 'text/html', contentTypeOf('a.docx')),
    tags: fc.constantFrom(undefined, { key: 'value' }),
  });
  const lists = fc.uniqueArray(file, { selector: ({ name }) => name, maxLength: 12, size: 'max' });
  const limits = fc.record({
    maxFiles: fc.integer({ min: 1, max: 6 }),
    maxSize: fc.integer({ min: 320, max: 900 }),
  });
  await fc.assert(
    fc.asyncProperty(lists, limits, async (files, rule) => {
      const parts = splitFiles(files, rule);
      const service = Object.assign(new Service(), { rule });
      for (const [i, part] of parts.entries()) {
        await service.uploadBundle({
          name: `${i}`,
          bucket: 'demo',
          file: await pack(part, { allowEmpty: true }),
        });
      }
      const contents = (list) => new Map(list.map(({ name, content }) => [name, content]));
      expect([parts.flat().length, contents(parts.flat())]).toEqual([files.length, contents(files)]);
    }),
    { seed: 323, numRuns: 60 },
  );
});

test('a bundle is filled to the last byte of the limit', async () => {
  const files = filesNamed('abc');
  const { length } = await pack(files.slice(0, 2));
  expect(namesOf(splitFiles(files, { maxSize: length }))).toEqual(['ab', 'c']);
  expect(namesOf(splitFiles(files, { maxSize: length - 1 }))).toEqual(['a', 'b', 'c']);
  await expect(quoteUpload(await pack(files), { maxFiles: 2 })).rejects.toThrow(
    coded('LIMIT_EXCEEDED', /3 entries.*2/),
  );
});

test.each([
  [[{ name: 'big', content: [], size: 2 ** 24 + 1 }], {}, 'LIMIT_EXCEEDED'],
  [filesNamed('a'), { maxSize: 20 }, 'LIMIT_EXCEEDED'],
  [[{ name: 'stream', content: [] }], {}, 'INVALID_ARGUMENT'],
  [filesNamed('aba'), { maxFiles: 1 }, 'DUPLICATE_NAME'],
])('files that no split can hold are refused %#', (files, options, code) => {
  expect(() => splitFiles(files, options)).toThrow(coded(code));
});

test('every file that is too large for the service is named at once', () => {
  const files = [2 ** 24 + 1, 2 ** 24, 2 ** 25].map((size, i) => ({ name: `${i}`, content: [], size }));
  const details = expect.objectContaining({ names: ['0', '2'] });
  expect(() => splitFiles(files)).toThrow(expect.objectContaining({ code: 'LIMIT_EXCEEDED', details }));
});

test('parts appear together, replace an older set whole, and extract as one folder', async () => {
  const root = scratchDirectory({ 'site.part-x.bundle': 'kept' });
  const path = join(root, 'site.bundle');
  const failing = [...filesNamed('ab'), { name: 'c', content: 'short', size: 99 }];
  await expect(writeBundleParts(path, failing, { maxFiles: 1 })).rejects.toThrow(coded('SOURCE_CHANGED'));
  expect(readdirSync(root)).toHaveLength(1);
  await writeBundleParts(path, filesNamed('abc'), { maxFiles: 1 });
  await expect(writeBundleParts(path, filesNamed('abc'))).rejects.toThrow(coded('OUTPUT_EXISTS'));
  const files = [...filesNamed('ab'), { name: 'empty', content: '' }];
  const parts = await writeBundleParts(path, files, { maxFiles: 2, overwrite: true });
  expect(readdirSync(root).sort()).toEqual([
    'site.part-001.bundle',
    'site.part-002.bundle',
    'site.part-x.bundle',
  ]);

  const bundles = parts.map((part) => readFileSync(part.path));
  const out = scratchDirectory();
  expect(await extractBundle(bundles, out)).toMatchObject({ verified: 3, size: 8 });
  expect(tree(out)).toEqual({ a: 'in a', b: 'in b', empty: '' });
});

test('several bundles are extracted all or none', async () => {
  const [first, second, out] = [await pack({ a: 'x' }), await pack({ b: 'y', c: 'z' }), scratchDirectory()];
  await expect(extractBundle([first, second.with(0, 0)], out)).rejects.toThrow(coded('HASH_MISMATCH'));
  await expect(extractBundle([first, first], out)).rejects.toThrow(coded('DUPLICATE_NAME'));
  await expect(extractBundle([first, await pack({ 'a/b': 'x' })], out)).rejects.toThrow(coded('UNSAFE_NAME'));
  await expect(extractBundle([first, second], out, { names: ['d'] })).rejects.toThrow(
    coded('ENTRY_NOT_FOUND'),
  );
  expect(readdirSync(out)).toEqual([]);
  await extractBundle([first, second], out, { names: ['c'] });
  expect(tree(out)).toEqual({ c: 'z' });
});
