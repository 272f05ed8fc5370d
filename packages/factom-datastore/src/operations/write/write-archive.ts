/** Writes the archive of new content, or of an existing store. The same store gives the same file either way. @module */
import { type AbortOptions, ByteList, type Content, type Sink, withSink } from '@x/primitives';
import { encodeArchiveHeader, encodeRow, encodeTrailer } from '../../format/archive.ts';
import type { EntryLookup } from '../lookup.ts';
import { findStore, type StoreReference } from '../read/find-store.ts';
import { type EntrySink, type ReadOptions, readFound } from '../read/read-store.ts';
import { buildStore, type StoreQuote, tallyEntries, type WriteOptions } from './build-store.ts';

/**
 * Turns `content` into a store, and writes its archive to `sink`. If this throws, discard what the sink received.
 * @throws {StowageError} as `quoteStore` does.
 * @example
 * ```js
 * import { createWriteStream } from 'node:fs';
 * import { writeStore } from '@x/factom-datastore';
 *
 * const store = await writeStore('hello', createWriteStream('hello.fds'), { namespace: ['my-app'] });
 * console.log(store.entryCount); // 3
 * ```
 */
export function writeStore(content: Content, sink: Sink, options: WriteOptions = {}): Promise<StoreQuote> {
  return writeArchive(sink, options, async (onEntry) => (await buildStore(content, options, onEntry)).quote);
}

/**
 * Verifies a store and writes its archive to `sink`. If this throws, discard what the sink received.
 * @throws {StowageError} as `readStore` does.
 * @example
 * ```js
 * import { createWriteStream } from 'node:fs';
 * import { exportStore, openArchive, writeStore } from '@x/factom-datastore';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * const { chainId } = await writeStore('hello', output);
 * const lookup = await openArchive(output.blob()); // or a factomd client
 * const store = await exportStore(lookup, chainId, createWriteStream('hello.fds'));
 * console.log(store.size); // 5
 * ```
 */
export async function exportStore(
  lookup: EntryLookup,
  store: StoreReference,
  sink: Sink,
  options: ReadOptions = {},
): Promise<StoreQuote> {
  return writeArchive(sink, options, async (onEntry) => {
    const found = await findStore(lookup, store, options);
    const tally = tallyEntries(onEntry);
    await readFound(found, { onEntry: tally.add }, options);
    return { ...found.info, ...tally.price };
  });
}

function writeArchive<T>(
  sink: Sink,
  options: AbortOptions,
  fill: (add: EntrySink) => Promise<T>,
): Promise<T> {
  return withSink(sink, options, async (write) => {
    const table = new ByteList();
    const result = await fill(async (entry) => {
      // The header waits for the first entry, so that nothing is written for content that is refused.
      if (table.bytes.length === 0) await write(encodeArchiveHeader());
      table.push(encodeRow(entry));
      await write(entry.bytes.slice());
    });
    const trailer = encodeTrailer(table.bytes);
    await write(table.bytes);
    await write(trailer);
    return result;
  });
}
