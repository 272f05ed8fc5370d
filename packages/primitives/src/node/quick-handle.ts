/** Opening and closing a file without two trips through Node's thread pool, which add up over many files. @module */
import { closeSync, openSync, type PathLike, read } from 'node:fs';
import { promisify } from 'node:util';

/** The part of Node's `FileHandle` that reading needs. */
export interface ReadHandle {
  readonly fd: number;
  read(buffer: Uint8Array, offset: number, length: number, position: number): Promise<{ bytesRead: number }>;
  close(): Promise<void>;
}

const readAsync = promisify(read);

/** Blocks while it opens, so use it for a file that was just listed. Reads do not block. */
export function openQuickly(path: PathLike, flags: number): ReadHandle {
  const descriptor = openSync(path, flags);
  const reads = new Set<Promise<unknown>>();
  let closing: Promise<void> | undefined;
  return {
    // As with a FileHandle, nothing may use the number afterwards, because another file will get it.
    get fd() {
      return closing === undefined ? descriptor : -1;
    },
    async read(buffer, offset, length, position) {
      if (closing !== undefined) throw Object.assign(new Error('the file is closed'), { code: 'EBADF' });
      const reading = readAsync(descriptor, buffer, offset, length, position);
      reads.add(reading);
      return reading.finally(() => reads.delete(reading));
    },
    close() {
      closing ??= Promise.allSettled(reads).then(() => closeSync(descriptor));
      return closing;
    },
  };
}
