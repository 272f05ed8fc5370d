/** A store as `Files`. @module */
import { type Files, formatHex, type RandomAccess } from '@x/primitives';
import { type Container, createFiles } from '@x/primitives/files';
import type { EntryLookup } from './operations/lookup.ts';
import { findStore, type StoreReference } from './operations/read/find-store.ts';
import { type Archive, type ArchiveOptions, openArchive } from './operations/read/open-archive.ts';
import { type ReadOptions, readFound, readStoreRange } from './operations/read/read-store.ts';

export type { Files, Item, Trust } from '@x/primitives';

/** The options of {@link openFiles}. */
export interface OpenFilesOptions extends ArchiveOptions, Omit<ReadOptions, 'onProgress'> {
  /** The store to open. With it, `trust` is `identifier`. Without it, an archive is trusted to name its own. */
  readonly store?: StoreReference | undefined;
}

/**
 * Opens an archive, or a store on a node, as one file named `data`. The name does not come from the metadata,
 * which the chain ID does not cover. All of the data is verified before any range of it is given out.
 * @example
 * ```js
 * import { writeStore } from '@x/factom-datastore';
 * import { openFiles } from '@x/factom-datastore/files';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * const { chainId } = await writeStore('hello', output);
 * const files = await openFiles(output.blob(), { store: chainId });
 * console.log(await new Response(files.read('data', { offset: 1 })).text()); // ello
 * ```
 */
export async function openFiles(
  source: RandomAccess | EntryLookup,
  options: OpenFilesOptions = {},
): Promise<Files> {
  const lookup = isLookup(source) ? source : await openArchive(source, options);
  const found = await findStore(lookup, options.store ?? (lookup as Archive), options);
  const { info } = found;
  const readPart: Container['readUnverified'] = (_, offset, length, sink, { signal }) =>
    readStoreRange(lookup, info, sink, { ...options, signal, offset, length });
  return createFiles({
    trust: options.store === undefined ? 'index' : 'identifier',
    id: formatHex(info.chainId),
    warnings: info.warnings.map((warning) => `in the first entry, ${warning}`),
    items: [{ name: 'data', type: 'file', size: info.size, id: formatHex(info.dataHash) }],
    readAll: (_, sink, { signal }) => readFound(found, { sink }, { ...options, signal }),
    readUnverified: info.compression ? undefined : readPart,
  });
}

function isLookup(source: RandomAccess | EntryLookup): source is EntryLookup {
  return typeof (source as Partial<EntryLookup>)?.getEntry === 'function';
}
