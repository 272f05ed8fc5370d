/** How the commands show stored files. @module */
import type { Item } from '@x/primitives';
import type { Context } from '../shell/command.ts';
import { formatSize } from '../shell/format.ts';

/** The size and name columns of a listing. */
export function rowOf({ name, type, size, target, problem }: Item): string[] {
  if (problem === 'missing') return ['missing', name];
  if (problem === 'unsupported') return ['unsupported', name];
  if (type === 'file') return [size === undefined ? '?' : formatSize(size), name];
  if (type === 'folder') return ['', `${name}/`];
  return ['link', target === undefined ? name : `${name} -> ${target}`];
}

export function warnOfRenamed(context: Context, items: readonly Item[]): void {
  for (const { name, problem } of items)
    if (problem === 'renamed')
      context.warn(`${name}: the stored path is not UTF-8, so some of its bytes are written as %XX`);
}
