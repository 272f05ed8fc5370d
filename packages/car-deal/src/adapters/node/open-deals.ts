/** Opens the deals that paths and URLs name. @module */
import { readdir, stat } from 'node:fs/promises';
import { type ByteSource, escapeText, isStowageError, StowageError, withDetails } from '@x/primitives';
import { type HttpSourceOptions, isTemporaryFailure } from '@x/primitives/http';
import { findFileSet, withFileErrors, withFileSources } from '@x/primitives/node';
import type { DealSource } from '../../operations/read/deal-set.ts';

/**
 * Opens any number of deals, and keeps them open while `use` runs. `use` also gets the paths of the files among them.
 * @param inputs files, directories of `.deal` files, and URLs, such as a provider's `/piece/<CID>`. If a URL cannot be
 * opened, reading its deal throws the reason, so that it matters only if that deal is needed.
 */
export async function withDeals<T>(
  inputs: readonly string[],
  options: HttpSourceOptions,
  use: (deals: ByteSource[], paths: string[]) => Promise<T>,
): Promise<T> {
  const names = (await Promise.all(inputs.map(expandDirectory))).flat();
  if (names.length === 0 && inputs[0] !== undefined) throw noDeals(inputs[0]);
  const paths = names.filter((name) => !isUrl(name));
  return withFileSources(paths, async (files) => {
    const deals: ByteSource[] = [];
    for (const name of names)
      deals.push(
        isUrl(name)
          ? atUrl(await openUrl(name, options), name)
          : Object.assign(files.shift() as ByteSource, { location: name }),
      );
    return use(deals, paths);
  });
}

function isUrl(input: string): boolean {
  return /^https?:\/\//i.test(input);
}

/** Names a deal by its URL, and the deals of a provider by its address. A password or a query may be secret. */
function atUrl(source: DealSource, url: string): DealSource {
  const { origin, pathname } = new URL(url);
  const { openOther } = source;
  if (openOther === undefined) return { ...source, location: origin + pathname };
  return { ...source, location: origin, openOther: async (piece) => atUrl(await openOther(piece), url) };
}

async function openUrl(url: string, options: HttpSourceOptions): Promise<ByteSource> {
  const { openDealUrl } = await import('@x/data-segment/http');
  return openDealUrl(url, options).catch((error) => {
    if (!isStowageError(error, 'HTTP_ERROR') && !isTemporaryFailure(error)) throw error;
    // The error names only the server. The query is left out here too, because it may hold a token.
    const hint = error.details.hint ?? `the deal is ${new URL(url).pathname.split('/').at(-1)}`;
    return { size: 1, read: () => Promise.reject(withDetails(error, { hint })) };
  });
}

async function expandDirectory(input: string): Promise<string[]> {
  const stats = isUrl(input) ? undefined : await stat(input).catch(() => undefined);
  if (!stats?.isDirectory()) return [input];
  // macOS leaves a hidden `._NAME` beside each file that it copies to another file system.
  const find = async (folder: string): Promise<string[]> =>
    (await readdir(folder)).filter((name) => /^[^.].*\.deal$/s.test(name)).sort();
  const deals = await withFileErrors('read', input, () => findFileSet(input, find));
  // A build on a base leaves its directory empty if nothing has changed.
  if (deals.length > 0 || (await readdir(input)).length === 0) return deals;
  throw noDeals(input);
}

function noDeals(directory: string): StowageError {
  return new StowageError('INVALID_ARGUMENT', `the directory ${escapeText(directory)} has no .deal files`);
}
