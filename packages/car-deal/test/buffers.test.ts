import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createPiecePool } from '@x/data-segment/node';
import { openFileSource } from '@x/primitives/node';
import { coded, flipByteOf, scratchDirectory, seededBytes, sha256Hex } from '@x/testing';
import { expect, onTestFinished, test } from 'vitest';
import { openFiles } from '../src/files.ts';
import { openFolder } from '../src/index.ts';
import { MiB, pack } from './support/folders.ts';

const CONTENT = seededBytes(24 * MiB);
const [DEAL] = (await pack({ a: CONTENT })).bytes;

async function onDisk(bytes) {
  const path = join(scratchDirectory(), 'a.deal');
  writeFileSync(path, bytes);
  const source = await openFileSource(path);
  onTestFinished(source.close);
  return source;
}

async function readCopying(files) {
  const buffers = new Set();
  const copies = [];
  for await (const chunk of files.read('a', { reuseBuffers: true })) {
    buffers.add(chunk.buffer);
    copies.push(chunk.slice());
  }
  expect(sha256Hex(Buffer.concat(copies))).toBe(sha256Hex(CONTENT));
  return buffers.size;
}

test('reuseBuffers reads four batches into two buffers', async () => {
  expect(await readCopying(await openFiles(await onDisk(DEAL)))).toBe(2);
});

test('chunks that a reader may keep are never overwritten', async () => {
  const files = await openFiles(DEAL);
  const kept = [];
  for await (const chunk of files.read('a')) kept.push(chunk);
  const cancelled = files.read('a', { reuseBuffers: true }).getReader();
  const { value: held } = await cancelled.read();
  await cancelled.cancel();
  await readCopying(files);
  expect(sha256Hex(Buffer.concat(kept))).toBe(sha256Hex(CONTENT));
  expect(sha256Hex(held)).toBe(sha256Hex(CONTENT.subarray(0, MiB)));
});

test('a stream keeps its chunks even with reuseBuffers', async () => {
  const folder = await openFolder(DEAL);
  const options = { reuseBuffers: true };
  for (const read of [
    (sink) => folder.readFile('a', sink, options),
    async (sink) => folder.readFiles(await folder.list(), (_, copyTo) => copyTo(sink), options),
  ]) {
    const kept = [];
    await read(new WritableStream({ write: (chunk) => void kept.push(chunk) }));
    expect(sha256Hex(Buffer.concat(kept))).toBe(sha256Hex(CONTENT));
  }
});

test('with a pool, the bytes are the same, and nothing of a damaged block is given out', async () => {
  const pool = createPiecePool({ threads: 2 });
  onTestFinished(() => pool.close());
  // The fastest kernel would do without the pool.
  const options = { pool, backend: 'js' } as const;
  const files = await openFiles(await onDisk(DEAL), options);
  for (let round = 0; round < 4; round++) await readCopying(files);

  const damaged = DEAL.slice();
  expect(flipByteOf(CONTENT.subarray(18 * MiB, 19 * MiB), damaged)).toBe(true);
  let received = 0;
  const folder = await openFolder(damaged, options);
  const read = folder.readFile('a', ({ length }) => (received += length), { reuseBuffers: true });
  await expect(read).rejects.toEqual(coded('BLOCK_MISMATCH'));
  expect(received).toBe(18 * MiB);
});
