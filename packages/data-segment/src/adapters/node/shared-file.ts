/** Lets the pool read an open file by its descriptor, and find the holes in it. @module */
import { fstatSync } from 'node:fs';
import type { ByteSource } from '@x/primitives';
import type { FileSource } from '@x/primitives/node';
import { type Addon, loadAddon } from '../../hashing/addon.ts';
import type { SharedFile } from '../../operations/pool/runtime.ts';

/** A smaller file is read in one task, so looking for holes would save little. */
const MIN_SPARSE_SIZE = 2 ** 22;

export function shareFile(source: ByteSource): SharedFile | undefined {
  if (!isFileSource(source)) return undefined;
  const addon = source.size >= MIN_SPARSE_SIZE ? addonForHoles(source) : undefined;
  return {
    fd: source.fd,
    readInto: (bytes, position) => source.readInto(bytes, position),
    nextData: (position) => addon?.nextData(source.fd, position) ?? position,
    checkUnchanged: () => source.checkUnchanged(),
  };
}

function isFileSource(source: ByteSource): source is FileSource {
  const { fd, readInto, checkUnchanged } = source as Partial<FileSource>;
  return typeof fd === 'number' && typeof readInto === 'function' && typeof checkUnchanged === 'function';
}

/** Returns nothing if the file has no holes, or if there is no addon to find them with. */
function addonForHoles({ fd, size }: FileSource): Addon | undefined {
  try {
    return 512 * fstatSync(fd).blocks < size ? loadAddon() : undefined;
  } catch {
    return undefined;
  }
}
