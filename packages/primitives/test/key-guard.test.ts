import { deflateRawSync, gzipSync, InflateRaw } from 'node:zlib';
import { coded, hex, inChunks, seededBytes } from '@x/testing';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { chunksOf, collectBytes } from '../src/index.ts';
import { containsSecret } from '../src/node/index.ts';
import { createKeyGuard } from '../src/publish/index.ts';

const key = seededBytes(32, 'key');
const guard = createKeyGuard([key]);
const text = (secret) => Buffer.from(`${hex(seededBytes(40_000))}\nKEY=${hex(secret)}`);

/** As a streaming zip tool writes it: the sizes come only after each entry's data. */
function zip(...entries) {
  const header = Buffer.from(`504b0304140008000800${'00'.repeat(16)}010004006155540000`, 'hex');
  const descriptor = Buffer.from(`504b0708${'00'.repeat(12)}`, 'hex');
  const directory = Buffer.from(`504b0102${'00'.repeat(42)}`, 'hex');
  return Buffer.concat([
    ...entries.flatMap((entry) => [header, deflateRawSync(entry), descriptor]),
    directory,
  ]);
}

/** Zip tools leave a file that is compressed already as it is. */
function zipStored(entry) {
  const header = Buffer.from(`504b03040a0000000000${'00'.repeat(16)}0100000061`, 'hex');
  header.writeUInt32LE(entry.length, 18);
  header.writeUInt32LE(entry.length, 22);
  return Buffer.concat([header, entry, zip()]);
}

test.each([
  ['gzip', (bytes) => gzipSync(bytes)],
  ['the second member of a gzip file', (bytes) => Buffer.concat([gzipSync('first'), gzipSync(bytes)])],
  ['gzip that lacks its end', (bytes) => gzipSync(bytes).subarray(0, -8)],
  ['gzip padded with zeros', (bytes) => Buffer.concat([gzipSync(bytes), Buffer.alloc(20_000)])],
  [
    'a later entry of a zip file',
    (bytes) => zip(seededBytes(5000), Buffer.alloc(0), bytes, Buffer.from('last')),
  ],
  ['gzip in zip in gzip', (bytes) => gzipSync(zip(gzipSync(bytes)))],
  ['gzip that a zip file stores as it is', (bytes) => zipStored(gzipSync(bytes))],
])('finds a key in %s, wherever chunks end', async (_, pack) => {
  const sizes = fc.array(fc.integer({ min: 1, max: 9000 }), { minLength: 1 }).map((cuts) => [...cuts, 4000]);
  await fc.assert(
    fc.asyncProperty(sizes, async (cuts) => {
      expect(await containsSecret(inChunks(pack(text(key)), cuts), [key])).toBe(true);
      expect(await containsSecret(inChunks(pack(text(seededBytes(32))), cuts), [key])).toBe(false);
    }),
    { numRuns: 4, examples: [[[2 ** 20]], [[1, 2, 3, 29, 9000]]] },
  );
});

test('finds it with only what a browser has', async () => {
  const packed = gzipSync(zip(seededBytes(5000), text(key), Buffer.from('last')));
  const builtins = vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  expect(await containsSecret(packed, [key]).finally(() => builtins.mockRestore())).toBe(true);
});

test('the entries of a zip file are not fed to the decompressors of all earlier ones', async () => {
  const entries = Array.from({ length: 100 }, (_, i) => seededBytes(100, String(i)));
  const write = vi.spyOn(InflateRaw.prototype, 'write');
  onTestFinished(() => write.mockRestore());
  expect(await containsSecret(zip(...entries, text(key)), [key])).toBe(true);
  expect(write.mock.calls.length).toBeLessThan(10 * entries.length);
});

test('a damaged archive may be published', async () => {
  for (const start of ['1f8b08', '504b0304140008000800']) {
    expect(await containsSecret([Buffer.from(start, 'hex'), seededBytes(3_000_000)], [key])).toBe(false);
  }
});

test('names every file that holds the key, and never quotes a name that does', async () => {
  const files = [
    { name: 'a', content: 'harmless' },
    { name: 'b.gz', path: 'site/b.gz', content: new Blob([gzipSync(hex(key))]) },
    { name: `backup-${hex(key)}.txt`, content: '' },
    { name: 'c', content: '', contentType: hex(key) },
  ];
  const error = await guard(files).catch((thrown) => thrown);
  expect(error).toEqual(coded('KEY_IN_CONTENT'));
  expect(error.details.names).toEqual(['site/b.gz', ...Array(2).fill('a file that is named after it')]);
  expect(await guard(files.slice(0, 1))).toEqual(files.slice(0, 1));
});

test.each([
  ['its size is given', (content, size) => ({ name: 'a', content, size })],
  ['it is a file inside a file', (content, size) => ({ name: 'a', content: { name: 'b', content, size } })],
])('a stream comes through whole, also if %s', async (_, fileOf) => {
  const bytes = seededBytes(700_000);
  const [file] = await guard([fileOf(inChunks(bytes, [1, 50_000, 300_000]), bytes.length)]);
  expect(await collectBytes(file)).toEqual(bytes);
});

test('a stream fails before any part of the key has left', async () => {
  const bytes = Buffer.concat([seededBytes(400_000), key, seededBytes(400_000)]);
  const [file] = await guard([{ name: 'a', content: inChunks(bytes, [400_031, 1]) }]);
  let sent = 0;
  async function send() {
    for await (const chunk of chunksOf(file)) sent += chunk.length;
  }
  await expect(send()).rejects.toThrow(coded('KEY_IN_CONTENT'));
  expect(sent).toBeLessThanOrEqual(400_000);
});

test('a stream whose key shows only once its archive has ended is refused too', async () => {
  const [file] = await guard([{ name: 'a.gz', content: inChunks(gzipSync(hex(key)), [20]) }]);
  await expect(collectBytes(file)).rejects.toThrow(coded('KEY_IN_CONTENT'));
});
