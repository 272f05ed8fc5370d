/** The quick paths for small files, chunks and texts give the results and guarantees of the ordinary ones. @module */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { coded, scratchDirectory, seededBytes } from '@x/testing';
import fc from 'fast-check';
import mime from 'mime';
import otherTypes from 'mime/types/other.js';
import standardTypes from 'mime/types/standard.js';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  collectBytes,
  concatBytes,
  decodeUtf8,
  encodeUtf8,
  formatCount,
  formatHex,
  sha256,
} from '../src/index.ts';
import { mediaTypeOf } from '../src/media-type.ts';
import { listFiles, writeFileAtomic, writeFolderAtomic } from '../src/node/index.ts';

async function listOne() {
  const [file] = await listFiles(scratchDirectory({ a: 'first' }));
  return file;
}

const readText = async (file) => Buffer.from(await collectBytes(file)).toString();

test('a small file that was rewritten before it is read gives its new bytes', async () => {
  const file = await listOne();
  fs.writeFileSync(file.path, 'other');
  fs.utimesSync(file.path, 1, 1);
  expect(await readText(file)).toBe('other');
});

test('a small file that is written to during each read is refused', async () => {
  const file = await listOne();
  const { readSync } = fs;
  let time = 0;
  const spy = vi.spyOn(fs, 'readSync').mockImplementation((...args) => {
    const length = readSync(...args);
    fs.utimesSync(file.path, ++time, time);
    return length;
  });
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
  await expect(readText(file)).rejects.toThrow(coded('SOURCE_CHANGED'));
});

test.each([
  ['has grown', (path) => fs.writeFileSync(path, 'first and more')],
  ['has shrunk', (path) => fs.writeFileSync(path, 'fir')],
  ['has become a folder', (path) => [fs.rmSync(path), fs.mkdirSync(path)]],
])('a small file that %s is refused, even with its old time', async (_, change) => {
  const directory = scratchDirectory({ a: 'first' });
  const path = join(directory, 'a');
  fs.utimesSync(path, 1, 1);
  const [file] = await listFiles(directory);
  change(path);
  fs.utimesSync(path, 1, 1);
  await expect(readText(file)).rejects.toThrow(coded('SOURCE_CHANGED'));
});

test('readIntoSync fills the start of a buffer, and refuses one that is too short', async () => {
  const { content } = await listOne();
  const buffer = Buffer.from('.......');
  content.readIntoSync(buffer.subarray(1));
  expect(String(buffer)).toBe('.first.');
  expect(() => content.readIntoSync(new Uint8Array(4))).toThrow(coded('INVALID_ARGUMENT'));
});

test('any mix of small chunks, large chunks and zeros from one reused buffer is written in order', async () => {
  const path = join(scratchDirectory(), 'out');
  const data = seededBytes(200_000);
  const run = fc.record({
    length: fc.constantFrom(0, 1, 65_535, 65_536, 100_000),
    times: fc.constantFrom(1, 40),
    isZero: fc.boolean(),
  });
  const check = fc.asyncProperty(fc.array(run, { maxLength: 5 }), async (runs) => {
    const expected = [];
    const reused = new Uint8Array(100_000);
    async function write(sink) {
      for (const { length, times, isZero } of runs) {
        for (let i = 0; i < times; i++) {
          const start = expected.length;
          expected.push(isZero ? new Uint8Array(length) : data.subarray(start, start + length));
          reused.set(expected.at(-1));
          await (isZero ? sink.writeZeros(length) : sink(reused.subarray(0, length)));
        }
      }
    }
    await writeFileAtomic(path, write, { overwrite: true, sync: false });
    expect(new Uint8Array(fs.readFileSync(path))).toEqual(concatBytes(expected));
  });
  await fc.assert(check, { numRuns: 25 });
});

test('an input in a folder that exists is refused before any work, among names in folders that do not', async () => {
  const directory = scratchDirectory({ 'old/input': 'keep' });
  const options = { names: ['new/a', 'old/input'], inputs: [join(directory, 'old/input')], overwrite: true };
  const build = vi.fn();
  await expect(writeFolderAtomic(directory, build, options)).rejects.toThrow(coded('INVALID_ARGUMENT'));
  expect(build).not.toHaveBeenCalled();
});

test.each([0, 1, 191, 192, 4096])('the SHA-256 of %d bytes is that of a hasher', (length) => {
  const bytes = seededBytes(length + 1).subarray(1);
  expect(formatHex(sha256(bytes))).toBe(createHash('sha256').update(bytes).digest('hex'));
});

test('counts are grouped as in American English', () => {
  const numbers = fc.oneof(fc.maxSafeInteger(), fc.integer({ min: 2, max: 2000 }), fc.constant(1234.5));
  fc.assert(
    fc.property(numbers, (n) => {
      expect(formatCount(n, 'sheep', 'sheep')).toBe(`${n.toLocaleString('en-US')} sheep`);
    }),
  );
});

test('every extension has the type that `mime` gives it', () => {
  const extensions = Object.values({ ...standardTypes, ...otherTypes }).flat();
  const names = extensions.flatMap((text) => [`a.${text.replace('*', '')}`, `b/a.${text.toUpperCase()}`]);
  expect(names.length).toBeGreaterThan(2000);
  expect(names.map((name) => mediaTypeOf(name) ?? null)).toEqual(names.map((name) => mime.getType(name)));
});

test('short text is coded as Buffer codes it', () => {
  const texts = fc.string({ unit: fc.constantFrom('a', '\0', '\x7f', '\x80', 'ÿ', '€', '😀'), maxLength: 3 });
  fc.assert(
    fc.property(texts, fc.constantFrom(0, 62), (end, length) => {
      const text = 'x'.repeat(length) + end;
      expect(encodeUtf8(text)).toEqual(new Uint8Array(Buffer.from(text)));
      expect(decodeUtf8(Buffer.from(text))).toBe(text);
    }),
  );
  expect(decodeUtf8(Uint8Array.of(0x80))).toBeUndefined();
});
