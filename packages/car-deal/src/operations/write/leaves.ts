/** Reads files, in order, as the raw blocks of their UnixFS trees. @module */
import { type Content, chunksOf, describeValue, mapConcurrent, StowageError } from '@x/primitives';
import { LEAF_SIZE, type SizedFile } from '../../format/tree-plan.ts';
import { Rechunker } from './rechunker.ts';

export interface SizedContent extends SizedFile {
  readonly content: Content;
}

/** Opening a small file takes longer than reading it, so several are read ahead at once. */
const SMALL_FILE = 2 ** 17;
const READ_AHEAD = 16;

/**
 * A leaf's bytes are valid only until the next one is asked for.
 * @throws {StowageError} `PAYLOAD_MISMATCH` when a file is not as long as it said.
 */
export async function* readLeaves(
  files: readonly SizedContent[],
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(LEAF_SIZE);
  const readIfSmall = async (file: SizedContent): Promise<Uint8Array | SizedContent> =>
    file.size <= SMALL_FILE ? readWhole(file, signal) : file;
  for await (const next of mapConcurrent(files, READ_AHEAD, readIfSmall)) {
    if (next instanceof Uint8Array) yield next;
    else yield* cutIntoLeaves(readExactly(next, signal), buffer);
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

async function* readExactly(
  { name, size, content }: SizedContent,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  let found = 0;
  for await (const chunk of chunksOf(content, { signal })) {
    found += chunk.length;
    if (found > size) break;
    yield chunk;
  }
  if (found === size) return;
  const message = `expected ${describeValue(name)} to have ${size} bytes, found ${found > size ? 'more' : found}`;
  throw new StowageError('PAYLOAD_MISMATCH', message, { details: { name } });
}

async function* cutIntoLeaves(
  chunks: AsyncIterable<Uint8Array>,
  buffer: Uint8Array,
): AsyncGenerator<Uint8Array> {
  const cutter = new Rechunker(buffer);
  for await (const chunk of chunks) yield* cutter.add(chunk);
  yield* cutter.end();
}
