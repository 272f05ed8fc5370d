/** Stored files as the `Files` that every format opens as. @module */
import { type Files, type Item, isStowageError, mapConcurrent, StowageError } from '@x/primitives';
import { createFiles } from '@x/primitives/files';
import type { FileId } from '../../format/uri.ts';
import type { FileLookup } from '../chain.ts';
import { cachedLookup } from './cached-lookup.ts';
import { type FileInfo, readFileInfo } from './file-info.ts';
import { type ReadOptions, readFile } from './read-file.ts';

export type { Files, Item, Trust } from '@x/primitives';

const CONCURRENT_LOOKUPS = 8;

/**
 * Opens one stored file or several, as they are now: later appends are not seen. Each is listed under its stored
 * filename, without a size, as no cell records one. If that name is empty or taken, the file is listed as
 * `TX_HASHiINDEX` instead. The trust is `identifier` with `trustedHeaders`, and otherwise `checksum`.
 * @example
 * ```js
 * import { publishFile } from '@x/ckbfs';
 * import { openFiles } from '@x/ckbfs/files';
 * import { createLedger } from '@x/ckbfs/ledger';
 *
 * const chain = createLedger();
 * const { uri } = await publishFile(chain, 'Hello, world', { filename: 'hello.txt' });
 * const files = await openFiles(chain, uri);
 * console.log(await new Response(files.read('hello.txt', { offset: 7 })).text()); // world
 * ```
 */
export async function openFiles(
  lookup: FileLookup,
  uris: string | FileId | readonly (string | FileId)[],
  options: Omit<ReadOptions, 'onProgress'> = {},
): Promise<Files> {
  const cached = cachedLookup(lookup);
  const found = new Map<string, FileInfo>();
  const lookUp = (uri: string | FileId): Promise<FileInfo> => readFileInfo(cached, uri, options);
  for await (const file of mapConcurrent([uris].flat(), CONCURRENT_LOOKUPS, lookUp))
    found.set(file.stateUri.slice('ckbfs://'.length), file);
  if (found.size === 0) throw new StowageError('INVALID_ARGUMENT', 'at least one URI is needed');

  // A publisher could choose another file's stand-in name as a filename, so those are taken from the start.
  const taken = new Set(['', ...found.keys()]);
  const items = [...found].map(([standIn, { filename, contentType, stateUri }]): Item => {
    const name = taken.has(filename) ? standIn : filename;
    taken.add(name);
    return { name, type: 'file', contentType, id: stateUri };
  });
  return createFiles({
    trust: options.trustedHeaders === undefined ? 'checksum' : 'identifier',
    items,
    readAll: ({ id }, write, { signal }) =>
      readFile(cached, id as string, write, { ...options, signal }).catch((error) => {
        // The node may have sent a damaged reply, so the next read asks again.
        if (!isStowageError(error, 'ABORTED')) cached.clear();
        throw error;
      }),
  });
}
