/** Turns content into entries, and computes their exact price. @module */
import {
  ByteList,
  type Content,
  checkChoice,
  equalBytes,
  isStowageError,
  StowageError,
  sizeOf,
} from '@x/primitives';
import { cutBlocks, encodeIndex } from '../../format/block-index.ts';
import { compress } from '../../format/compression/compress.ts';
import { decompress } from '../../format/compression/decompress.ts';
import {
  creditsFor,
  type HashedEntry,
  HEADER_SIZE,
  NEW_CHAIN_CREDITS,
  withHash,
} from '../../format/entry.ts';
import {
  type CompressionFormat,
  encodeFirstEntry,
  encodeNamespace,
  type LabelOptions,
  storeChainId,
} from '../../format/first-entry.ts';
import { formatMetadata } from '../../format/json.ts';
import { HASH_SIZE, hashData, keyOf } from '../../hashing/hashes.ts';
import { checkSize } from '../limits.ts';
import { describeStore, type StoreInfo } from '../read/find-store.ts';
import type { EntrySink } from '../read/read-store.ts';
import { openSource, type SourceOptions, type StoreSource } from './store-source.ts';

type Format = CompressionFormat | 'none';
type Price = Pick<StoreQuote, 'entryCount' | 'credits'>;

const COMPRESSIONS = ['none', 'gzip', 'zlib', 'auto'] as const;

/** The options of the calls that turn content into a store. */
export interface WriteOptions extends LabelOptions, SourceOptions {
  /** `auto` takes whichever costs the fewest credits, and `none` on a tie. Default: `none`. */
  readonly compression?: Format | 'auto' | undefined;
}

/** A store and its exact price. */
export interface StoreQuote extends StoreInfo {
  /** The number of entries to pay for. Equal blocks count once. */
  readonly entryCount: number;
  /** Their price in entry credits, including the ten for creating the chain. */
  readonly credits: number;
}

export interface BuiltStore {
  readonly quote: StoreQuote;
  /** The data before compression, in a form that can be read again. */
  readonly content: Content;
  readonly firstEntry: HashedEntry;
  readonly index: readonly HashedEntry[];
  /** The hash of every block, equal ones included. */
  readonly blockHashes: Uint8Array;
  /** Reads the content again and yields every block. Each is valid only until the next is requested. */
  blocks(signal: AbortSignal | undefined): AsyncIterable<Uint8Array>;
}

/**
 * Returns the chain ID and exact price of storing `content`. It needs no key and no network.
 * @throws {StowageError} `EMPTY_CONTENT`, `INVALID_METADATA`, `ENTRY_TOO_LARGE` or `LIMIT_EXCEEDED`.
 * @example
 * ```js
 * import { quoteStore } from '@x/factom-datastore';
 *
 * const { entryCount, credits } = await quoteStore('hello');
 * console.log(entryCount, credits); // 3 13
 * ```
 */
export async function quoteStore(content: Content, options: WriteOptions = {}): Promise<StoreQuote> {
  return (await buildStore(content, options)).quote;
}

/**
 * Turns `content` into a store, and passes each distinct entry to `onEntry`, which may keep it. The blocks
 * come first, then the index, then the first entry.
 * @example
 * ```js
 * import { writeEntries } from '@x/factom-datastore';
 *
 * const entries = new Set();
 * await writeEntries('hello', ({ bytes }) => entries.add(bytes));
 * console.log(entries.size); // 3
 * ```
 */
export async function writeEntries(
  content: Content,
  onEntry: (entry: HashedEntry<Uint8Array<ArrayBuffer>>) => unknown,
  options: WriteOptions = {},
): Promise<StoreQuote> {
  const keep: EntrySink = ({ hash, bytes }) => onEntry({ hash: hash.slice(), bytes: bytes.slice() });
  return (await buildStore(content, options, keep)).quote;
}

/** @param onEntry gets each distinct entry, whose bytes are valid only until that call has finished. */
export async function buildStore(
  content: Content,
  given: WriteOptions,
  onEntry?: EntrySink,
): Promise<BuiltStore> {
  const compression = checkChoice('compression', given.compression ?? 'none', COMPRESSIONS);
  const options = { ...given, ...checkLabels(given, sizeOf(content) || 1) };
  if (compression !== 'auto')
    return build(await openSource(content, 2, options), compression, options, onEntry);
  // One pass for the hash, one for each format that is tried, and one more to hand out the cheapest's entries.
  const source = await openSource(content, onEntry === undefined ? 3 : 4, options);
  const cheapest = await buildCheapest(source, options);
  if (onEntry === undefined) return cheapest;
  return build(source, cheapest.quote.compression?.format ?? 'none', options, onEntry);
}

/** Checks that the namespace and metadata fit before any content is read, and copies them so that they cannot change. */
export function checkLabels(options: LabelOptions, size = 1): LabelOptions {
  const labels = {
    namespace: encodeNamespace(options.namespace),
    metadata: undefined,
    metadataJson: formatMetadata(options),
  };
  const anyHash = new Uint8Array(HASH_SIZE).fill(1);
  encodeFirstEntry({ ...labels, dataHash: anyHash, indexStart: anyHash, size });
  return labels;
}

/** gzip is not tried, because it is always twelve bytes longer than zlib. */
async function buildCheapest(source: StoreSource, options: WriteOptions): Promise<BuiltStore> {
  const plain = await build(source, 'none', options);
  try {
    const packed = await build(source, 'zlib', options);
    return packed.quote.credits < plain.quote.credits ? packed : plain;
  } catch (error) {
    // Compression adds a field to the first entry and can enlarge the data, so only the plain store may fit.
    if (isStowageError(error, 'ENTRY_TOO_LARGE') || isStowageError(error, 'LIMIT_EXCEEDED')) return plain;
    throw error;
  }
}

async function build(
  source: StoreSource,
  format: Format,
  options: WriteOptions,
  onEntry?: EntrySink,
): Promise<BuiltStore> {
  const { content, size, dataHash } = source;
  const chainId = storeChainId(dataHash, options.namespace);
  const blocks: BuiltStore['blocks'] = (signal) => {
    const data = source.chunks(signal);
    return cutBlocks(format === 'none' ? data : compress(data, format, size), chainId);
  };
  const blockHashes = new ByteList();
  const tally = tallyEntries(onEntry);
  let storedSize = 0;

  async function* addBlocks(): AsyncGenerator<Uint8Array> {
    for await (const bytes of blocks(options.signal)) {
      const block = withHash(bytes, options);
      blockHashes.push(block.hash);
      storedSize += bytes.length - HEADER_SIZE;
      await tally.add(block);
      if (format !== 'none') yield bytes.slice(HEADER_SIZE);
    }
  }

  if (format === 'none') for await (const _ of addBlocks());
  else await checkRoundTrip(addBlocks(), format, source, options);
  checkSize('the compressed size', storedSize, options);

  const index = encodeIndex(chainId, blockHashes.bytes, options);
  const compression = format === 'none' ? undefined : { format, size: storedSize };
  const fields = { dataHash, size, compression, indexStart: (index[0] as HashedEntry).hash };
  const firstEntry = withHash(encodeFirstEntry({ ...options, ...fields }), options);
  for (const entry of [...index, firstEntry]) await tally.add(entry);
  const quote = { ...describeStore(firstEntry), ...tally.price };
  return { quote, content, firstEntry, index, blockHashes: blockHashes.bytes, blocks };
}

/** Returns a sink that adds each distinct entry to `price` and passes it on. Equal entries are paid for once. */
export function tallyEntries(onEntry?: EntrySink): { add: EntrySink; price: Price } {
  const seen = new Set<string>();
  const price = { entryCount: 0, credits: NEW_CHAIN_CREDITS };
  const add: EntrySink = (entry) => {
    const key = keyOf(entry.hash);
    if (seen.has(key)) return;
    seen.add(key);
    price.entryCount++;
    price.credits += creditsFor(entry.bytes.length);
    return onEntry?.(entry);
  };
  return { add, price };
}

/** A write is paid for and permanent, so the compressor's output is decompressed and checked first. */
async function checkRoundTrip(
  stored: AsyncIterable<Uint8Array>,
  format: CompressionFormat,
  { size, dataHash }: StoreSource,
  options: SourceOptions,
): Promise<void> {
  if (equalBytes(await hashData(decompress(stored, format, size), options), dataHash)) return;
  throw new StowageError('INVALID_COMPRESSION', `the ${format} stream does not decompress to the content`);
}
