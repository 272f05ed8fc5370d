/** Adding to a bundle on disk. @module */
import { rmdirSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { type ByteSink, encodeUtf8, formatHex, isStowageError, sha256 } from '@x/primitives';
import { withFileErrors, withLock, writeFileAtomic } from '@x/primitives/node';
import type { Bundle, OpenOptions } from '../../operations/read/open-bundle.ts';
import type { WriteOptions, WrittenBundle } from '../../operations/write/bundle-writer.ts';
import { addToBundle, type BundleFiles } from '../../operations/write/write-bundle.ts';
import { withBundleFile } from './read-ahead.ts';

const LOCK_ATTEMPTS = 20;

/**
 * Adds files to a bundle on disk. It writes a new bundle beside the old one and then replaces that, so an
 * interruption changes nothing.
 * @param files the files to add, or a function that is given the old bundle and returns them.
 * @throws {StowageError} `LOCKED` while another call adds to the same file, and as `addToBundle` does.
 * @example
 * ```js
 * import { createWriteStream } from 'node:fs';
 * import { writeBundle } from '@x/gf-bundle';
 * import { addToBundleFile } from '@x/gf-bundle/node';
 *
 * await writeBundle([{ name: 'a.txt', content: 'one' }], createWriteStream('site.bundle'));
 * const { entries } = await addToBundleFile('site.bundle', [{ name: 'b.txt', content: 'two' }]);
 * console.log(entries.length); // 2
 * ```
 */
export async function addToBundleFile(
  path: string,
  files: BundleFiles | ((old: Bundle) => BundleFiles),
  options: WriteOptions & OpenOptions = {},
): Promise<WrittenBundle> {
  const write = (sink: ByteSink): Promise<WrittenBundle> =>
    withBundleFile(
      path,
      (old) =>
        addToBundle(old, typeof files === 'function' ? files(old) : files, sink, {
          ...options,
          reuseBuffers: true,
        }),
      options,
    );
  return asOnlyWriter(path, () => writeFileAtomic(path, write, { overwrite: true, signal: options.signal }));
}

/** Without the lock, two writers could start from the same bundle, and the second would drop the first one's files. */
async function asOnlyWriter<T>(path: string, write: () => Promise<T>): Promise<T> {
  const real = await withFileErrors('read', path, () => realpath(path));
  const id = formatHex(sha256(encodeUtf8(basename(real))).subarray(0, 8));
  const lockFolder = join(dirname(real), `.stowage-${id}.lock`);
  const removeLockFolder = (): void => {
    try {
      rmdirSync(lockFolder);
    } catch {
      // Another writer is using it, and will remove it.
    }
  };
  for (let attempt = 1; ; attempt++) {
    let isLocked = false;
    try {
      return await withLock(lockFolder, () => {
        isLocked = true;
        // Exit hooks run in order, so the lock's own hook empties the folder first.
        process.on('exit', removeLockFolder);
        return write();
      });
    } catch (error) {
      // A writer that has just finished may remove the folder while we are taking the lock.
      if (isLocked || !isStowageError(error, 'FILE_NOT_FOUND') || attempt === LOCK_ATTEMPTS) throw error;
    } finally {
      process.off('exit', removeLockFolder);
      removeLockFolder();
    }
  }
}
