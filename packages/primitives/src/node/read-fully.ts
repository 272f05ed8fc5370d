/** Filling a buffer from a file. One `read` may return fewer bytes than were asked for. @module */
import { readSync } from 'node:fs';
import type { ReadHandle } from './quick-handle.ts';

/** Node refuses a longer read. */
const MAX_READ = 2 ** 30;

/** Returns false if the file ends before `buffer` is full. */
export async function readFully(file: ReadHandle, buffer: Uint8Array, position: number): Promise<boolean> {
  for (let filled = 0; filled < buffer.length; ) {
    const length = Math.min(buffer.length - filled, MAX_READ);
    const { bytesRead } = await file.read(buffer, filled, length, position + filled);
    if (bytesRead === 0) return false;
    filled += bytesRead;
  }
  return true;
}

/**
 * Fills `buffer` from a file descriptor, and blocks meanwhile. That is faster for small files, and on worker threads.
 * @returns false if the file ends before `buffer` is full.
 */
export function readFullySync(fd: number, buffer: Uint8Array, position: number): boolean {
  for (let filled = 0; filled < buffer.length; ) {
    const length = Math.min(buffer.length - filled, MAX_READ);
    const bytesRead = readSync(fd, buffer, filled, length, position + filled);
    if (bytesRead === 0) return false;
    filled += bytesRead;
  }
  return true;
}
