/** Looks inside compressed archives, because a folder has to be archived before it can go into a blob. @module */
import { constants, createGunzip, createInflateRaw, type Gunzip } from 'node:zlib';

/** A small archive can unpack to any size, so only this much of it is looked at. */
const MAX_UNPACKED_SIZE = 2 ** 29;

const GZIP_MAGIC = Buffer.from('1f8b', 'hex');
const ZIP_ENTRY_MAGIC = Buffer.from('PK\x03\x04');
/** The fields of a zip entry's local header, by their offsets (APPNOTE.TXT, section 4.3.7). */
const ZIP_ENTRY = { method: 8, nameLength: 26, extraLength: 28, name: 30 };
const DEFLATE = 8;

/** Yields a file's bytes, and then what they unpack to if it is a gzip or zip file. */
export async function* withUnpacked(file: Uint8Array): AsyncGenerator<Uint8Array> {
  yield file;
  let size = 0;
  for (const stream of compressedStreams(Buffer.from(file.buffer, file.byteOffset, file.length))) {
    try {
      for await (const chunk of stream) {
        yield chunk;
        size += chunk.length;
        if (size > MAX_UNPACKED_SIZE) return;
      }
    } catch {
      // A damaged or encrypted archive is still a file that may be stored.
    }
  }
}

function* compressedStreams(file: Buffer): Generator<Gunzip> {
  const options = { chunkSize: 2 ** 16, finishFlush: constants.Z_SYNC_FLUSH };
  if (file.subarray(0, GZIP_MAGIC.length).equals(GZIP_MAGIC)) yield createGunzip(options).end(file);
  if (!file.subarray(0, ZIP_ENTRY_MAGIC.length).equals(ZIP_ENTRY_MAGIC)) return;
  // Searching for each header finds the entries even if their sizes come only after their data.
  for (
    let at = 0;
    at >= 0 && at + ZIP_ENTRY.name <= file.length;
    at = file.indexOf(ZIP_ENTRY_MAGIC, at + 1)
  ) {
    const field = (offset: number): number => file.readUInt16LE(at + offset);
    const start = at + ZIP_ENTRY.name + field(ZIP_ENTRY.nameLength) + field(ZIP_ENTRY.extraLength);
    if (field(ZIP_ENTRY.method) === DEFLATE) yield createInflateRaw(options).end(file.subarray(start));
  }
}
