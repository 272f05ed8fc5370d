import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { listFiles } from '@x/primitives/node';
import { coded, hex, scratchDirectory, seededBytes } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { listBundleFiles, writeBundleParts } from '../src/adapters/node/index.ts';
import { createServiceClient, createSigner } from '../src/adapters/service/index.ts';
import { addToBundle, computeChecksums } from '../src/index.ts';
import { collect, OWNER_KEY, pack } from './support/bundles.ts';
import { serveService } from './support/service.ts';

const bytes = seededBytes(70_000);
const plain = { name: 'a.png', content: bytes, contentType: 'image/png' };

async function splitInOne(file) {
  const [{ path }] = await writeBundleParts(join(scratchDirectory(), 'site'), [file]);
  return readFileSync(path);
}

async function uploadOne(file) {
  const { url, service } = await serveService();
  await createServiceClient(url, { signer: createSigner(OWNER_KEY) }).uploadObject('demo', file);
  return pack([...service.bundles.get('bundle-1').objects.values()]);
}

describe.each([
  ['a listed file', async () => (await listFiles(scratchDirectory({ 'a.png': bytes })))[0]],
  ['a DOM File', () => new File([bytes], 'a.png', { type: 'image/png' })],
  ['an ArrayBuffer', () => ({ ...plain, content: bytes.slice().buffer })],
  ['a Response', () => ({ ...plain, content: new Response(bytes), size: bytes.length })],
  [
    'a file that holds a stream',
    () => ({ ...plain, content: { name: 'inner', content: new Blob([bytes]).stream(), size: bytes.length } }),
  ],
])('%s gives the same bytes', (_, make) => {
  test.each([
    ['writeBundle', (file) => pack([file])],
    ['writeBundle, header first', (file) => pack([file], { layout: 'header-first' })],
    ['addToBundle', (file) => collect(async (sink) => addToBundle(await pack({ old: 'x' }), [file], sink))],
    ['writeBundleParts', splitInOne],
    ['uploadObject', uploadOne],
    ['computeChecksums', async (file) => Buffer.concat((await computeChecksums(file)).checksums)],
  ])('in %s', async (_, write) => {
    expect(hex(await write(await make()))).toBe(hex(await write(plain)));
  });
});

test('an object that ends before its stated size is not uploaded', async () => {
  await expect(uploadOne({ name: 'a', content: [bytes], size: 70_001 })).rejects.toThrow(
    coded('SOURCE_CHANGED'),
  );
});

test('folders that the names leave out are a warning, and can be kept', async () => {
  const root = scratchDirectory({ 'a/b/c/x': '1', 'd/e/f': '2' });
  async function list(naming) {
    const kinds = [];
    const onWarning = ({ kind }) => kinds.push(kind);
    const files = await listBundleFiles([join(root, 'a/b/c'), join(root, 'd/e/f')], { naming, onWarning });
    return [files.map(({ name }) => name), kinds.length];
  }
  expect(await list(undefined)).toEqual([['c/x', 'f'], 1]);
  expect(await list('keep-folders')).toEqual([['a/b/c/x', 'd/e/f'], 0]);
});
