/** The archive's header, table and trailer; docs/formats/factom-archive.md has the layout. @module */
import { checkBytes, checkVersion, equalBytes, StowageError, sha256, viewOf } from '@x/primitives';
import { HASH_SIZE, keyOf } from '../hashing/hashes.ts';
import { type HashedEntry, HEADER_SIZE, MAX_ENTRY_SIZE } from './entry.ts';

/** `\x89FDS\r\n\x1a\n`: as in PNG, these bytes change if the file is transferred as text. */
const MAGIC = Uint8Array.of(0x89, 0x46, 0x44, 0x53, 0x0d, 0x0a, 0x1a, 0x0a);
const VERSION = 1;
export const ARCHIVE_HEADER_SIZE = 12;
export const ROW_SIZE: number = HASH_SIZE + 2;
export const TRAILER_SIZE: number = 4 + HASH_SIZE;

export interface ArchiveTable {
  /** Each entry's position in the file, by `keyOf` its hash. */
  readonly positions: ReadonlyMap<string, number>;
  /** Where each entry starts, and where the last ends. */
  readonly offsets: Float64Array;
  readonly firstEntryHash: Uint8Array<ArrayBuffer>;
}

/** Whether a file that starts with these bytes, eight or more, is an archive of any version. */
export function isArchive(start: Uint8Array): boolean {
  return equalBytes(checkBytes('the start of the file', start).subarray(0, MAGIC.length), MAGIC);
}

export function encodeArchiveHeader(): Uint8Array {
  return Uint8Array.of(...MAGIC, 0, 0, 0, VERSION);
}

export function checkArchiveHeader(header: Uint8Array): void {
  if (!isArchive(header))
    throw new StowageError('INVALID_ARCHIVE', 'this is not a Factom archive: it starts with other bytes');
  if (header.length < ARCHIVE_HEADER_SIZE) throw damaged('it ends inside its header');
  const version = viewOf(header).getUint32(MAGIC.length);
  if (version === 0) throw damaged('there is no version 0');
  checkVersion('the archive', version, VERSION);
}

export function encodeRow({ hash, bytes }: HashedEntry): Uint8Array {
  const row = new Uint8Array(ROW_SIZE);
  row.set(hash);
  row.set([bytes.length >> 8, bytes.length], HASH_SIZE);
  return row;
}

export function encodeTrailer(table: Uint8Array): Uint8Array {
  const trailer = new Uint8Array(TRAILER_SIZE);
  viewOf(trailer).setUint32(0, table.length / ROW_SIZE);
  trailer.set(sha256(table), 4);
  return trailer;
}

/** Returns the trailer's count of entries, after checking that the file has room for that many. */
export function decodeEntryCount(trailer: Uint8Array, fileSize: number): number {
  const count = viewOf(trailer).getUint32(0);
  const room = fileSize - ARCHIVE_HEADER_SIZE - TRAILER_SIZE;
  if (count > 0 && room >= count * (ROW_SIZE + HEADER_SIZE) && room <= count * (ROW_SIZE + MAX_ENTRY_SIZE))
    return count;
  throw damaged(`a file of ${fileSize} bytes cannot hold ${count} entries`);
}

export function decodeTable(table: Uint8Array, trailer: Uint8Array, fileSize: number): ArchiveTable {
  if (!equalBytes(encodeTrailer(table), trailer)) throw damaged('its table does not match its checksum');
  const view = viewOf(table);
  const count = table.length / ROW_SIZE;
  const hashAt = (position: number): Uint8Array => table.subarray(position * ROW_SIZE).subarray(0, HASH_SIZE);
  const positions = new Map<string, number>();
  const offsets = new Float64Array(count + 1);
  let offset = ARCHIVE_HEADER_SIZE;
  for (let position = 0; position < count; position++) {
    const size = view.getUint16(position * ROW_SIZE + HASH_SIZE);
    if (size < HEADER_SIZE || size > MAX_ENTRY_SIZE)
      throw damaged(`row ${position} gives an entry ${size} bytes`);
    if (positions.set(keyOf(hashAt(position)), position).size <= position)
      throw damaged(`row ${position} repeats a hash`);
    offsets[position] = offset;
    offset += size;
  }
  offsets[count] = offset;
  const expected = offset + table.length + TRAILER_SIZE;
  if (expected !== fileSize)
    throw damaged(`its table accounts for ${expected} bytes, but it has ${fileSize}`);
  return { positions, offsets, firstEntryHash: new Uint8Array(hashAt(count - 1)) };
}

export function damaged(problem: string): StowageError {
  return new StowageError('INVALID_ARCHIVE', `the archive is damaged or cut short: ${problem}`);
}
