import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { listSegments } from '@x/data-segment';
import { listFiles } from '@x/primitives/node';
import { coded, scratchDirectory } from '@x/testing';
import { expect, test } from 'vitest';
import { listFolder, writeDealFiles } from '../src/adapters/node/index.ts';
import { identifySegments, writeFolder } from '../src/index.ts';
import { asInput, filesOfSizes, hashesOf, MiB, pack, readAll, segmentsOf } from './support/folders.ts';
import { carOf, dealOf, rawBlock } from './support/foreign-cars.ts';

const FILES = filesOfSizes(Object.fromEntries(Array.from({ length: 10 }, (_, i) => [`f${i}`, 3000])));

test.each([
  [['photos'], ['a/cat.jpg', 'dog.jpg']],
  [['photos/a/'], ['cat.jpg']],
  [['notes.txt'], ['notes.txt']],
  [
    ['photos/a', 'notes.txt'],
    ['photos/a/cat.jpg', 'notes.txt'],
  ],
  [
    ['photos', 'photos/dog.jpg'],
    ['a/cat.jpg', 'dog.jpg'],
  ],
])('the paths %j give the names %j', async (paths, names) => {
  const cwd = scratchDirectory({ 'photos/a/cat.jpg': 'c', 'photos/dog.jpg': 'd', 'notes.txt': 'n' });
  expect((await listFolder(paths.map((path) => join(cwd, path)))).map(({ name }) => name)).toEqual(names);
});

test('large files on disk give the same deal as their bytes, unless one changes while it is read', async () => {
  const files = filesOfSizes({ a: 2 * MiB, b: 200_000, c: 3 * MiB + 1 });
  const cwd = scratchDirectory(files);
  const { deal } = await writeFolder(await listFolder(cwd), () => {});
  expect(deal.root).toEqual((await pack(files)).deal.root);

  const [file] = await listFolder(cwd);
  const open = () => file.content.open().finally(() => utimesSync(join(cwd, 'a'), 1, 1));
  await expect(writeFolder([{ ...file, content: { open } }], () => {})).rejects.toThrow(
    coded('SOURCE_CHANGED'),
  );
});

test('a set replaces all of an older one, only when told to, and leaves other files', async () => {
  const directory = scratchDirectory({ 'mine.deal': 'keep' });
  const first = await writeDealFiles(asInput(FILES), directory, { split: 2 ** 13 });
  expect(first.paths[0]).toBe(join(directory, '01-of-11.deal'));
  expect(hashesOf(await readAll(first.paths.map((path) => readFileSync(path))))).toEqual(hashesOf(FILES));
  await expect(writeDealFiles(asInput(FILES), directory, { split: 2 ** 16 })).rejects.toThrow(
    coded('OUTPUT_EXISTS'),
  );
  await writeDealFiles(asInput(FILES), directory, { split: 2 ** 16, overwrite: true });
  expect(readdirSync(directory)).toEqual(['1-of-1.deal', 'mine.deal']);
});

test('a failure in a late deal leaves no new directory, and an older set as it was', async () => {
  const cwd = scratchDirectory({ 'old/1-of-1.deal': 'old' });
  const files = [...asInput(FILES), { name: 'z', size: 5, content: 'abc' }];
  for (const directory of ['old', 'new/deals']) {
    const writing = writeDealFiles(files, join(cwd, directory), { split: 2 ** 14, overwrite: true });
    await expect(writing).rejects.toThrow(coded('PAYLOAD_MISMATCH'));
  }
  expect(readdirSync(cwd, { recursive: true })).toEqual(['old', join('old', '1-of-1.deal')]);
});

test('the loser of two builds into one new folder leaves the winner’s deals', async () => {
  const directory = join(scratchDirectory(), 'new/deals');
  const beforePublish = () => writeDealFiles(asInput(FILES), directory, { split: 2 ** 16 });
  await expect(writeDealFiles(asInput(FILES), directory, { split: 2 ** 14, beforePublish })).rejects.toThrow(
    coded('OUTPUT_EXISTS'),
  );
  expect(readdirSync(directory)).toEqual(['1-of-1.deal']);
});

test.each([
  ['a listed file', () => listFiles(scratchDirectory({ a: 'text' }))],
  ['a DOM File', () => [new File(['text'], 'a')]],
  ['an ArrayBuffer', () => [{ name: 'a', content: new TextEncoder().encode('text').buffer }]],
  ['a Response', () => [{ name: 'a', content: new Response('text') }]],
])('every writer takes %s', async (_, input) => {
  const { root } = await pack({ a: Buffer.from('text') });
  expect((await writeFolder(await input(), () => {})).root).toEqual(root);
  expect((await writeDealFiles(await input(), scratchDirectory(), { split: 2 ** 16 })).root).toEqual(root);
});

test('identifySegments tells our CARs, other CARs and plain files apart', async () => {
  const packed = await pack(FILES, { split: 2 ** 15 });
  const ours = segmentsOf(packed);
  const block = rawBlock('theirs');
  const { bytes } = await dealOf([ours[0], 'plain text', carOf([block]), ours.at(-1)]);
  const { segments } = await listSegments(bytes);
  const cars = await identifySegments(bytes, [
    ...segments,
    { offset: 2 ** 40, size: 1, verdict: 'bad-size' },
  ]);
  expect(cars.map((car) => car && { ...car, roots: car.roots.map(String) })).toEqual([
    { version: 1, roots: [], part: { number: 1, count: 3 } },
    undefined,
    { version: 1, roots: [`${block.cid}`], part: undefined },
    { version: 1, roots: [`${packed.root}`], part: { number: 3, count: 3 } },
    undefined,
  ]);
});
