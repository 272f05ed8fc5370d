/**
 * A folder's deal that is never written out. While it is hashed, we keep the few bytes that are not the files' own.
 * To upload it, those are put back between the files' bytes, which needs no second round of hashing.
 * @module
 */
import type { FileRange, PendingDeal } from '@x/car-deal';
import {
  type ByteSink,
  type Content,
  collectBytes,
  concatBytes,
  type InputFile,
  type RandomAccess,
  readRange,
  toByteSource,
  unshared,
} from '@x/primitives';
import type { FileSource } from '@x/primitives/node';
import type { DealInput } from '../../adapters/curio.ts';

/** The content of a file on disk, as `listFiles` gives it. */
export interface DiskContent extends AsyncIterable<Uint8Array> {
  open(): Promise<FileSource>;
}

export interface FolderFile {
  readonly name: string;
  readonly size: number;
  readonly content: RandomAccess | DiskContent;
}

/** Bytes, or the length of a run of zeros. */
type Filler = Uint8Array | number;

const CHUNK_SIZE = 2 ** 20;
/** Room for a block of content and its header. */
const BUFFER_SIZE = CHUNK_SIZE + 2 ** 10;
/** A buffer is filled again only after this many others have been taken, by which time it has left the socket. */
const RESTING_BUFFERS = 3;
/** Up to this size, a listed file is quicker to read whole than to open. */
const SMALL_FILE = 2 ** 16;
/** An array takes more memory than a block's header, so this many headers are kept in one. */
const PARTS_PER_ARRAY = 1024;

export async function recordDeal(
  deal: PendingDeal,
  files: ReadonlyMap<string, FolderFile>,
  reuseBuffers = false,
): Promise<DealInput> {
  const fillers: Filler[] = [];
  const { root, size } = await recordFillers(deal, fillers);
  const parts = (): Iterable<Filler | FileRange> => interleave(fillers, deal.fileRanges());
  const content = asBlob(parts(), files) ?? {
    isRereadable: true,
    [Symbol.asyncIterator]: () => readParts(parts(), files, reuseBuffers),
  };
  return { piece: { root, size }, content };
}

export function isOnDisk(content: Content): content is DiskContent {
  // Node's streams have an `open` method too, which means something else.
  const { open, read } = Object(content);
  return typeof open === 'function' && read === undefined;
}

async function recordFillers(deal: PendingDeal, fillers: Filler[]): Promise<DealInput['piece']> {
  const ranges = deal.fileRanges()[Symbol.iterator]();
  let range: FileRange | undefined = ranges.next().value;
  let position = 0;
  let kept: Uint8Array[] = [];

  function flush(): void {
    if (kept.length > 0) fillers.push(concatBytes(kept));
    kept = [];
  }

  /** Of the next `length` bytes, gives `keep` each part that lies outside the files' ranges. */
  function advance(length: number, keep: (start: number, end: number) => void): void {
    const start = position;
    const end = position + length;
    while (position < end) {
      const gapEnd = Math.min(end, range?.offset ?? end);
      if (gapEnd > position) keep(position - start, gapEnd - start);
      const rangeEnd = range === undefined ? end : range.offset + range.length;
      if (rangeEnd <= end) range = ranges.next().value;
      position = Math.min(end, rangeEnd);
    }
  }

  function write(chunk: Uint8Array): void {
    advance(chunk.length, (start, end) => kept.push(new Uint8Array(chunk.subarray(start, end))));
    if (kept.length >= PARTS_PER_ARRAY) flush();
  }

  function writeZeros(length: number): void {
    flush();
    advance(length, (start, end) => fillers.push(end - start));
  }

  const sink: ByteSink = Object.assign(write, { writeZeros });
  const piece = await deal.writeTo(sink);
  flush();
  return piece;
}

/** The parts of the deal, in order. No run of zeros is longer than a chunk. */
function* interleave(fillers: readonly Filler[], ranges: Iterable<FileRange>): Generator<Filler | FileRange> {
  const upcoming = ranges[Symbol.iterator]();
  let range: FileRange | undefined = upcoming.next().value;
  let position = 0;
  for (const filler of fillers) {
    const size = typeof filler === 'number' ? filler : filler.length;
    for (let used = 0; used < size; ) {
      const length = Math.min(
        size - used,
        CHUNK_SIZE,
        (range?.offset ?? Number.POSITIVE_INFINITY) - position,
      );
      yield typeof filler === 'number' ? length : filler.subarray(used, used + length);
      used += length;
      position += length;
      if (range?.offset !== position) continue;
      yield range;
      position += range.length;
      range = upcoming.next().value;
    }
  }
}

/** A Blob made of other Blobs copies nothing, and is the only large body that every browser can send. */
function asBlob(
  parts: Iterable<Filler | FileRange>,
  files: ReadonlyMap<string, FolderFile>,
): Blob | undefined {
  const blobs: BlobPart[] = [];
  let zeros: Blob | undefined;
  for (const part of parts) {
    if (typeof part === 'number') {
      zeros ??= new Blob([new Uint8Array(CHUNK_SIZE)]);
      blobs.push(zeros.slice(0, part));
    } else if (part instanceof Uint8Array) {
      blobs.push(unshared(part));
    } else {
      const { content } = files.get(part.name) as FolderFile;
      if (!(content instanceof Blob)) return undefined;
      blobs.push(content.slice(part.fileOffset, part.fileOffset + part.length));
    }
  }
  return new Blob(blobs);
}

/** Joins the parts into long chunks, because each chunk costs a turn of every stream that it passes through. */
async function* readParts(
  parts: Iterable<Filler | FileRange>,
  files: ReadonlyMap<string, FolderFile>,
  reuseBuffers: boolean,
): AsyncGenerator<Uint8Array> {
  const reader = new RangeReader(files);
  const used: Uint8Array[] = [];
  let buffer: Uint8Array = new Uint8Array(BUFFER_SIZE);
  let filled = 0;
  try {
    for (const part of parts) {
      const length = typeof part === 'number' ? part : part.length;
      if (filled + length > BUFFER_SIZE) {
        yield buffer.subarray(0, filled);
        if (reuseBuffers) used.push(buffer);
        buffer = used.length > RESTING_BUFFERS ? (used.shift() as Uint8Array) : new Uint8Array(BUFFER_SIZE);
        filled = 0;
      }
      const target = buffer.subarray(filled, filled + length);
      if (typeof part === 'number') target.fill(0);
      else if (part instanceof Uint8Array) target.set(part);
      else await reader.readInto(target, part);
      filled += length;
    }
    yield buffer.subarray(0, filled);
  } finally {
    await reader.close();
  }
}

/** Keeps the last large file open, because its next range usually follows. */
class RangeReader {
  readonly #files: ReadonlyMap<string, FolderFile>;
  #opened: { readonly name: string; readonly source: FileSource } | undefined;

  constructor(files: ReadonlyMap<string, FolderFile>) {
    this.#files = files;
  }

  async readInto(target: Uint8Array, { name, fileOffset, length }: FileRange): Promise<void> {
    const { size, content } = this.#files.get(name) as FolderFile;
    if (!isOnDisk(content)) return target.set(await readRange(toByteSource(content), fileOffset, length));
    if (size <= SMALL_FILE) return target.set(await collectBytes(content));
    if (this.#opened?.name !== name) {
      await this.close();
      this.#opened = { name, source: await content.open() };
    }
    await this.#opened.source.readInto(target, fileOffset);
    await this.#opened.source.checkUnchanged();
  }

  async close(): Promise<void> {
    await this.#opened?.source.close();
    this.#opened = undefined;
  }
}

/** The files for the key guard. It keeps no chunk, so those on disk are read through one buffer, which makes no garbage. */
export function withSharedBuffer(files: readonly FolderFile[]): InputFile[] {
  const buffer = new Uint8Array(CHUNK_SIZE);
  async function* read(content: DiskContent): AsyncGenerator<Uint8Array> {
    const source = await content.open();
    try {
      for (let offset = 0; offset < source.size; offset += CHUNK_SIZE) {
        const chunk = buffer.subarray(0, source.size - offset);
        await source.readInto(chunk, offset);
        yield chunk;
      }
    } finally {
      await source.close();
    }
  }
  return files.map((file) => {
    const { size, content } = file;
    if (size <= SMALL_FILE || !isOnDisk(content)) return file;
    const reusing = { isRereadable: true, [Symbol.asyncIterator]: () => read(content) };
    return { ...file, content: reusing };
  });
}
