/** The one suite that every format's `Files` must pass. @module */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
// By path, because primitives depends on this package for its own tests.
import { verifyFiles } from '../../../packages/primitives/src/files/index.ts';
import { type Files, type Item, isNotFound, isStowageError } from '../../../packages/primitives/src/index.ts';
import { coded, seededBytes } from './data.ts';

export interface StoredFile {
  readonly name: string;
  readonly content: Uint8Array<ArrayBuffer>;
}

/** Files that a format has stored. */
export interface StoredFiles {
  /** The name of each file that it kept, in the order given. A format that holds one file keeps the first. */
  readonly names: readonly string[];
  open(): Promise<Files>;
  /** Changes one stored byte of the first file's content, for every later `open`. See {@link flipByteOf}. */
  damage(): unknown;
}

const FILES: readonly StoredFile[] = [
  // Longer than any format's block, and ending in zeros that padding must not swallow.
  { name: 'media/clips/video.bin', content: seededBytes(1_200_003, 'video').fill(0, 1_199_900) },
  { name: 'index.html', content: new TextEncoder().encode('<h1>Hello</h1>') },
  { name: 'media/café 1.txt', content: seededBytes(300, 'text') },
  { name: 'empty', content: new Uint8Array(0) },
];

/** Flips, in `stored`, a byte from the first few hundred of `content`. Returns whether it found them there. */
export function flipByteOf(content: Uint8Array, stored: Uint8Array): boolean {
  const at = Buffer.from(stored.buffer, stored.byteOffset, stored.length).indexOf(content.subarray(200, 216));
  if (at >= 0) stored[at] = (stored[at] as number) ^ 1;
  return at >= 0;
}

/** Runs the contract of `Files` against a format. `store` lays the given files out, leaving out any that it cannot hold. */
export function testFiles(
  format: string,
  store: (files: readonly StoredFile[]) => Promise<StoredFiles>,
): void {
  const [video] = FILES as [StoredFile];
  const size = video.content.length;

  async function open(): Promise<{ files: Files; name: string; names: readonly string[] }> {
    const stored = await store(FILES);
    return { files: await stored.open(), name: stored.names[0] as string, names: stored.names };
  }

  describe(`the Files of ${format}`, () => {
    test('lists, stats and reads each file, whole', async () => {
      const { files, names } = await open();
      expect(['identifier', 'index', 'checksum']).toContain(files.trust);
      const listed = (await all(files.list('', { recursive: true }))).filter(({ type }) => type === 'file');
      expect(listed.map(({ name }) => name).sort()).toEqual([...names].sort());
      for (const [i, name] of names.entries()) {
        const { content } = FILES[i] as StoredFile;
        const item = await files.stat(name);
        expect(item).toEqual(listed.find((other) => other.name === name));
        expect(item?.size ?? content.length).toBe(content.length);
        expect(await bytesOf(files.read(name))).toEqual(content);
      }
      const verification = await verifyFiles(files);
      expect(verification.failed).toEqual([]);
      const sizes = names.map((name) => verification.files.find((file) => file.name === name)?.size);
      expect(sizes).toEqual(names.map((_, i) => FILES[i]?.content.length));
    });

    test('walking its folders one by one finds what a recursive listing finds', async () => {
      const { files } = await open();
      const walked = await all(files.list());
      expect(walked.filter(({ name }) => name.includes('/'))).toEqual([]);
      for (const { name, type } of walked) {
        expect((await files.stat(`./${name}`))?.type).toBe(type);
        if (type === 'folder') walked.push(...(await all(files.list(`${name}/`))));
      }
      const namesOf = (items: Item[]): string[] => items.map(({ name, type }) => `${type} ${name}`).sort();
      expect(namesOf(walked)).toEqual(namesOf(await all(files.list('', { recursive: true }))));
    });

    test('reads any range, cut at the end of the file, and counts its bytes', async () => {
      const { files, name } = await open();
      const position = fc.oneof(
        fc.nat(size + 10),
        fc.constantFrom(0, 1, 2 ** 18, 2 ** 20 - 1, 2 ** 20, size),
      );
      const examples: [number, number][] = [
        [size - 5, 100],
        [size + 1, 1],
        [7, 0],
        [2 ** 20 - 1, 2],
      ];
      const readsRange = fc.asyncProperty(position, position, async (offset, length) => {
        const expected = video.content.slice(offset, offset + length);
        let last = { done: 0, total: 0 };
        const onProgress = (progress: object): void => {
          last = progress as typeof last;
        };
        expect(await bytesOf(files.read(name, { offset, length, onProgress }))).toEqual(expected);
        expect(last).toEqual({ done: expected.length, total: expected.length });
      });
      await fc.assert(readsRange, { numRuns: 14, examples });
      await expect(bytesOf(files.read(name, { offset: -1 }))).rejects.toThrow(coded('INVALID_ARGUMENT'));
    });

    test('says "not found" in one way', async () => {
      const { files, name } = await open();
      for (const missing of ['nothing', `${name}/below`, `../${name}`]) {
        expect(await files.stat(missing)).toBeUndefined();
        expect(await bytesOf(files.read(missing)).catch(isNotFound)).toBe(true);
        expect(await all(files.list(missing)).catch(isNotFound)).toBe(true);
      }
      expect(await bytesOf(files.read('')).catch(isNotFound)).toBe(true);
      expect(await all(files.list(name)).catch(isNotFound)).toBe(true);
    });

    test('stops for a signal or a reader that cancels, and still works afterwards', async () => {
      const { files, name } = await open();
      await expect(bytesOf(files.read(name, { signal: AbortSignal.abort() }))).rejects.toThrow(
        coded('ABORTED'),
      );
      const reader = files.read(name).getReader();
      // What a reader does to its chunk must not reach the next reader.
      (await reader.read()).value?.fill(0);
      await reader.cancel();
      expect(await bytesOf(files.read(name, { length: 999 }))).toEqual(video.content.slice(0, 999));
    });

    test('gives no damaged byte, and does not call damage "not found"', async () => {
      const stored = await store(FILES);
      await stored.damage();
      const name = stored.names[0] as string;
      const isDamage = (error: unknown): boolean => isStowageError(error) && !isNotFound(error);
      const files = await stored.open();
      const first = files.read(name, { offset: 200, length: 16 }).getReader().read();
      expect(await first.then(() => 'a chunk', isDamage)).toBe(true);
      const { failed } = await verifyFiles(files);
      expect(failed.map((file) => file.name)).toContain(name);
      expect(failed.every(({ error }) => isDamage(error))).toBe(true);
    });
  });
}

async function all(items: AsyncIterable<Item>): Promise<Item[]> {
  const list: Item[] = [];
  for await (const item of items) list.push(item);
  return list;
}

async function bytesOf(stream: ReadableStream<Uint8Array<ArrayBuffer>>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const reader = stream.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) chunks.push(next.value);
  return new Uint8Array(Buffer.concat(chunks));
}
