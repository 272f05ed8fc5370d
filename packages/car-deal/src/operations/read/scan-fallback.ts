/** Reads our own deals by scanning them, where no copy of their manifest or of an index page can be read. @module */
import type { ReadDealOptions } from '@x/data-segment';
import { isStowageError, type StowageError, withDetails } from '@x/primitives';
import type { Location } from '../../format/block-index.ts';
import { copiesOf } from './deal-copies.ts';
import { type DealSet, type DealSource, NO_TRUST, type OpenedDeals, SCAN_HINT } from './deal-set.ts';
import type { GivenDeals } from './given-deals.ts';
import { LASTING_FAULTS } from './index-reader.ts';
import { openScannedSet } from './scanned-set.ts';

/** Stands in for a set whose manifest is lost, or throws `fault` if a scan finds no root either. */
export async function scanInstead(
  { sources, labelled, failures, warnings }: GivenDeals,
  fault: StowageError,
  options: ReadDealOptions,
): Promise<OpenedDeals> {
  const deals = new Set([
    ...labelled.toSorted((a, b) => a.label.deal - b.label.deal).map(({ source }) => source),
    ...sources,
  ]);
  for (const { source } of failures) deals.delete(source);
  const scanned = await openScannedSet([...deals].flatMap(copiesOf), NO_TRUST, options).catch((error) => {
    throw isStowageError(error) && error.code !== 'ABORTED' ? fault : error;
  });
  if (scanned.roots.length === 0) throw fault;
  // Only a manifest tells which of several roots is the newest.
  const hasVersions = new Set(labelled.map(({ label }) => label.dealCount)).size > 1;
  if (hasVersions || scanned.roots.length > 1) throw withDetails(fault, { hint: SCAN_HINT });
  warnings.add(
    'the manifest cannot be read, so the deals were scanned; if all files lay in one subfolder, its name is lost',
  );
  return { ...scanned, warnings };
}

/** The same set, which scans its deals the first time that a page of its index cannot be read. */
export function withScanFallback(set: OpenedDeals, options: ReadDealOptions): OpenedDeals {
  let scanning: Promise<DealSet['locate']> | undefined;

  async function scan(signal: AbortSignal | undefined): Promise<DealSet['locate']> {
    const positions: number[] = [];
    for (const position of set.sources.keys()) if (await set.open(position, signal)) positions.push(position);
    const sources = positions.map((position) => set.sources[position] as DealSource);
    const { locate } = await openScannedSet(sources, NO_TRUST, { ...options, signal, onProgress: undefined });
    set.warnings.add('a page of the block index cannot be read, so the deals were scanned');
    const inSet = (at: Location): Location => ({ ...at, deal: positions[at.deal] as number });
    return async (digest) => (await locate(digest, signal)).map(inSet);
  }

  async function locateByScan(
    error: unknown,
    digest: Uint8Array,
    signal?: AbortSignal,
  ): Promise<readonly Location[]> {
    if (!isStowageError(error) || !LASTING_FAULTS.includes(error.code)) throw error;
    scanning ??= scan(signal).catch((failure) => {
      // Another caller may have more patience, or find the server up again.
      scanning = undefined;
      throw failure;
    });
    const found = await (await scanning)(digest, signal);
    if (found.length === 0) throw error;
    return found;
  }

  return {
    ...set,
    locate: (digest, signal) =>
      set.locate(digest, signal).catch((error) => locateByScan(error, digest, signal)),
  };
}
