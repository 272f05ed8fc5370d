import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openLedger } from '@x/ckbfs/node';
import { type RandomAccess, toByteSource } from '@x/primitives';
import {
  type FileSource,
  openFileSource,
  removeOnExit,
  withFileErrors,
  writeFileAtomic,
} from '@x/primitives/node';
import type { Scratch } from '../../formats/scratch.ts';
import { type CompareOptions, type Comparison, compareWith } from '../../operations/compare/compare.ts';

/**
 * Does what `compareLayouts` does, but keeps each layout in a temporary directory, so that large files fit.
 * @example
 * ```js
 * import { compareOnDisk } from '@x/inspect/node';
 *
 * const { protocols } = await compareOnDisk(new Blob(['hello']));
 * console.log(protocols.every((row) => row.verified)); // true
 * ```
 */
export async function compareOnDisk(input: RandomAccess, options: CompareOptions = {}): Promise<Comparison> {
  const source = toByteSource(input);
  const directory = await withFileErrors('write', tmpdir(), async () =>
    mkdtempSync(join(tmpdir(), 'stowage-')),
  );
  const keep = removeOnExit(directory);
  try {
    return await compareWith(scratchAt(join(directory, 'layout')), source, options);
  } finally {
    await rm(directory, { recursive: true, force: true });
    keep();
  }
}

function scratchAt(path: string): Scratch {
  let opened: FileSource | undefined;
  return {
    async save(write) {
      const written = await writeFileAtomic(path, write, { sync: false });
      opened = await openFileSource(path);
      return { written, saved: opened };
    },
    createLedger: () => openLedger(path, { create: true }),
    async clear() {
      await opened?.close();
      opened = undefined;
      await rm(path, { recursive: true, force: true });
    },
  };
}
