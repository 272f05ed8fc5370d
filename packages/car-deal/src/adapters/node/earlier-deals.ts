/** Finds the earlier versions of a base where people keep them: beside the newest. @module */
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isSamePiece, type Piece } from '@x/data-segment';
import { isStowageError } from '@x/primitives';
import { withFileSource } from '@x/primitives/node';
import { capacityOf } from '../../format/deal-layout.ts';
import { pieceFromIndex } from '../../operations/read/find-label.ts';
import type { Base } from '../../operations/write/base.ts';

/**
 * The files of the versions of which `base` has no deal at all. It looks beside each of `paths`, and in the
 * directories there, and takes a file only if its index gives the deal's CID. Open the base again with them.
 * @param paths the files and directories that the base was opened from.
 */
export async function findEarlierDeals(base: Base, paths: readonly string[]): Promise<string[]> {
  const missing = new Set(base.missingDeals.map(({ number }) => number));
  const wanted = new Map<string, Piece>();
  let start = 0;
  for (const { dealCount } of base.versions) {
    const numbers = Array.from({ length: dealCount - start }, (_, i) => start + i + 1);
    start = dealCount;
    if (!numbers.every((number) => missing.has(number))) continue;
    for (const number of numbers)
      wanted.set(`${number}-of-${dealCount}.deal`, base.deals[number - 1] as Piece);
  }

  const found: string[] = [];
  for (const parent of new Set(paths.map((path) => join(path, '..')))) {
    for await (const { path, name } of wanted.size > 0 ? candidatesIn(parent) : []) {
      const piece = wanted.get(name);
      if (piece === undefined || !(await isDeal(path, piece))) continue;
      wanted.delete(name);
      found.push(path);
    }
  }
  return found;
}

/** Each path with the name that it would have in a set, without leading zeros. */
async function* candidatesIn(parent: string): AsyncGenerator<{ path: string; name: string }> {
  for (const child of await namesIn(parent)) {
    const path = join(parent, child);
    // A first version of one deal is a file that may have any name.
    yield { path, name: '1-of-1.deal' };
    for (const name of await namesIn(path)) yield { path: join(path, name), name: name.replace(/^0+/, '') };
  }
}

/** Hidden folders are left out, because they may hold unfinished output. */
async function namesIn(directory: string): Promise<string[]> {
  const names = await readdir(directory).catch((): string[] => []);
  return names.filter((name) => !name.startsWith('.')).sort();
}

async function isDeal(path: string, piece: Piece): Promise<boolean> {
  const stats = await stat(path).catch(() => undefined);
  if (!stats?.isFile() || stats.size !== capacityOf(piece.size)) return false;
  try {
    const found = await withFileSource(path, (source) => pieceFromIndex(source, { maxSize: piece.size }));
    return found !== undefined && isSamePiece(found, piece);
  } catch (error) {
    if (isStowageError(error)) return false;
    throw error;
  }
}
