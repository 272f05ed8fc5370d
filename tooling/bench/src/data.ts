/** Random input, so that no shortcut for zeros can flatter a figure. @module */
import { randomFillSync } from 'node:crypto';
import { open } from 'node:fs/promises';
import { join } from 'node:path';

export const MiB: number = 2 ** 20;
export const GiB: number = 2 ** 30;

export function randomData(size: number): Uint8Array {
  return randomFillSync(new Uint8Array(size));
}

/** Returns the file's path. It is synced, so that writing it back does not compete with a measurement. */
export async function randomFile(directory: string, size: number): Promise<string> {
  const path = join(directory, `random-${size}`);
  const chunk = new Uint8Array(16 * MiB);
  const file = await open(path, 'w');
  try {
    for (let left = size; left > 0; left -= chunk.length) {
      await file.appendFile(randomFillSync(chunk).subarray(0, left));
    }
    await file.sync();
  } finally {
    await file.close();
  }
  return path;
}
