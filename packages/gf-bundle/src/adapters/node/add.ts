/** Adding to a bundle on disk. @module */
import { rmdirSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { type ByteSink, encodeUtf8, formatHex, sha256 } from '@x/primitives';
import { withFileErrors, withLock, writeFileAtomic } from '@x/primitives/node';
import type { WriteOptions, WrittenBundle } from '../../operations/bundle-writer.ts';
import type { Bundle, OpenOptions } from '../../operations/open-bundle.ts';
import { addToBundle, type BundleFiles } from '../../operations/write-bundle.ts';
import { withBundleFile } from './files.ts';

/**
 * Writes the longer bundle beside the old one and then replaces it, so an interruption changes nothing.
 * @param files or a function that chooses them once it has seen the old bundle.
 * @throws {StowageError} `LOCKED` while another call adds to the same file, and as `addToBundle` does.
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
  return asOnlyWriter(path, () => writeFileAtomic(path, write, { overwrite: true }));
}

/** Of two writers that began from the same bundle, the later would drop the other's files. */
async function asOnlyWriter<T>(path: string, write: () => Promise<T>): Promise<T> {
  const real = await withFileErrors('read', path, () => realpath(path));
  const id = formatHex(sha256(encodeUtf8(basename(real))).subarray(0, 8));
  const lock = join(dirname(real), `.stowage-${id}.lock`);
  const tidy = (): void => {
    try {
      rmdirSync(lock);
    } catch {
      // It holds another writer's claim, and that writer will remove it.
    }
  };
  try {
    return await withLock(lock, () => {
      // Only now, so that it runs after the hook that removes the claim.
      process.on('exit', tidy);
      return write();
    });
  } finally {
    process.off('exit', tidy);
    tidy();
  }
}
