/** Reading a store's data, whole and verified or a range of it. @module */
import {
  ByteList,
  type ByteSink,
  checkInteger,
  equalBytes,
  formatHex,
  type Sink,
  StowageError,
  type WorkOptions,
  withSink,
  yieldToEventLoop,
} from '@x/primitives';
import {
  BLOCK_SIZE,
  countBlocks,
  decodeBlock,
  decodeIndexEntry,
  storedSizeOf,
} from '../../format/block-index.ts';
import { decompress } from '../../format/compression/decompress.ts';
import type { HashedEntry } from '../../format/entry.ts';
import { HASH_SIZE, hashData, keyOf, splitHashes } from '../../hashing/hashes.ts';
import { type ConcurrencyOptions, mapTasks } from '../concurrency.ts';
import { checkSize, type SizeOptions } from '../limits.ts';
import { type EntryLookup, fetchEntry } from '../lookup.ts';
import {
  type FindOptions,
  type FoundStore,
  findStore,
  type StoreInfo,
  type StoreReference,
} from './find-store.ts';

/** The most blocks (10 MB) that are kept in memory because the index lists them again later. */
const MAX_KEPT_BLOCKS = 1024;

/** The options of the calls that read a whole store. */
export interface ReadOptions extends FindOptions, WorkOptions, SizeOptions, ConcurrencyOptions {}

/** The options of {@link readStoreRange}. Both numbers count bytes. */
export interface RangeOptions extends ReadOptions {
  readonly offset?: number | undefined;
  /** Default: to the end. */
  readonly length?: number | undefined;
}

/** The store that was read. */
export interface StoreRead extends StoreInfo {
  /** Whether the bytes were checked against the data hash, and so against the chain ID. */
  readonly verified: boolean;
}

export type EntrySink = (entry: HashedEntry) => unknown;

/** `onEntry` gets the blocks with their duplicates, then the index, then the first entry. */
type Sinks = { readonly sink?: ByteSink; readonly onEntry?: EntrySink };
type Index = { readonly entries: HashedEntry[]; readonly blockHashes: Uint8Array };

/**
 * Writes a store's data to `sink`, and checks it against the data hash. That check comes at the end, so
 * discard what the sink received if this throws.
 * @throws {StowageError} as `readStoreInfo` does, and `LIMIT_EXCEEDED`, `INVALID_COMPRESSION` or `HASH_MISMATCH`.
 * @example
 * ```js
 * import { openArchive, readStore, writeStore } from '@x/factom-datastore';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * const { chainId } = await writeStore('hello', output);
 * const archive = await openArchive(output.blob());
 * const data = createMemorySink();
 * await readStore(archive, chainId, data);
 * console.log(data.text()); // hello
 * ```
 */
export async function readStore(
  lookup: EntryLookup,
  store: StoreReference,
  sink: Sink,
  options: ReadOptions = {},
): Promise<StoreRead> {
  return withSink(sink, options, async (write) =>
    readFound(await findStore(lookup, store, options), { sink: write }, options),
  );
}

/**
 * Checks that the lookup has every entry of a store, and that the data matches the chain ID. It does not
 * prove that the entries are in blocks, because a node also serves entries that it could still lose.
 * @throws {StowageError} as {@link readStore} does.
 * @example
 * ```js
 * import { openArchive, verifyStore, writeStore } from '@x/factom-datastore';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * const { chainId } = await writeStore('hello', output);
 * const archive = await openArchive(output.blob());
 * console.log((await verifyStore(archive, chainId)).verified); // true
 * ```
 */
export function verifyStore(
  lookup: EntryLookup,
  store: StoreReference,
  options: ReadOptions = {},
): Promise<StoreRead> {
  return readStore(lookup, store, () => {}, options);
}

export async function readFound(store: FoundStore, sinks: Sinks, options: ReadOptions): Promise<StoreRead> {
  const { info, firstEntry } = store;
  const { size, compression, dataHash } = info;
  const { sink, onEntry } = sinks;
  const index = await fetchIndex(store, info.blockCount, options);
  const stored = fetchBlocks(store, index.blockHashes, 0, options, onEntry);
  const data = compression ? decompress(stored, compression.format, size) : stored;
  let done = 0;
  const found = await hashData(data, options, async (chunk) => {
    done += chunk.length;
    await sink?.(chunk);
    options.onProgress?.({ done, total: size });
    await yieldToEventLoop(options.signal);
  });
  if (!equalBytes(found, dataHash)) {
    throw new StowageError(
      'HASH_MISMATCH',
      `expected data with the hash ${formatHex(dataHash)}, the index leads to ${formatHex(found)}`,
    );
  }
  for (const entry of [...index.entries, firstEntry]) await onEntry?.(entry);
  return { ...info, verified: true };
}

/**
 * Writes part of an uncompressed store to `sink`, and fetches only the blocks that hold it. The bytes are
 * checked against the index but not against the data hash, so the result has `verified: false`.
 * @throws {StowageError} `INVALID_ARGUMENT` for a compressed store, or a range past the end.
 * @example
 * ```js
 * import { openArchive, readStoreRange, writeStore } from '@x/factom-datastore';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * const { chainId } = await writeStore('hello', output);
 * const archive = await openArchive(output.blob());
 * const data = createMemorySink();
 * await readStoreRange(archive, chainId, data, { offset: 1, length: 3 });
 * console.log(data.text()); // ell
 * ```
 */
export async function readStoreRange(
  lookup: EntryLookup,
  store: StoreReference,
  sink: Sink,
  options: RangeOptions,
): Promise<StoreRead> {
  return withSink(sink, options ?? {}, async (write) => {
    const found = await findStore(lookup, store, options);
    const { size, compression } = found.info;
    if (compression !== undefined) {
      const message = `a store compressed with ${compression.format} can only be read whole`;
      throw new StowageError('INVALID_ARGUMENT', message);
    }
    const offset = checkInteger('offset', options.offset ?? 0, 0, size);
    const total = checkInteger('length', options.length ?? size - offset, 0, size - offset);
    const first = Math.floor(offset / BLOCK_SIZE);
    const end = total === 0 ? 0 : countBlocks(offset + total);
    const { blockHashes } = await fetchIndex(found, end, options);
    const wanted = blockHashes.subarray(first * HASH_SIZE, end * HASH_SIZE);
    let done = 0;
    for await (const block of fetchBlocks(found, wanted, first, options)) {
      const part = block.subarray((offset + done) % BLOCK_SIZE).subarray(0, total - done);
      done += part.length;
      await write(part);
      options.onProgress?.({ done, total });
    }
    return { ...found.info, verified: false };
  });
}

/** Checks the store's size, and follows its index until that has given `wanted` block hashes. */
async function fetchIndex(
  { lookup, info }: FoundStore,
  wanted: number,
  options: ReadOptions,
): Promise<Index> {
  checkSize('the size of the store', info.size, options);
  checkSize('the compressed size', storedSizeOf(info), options);
  const entries: HashedEntry[] = [];
  const hashes = new ByteList();
  let hash: Uint8Array | undefined = info.indexStart;
  for (let count = 0; hash !== undefined && count < wanted; count = hashes.bytes.length / HASH_SIZE) {
    const entry = await fetchEntry(lookup, hash, `index entry ${entries.length}`, options);
    const { blockHashes, next } = decodeIndexEntry(entry, info.blockCount - count);
    entries.push(entry);
    hashes.push(blockHashes);
    hash = next;
    await yieldToEventLoop(options.signal);
  }
  return { entries, blockHashes: hashes.bytes };
}

/** Yields the content of the blocks from position `first` on, in order, fetching several at once. */
async function* fetchBlocks(
  { lookup, info }: FoundStore,
  blockHashes: Uint8Array,
  first: number,
  options: ReadOptions,
  onEntry?: EntrySink,
): AsyncGenerator<Uint8Array> {
  const recurs = await findRecurring(blockHashes, options);
  const kept = new Map<string, Promise<HashedEntry>>();
  let started = 0;
  const entries = mapTasks(splitHashes(blockHashes), options, (hash, { signal }) => {
    const key = keyOf(hash);
    const at = started++;
    const entry =
      kept.get(key) ??
      fetchEntry(lookup, hash, `data block ${first + at}`, { signal, backend: options.backend });
    if (!recurs[at]) kept.delete(key);
    else if (kept.size < MAX_KEPT_BLOCKS) kept.set(key, entry);
    return entry;
  });
  let position = first;
  for await (const entry of entries) {
    const content = decodeBlock(entry, position++, storedSizeOf(info));
    await onEntry?.(entry);
    yield content;
  }
}

/** Returns one byte for each hash, which is 1 if that hash appears again later. */
async function findRecurring(hashes: Uint8Array, { signal }: ReadOptions): Promise<Uint8Array> {
  const recurs = new Uint8Array(hashes.length / HASH_SIZE);
  const later = new Set<string>();
  for (let at = recurs.length - 1; at >= 0; at--) {
    const key = keyOf(hashes.subarray(at * HASH_SIZE, (at + 1) * HASH_SIZE));
    if (later.has(key)) recurs[at] = 1;
    later.add(key);
    if (at % 4096 === 0) await yieldToEventLoop(signal);
  }
  return recurs;
}
