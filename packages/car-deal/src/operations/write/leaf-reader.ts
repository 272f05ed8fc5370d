/** Reads the leaves of files into a buffer, and checks that each file has its stated length. @module */
import {
  ChunkReader,
  type Content,
  chunksOf,
  createQueue,
  describeValue,
  mapConcurrent,
  StowageError,
  throwIfAborted,
} from '@x/primitives';
import type { FileSource } from '@x/primitives/node';
import type { SizedFile } from '../../format/tree-plan.ts';

/** Some leaves of one file, in order. */
export interface FilePart {
  readonly file: SizedFile & { readonly content: Content };
  readonly leaves: Leaf[];
  /** Whether no later part reads this file. */
  isLast: boolean;
}

interface Leaf {
  /** Where it starts in the file. */
  readonly position: number;
  /** Where it starts in the buffer. */
  readonly offset: number;
  readonly length: number;
}

interface OpenFile {
  read(leaves: readonly Leaf[], buffer: Uint8Array): Promise<unknown>;
  /** Throws unless the file ends where it should, and has not changed. */
  finish(): Promise<void>;
  close(): Promise<void>;
}

/** The content of a file on disk, as `listFolder` gives it. */
interface DiskContent {
  open(): Promise<FileSource>;
  /** Other content that can be opened may lack this, and then lacks `readIntoSync` too. */
  readonly listedSize?: number;
  readIntoSync(buffer: Uint8Array): void;
}

/** A file up to this size is read from start to end, which is quicker than opening it for random access. */
const SMALL_FILE = 2 ** 16;
/** Opening a file can take longer than reading it, so several are read at once. */
const FILES_AT_ONCE = 16;

/** A file stays open from its first part to its last, so parts must be read in order, one call after another. */
export class LeafReader {
  readonly #signal: AbortSignal;
  readonly #failed = new AbortController();
  readonly #open = new Map<SizedFile, OpenFile>();
  /** Long streams are read one after another, because they may come from one source, as the entries of a tar do. */
  readonly #inTurn = createQueue();

  constructor(signal: AbortSignal) {
    this.#signal = AbortSignal.any([signal, this.#failed.signal]);
  }

  async read(parts: readonly FilePart[], buffer: Uint8Array): Promise<void> {
    const readPart = (part: FilePart): Promise<void> =>
      part.file.size <= SMALL_FILE || isOnDisk(part.file.content)
        ? this.#readPart(part, buffer)
        : this.#inTurn(() => this.#readPart(part, buffer));
    for await (const _ of mapConcurrent(this.#readSmallOnDisk(parts, buffer), FILES_AT_ONCE, readPart));
    if (this.#failed.signal.aborted) throw this.#failed.signal.reason;
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#open.values()].map((file) => file.close()));
  }

  /** Reads the small files on disk at once, which is the quickest way, and yields the other parts. */
  *#readSmallOnDisk(parts: readonly FilePart[], buffer: Uint8Array): Generator<FilePart> {
    try {
      for (const part of parts) {
        const { content, size } = part.file;
        const { offset } = part.leaves[0] as Leaf;
        if (size > SMALL_FILE || !isOnDisk(content) || content.listedSize !== size) yield part;
        else content.readIntoSync(buffer.subarray(offset, offset + size));
      }
    } catch (error) {
      this.#failed.abort(error);
    }
  }

  /** The first failure stops the other reads, and is the one that `read` throws. */
  async #readPart({ file, leaves, isLast }: FilePart, buffer: Uint8Array): Promise<void> {
    try {
      throwIfAborted(this.#signal);
      const opened = this.#open.get(file) ?? (await openFile(file, this.#signal));
      this.#open.set(file, opened);
      await opened.read(leaves, buffer);
      if (!isLast) return;
      await opened.finish();
      this.#open.delete(file);
      await opened.close();
    } catch (error) {
      this.#failed.abort(error);
    }
  }
}

function isOnDisk(content: Content): content is Content & DiskContent {
  // Node's streams have an `open` method too, which means something else.
  const { open, read } = Object(content);
  return typeof open === 'function' && read === undefined;
}

async function openFile(file: FilePart['file'], signal: AbortSignal): Promise<OpenFile> {
  if (file.size <= SMALL_FILE || !isOnDisk(file.content)) return openStream(file, signal);
  const source = await file.content.open();
  if (source.size !== file.size) {
    await source.close();
    throw wrongLength(file, source.size);
  }
  const readSpan = ({ position, offset, length }: Leaf, buffer: Uint8Array): Promise<void> =>
    source.readInto(buffer.subarray(offset, offset + length), position);
  return {
    read: (leaves, buffer) => Promise.all(joinLeaves(leaves).map((span) => readSpan(span, buffer))),
    finish: () => source.checkUnchanged(),
    close: () => source.close(),
  };
}

/** Leaves that follow one another in the file take one read. */
function joinLeaves(leaves: readonly Leaf[]): Leaf[] {
  const spans: { position: number; offset: number; length: number }[] = [];
  for (const leaf of leaves) {
    const last = spans.at(-1);
    if (last !== undefined && last.position + last.length === leaf.position) last.length += leaf.length;
    else spans.push({ ...leaf });
  }
  return spans;
}

function openStream(file: FilePart['file'], signal: AbortSignal): OpenFile {
  const chunks = new ChunkReader(chunksOf(file.content, { signal }), (size) => wrongLength(file, size));

  async function skipTo(position: number): Promise<void> {
    while (chunks.offset < position) await chunks.takeSome(position - chunks.offset);
  }

  async function read(leaves: readonly Leaf[], buffer: Uint8Array): Promise<void> {
    for (const { position, offset, length } of leaves) {
      await skipTo(position);
      for (let filled = 0; filled < length; ) {
        const bytes = await chunks.takeSome(length - filled);
        buffer.set(bytes, offset + filled);
        filled += bytes.length;
      }
    }
  }

  async function finish(): Promise<void> {
    await skipTo(file.size);
    if (!(await chunks.isAtEnd())) throw wrongLength(file, 'more');
  }

  return { read, finish, close: () => chunks.close() };
}

function wrongLength({ name, size }: SizedFile, found: number | 'more'): StowageError {
  const message = `expected ${describeValue(name)} to have ${size} bytes, found ${found}`;
  return new StowageError('PAYLOAD_MISMATCH', message, { details: { name } });
}
