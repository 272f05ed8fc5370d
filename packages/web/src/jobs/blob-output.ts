/** Gathers output in Blobs, which a browser can keep on disk. @module */
import { type ByteSink, unshared } from '@x/primitives';
import { downloadZip } from 'client-zip';

const PART_SIZE = 16 * 2 ** 20;

export async function writeToBlob<T>(write: (sink: ByteSink) => Promise<T>): Promise<[Blob, T]> {
  const parts: Blob[] = [];
  let chunks: Uint8Array<ArrayBuffer>[] = [];
  let pending = 0;
  let zeros: Blob | undefined;

  async function flush(): Promise<void> {
    const part = new Blob(chunks);
    [chunks, pending] = [[], 0];
    parts.push(part);
    // A Blob is stored in the background. Reading from it waits for that, and fails if there is no room.
    await part.slice(-1).arrayBuffer();
  }

  async function writeChunk(chunk: Uint8Array): Promise<void> {
    chunks.push(unshared(chunk));
    pending += chunk.length;
    if (pending >= PART_SIZE) await flush();
  }

  /** Padding can be most of a deal, so all of it refers to one Blob of zeros. */
  async function writeZeros(length: number): Promise<void> {
    if (length < PART_SIZE) return writeChunk(new Uint8Array(length));
    await flush();
    zeros ??= new Blob([new Uint8Array(PART_SIZE)]);
    for (let left = length; left > 0; left -= PART_SIZE) parts.push(zeros.slice(0, left));
  }

  const result = await write(Object.assign(writeChunk, { writeZeros }));
  await flush();
  return [new Blob(parts), result];
}

/** An entry without `input` is a folder. */
export function zip(
  files: Iterable<{ name: string; input: Blob | Uint8Array } | { name: string }>,
): Promise<Blob> {
  return downloadZip(files).blob();
}
