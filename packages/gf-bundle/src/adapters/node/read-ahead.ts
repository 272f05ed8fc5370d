/** Reading bundles and large files from disk, a few chunks ahead of the hashing. @module */
import { type Content, mapConcurrent, readRange, streamRange } from '@x/primitives';
import { type FileSource, type FoundFile, withFileSource } from '@x/primitives/node';
import type { ReusingSource } from '../../operations/buffer-reuse.ts';
import { type Bundle, type OpenOptions, openBundle } from '../../operations/read/open-bundle.ts';

const CHUNK_SIZE = 2 ** 20;
const READS_AT_ONCE = 3;
const SMALL_FILE = 2 ** 16;

/**
 * Opens a bundle on disk, runs `use` and closes the file. This is the fastest way to verify a bundle.
 * @example
 * ```js
 * import { createWriteStream } from 'node:fs';
 * import { verifyBundle, writeBundle } from '@x/gf-bundle';
 * import { withBundleFile } from '@x/gf-bundle/node';
 *
 * await writeBundle([{ name: 'a.txt', content: 'hello' }], createWriteStream('site.bundle'));
 * console.log((await withBundleFile('site.bundle', verifyBundle)).verified); // 1
 * ```
 */
export function withBundleFile<T>(
  path: string,
  use: (bundle: Bundle) => Promise<T>,
  options: OpenOptions = {},
): Promise<T> {
  return withFileSource(path, async (file) => {
    const source: ReusingSource = {
      ...file,
      streamReusing: (offset, length) => readAhead(file, offset, length),
    };
    return use(await openBundle(source, options));
  });
}

/** A large file is read ahead into buffers that can be reused. For a small one that would cost more than it saves. */
export function contentOf({ path, size, content }: FoundFile): Content | ReusingSource {
  if (size <= SMALL_FILE) return content;
  async function* chunks(read: typeof readAhead, offset: number, length: number): AsyncGenerator<Uint8Array> {
    const file = await content.open();
    try {
      yield* read(file, offset, length);
    } finally {
      await file.close();
    }
  }
  return {
    size,
    stream: (offset, length) => chunks(streamRange, offset, length),
    streamReusing: (offset, length) => chunks(readAhead, offset, length),
    read: (offset, length, options) =>
      withFileSource(path, (file) => readRange(file, offset, length, options)),
  };
}

/** Checks only at the end that the file is unchanged, because a check after each read would delay the next. */
async function* readAhead(file: FileSource, offset: number, length: number): AsyncGenerator<Uint8Array> {
  const buffers: Uint8Array[] = [];
  async function readChunk(index: number): Promise<Uint8Array> {
    const start = index * CHUNK_SIZE;
    const size = Math.min(CHUNK_SIZE, length - start);
    // Reuse is safe because `mapConcurrent` starts a read only when the consumer has finished with that buffer.
    const buffer = buffers[index % READS_AT_ONCE] ?? new Uint8Array(Buffer.allocUnsafeSlow(size).buffer);
    buffers[index % READS_AT_ONCE] = buffer;
    await file.readInto(buffer.subarray(0, size), offset + start);
    return buffer.subarray(0, size);
  }
  yield* mapConcurrent(new Array(Math.ceil(length / CHUNK_SIZE)).keys(), READS_AT_ONCE, readChunk);
  await file.checkUnchanged();
}
