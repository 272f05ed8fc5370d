/** Unpacks gzip and zip files as their bytes arrive, so that they can be searched. @module */
import { concatBytes, unshared, viewOf } from '../bytes.ts';
import { readStream } from '../streams.ts';

/** Takes the bytes of one file. Await each call before the next. */
export interface ChunkTarget {
  write(chunk: Uint8Array): Promise<void>;
  end(): Promise<void>;
  /** Whether it wants no more unpacked bytes. */
  isFull(): boolean;
}

interface Decompressor {
  readonly readable: ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;
  readonly writable: WritableStream<Uint8Array<ArrayBuffer>>;
}

/** The fields of a zip entry's local header, by their offsets (APPNOTE.TXT, section 4.3.7). */
const ZIP_ENTRY = { method: 8, nameLength: 26, extraLength: 28, name: 30 };
const ZIP_ENTRY_MAGIC = 'PK\x03\x04';
/** Zip tools store a gzip file as it is, with method 0. Any other such entry fails to unpack at its first bytes. */
const FORMAT_OF_METHOD: Readonly<Record<number, CompressionFormat>> = { 0: 'gzip', 8: 'deflate-raw' };

/** Gives one character for each byte. Node's Buffer does that several times faster than its TextDecoder. */
export function toLatin1(bytes: Uint8Array): string {
  const buffer = globalThis.Buffer?.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return buffer?.toString('latin1') ?? new TextDecoder('latin1').decode(bytes);
}

/** Passes each file inside an archive to a target of its own. Other content is ignored. */
export class Unpacker {
  readonly #openTarget: () => ChunkTarget;
  #format: 'gzip' | 'zip' | 'other' | undefined;
  #held = new Uint8Array(0);
  #inflaters: Inflater[] = [];

  constructor(openTarget: () => ChunkTarget) {
    this.#openTarget = openTarget;
  }

  async write(chunk: Uint8Array): Promise<void> {
    if (this.#format === 'other') return;
    const bytes = concatBytes([this.#held, chunk]);
    // A header may reach into the next chunk, so the last bytes wait for that.
    const ready = Math.max(0, bytes.length - ZIP_ENTRY.name);
    this.#held = bytes.slice(ready);
    if (ready > 0) await this.#take(bytes, ready);
  }

  async end(): Promise<void> {
    if (this.#format !== undefined) await this.#feed(this.#held);
    for (const inflater of this.#inflaters) await inflater.end();
  }

  async #take(bytes: Uint8Array, length: number): Promise<void> {
    if (this.#format === undefined) {
      this.#format = toLatin1(bytes.subarray(0, 4)) === ZIP_ENTRY_MAGIC ? 'zip' : 'other';
      if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
        this.#format = 'gzip';
        this.#inflaters.push(new Inflater('gzip', 0, this.#openTarget()));
      }
    }
    // Searching for each header finds the entries even if their sizes come only after their data. Cutting at
    // every record keeps an entry's end apart from what follows, for which browsers would drop its last bytes.
    const text = this.#format === 'zip' ? toLatin1(bytes) : '';
    let start = 0;
    for (const { index } of text.matchAll(/PK\p{Cc}{2}/gu)) {
      if (index >= length) break;
      await this.#feed(bytes.subarray(start, index));
      start = index;
      const field = (offset: number): number => viewOf(bytes).getUint16(index + offset, true);
      const format = text.startsWith(ZIP_ENTRY_MAGIC, index) && FORMAT_OF_METHOD[field(ZIP_ENTRY.method)];
      if (!format) continue;
      const headerSize = ZIP_ENTRY.name + field(ZIP_ENTRY.nameLength) + field(ZIP_ENTRY.extraLength);
      this.#inflaters.push(new Inflater(format, headerSize, this.#openTarget()));
    }
    await this.#feed(bytes.subarray(start, length));
  }

  async #feed(bytes: Uint8Array): Promise<void> {
    for (const inflater of this.#inflaters) await inflater.write(bytes);
    this.#inflaters = this.#inflaters.filter(({ isDone }) => !isDone);
  }
}

/** Unpacks one compressed stream as far as it can. A damaged or encrypted archive is still a file that may be stored. */
class Inflater {
  isDone = false;
  readonly #writer: WritableStreamDefaultWriter<Uint8Array<ArrayBuffer>>;
  readonly #finished: Promise<void>;
  #toSkip: number;

  constructor(format: CompressionFormat, headerSize: number, target: ChunkTarget) {
    const stream = openDecompressor(format);
    this.#writer = stream.writable.getWriter();
    this.#toSkip = headerSize;
    this.#finished = copy(stream.readable, target)
      .catch(() => {})
      .then(async () => {
        await target.end();
        this.isDone = true;
      });
  }

  async write(bytes: Uint8Array): Promise<void> {
    const data = bytes.subarray(this.#toSkip);
    this.#toSkip -= bytes.length - data.length;
    if (data.length === 0 || this.isDone) return;
    await Promise.race([this.#writer.write(unshared(data)).catch(() => this.#finished), this.#finished]);
  }

  end(): Promise<void> {
    this.#writer.close().catch(() => {});
    return this.#finished;
  }
}

/** A DecompressionStream drops the end of a file that is cut short or padded with zeros, and Node's zlib does not. */
function openDecompressor(format: CompressionFormat): Decompressor {
  const zlib = globalThis.process?.getBuiltinModule?.('node:zlib');
  if (zlib === undefined) return new DecompressionStream(format);
  const create = format === 'gzip' ? zlib.createGunzip : zlib.createInflateRaw;
  // Without a buffer, each write waits for zlib. A zip entry's end is then seen before later entries are fed to it.
  const options = { chunkSize: 2 ** 16, finishFlush: zlib.constants.Z_SYNC_FLUSH, writableHighWaterMark: 1 };
  const stream = create(options);
  // `Duplex.toWeb` would keep the output open until the input ends, which is the end of the whole zip file.
  return { readable: stream, writable: process.getBuiltinModule('node:stream').Writable.toWeb(stream) };
}

async function copy(stream: Decompressor['readable'], target: ChunkTarget): Promise<void> {
  for await (const chunk of readStream(stream, undefined)) {
    await target.write(chunk);
    if (target.isFull()) return;
  }
}
