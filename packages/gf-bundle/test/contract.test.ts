import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { toByteSource } from '@x/primitives';
import { verifyFiles } from '@x/primitives/files';
import { coded, flipByteOf, scratchDirectory, seededBytes, sha256Hex, testFiles } from '@x/testing';
import { expect, test } from 'vitest';
import { writeBundleParts } from '../src/adapters/node/index.ts';
import { encodeIndex } from '../src/format/index-codec.ts';
import { addToBundle } from '../src/index.ts';
import { openFiles } from '../src/operations/read/files.ts';
import { collect, frame, pack } from './support/bundles.ts';

const bytesOf = async (stream) => new Uint8Array(await new Response(stream).arrayBuffer());

for (const layout of ['trailer', 'header-first']) {
  testFiles(`a ${layout} bundle`, async (files) => {
    const bytes = await pack([...files], { layout });
    return {
      names: files.map(({ name }) => name),
      open: () => openFiles(bytes, { layout }),
      damage: () => flipByteOf(files[0].content, bytes),
    };
  });

  test(`a range of a large ${layout} entry costs one pass, and then only its own blocks`, async () => {
    const content = seededBytes(17 * 2 ** 20);
    const source = toByteSource(await pack({ before: 'other bytes', large: content }, { layout }));
    let fetched = 0;
    const read = (offset, length) => {
      fetched += length;
      return source.read(offset, length);
    };
    const files = await openFiles({ size: source.size, read }, { layout });
    for (const offset of [9_000_000, 16_000_000]) {
      const range = await bytesOf(files.read('large', { offset, length: 100 }));
      expect(range).toEqual(content.slice(offset, offset + 100));
    }
    expect(fetched).toBeLessThan(content.length + 2 ** 20);
  });
}

testFiles('a set of bundles', async (files) => {
  const written = await writeBundleParts(join(scratchDirectory(), 'site.bundle'), files, { maxFiles: 1 });
  const parts = written.map(({ path }) => readFileSync(path));
  return {
    names: files.map(({ name }) => name),
    open: () => openFiles(parts.toReversed()),
    damage: () => flipByteOf(files[0].content, parts[0]),
  };
});

test('an entry without a hash lowers the trust, and is told from the others', async () => {
  const hashed = await pack([{ name: 'a', content: 'one', contentType: 'text/plain' }]);
  const id = sha256Hex(Buffer.from('one'));
  const item = { name: 'a', type: 'file', size: 3, contentType: 'text/plain', id };
  expect([(await openFiles(hashed)).trust, await (await openFiles(hashed)).stat('a')]).toEqual([
    'index',
    item,
  ]);
  const more = [{ name: 'b', content: 'two' }];
  const files = await openFiles(await collect((sink) => addToBundle(hashed, more, sink, { hash: false })));
  expect([files.trust, (await verifyFiles(files)).files]).toEqual([
    'none',
    [
      { ...item, trust: 'index' },
      { name: 'b', type: 'file', size: 3, trust: 'none' },
    ],
  ]);
  await expect(openFiles([hashed, hashed])).rejects.toThrow(coded('DUPLICATE_NAME'));
});

test('a hash of no named algorithm earns no trust', async () => {
  const entry = {
    name: 'a',
    offset: 0,
    size: 1,
    hashAlgorithm: 0,
    hash: seededBytes(32),
    contentType: '',
    tags: new Map(),
  };
  const files = await openFiles(frame(Uint8Array.of(1), encodeIndex([entry])));
  expect([files.trust, (await files.stat('a')).id]).toEqual(['none', undefined]);
});
