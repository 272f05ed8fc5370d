/** Adding to a bundle on disk. @module */
import { realpath } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import type { ByteSink } from '@x/primitives';
import { withFileErrors, withLock, writeFileAtomic } from '@x/primitives/node';
import type { Bundle, OpenOptions } from '../../operations/read/open-bundle.ts';
import type { WriteOptions, WrittenBundle } from '../../operations/write/bundle-writer.ts';
import { addToBundle, type BundleFiles } from '../../operations/write/write-bundle.ts';
import { withBundleFile } from './read-ahead.ts';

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
  const filesFor = typeof files === 'function' ? files : () => files;
  const settings = { ...options, reuseBuffers: true };
  const write = (sink: ByteSink): Promise<WrittenBundle> =>
    withBundleFile(path, (old) => addToBundle(old, filesFor(old), sink, settings), options);
  const replace = (): Promise<WrittenBundle> =>
    writeFileAtomic(path, write, { overwrite: true, signal: options.signal });
  // Without the lock, two writers could start from the same bundle, and the second would drop the first one's files.
  const real = await withFileErrors('read', path, () => realpath(path));
  return withLock(dirname(real), replace, { scope: basename(real) });
}
