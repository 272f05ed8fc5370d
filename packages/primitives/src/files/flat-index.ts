/** Finds the folders in a flat list of files. @module */
import type { Item, ListOptions } from './contract.ts';

/** The names of all folders on a path take memory by the square of its depth. */
const MAX_DEPTH = 256;

/** Drops what people and shells add to a path: `./`, and leading, final or doubled slashes. */
export function normalisePath(path: string): string {
  return path
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .join('/');
}

export class FlatIndex {
  readonly #files = new Map<string, Item>();
  /** The names that are paths, sorted once a folder is first looked for. */
  #paths: readonly string[] | undefined;

  /** Of two files with one name, the first is kept. */
  constructor(files: readonly Item[]) {
    for (const file of files) if (!this.#files.has(file.name)) this.#files.set(file.name, file);
  }

  async stat(name: string): Promise<Item | undefined> {
    const file = this.#files.get(name);
    if (file !== undefined) return file;
    this.#paths ??= [...this.#files.keys()].filter(isPath).sort();
    const prefix = `${name}/`;
    return firstFrom(this.#paths, prefix)?.startsWith(prefix) ? { name, type: 'folder' } : undefined;
  }

  async list(folder: string, { recursive }: ListOptions): Promise<Item[]> {
    const prefix = folder === '' ? '' : `${folder}/`;
    const items: Item[] = [];
    const folders = new Set<string>();
    for (const [name, file] of this.#files) {
      if (!name.startsWith(prefix) || (folder !== '' && !isPath(name))) continue;
      let slash = name.indexOf('/', prefix.length);
      // A name such as `/a` or `a//b` has no place in the tree, so it is listed at the top as it is.
      if (slash >= 0 && !isPath(name)) slash = -1;
      const isDirectChild = slash < 0;
      for (; slash >= 0; slash = recursive ? name.indexOf('/', slash + 1) : -1) {
        const parent = name.slice(0, slash);
        if (!folders.has(parent)) items.push({ name: parent, type: 'folder' });
        folders.add(parent);
      }
      if (recursive || isDirectChild) items.push(file);
    }
    return items;
  }
}

/** The first of the sorted names that is not before `name`. */
function firstFrom(sorted: readonly string[], name: string): string | undefined {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] as string) < name) low = middle + 1;
    else high = middle;
  }
  return sorted[low];
}

function isPath(name: string): boolean {
  return !/(^|\/)\.{0,2}(\/|$)/.test(name) && name.split('/', MAX_DEPTH + 1).length <= MAX_DEPTH;
}
