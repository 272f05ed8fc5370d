import { existsSync } from 'node:fs';
import { withDeals } from '@x/car-deal/node';
import { isBlobStore, openStore } from '@x/ddrp-blob/node';
import { openStoreFiles } from '../../formats/blob.ts';
import { type OpenedFiles, type OpenFilesOptions, onlyOne } from '../../formats/format.ts';
import { FORMATS } from '../../formats/index.ts';
import { openFiles } from '../../operations/open-files.ts';
import { unpackIfAsked } from '../../operations/unpack.ts';

/**
 * Like `openFiles`, but a source may also be a path: of a file, a folder of deals or a blob store. The files stay
 * open while `use` runs. It also gets the paths that are read, to pass to `saveFiles` as `inputs`.
 */
export async function withFiles<T>(
  sources: readonly string[],
  options: OpenFilesOptions,
  use: (files: OpenedFiles, paths: readonly string[]) => Promise<T>,
): Promise<T> {
  const addresses = sources.filter(isAddress);
  const paths = sources.filter((source) => !isAddress(source));
  if (paths[0] !== undefined && (await isBlobStore(paths[0]))) {
    const store = await openStore(onlyOne(sources, 'blob store'), { create: false });
    return use(await unpackIfAsked(await openStoreFiles(store, options), options), paths);
  }
  // This opens files of any format, and finds the deals in a folder.
  return withDeals(paths, {}, async (opened, read) =>
    use(await openFiles([...opened, ...addresses], options), read),
  );
}

function isAddress(source: string): boolean {
  return (
    !existsSync(source) &&
    (/^https?:\/\//i.test(source) || FORMATS.some(({ address }) => address?.test(source)))
  );
}
