/** Reading files as fast as they can be hashed. @module */
import { closeSync, constants, fstatSync, openSync, read, readSync } from 'node:fs';
import { promisify } from 'node:util';
import { escapeText, mapConcurrent, readRange, StowageError } from '@x/primitives';
import { type FileSource, openFileSource, withFileErrors, withFileSource } from '@x/primitives/node';
import type { LendingSource } from '../../operations/buffer-reuse.ts';
import { type Bundle, type OpenOptions, openBundle } from '../../operations/read/open-bundle.ts';

const CHUNK_SIZE = 2 ** 20;
const READS_AT_ONCE = 3;
/** Up to this size, going through the thread pool takes longer than reading. */
const SMALL_FILE = 2 ** 16;

type Allocator = (size: number, turn: number) => Uint8Array;

/** Opens a bundle on disk for the length of `use`. It verifies faster than through a plain file source. */
export function withBundleFile<T>(
  path: string,
  use: (bundle: Bundle) => Promise<T>,
  options: OpenOptions = {},
): Promise<T> {
  return withFileSource(path, async (file) => {
    const source: LendingSource = {
      size: file.size,
      read: file.read,
      stream: (offset, length) => readAhead(file, path, offset, length, allocate),
      lend: (offset, length) => readAhead(file, path, offset, length, rotatingBuffers()),
    };
    return use(await openBundle(source, options));
  });
}

/** A file that was listed with `size`. It is open only while it is read, so any number can be listed. */
export function listedSource(path: string, size: number): LendingSource {
  async function* chunks(offset: number, length: number, bufferFor: Allocator): AsyncGenerator<Uint8Array> {
    if (length === size && size <= SMALL_FILE) {
      yield await withFileErrors('read', path, async () => readSmall(path, size));
      return;
    }
    const file = await openFileSource(path);
    try {
      if (file.size !== size) throw changed(path);
      yield* readAhead(file, path, offset, length, bufferFor);
    } finally {
      await file.close();
    }
  }
  return {
    size,
    stream: (offset, length) => chunks(offset, length, allocate),
    lend: (offset, length) => chunks(offset, length, rotatingBuffers()),
    read: (offset, length, options) =>
      withFileSource(path, (file) => readRange(file, offset, length, options)),
  };
}

/** Asks only at the end whether the file has changed: asking after each read would stall the next. */
async function* readAhead(
  file: FileSource,
  path: string,
  offset: number,
  length: number,
  bufferFor: Allocator,
): AsyncGenerator<Uint8Array> {
  async function readChunk(turn: number): Promise<Uint8Array> {
    const start = turn * CHUNK_SIZE;
    const chunk = bufferFor(Math.min(CHUNK_SIZE, length - start), turn);
    for (let filled = 0; filled < chunk.length; ) {
      const position = offset + start + filled;
      const { bytesRead } = await promisify(read)(file.fd, chunk, filled, chunk.length - filled, position);
      if (bytesRead === 0) throw changed(path);
      filled += bytesRead;
    }
    return chunk;
  }
  const turns = new Array(Math.ceil(length / CHUNK_SIZE)).keys();
  yield* mapConcurrent(turns, READS_AT_ONCE, (turn) => withFileErrors('read', path, () => readChunk(turn)));
  await file.checkUnchanged();
}

function readSmall(path: string, size: number): Uint8Array {
  const file = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    const before = fstatSync(file);
    if (!before.isFile() || before.size !== size) throw changed(path);
    const bytes = new Uint8Array(size);
    for (let filled = 0; filled < size; ) {
      const count = readSync(file, bytes, filled, size - filled, filled);
      if (count === 0) throw changed(path);
      filled += count;
    }
    if (fstatSync(file).mtimeMs !== before.mtimeMs) throw changed(path);
    return bytes;
  } finally {
    closeSync(file);
  }
}

function allocate(size: number): Uint8Array {
  return new Uint8Array(Buffer.allocUnsafeSlow(size).buffer);
}

/** A turn is read only once the consumer has left the one that had its buffer. Only the last is shorter. */
function rotatingBuffers(): Allocator {
  const buffers: Uint8Array[] = [];
  return (size, turn) => {
    const buffer = buffers[turn % READS_AT_ONCE] ?? allocate(size);
    buffers[turn % READS_AT_ONCE] = buffer;
    return buffer.subarray(0, size);
  };
}

function changed(path: string): StowageError {
  return new StowageError('SOURCE_CHANGED', `${escapeText(path)} changed while it was being read`);
}
