import { gzipSync } from 'node:zlib';
import { coded, flipByteOf, hex, seededBytes, testFiles } from '@x/testing';
import { expect, test } from 'vitest';
import { createFactomdClient } from '../src/adapters/factomd.ts';
import { openFiles } from '../src/files.ts';
import { createMemoryLookup, openArchive, writeStore } from '../src/index.ts';
import { MockNode } from './support/mock-node.ts';
import { BLOCK, gather, handmadeStore, same, sha256d } from './support/stores.ts';

const bytesOf = async (stream) => new Uint8Array(await new Response(stream).arrayBuffer());

testFiles('a Factom archive', async ([{ content }]) => {
  const { bytes } = await gather((sink) => writeStore(content, sink));
  return { names: ['data'], open: () => openFiles(bytes), damage: () => flipByteOf(content, bytes) };
});

test('a compressed store on a node is one file, whose name does not come from the metadata', async () => {
  const data = seededBytes(3 * BLOCK);
  const fields = { metadata: { name: '.bashrc' }, extra: 1 };
  const { chainId, entries } = handmadeStore(data, { stored: gzipSync(data), format: 'gzip', fields });
  const node = (await MockNode.start()).add(...entries).closeBlock();
  const files = await openFiles(createFactomdClient(node.url), { store: hex(chainId) });
  expect(files).toMatchObject({
    trust: 'identifier',
    id: hex(chainId),
    warnings: ['in the first entry, the key "extra" is unknown'],
  });
  const item = { name: 'data', type: 'file', size: data.length, id: hex(sha256d(data)) };
  expect((await files.list().next()).value).toEqual(item);
  expect(await bytesOf(files.read('data', { offset: BLOCK, length: 9 }))).toEqual(
    data.slice(BLOCK, BLOCK + 9),
  );
});

test('an archive is trusted only as far as its index, unless the caller names the store', async () => {
  const { bytes, chainId } = await gather((sink) => writeStore('hello', sink));
  expect((await openFiles(bytes)).trust).toBe('index');
  expect((await openFiles(await openArchive(bytes))).trust).toBe('index');
  expect((await openFiles(bytes, { store: { chainId } })).trust).toBe('identifier');
  await expect(openFiles(bytes, { store: seededBytes(32) })).rejects.toThrow(coded('CHAIN_NOT_FOUND'));
  await expect(openFiles(createMemoryLookup([]))).rejects.toThrow(
    coded('INVALID_ARGUMENT', /name the store/),
  );
});

test('no range leaves a store whose index is sound but leads to other data', async () => {
  const { chainId, entries } = handmadeStore(seededBytes(3 * BLOCK), { stored: seededBytes(3 * BLOCK, 1) });
  const files = await openFiles(createMemoryLookup(entries), { store: chainId });
  await expect(files.read('data', { length: 1 }).getReader().read()).rejects.toThrow(coded('HASH_MISMATCH'));
});

test('a later range of a store that is too large to keep fetches only the blocks near it', async () => {
  const data = seededBytes(17 * 2 ** 20);
  const archive = await openArchive((await gather((sink) => writeStore(data, sink))).bytes);
  let asked = 0;
  const getEntry = (hash) => {
    asked++;
    return archive.getEntry(hash);
  };
  const files = await openFiles({ ...archive, getEntry });
  await bytesOf(files.read('data', { length: 1 }));
  asked = 0;
  const offset = data.length - 20_000;
  expect(same(await bytesOf(files.read('data', { offset })), data.subarray(offset))).toBe(true);
  expect(asked).toBeLessThan(40);
});
