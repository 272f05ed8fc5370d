import { isStowageError, readRange } from '@x/primitives';
import { withFileSource } from '@x/primitives/node';

/** A file's first `length` bytes, or as many as it has. Nothing if there is no such file. */
export async function readStart(path: string, length: number): Promise<Uint8Array | undefined> {
  try {
    return await withFileSource(path, (source) => readRange(source, 0, Math.min(length, source.size)));
  } catch (error) {
    if (isStowageError(error, 'FILE_NOT_FOUND')) return undefined;
    throw error;
  }
}
