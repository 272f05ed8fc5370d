/** Files that appear whole or not at all. @module */
import { lstatSync, type Stats, statSync } from 'node:fs';
import { type FileHandle, link, open, readlink, realpath, rename, rm } from 'node:fs/promises';
import { dirname, resolve, sep } from 'node:path';
import { type Content, chunksOf } from '../content.ts';
import { type ByteSink, withSink } from '../sink.ts';
import type { AbortOptions } from '../work.ts';
import { FileWriter } from './file-writer.ts';
import { type InputsOption, realPathIfAny, refuseInputs } from './inputs.ts';
import { outputExists, withFileErrors, wrongKind } from './io-error.ts';
import { temporaryPath } from './killed-writes.ts';
import { removeOnExit } from './remove-on-exit.ts';

/** Options of {@link writeFileAtomic}. */
export interface WriteFileOptions extends InputsOption, AbortOptions {
  /** Replaces an existing file. Without this, an existing file is the error `OUTPUT_EXISTS`. */
  readonly overwrite?: boolean | undefined;
  /** Permissions, such as `0o600`. A replaced file keeps its own by default. */
  readonly mode?: number | undefined;
  /** Whether to wait until the disk has the file. Default: true. */
  readonly sync?: boolean | undefined;
}

/**
 * Writes a file under a temporary name, and renames it once everything has succeeded. After any failure, or
 * if the process exits first, `path` is unchanged. Long runs of zeros are stored as holes.
 * @param from the content, or a function that writes to the sink it is given. That function's result is returned.
 * @example
 * ```js
 * import { withFileSource, writeFileAtomic } from '@x/primitives/node';
 *
 * await writeFileAtomic('a.txt', 'hello');
 * await writeFileAtomic('a.txt', async (sink) => sink(Uint8Array.of(1, 2)), { overwrite: true });
 * console.log(await withFileSource('a.txt', async ({ size }) => size)); // 2
 * ```
 */
export function writeFileAtomic<T>(
  path: string,
  from: (sink: ByteSink) => Promise<T>,
  options?: WriteFileOptions,
): Promise<T>;
export function writeFileAtomic(path: string, from: Content, options?: WriteFileOptions): Promise<void>;
export async function writeFileAtomic(
  path: string,
  from: Content | ((sink: ByteSink) => Promise<unknown>),
  options: WriteFileOptions = {},
): Promise<unknown> {
  const { overwrite = false, sync = true, signal } = options;
  const writing = <T>(calls: () => Promise<T>): Promise<T> => withFileErrors('write', path, calls);
  const checkInputs = (): void => refuseInputs([realPathIfAny(path) ?? path], options.inputs);
  checkInputs();
  const target = await writing(() => findTarget(path, overwrite));
  const temporary = await temporaryPath(dirname(target.path));
  const keep = removeOnExit(temporary);
  let file: FileHandle | undefined;
  try {
    const opened = await writing(() => open(temporary, 'wx', options.mode ?? (target.replaced && 0o600)));
    file = opened;
    if (target.replaced && options.mode === undefined) await copyPermissions(target.replaced, opened);
    const writer = new FileWriter(opened, sync);
    const sink: ByteSink = Object.assign((chunk: Uint8Array) => writing(() => writer.write(chunk)), {
      writeZeros: (length: number) => writing(() => writer.writeZeros(length)),
    });
    const result = await withSink(sink, options, (write) =>
      typeof from === 'function' ? from(write) : drain(from, write, signal),
    );
    await writing(async () => {
      await writer.end();
      await opened.close();
      checkInputs();
      await (overwrite ? rename(temporary, target.path) : renameExclusive(temporary, path));
    });
    if (sync) await syncDirectory(dirname(target.path));
    return result;
  } finally {
    await file?.close().catch(() => {});
    await rm(temporary, { force: true }).catch(() => {});
    keep();
  }
}

async function drain(content: Content, sink: ByteSink, signal: AbortSignal | undefined): Promise<void> {
  for await (const chunk of chunksOf(content, { signal })) await sink(chunk);
}

/** Checks the output's path before any work is done. If it is a link, the file that it points to is the one replaced. */
async function findTarget(path: string, overwrite: boolean): Promise<{ path: string; replaced?: Stats }> {
  const replaced = statSync(path, { throwIfNoEntry: false });
  // These checks come first, because OUTPUT_EXISTS tells the user that overwriting would work.
  if (replaced?.isDirectory() || path.endsWith('/') || path.endsWith(sep)) {
    throw wrongKind('write', path, 'a directory; name a file inside it');
  }
  if (replaced && !replaced.isFile()) throw wrongKind('write', path, 'not a regular file');
  if (!exists(path)) return { path };
  if (!overwrite) throw outputExists(path);
  if (replaced) return { path: await realpath(path), replaced };
  // The path is a link to a file that does not exist yet.
  return findTarget(resolve(await realpath(dirname(path)), await readlink(path)), overwrite);
}

/** The mode given to `open` is reduced by the umask, so it is set afterwards. */
async function copyPermissions({ mode, uid, gid }: Stats, file: FileHandle): Promise<void> {
  // Only root may give a file away, and some file systems, such as FAT, keep neither owner nor mode.
  await file
    .chown(uid, gid)
    .catch(() => file.chown(-1, gid))
    .catch(() => {});
  await file.chmod(mode & 0o777).catch(() => {});
}

/** Uses a hard link, which fails if another process has created the file meanwhile. `rename` would replace that file. */
async function renameExclusive(temporary: string, path: string): Promise<void> {
  try {
    await link(temporary, path);
  } catch {
    if (exists(path)) throw outputExists(path);
    // FAT and some network file systems have no hard links.
    await rename(temporary, path);
  }
}

/** Unlike `existsSync`, this counts a link to nothing. */
function exists(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

/** Makes the new name durable. Windows cannot open a directory, and needs no such step. */
async function syncDirectory(path: string): Promise<void> {
  const directory = await open(path).catch(() => undefined);
  await directory?.sync().catch(() => {});
  await directory?.close();
}
