/** Arguments that name input: a file, `-` for stdin, a pipe or a URL. @module */
import { createReadStream, mkdtempSync, type Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ByteSource, type Content, checkLimit, chunksOf, collectBytes } from '@x/primitives';
import type { HttpSourceOptions } from '@x/primitives/http';
import {
  removeOnExit,
  toSystemPath,
  withFileErrors,
  withFileSource,
  writeFileAtomic,
} from '@x/primitives/node';
import { usageError } from './exit.ts';
import { progressLine } from './progress.ts';

let stdinTaken = false;

/** The files and folders that the command reads. Give them to every writer as `inputs`, so that none is replaced. */
export const inputPaths: string[] = [];

/** Adds a file, or a folder such as a store, to {@link inputPaths}. The functions below do so themselves. */
export function noteInput(path: string): string {
  inputPaths.push(path === '-' ? '/dev/stdin' : path);
  return path;
}

export function isUrl(argument: string): boolean {
  return /^https?:\/\//i.test(argument);
}

/** Says what kind of file an argument names. Stdin has no name, and gives nothing. */
export async function statInput(argument: string): Promise<Stats | undefined> {
  return argument === '-' ? undefined : withFileErrors('read', argument, () => stat(toSystemPath(argument)));
}

/** True for stdin, pipes and devices, which can be read once and have no length. */
export async function isStream(argument: string): Promise<boolean> {
  const stats = await statInput(argument);
  return !stats?.isFile() && !stats?.isDirectory();
}

/** Reads any input once, from start to end. */
export async function* streamInput(argument: string): AsyncGenerator<Uint8Array> {
  // Some programs give us a socket as stdin, and that cannot be opened by name.
  const isStdin = argument === '-' || (argument === '/dev/stdin' && (await isStream(argument)));
  if (isStdin && stdinTaken) throw usageError('stdin (-) can be read only once');
  stdinTaken ||= isStdin;
  noteInput(argument);
  const chunks = chunksOf(isStdin ? process.stdin : createReadStream(toSystemPath(argument)));
  try {
    for (;;) {
      const next = await withFileErrors('read', argument, () => chunks.next());
      if (next.done) return;
      yield next.value;
    }
  } finally {
    await chunks.return(undefined);
  }
}

/** Opens a file or a stream for one pass. A file comes with its size, so one that is too large is refused unread. */
export async function withContent<T>(argument: string, use: (content: Content) => Promise<T>): Promise<T> {
  return (await isStream(argument)) ? use(streamInput(argument)) : withFileSource(noteInput(argument), use);
}

/** Reads all of a small input, such as a key, a proof or a list. */
export async function readSmallInput(argument: string, maxSize: number = 2 ** 20): Promise<Uint8Array> {
  const stats = await statInput(argument);
  if (stats?.isFile()) checkLimit(`the size of ${argument}`, stats.size, maxSize);
  return collectBytes(streamInput(argument), { maxSize });
}

/** Returns an unused path in a private directory, which is removed when the command ends. */
export async function scratchPath(): Promise<string> {
  const directory = await withFileErrors('write', tmpdir(), () => mkdtempSync(join(tmpdir(), 'stowage-')));
  removeOnExit(directory);
  return join(directory, 'data');
}

/** Returns a path that allows random access. A stream is saved to a scratch file first. */
export async function seekablePath(argument: string): Promise<string> {
  if (!(await isStream(argument))) return noteInput(argument);
  const path = await scratchPath();
  const isTyped = argument === '-' && process.stdin.isTTY;
  const onProgress = isTyped
    ? undefined
    : progressLine.step(`reading ${argument === '-' ? 'stdin' : argument}`);
  await writeFileAtomic(path, chunksOf(streamInput(argument), { onProgress }), { sync: false });
  return path;
}

/** The options for opening a URL. A file that its server can only send whole is saved to a scratch file. */
export function httpOptions({ timeout }: { readonly timeout?: number | undefined }): HttpSourceOptions {
  async function saveDownload(chunks: AsyncIterable<Uint8Array>): Promise<ByteSource> {
    const path = await scratchPath();
    await writeFileAtomic(path, chunks, { sync: false });
    const { size } = await stat(path);
    return { size, read: (offset, length) => withFileSource(path, (file) => file.read(offset, length)) };
  }
  return { timeout, saveDownload, onDownloadProgress: progressLine.step('downloading') };
}

/** Opens a file, a stream or a URL for random access, and passes it to `use`. */
export async function withSource<T>(
  argument: string,
  flags: { readonly timeout?: number | undefined },
  use: (source: ByteSource) => Promise<T>,
): Promise<T> {
  if (!isUrl(argument)) return withFileSource(await seekablePath(argument), use);
  const { openHttpSource } = await import('@x/primitives/http');
  return use(await openHttpSource(argument, httpOptions(flags)));
}
