/** Deals of CARs, and plain CAR files, as `Files`. @module */
import { type Files, type Item, isStowageError, type RandomAccess } from '@x/primitives';
import { createFiles } from '@x/primitives/files';
import { findHash } from '@x/primitives/multihash';
import type { Entry } from './operations/read/list-entries.ts';
import { type ListOptions, openFolder, type ReadOptions } from './operations/read/open-folder.ts';
import type { OpenFolderOptions } from './operations/read/open-set.ts';
import { isUnreadable } from './operations/read/read-files.ts';

export type { Cid } from '@x/data-segment';
export type { Files, Item, Trust } from '@x/primitives';
export type { SegmentCar } from './operations/read/identify-segments.ts';

export { identifyCar } from './operations/read/identify-segments.ts';
export { isFolderDeal } from './operations/read/labelled-set.ts';

/** Options of {@link openFiles}. */
export type OpenFilesOptions = OpenFolderOptions &
  Pick<ListOptions & ReadOptions, 'maxEntries' | 'maxOutput' | 'keepGoing'>;

/**
 * Opens a deal, a set of deals or a plain CAR file as `Files`. A range costs only the blocks that hold it,
 * and listing a folder reads nothing below its entries. An item's `id` is its CID.
 * @throws {StowageError} as `openFolder` does.
 * @example
 * ```js
 * import { writeFolder } from '@x/car-deal';
 * import { openFiles } from '@x/car-deal/files';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * await writeFolder([{ name: 'notes.txt', content: 'hello, world' }], output);
 * const files = await openFiles(output.blob());
 * console.log(await new Response(files.read('notes.txt', { offset: 7 })).text()); // world
 * ```
 */
export async function openFiles(
  deals: RandomAccess | readonly RandomAccess[],
  options: OpenFilesOptions = {},
): Promise<Files> {
  const { maxEntries, maxOutput, keepGoing } = options;
  const folder = await openFolder(deals, { findHash, ...options });

  async function list(path: string, depth: number | undefined, signal?: AbortSignal): Promise<Item[]> {
    const entries = await folder.list({ paths: [path], depth, maxEntries, keepGoing, signal });
    // The folders above the root have no blocks, and so no entries.
    const above = parentsOf(entries[0]?.name ?? '').map((name): Item => ({ name, type: 'folder' }));
    return [...above, ...entries.map(toItem)];
  }

  return createFiles<Item>({
    trust: folder.verifiedAgainst === 'self' ? 'index' : 'identifier',
    id: folder.roots.length === 1 ? String(folder.roots[0]) : undefined,
    warnings: folder.missingDeals
      .map(({ number, cid }) => `deal ${number} of the set${cid && ` (${cid})`} is missing`)
      .concat(folder.warnings),
    items: {
      async stat(path, { signal }) {
        const items = await list(path, 0, signal).catch(nothingIfAbsent);
        return items.find(({ name }) => name === path);
      },
      async list(path, { recursive, signal }) {
        const prefix = path === '' ? '' : `${path}/`;
        const items = await list(path, recursive ? undefined : 1, signal);
        return items.filter(
          ({ name }) => name.startsWith(prefix) && (recursive || !name.includes('/', prefix.length)),
        );
      },
    },
    readRange({ name, size }, offset, length, write, { signal, reuseBuffers }) {
      // An item without a size has no range either, and reading it throws the reason.
      const range = size === undefined ? {} : { offset, length };
      return folder.readFile(name, write, { ...range, maxEntries, maxOutput, signal, reuseBuffers });
    },
    readEach(items, visit, work) {
      const entries = items.map((item) => ({ ...item, size: item.size ?? 0, cid: item.id }) as Entry);
      let next = 0;
      return folder.readFiles(entries, (_, copyTo) => visit(items[next++] as Item, copyTo), {
        ...work,
        maxEntries,
        maxOutput,
      });
    },
  });
}

function toItem(entry: Entry): Item {
  const { name, type, size, cid: id, target, problem } = entry;
  let item: Item = type === 'file' && !isUnreadable(entry) ? { name, type, size, id } : { name, type, id };
  if (target !== undefined) item = { ...item, target };
  return problem === undefined ? item : { ...item, problem };
}

function parentsOf(name: string): string[] {
  return Array.from(name.matchAll(/\//g), ({ index }) => name.slice(0, index));
}

function nothingIfAbsent(error: unknown): Item[] {
  if (isStowageError(error, 'PATH_NOT_FOUND')) return [];
  throw error;
}
