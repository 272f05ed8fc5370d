import { isStowageError } from '@x/primitives';
import { withFileSource } from '@x/primitives/node';

/** Up to `maxSize` bytes of a file, or `undefined` if there is none. */
export async function readStart(path: string, maxSize: number): Promise<Uint8Array | undefined> {
  try {
    return await withFileSource(path, (source) => source.read(0, Math.min(source.size, maxSize)));
  } catch (error) {
    if (isStowageError(error, 'FILE_NOT_FOUND')) return undefined;
    throw error;
  }
}
