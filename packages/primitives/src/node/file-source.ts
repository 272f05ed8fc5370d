import { type BigIntStats, constants, fstatSync, type PathLike } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import { type ByteSource, readRange } from '../byte-source.ts';
import { escapeText, isStowageError, StowageError } from '../error.ts';
import { createQueue } from '../work.ts';
import { toSystemPath } from './file-names.ts';
import { withFileErrors } from './io-error.ts';
import type { ReadHandle } from './quick-handle.ts';
import { readFully } from './read-fully.ts';

const MOST_KEPT_OPEN = 16;

/** An open file. Close it when you are done, or use {@link withFileSource}. */
export interface FileSource extends ByteSource {
  /** Fills the caller's own buffer. Unlike `read`, it does not check whether the file has changed, so call `checkUnchanged` at the end. */
  readInto(buffer: Uint8Array, offset: number): Promise<void>;
  /** The descriptor, for threads that read ranges themselves. */
  readonly fd: number;
  /** Throws `SOURCE_CHANGED` if the file has been written to since it was opened. */
  checkUnchanged(): Promise<void>;
  close(): Promise<void>;
}

/** Opens a regular file for random access. If the file is changed afterwards, reads fail with `SOURCE_CHANGED`. */
export async function openFileSource(path: string): Promise<FileSource> {
  return openSourceWith(open, path);
}

export async function openSourceWith(
  openHandle: (path: PathLike, flags: number) => ReadHandle | Promise<ReadHandle>,
  path: string,
): Promise<FileSource> {
  const reading = <T>(calls: () => T | Promise<T>): Promise<T> => withFileErrors('read', path, calls);
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const file = await reading(() =>
    openHandle(toSystemPath(path), constants.O_RDONLY | (constants.O_NONBLOCK ?? 0)),
  );
  // For an open file this is much quicker than a trip through Node's thread pool.
  const stat = (): Promise<BigIntStats> => reading(() => fstatSync(file.fd, { bigint: true }));
  const opened = await stat();
  if (!opened.isFile()) {
    await file.close();
    const reason = opened.isDirectory() ? 'it is a directory' : 'it is not a regular file';
    throw new StowageError('IO_ERROR', `cannot read ${escapeText(path)}: ${reason}`, {
      details: { reason: opened.isDirectory() ? 'is-directory' : 'not-a-file' },
    });
  }

  async function checkUnchanged(): Promise<void> {
    const now = await stat();
    if (now.size !== opened.size || now.mtimeNs !== opened.mtimeNs) throw sourceChanged(path);
  }

  async function readInto(buffer: Uint8Array, offset: number): Promise<void> {
    if (!(await reading(() => readFully(file, buffer, offset)))) throw sourceChanged(path);
  }

  async function read(offset: number, length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
    await readInto(bytes, offset);
    await checkUnchanged();
    return bytes;
  }

  return {
    size: Number(opened.size),
    name: basename(path),
    fd: file.fd,
    read,
    readInto,
    checkUnchanged,
    close: () => file.close(),
  };
}

export function sourceChanged(path: string): StowageError {
  return new StowageError('SOURCE_CHANGED', `${escapeText(path)} changed while it was being read`);
}

/**
 * Opens a file, passes it to `use`, and closes it afterwards.
 * @example
 * ```js
 * import { readRange } from '@x/primitives';
 * import { withFileSource, writeFileAtomic } from '@x/primitives/node';
 *
 * await writeFileAtomic('a.txt', 'hello, world');
 * const bytes = await withFileSource('a.txt', (source) => readRange(source, 7, 5));
 * console.log(new TextDecoder().decode(bytes)); // world
 * ```
 */
export async function withFileSource<T>(path: string, use: (source: FileSource) => Promise<T>): Promise<T> {
  const source = await openFileSource(path);
  try {
    return await use(source);
  } finally {
    await source.close();
  }
}

/** Like {@link withFileSource} for any number of files. Only the first few stay open between reads. */
export async function withFileSources<T>(
  paths: readonly string[],
  use: (sources: ByteSource[]) => Promise<T>,
): Promise<T> {
  const kept: FileSource[] = [];
  const reopened: ByteSource[] = [];
  const queue = createQueue();
  try {
    for (const path of paths.slice(0, MOST_KEPT_OPEN)) kept.push(await openFileSource(path));
    for (const path of paths.slice(MOST_KEPT_OPEN)) {
      const first = await withFileSource(path, async (source) => ({
        size: source.size,
        version: versionOf(source),
      }));
      const read = (offset: number, length: number): Promise<Uint8Array> =>
        withFileSource(path, (source) => {
          if (versionOf(source) !== first.version) throw sourceChanged(path);
          return source.read(offset, length);
        });
      reopened.push({
        size: first.size,
        name: basename(path),
        read: (offset, length) => queue(() => read(offset, length)),
      });
    }
    return await use([...kept, ...reopened]);
  } finally {
    for (const source of kept) await source.close();
  }
}

function versionOf({ fd }: FileSource): string {
  const { ino, size, mtimeNs } = fstatSync(fd, { bigint: true });
  return `${ino} ${size} ${mtimeNs}`;
}

/** Reads a file's first `length` bytes, or all of a shorter file. Returns `undefined` if there is no such file. */
export async function readFileStart(
  path: string,
  length: number,
): Promise<Uint8Array<ArrayBuffer> | undefined> {
  try {
    return await withFileSource(path, (source) => readRange(source, 0, Math.min(length, source.size)));
  } catch (error) {
    if (isStowageError(error, 'FILE_NOT_FOUND')) return undefined;
    throw error;
  }
}
