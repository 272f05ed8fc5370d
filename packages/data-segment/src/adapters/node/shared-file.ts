/** Lets the pool read an open file by its descriptor, and find the holes in it. @module */
import { fstatSync, read } from 'node:fs';
import { promisify } from 'node:util';
import { type ByteSource, readRange, StowageError } from '@x/primitives';
import type { FileSource } from '@x/primitives/node';
import { type Addon, loadAddon } from '../../hashing/addon.ts';
import type { SharedFile } from '../../operations/pool/runtime.ts';

const readAsync = promisify(read);
/** A smaller file is read in one task, so looking for holes would save little. */
const MIN_SPARSE_SIZE = 2 ** 22;

export function shareFile(source: ByteSource): SharedFile | undefined {
  if (!isFileSource(source)) return undefined;
  const { fd, size } = source;
  const addon = size >= MIN_SPARSE_SIZE ? addonForHoles(source) : undefined;

  /** Returns how many bytes it read, which is none after an error. */
  const tryRead = (position: number, bytes: Uint8Array): Promise<number> =>
    readAsync(fd, bytes, 0, bytes.length, position).then(
      ({ bytesRead }) => bytesRead,
      () => 0,
    );

  return {
    fd,
    async read(position, bytes) {
      const count = await tryRead(position, bytes);
      // The source allocates for each read, but it knows the path, so its errors name the file.
      if (count < bytes.length)
        bytes.set(await readRange(source, position + count, bytes.length - count), count);
    },
    nextData: (position) => addon?.nextData(fd, position) ?? position,
    async checkUnchanged() {
      // Some files, such as those under /proc, hold more than their stated size.
      const [extra] = await Promise.all([tryRead(size, new Uint8Array(1)), source.checkUnchanged()]);
      if (extra === 0) return;
      throw new StowageError(
        'SOURCE_CHANGED',
        `a file changed while it was being read: it goes on past ${size} bytes`,
      );
    },
  };
}

function isFileSource(source: ByteSource): source is FileSource {
  const { fd, checkUnchanged } = source as Partial<FileSource>;
  return typeof fd === 'number' && typeof checkUnchanged === 'function';
}

/** Returns nothing if the file has no holes, or if there is no addon to find them with. */
function addonForHoles({ fd, size }: FileSource): Addon | undefined {
  try {
    return 512 * fstatSync(fd).blocks < size ? loadAddon() : undefined;
  } catch {
    return undefined;
  }
}
