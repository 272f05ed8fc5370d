/**
 * A folder's deal that is never written out. While it is hashed, we keep the few bytes that are not the files' own.
 * To upload it, those are put back between the files' bytes, which needs no second round of hashing.
 * @module
 */
import type { FileRange, PendingDeal } from '@x/car-deal';
import {
  type ByteSink,
  type ByteSource,
  type Content,
  chunksOf,
  concatBytes,
  type RandomAccess,
  readRange,
  toByteSource,
  unshared,
} from '@x/primitives';
import type { DealInput } from '../../adapters/curio.ts';

/** The content of a file on disk, as `listFiles` gives it. */
export interface DiskContent extends AsyncIterable<Uint8Array> {
  open(): Promise<ByteSource & { close(): Promise<void> }>;
}

export interface FolderFile {
  readonly name: string;
  readonly size: number;
  readonly content: RandomAccess | DiskContent;
}

/** Bytes, or the length of a run of zeros. */
type Filler = Uint8Array | number;

const CHUNK_SIZE = 2 ** 20;
/** Shorter chunks are joined, because each chunk costs a turn of every stream that it passes through. */
const SHORT_CHUNK = 2 ** 16;
/** An array takes more memory than a block's header, so this many headers are kept in one. */
const PARTS_PER_ARRAY = 1024;

export async function recordDeal(
  deal: PendingDeal,
  files: ReadonlyMap<string, FolderFile>,
): Promise<DealInput> {
  const fillers: Filler[] = [];
  const { root, size } = await recordFillers(deal, fillers);
  const parts = (): Iterable<Filler | FileRange> => interleave(fillers, deal.fileRanges());
  const content = asBlob(parts(), files) ?? {
    isRereadable: true,
    [Symbol.asyncIterator]: () => joinShortChunks(readParts(parts(), files)),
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

async function* readParts(
  parts: Iterable<Filler | FileRange>,
  files: ReadonlyMap<string, FolderFile>,
): AsyncGenerator<Uint8Array> {
  let opened: { name: string; source: Awaited<ReturnType<DiskContent['open']>> } | undefined;
  try {
    for (const part of parts) {
      if (typeof part === 'number' || part instanceof Uint8Array) {
        yield typeof part === 'number' ? new Uint8Array(part) : part;
        continue;
      }
      const { name, size, content } = files.get(part.name) as FolderFile;
      if (!isOnDisk(content)) {
        yield await readRange(toByteSource(content), part.fileOffset, part.length);
      } else if (part.length === size) {
        yield* chunksOf(content);
      } else {
        if (opened?.name !== name) {
          await opened?.source.close();
          opened = { name, source: await content.open() };
        }
        yield await readRange(opened.source, part.fileOffset, part.length);
      }
    }
  } finally {
    await opened?.source.close();
  }
}

async function* joinShortChunks(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let held: Uint8Array[] = [];
  let heldSize = 0;
  for await (const chunk of chunks) {
    const isLong = chunk.length >= SHORT_CHUNK;
    if (isLong || heldSize >= CHUNK_SIZE) {
      yield concatBytes(held);
      held = [];
      heldSize = 0;
    }
    if (isLong) {
      yield chunk;
    } else {
      held.push(chunk);
      heldSize += chunk.length;
    }
  }
  yield concatBytes(held);
}
