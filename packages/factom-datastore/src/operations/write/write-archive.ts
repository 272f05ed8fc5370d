/** Archives, from content or from a store that exists. The same store gives the same file either way. @module */
import type { ByteSink, Content } from '@x/primitives';
import { encodeArchiveHeader, encodeRow, encodeTrailer } from '../../format/archive.ts';
import { creditsFor, NEW_CHAIN_CREDITS } from '../../format/entry.ts';
import { keyOf } from '../../hashing/hashes.ts';
import { ByteList } from '../byte-list.ts';
import type { EntryLookup } from '../lookup.ts';
import { findStore, type StoreReference } from '../read/find-store.ts';
import { type EntrySink, type ReadOptions, readFound } from '../read/read-store.ts';
import { buildStore, type StoreQuote, type WriteOptions } from './build-store.ts';

/**
 * Writes the archive of `content`. If this throws, discard what the sink received.
 * @throws {StowageError} as `quoteStore` does.
 */
export function writeStore(
  content: Content,
  sink: ByteSink,
  options: WriteOptions = {},
): Promise<StoreQuote> {
  return writeArchive(sink, async (add) => (await buildStore(content, options, add)).quote);
}

/**
 * Copies a store's entries into an archive while verifying it. If this throws, discard what the sink received.
 * @throws {StowageError} as `readStore` does.
 */
export async function exportStore(
  lookup: EntryLookup,
  store: StoreReference,
  sink: ByteSink,
  options: ReadOptions = {},
): Promise<StoreQuote> {
  const found = await findStore(lookup, store, options);
  return writeArchive(sink, async (add) => {
    const seen = new Set<string>();
    let credits = NEW_CHAIN_CREDITS;
    const onEntry: EntrySink = async (entry) => {
      if (seen.has(keyOf(entry.hash))) return;
      seen.add(keyOf(entry.hash));
      credits += creditsFor(entry.bytes.length);
      await add(entry);
    };
    await readFound(lookup, found, { onEntry }, options);
    return { ...found.info, entryCount: seen.size, credits };
  });
}

async function writeArchive<T>(sink: ByteSink, fill: (add: EntrySink) => Promise<T>): Promise<T> {
  const table = new ByteList();
  const result = await fill(async (entry) => {
    // Not sooner, so that content that is refused outright leaves the sink untouched.
    if (table.bytes.length === 0) await sink(encodeArchiveHeader());
    table.push(encodeRow(entry));
    await sink(entry.bytes.slice());
  });
  const trailer = encodeTrailer(table.bytes);
  await sink(table.bytes);
  await sink(trailer);
  return result;
}
