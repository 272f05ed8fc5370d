/** Opens anything that we can read. @module */
import { type ByteSource, type Files, type RandomAccess, StowageError, toByteSource } from '@x/primitives';
import { openIfDeals } from '../formats/deal.ts';
import type { OpenedFiles, OpenFilesOptions } from '../formats/format.ts';
import { FORMATS } from '../formats/index.ts';
import { openContainers } from './open-containers.ts';
import { unpackIfAsked } from './unpack.ts';

/**
 * Opens a container of any format as `Files`. Give several sources for a split deal or bundle, or for several
 * CKBFS files. Text is a file's URL, a blob store's URL with a final slash, a `pdp://` or `ckbfs://` URI, or a Factom chain ID.
 * @throws {StowageError} `UNRECOGNISED`, and the format's own errors.
 * @example
 * ```js
 * import { writeFolder } from '@x/car-deal';
 * import { openFiles } from '@x/inspect';
 * import { createMemorySink } from '@x/primitives';
 *
 * const deal = createMemorySink();
 * const { root } = await writeFolder([{ name: 'a.txt', content: 'hello' }], deal);
 * const files = await openFiles(deal.blob(), { trusted: root.toString() });
 * console.log(await new Response(files.read('a.txt')).text(), files.trust); // hello identifier
 * ```
 */
export async function openFiles(
  sources: RandomAccess | string | readonly (RandomAccess | string)[],
  options: OpenFilesOptions = {},
): Promise<OpenedFiles> {
  return unpackIfAsked(await openSources([sources].flat(), options), options);
}

async function openSources(
  given: readonly (RandomAccess | string)[],
  options: OpenFilesOptions,
): Promise<Files> {
  if (given.length === 0) throw new StowageError('INVALID_ARGUMENT', 'give at least one source');
  const addresses = given.filter((source) => typeof source === 'string');
  const named = FORMATS.find(({ address }) => addresses.some((text) => address?.test(text)));
  if (named?.openAddresses) {
    if (given.every((source) => typeof source === 'string' && named.address?.test(source))) {
      return named.openAddresses(addresses, options);
    }
    throw new StowageError('INVALID_ARGUMENT', 'all the sources must be of one format');
  }

  const opened: ByteSource[] = [];
  const failures: unknown[] = [];
  function failLater(error: unknown): ByteSource {
    failures.push(error);
    return { size: 1, read: () => Promise.reject(error) };
  }
  for (const source of given)
    opened.push(
      typeof source === 'string' ? await openUrl(source, options).catch(failLater) : toByteSource(source),
    );
  // Only a folder's deals can do without one that could not be opened.
  const deals = await openIfDeals(opened, options);
  if (deals !== undefined) return deals;
  if (failures.length > 0) throw failures[0];
  return openContainers(opened, options);
}

/** Filecoin's and Greenfield's providers each differ from a plain web server. The second client handles both kinds. */
async function openUrl(url: string, options: OpenFilesOptions): Promise<ByteSource> {
  if (url.includes('/piece/')) return (await import('@x/data-segment/http')).openDealUrl(url, options);
  return (await import('@x/gf-bundle/http')).openRemoteSource(url, options);
}
