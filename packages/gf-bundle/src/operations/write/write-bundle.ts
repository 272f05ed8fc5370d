/** Writing a bundle, and adding to one. The same files in the same order give the same bytes. @module */
import {
  describeValue,
  readRange,
  type Sink,
  StowageError,
  sizeOf,
  streamRange,
  toInputFile,
  withSink,
  yieldToEventLoop,
} from '@x/primitives';
import { layoutOf } from '../../format/layout.ts';
import { checkRecordCount } from '../../format/limits.ts';
import { type Bundle, type BundleInput, type OpenOptions, toBundle } from '../read/open-bundle.ts';
import { verifyBundle } from '../read/read-bundle.ts';
import { type BundleFile, countTags } from './bundle-file.ts';
import { BundleWriter, type WriteOptions, type WrittenBundle } from './bundle-writer.ts';

/** The files to write, as a list or as an iterable that produces them one by one. */
export type BundleFiles = Iterable<BundleFile | File> | AsyncIterable<BundleFile | File>;

/**
 * Streams files into a bundle. If it throws, discard what the sink received. The header-first layout
 * reads each content twice, and holds a stream in memory to do so.
 * @throws {StowageError} `DUPLICATE_NAME`, `EMPTY_CONTENT`, `SOURCE_CHANGED`, `LIMIT_EXCEEDED`, or what a source throws.
 * @example
 * ```js
 * import { createWriteStream } from 'node:fs';
 * import { writeBundle } from '@x/gf-bundle';
 *
 * const files = [
 *   { name: 'index.html', content: '<h1>Hello</h1>', contentType: 'text/html' },
 *   { name: 'data/a.bin', content: Uint8Array.of(1, 2, 3), tags: { version: '1' } },
 * ];
 * const { entries, dataSize } = await writeBundle(files, createWriteStream('site.bundle'));
 * console.log(entries.length, dataSize); // 2 17
 * ```
 */
export async function writeBundle(
  files: BundleFiles,
  sink: Sink,
  options: WriteOptions = {},
): Promise<WrittenBundle> {
  return writeAfter(undefined, files, sink, options);
}

/**
 * Verifies the bundle `input`, and writes a new one that has its entries and then `files`. The sink must not
 * write to the file that is being read; to add in place, use `addToBundleFile`.
 * @throws {StowageError} as `verifyBundle` and {@link writeBundle} do.
 * @example
 * ```js
 * import { addToBundle, writeBundle } from '@x/gf-bundle';
 * import { createMemorySink } from '@x/primitives';
 *
 * const [first, second] = [createMemorySink(), createMemorySink()];
 * await writeBundle([{ name: 'a.txt', content: 'one' }], first);
 * const { entries } = await addToBundle(first.bytes(), [{ name: 'b.txt', content: 'two' }], second);
 * console.log(entries.map(({ name }) => name).join()); // a.txt,b.txt
 * ```
 */
export async function addToBundle(
  input: BundleInput,
  files: BundleFiles,
  sink: Sink,
  options: WriteOptions & OpenOptions = {},
): Promise<WrittenBundle> {
  return writeAfter({ input }, files, sink, options);
}

function writeAfter(
  old: { readonly input: BundleInput } | undefined,
  files: BundleFiles,
  sink: Sink,
  options: WriteOptions & OpenOptions,
): Promise<WrittenBundle> {
  const { signal, strict } = options;
  return withSink(sink, options, async (write) => {
    checkIterable(files);
    const base = old && (await toBundle(old.input, options));
    if (base !== undefined) await verifyBundle(base, { strict, signal });
    const listed: BundleFile[] | undefined = Array.isArray(files) ? files.map(toInputFile) : undefined;
    if (listed !== undefined) checkRecordCount(countRecords(base, listed), options);
    const sizes = options.onProgress && listed?.map((file) => sizeOf(file) ?? Number.NaN);
    const total = sizes?.reduce((sum, size) => sum + size, base?.dataSize ?? 0) || undefined;
    // A stream keeps chunks in its queue, so it can never be given a buffer that will be reused.
    const settings = typeof sink === 'function' ? options : { ...options, reuseBuffers: false };
    const writer = new BundleWriter(write, base?.layout ?? layoutOf(options), total, settings);
    try {
      if (base !== undefined) await copyExisting(base, writer, options);
      for await (const file of files) {
        await writer.addFile(toInputFile(file));
        await yieldToEventLoop(signal);
      }
      return { ...(await writer.finish()), part: base?.part };
    } catch (error) {
      // The caller is about to discard the output, which must not still be growing.
      await writer.drain().catch(() => {});
      throw error;
    }
  });
}

function checkIterable(files: BundleFiles): void {
  if (typeof files === 'object' && files && (Symbol.iterator in files || Symbol.asyncIterator in files))
    return;
  const message = `files must be a list or an iterable of { name, content }, got ${describeValue(files)}`;
  throw new StowageError('INVALID_ARGUMENT', message);
}

async function copyExisting(base: Bundle, writer: BundleWriter, { signal }: WriteOptions): Promise<void> {
  const { source, layout, dataOffset, dataSize } = base;
  // A header-first index is encoded anew, because its offsets may count from the start of the file and the data will move.
  const encoded =
    layout === 'trailer' ? await readRange(source, base.indexOffset, base.indexSize, { signal }) : undefined;
  await writer.index.inherit(base.entries, encoded);
  await writer.addData(streamRange(source, dataOffset, dataSize, { signal }), dataSize);
}

function countRecords(base: Bundle | undefined, files: readonly BundleFile[]): number {
  const add = (total: number, file: Pick<BundleFile, 'tags'>): number => total + 1 + countTags(file?.tags);
  return files.reduce(add, base?.entries.reduce(add, 0) ?? 0);
}
