import { createHash } from 'node:crypto';
import { existsSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createPiecePool } from '@x/data-segment/node';
import { listFiles } from '@x/primitives/node';
import { coded, inChunks, scratchDirectory, seededBytes } from '@x/testing';
import { expect, onTestFinished, test } from 'vitest';
import { hashLeaves, readLeaves } from '../src/operations/write/leaves.ts';

const MiB = 2 ** 20;
const DATA = seededBytes(5 * MiB);
const digestOf = (bytes) => createHash('sha256').update(bytes).digest('hex');
const hex = (bytes) => Buffer.from(bytes).toString('hex');

/** More than one batch on every backend, with files that lie across the edges of batches. */
const CONTENTS = [0, 1, 4 * MiB + 1, 70_000, 4 * MiB, 0, 5 * MiB - 9, 2 ** 16, 4 * MiB + 7, 5].map(
  (size, i) => DATA.subarray(i, i + size),
);
const DIGESTS = CONTENTS.flatMap((content) =>
  Array.from({ length: Math.ceil(content.length / MiB) || 1 }, (_, i) =>
    digestOf(content.subarray(i * MiB, (i + 1) * MiB)),
  ),
);
const folderOf = (contents) => scratchDirectory(Object.fromEntries(contents.entries()));
const fileOf = (content, size = content.length) => ({ name: 'a', size, content });
const SOURCES = {
  disk: () => listFiles(folderOf(CONTENTS)),
  streams: () => CONTENTS.map((content) => fileOf(inChunks(content, [300_007, 1]), content.length)),
};

/** Each leaf's digest as its CID has it, after checking that against its bytes. */
async function digestsOf(leaves) {
  const digests = [];
  for await (const { cid, bytes } of leaves) {
    expect(hex(cid)).toBe(`01551220${digestOf(bytes)}`);
    digests.push(digestOf(bytes));
  }
  return digests;
}

test.each([
  ['disk', undefined],
  ['disk', 'wasm'],
  ['streams', undefined],
  ['streams', 'wasm'],
])('leaves from %s are read, chosen and hashed on the %s backend', async (source, backend) => {
  const options = { backend, pool: createPiecePool({ threads: 4 }) };
  onTestFinished(() => options.pool.close());
  expect(await digestsOf(readLeaves(await SOURCES[source](), options))).toEqual(DIGESTS);
  const isWanted = (leaf) => leaf % 3 === 0;
  expect(await digestsOf(readLeaves(await SOURCES[source](), options, isWanted))).toEqual(
    DIGESTS.filter((_, leaf) => isWanted(leaf)),
  );
  expect(hex(await hashLeaves(await SOURCES[source](), options))).toBe(DIGESTS.join(''));
});

test('many small files fill several batches', async () => {
  const contents = Array.from({ length: 1100 }, (_, i) => DATA.subarray(i, 2 * i));
  const files = contents.map((content) => fileOf(content));
  expect(hex(await hashLeaves(files, {}))).toBe(contents.map(digestOf).join(''));
});

test.each([3, 5])('a listed file of 4 bytes is refused if its size is given as %d', async (size) => {
  const [file] = await listFiles(folderOf(['four']));
  await expect(hashLeaves([{ ...file, size }], {})).rejects.toThrow(coded('PAYLOAD_MISMATCH'));
});

test('a file without a wanted leaf is not opened', async () => {
  const files = [fileOf({ open: () => expect.unreachable() }, 2 * MiB), fileOf('b')];
  expect(await digestsOf(readLeaves(files, {}, (leaf) => leaf === 2))).toEqual([digestOf('b')]);
});

async function* stalled() {
  await new Promise(() => {});
}

test('neither a failure nor the end of reading waits for a stream that has stalled', async () => {
  const files = [fileOf(stalled(), 5), fileOf('long', 3)];
  await expect(hashLeaves(files, {})).rejects.toThrow(coded('PAYLOAD_MISMATCH', /3 bytes, found more/));

  const pool = createPiecePool({ threads: 1 });
  const leaves = readLeaves([fileOf(DATA), fileOf(stalled(), 5)], { backend: 'wasm', pool });
  await leaves.next();
  expect(await leaves.return(undefined)).toEqual({ done: true });
});

test('a file that changes between two batches is refused, and closed', async () => {
  const path = join(folderOf([DATA]), '0');
  utimesSync(path, 0, 0);
  const countOpenFiles = () => (existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd').length : 0);
  const [file] = await listFiles(path);
  async function open() {
    const source = await file.content.open();
    writeFileSync(path, 'x', { flag: 'r+' });
    return source;
  }
  const before = countOpenFiles();
  const hashing = hashLeaves([{ ...file, content: { open } }], { backend: 'wasm' });
  await expect(hashing).rejects.toThrow(coded('SOURCE_CHANGED'));
  expect(countOpenFiles()).toBeLessThanOrEqual(before);
});
