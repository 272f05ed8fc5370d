/** An archive as a lookup of entries. @module */
import {
  type AbortOptions,
  type ByteSource,
  checkInteger,
  checkLimit,
  equalBytes,
  type RandomAccess,
  readRange,
  toByteSource,
} from '@x/primitives';
import {
  ARCHIVE_HEADER_SIZE,
  checkArchiveHeader,
  damaged,
  decodeEntryCount,
  decodeTable,
  ROW_SIZE,
  TRAILER_SIZE,
} from '../../format/archive.ts';
import { decodeEntry } from '../../format/entry.ts';
import { keyOf } from '../../hashing/hashes.ts';
import { type EntryLookup, fetchEntry } from '../lookup.ts';

/** While entries are requested in the file's order, one read fetches this many (about 650 kB). */
const READ_AHEAD = 64;

/** The options of {@link openArchive}. */
export interface ArchiveOptions extends AbortOptions {
  /** The most entries to accept, up to 2^24. Default: 2^21, which is enough for 16 GiB of data. */
  readonly maxEntries?: number | undefined;
}

/** An open archive. It is a lookup, and also names the store that it holds: `readStore(archive, archive, sink)`. */
export interface Archive extends Required<EntryLookup> {
  readonly chainId: Uint8Array<ArrayBuffer>;
  readonly firstEntryHash: Uint8Array<ArrayBuffer>;
  readonly entryCount: number;
}

/**
 * Opens an archive by reading its table and first entry. The other entries are checked when they are read.
 * @throws {StowageError} `INVALID_ARCHIVE`, `UNSUPPORTED_VERSION`, `ENTRY_MISMATCH` or `LIMIT_EXCEEDED`.
 * @example
 * ```js
 * import { openArchive, writeStore } from '@x/factom-datastore';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * await writeStore('hello', output);
 * const archive = await openArchive(output.blob());
 * console.log(archive.entryCount); // 3
 * ```
 */
export async function openArchive(input: RandomAccess, options: ArchiveOptions = {}): Promise<Archive> {
  const maxEntries = checkInteger('maxEntries', options.maxEntries ?? 2 ** 21, 0, 2 ** 24);
  const source = toByteSource(input);
  const { size } = source;
  checkArchiveHeader(await readRange(source, 0, Math.min(size, ARCHIVE_HEADER_SIZE), options));
  if (size < ARCHIVE_HEADER_SIZE + TRAILER_SIZE) throw damaged(`it has only ${size} bytes`);
  const trailer = await readRange(source, size - TRAILER_SIZE, TRAILER_SIZE, options);
  const entryCount = decodeEntryCount(trailer, size);
  checkLimit('the number of entries in the archive', entryCount, maxEntries, 'maxEntries');
  const rows = await readRange(
    source,
    size - TRAILER_SIZE - entryCount * ROW_SIZE,
    entryCount * ROW_SIZE,
    options,
  );
  const { positions, offsets, firstEntryHash } = decodeTable(rows, trailer, size);

  const readEntry = createEntryReader(source, offsets);
  const getEntry: Archive['getEntry'] = (hash, callOptions = {}) => {
    const position = positions.get(keyOf(hash));
    return position === undefined ? undefined : readEntry(position, callOptions);
  };
  const { chainId } = decodeEntry(
    (await fetchEntry({ getEntry }, firstEntryHash, 'the first entry', options)).bytes,
  );
  const findFirstEntry: Archive['findFirstEntry'] = (wanted) =>
    equalBytes(wanted, chainId) ? firstEntryHash.slice() : undefined;
  return { chainId, firstEntryHash, entryCount, getEntry, findFirstEntry };
}

interface Run {
  readonly first: number;
  readonly end: number;
  readonly bytes: Promise<Uint8Array>;
}

function createEntryReader(
  source: ByteSource,
  offsets: Float64Array,
): (position: number, options: AbortOptions) => Promise<Uint8Array> {
  const offsetOf = (position: number): number => offsets[position] as number;
  let ahead: Run | undefined;
  let previous = Number.NaN;

  function readRun(first: number, count: number, options: AbortOptions): Run {
    const end = Math.min(first + count, offsets.length - 1);
    return {
      first,
      end,
      bytes: readRange(source, offsetOf(first), offsetOf(end) - offsetOf(first), options),
    };
  }

  async function cut({ first, bytes }: Run, position: number): Promise<Uint8Array> {
    const start = offsetOf(first);
    return new Uint8Array((await bytes).subarray(offsetOf(position) - start, offsetOf(position + 1) - start));
  }

  return async (position, options) => {
    const isNext = position === previous + 1;
    previous = position;
    if (ahead !== undefined && position >= ahead.first && position < ahead.end) {
      // Another call started that read. If it was cancelled or failed, this call reads for itself.
      return cut(ahead, position).catch(() => cut(readRun(position, 1, options), position));
    }
    if (!isNext) return cut(readRun(position, 1, options), position);
    ahead = readRun(position, READ_AHEAD, options);
    return cut(ahead, position);
  };
}
