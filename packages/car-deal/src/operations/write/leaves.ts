/** Reads files, in order, as the raw blocks (leaves) of their UnixFS trees. @module */
import { type Content, chunksOf, describeValue, mapConcurrent, Rechunker, StowageError } from '@x/primitives';
import type { FileSource } from '@x/primitives/node';
import { LEAF_SIZE, type SizedFile } from '../../format/tree-plan.ts';

export interface SizedContent extends SizedFile {
  readonly content: Content;
}

/** The content of a file on disk, as `listFolder` gives it. */
interface DiskContent {
  open(): Promise<FileSource>;
}

/** Opening a small file takes longer than reading it, so several are read ahead at once. */
const SMALL_FILE = 2 ** 17;
const READ_AHEAD = 16;

/**
 * A leaf's bytes are valid only until the next one is asked for.
 * @throws {StowageError} `PAYLOAD_MISMATCH` when a file's length differs from its `size`.
 */
export async function* readLeaves(
  files: readonly SizedContent[],
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  const buffers = [new Uint8Array(LEAF_SIZE), new Uint8Array(LEAF_SIZE)] as const;
  const readIfSmall = async (file: SizedContent): Promise<Uint8Array | SizedContent> =>
    file.size <= SMALL_FILE ? readWhole(file, signal) : file;
  for await (const next of mapConcurrent(files, READ_AHEAD, readIfSmall)) {
    if (next instanceof Uint8Array) yield next;
    else if (isOnDisk(next.content)) yield* readFromDisk(next, next.content, buffers);
    else yield* cutIntoLeaves(readExactly(next, signal), buffers[0]);
  }
}

function isOnDisk(content: Content): content is Content & DiskContent {
  // Node's streams have an `open` method too, which means something else.
  const { open, read } = Object(content);
  return typeof open === 'function' && read === undefined;
}

/** Reads into each buffer in turn, so that one is filled while the other is hashed and nothing is allocated. */
async function* readFromDisk(
  file: SizedFile,
  content: DiskContent,
  buffers: readonly Uint8Array[],
): AsyncGenerator<Uint8Array> {
  const source = await content.open();
  try {
    if (source.size !== file.size) throw wrongLength(file, source.size);
    const leafNumbers = Array.from({ length: Math.ceil(file.size / LEAF_SIZE) }).keys();
    yield* mapConcurrent(leafNumbers, buffers.length, async (number) => {
      const offset = number * LEAF_SIZE;
      const leaf = (buffers[number % buffers.length] as Uint8Array).subarray(0, file.size - offset);
      await source.readInto(leaf, offset);
      return leaf;
    });
    await source.checkUnchanged();
  } finally {
    await source.close();
  }
}

async function readWhole(file: SizedContent, signal: AbortSignal | undefined): Promise<Uint8Array> {
  const bytes = new Uint8Array(file.size);
  let filled = 0;
  for await (const chunk of readExactly(file, signal)) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  return bytes;
}

async function* readExactly(file: SizedContent, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  let found = 0;
  for await (const chunk of chunksOf(file.content, { signal })) {
    found += chunk.length;
    if (found > file.size) throw wrongLength(file, 'more');
    yield chunk;
  }
  if (found < file.size) throw wrongLength(file, found);
}

function wrongLength({ name, size }: SizedFile, found: number | 'more'): StowageError {
  const message = `expected ${describeValue(name)} to have ${size} bytes, found ${found}`;
  return new StowageError('PAYLOAD_MISMATCH', message, { details: { name } });
}

async function* cutIntoLeaves(
  chunks: AsyncIterable<Uint8Array>,
  buffer: Uint8Array,
): AsyncGenerator<Uint8Array> {
  const rechunker = new Rechunker(buffer);
  for await (const chunk of chunks) yield* rechunker.add(chunk);
  yield* rechunker.flush();
}
