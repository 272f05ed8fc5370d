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
  type ArchiveTable,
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
  const read = (offset: number, length: number) => readRange(source, offset, length, options);
  checkArchiveHeader(await read(0, Math.min(size, ARCHIVE_HEADER_SIZE)));
  if (size < ARCHIVE_HEADER_SIZE + TRAILER_SIZE) throw damaged(`it has only ${size} bytes`);
  const trailer = await read(size - TRAILER_SIZE, TRAILER_SIZE);
  const entryCount = decodeEntryCount(trailer, size);
  checkLimit('the number of entries in the archive', entryCount, maxEntries, 'maxEntries');
  const rows = await read(size - TRAILER_SIZE - entryCount * ROW_SIZE, entryCount * ROW_SIZE);
  const table = decodeTable(rows, trailer, size);

  const getEntry = createEntryReader(source, table);
  const { firstEntryHash } = table;
  const { bytes } = await fetchEntry({ getEntry }, firstEntryHash, 'the first entry', options);
  const { chainId } = decodeEntry(bytes);
  const findFirstEntry: Archive['findFirstEntry'] = (wanted) =>
    equalBytes(wanted, chainId) ? firstEntryHash.slice() : undefined;
  return { chainId, firstEntryHash, entryCount, getEntry, findFirstEntry };
}

function createEntryReader(source: ByteSource, { positions, offsets }: ArchiveTable): Archive['getEntry'] {
  const offsetOf = (position: number): number => offsets[Math.min(position, positions.size)] as number;
  let ahead: { start: number; end: number; bytes: Promise<Uint8Array> } | undefined;
  let previous = Number.NaN;

  return async (hash, options = {}) => {
    const position = positions.get(keyOf(hash));
    if (position === undefined) return undefined;
    const start = offsetOf(position);
    const end = offsetOf(position + 1);
    const readUpTo = (limit: number) => readRange(source, start, limit - start, options);
    const isNext = position === previous + 1;
    previous = position;
    if (ahead !== undefined && start >= ahead.start && end <= ahead.end) {
      const skipped = start - ahead.start;
      // Another call started that read. If it was cancelled or failed, this call reads for itself.
      return ahead.bytes.then(
        (bytes) => new Uint8Array(bytes.subarray(skipped, skipped + end - start)),
        () => readUpTo(end),
      );
    }
    if (!isNext) return readUpTo(end);
    const limit = offsetOf(position + READ_AHEAD);
    ahead = { start, end: limit, bytes: readUpTo(limit) };
    return new Uint8Array((await ahead.bytes).subarray(0, end - start));
  };
}
