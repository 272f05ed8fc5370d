/** The set of deals that holds one folder, and the errors for a missing or damaged deal. @module */
import { type Piece, pieceCid } from '@x/data-segment';
import { type ByteSource, StowageError } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import type { Location } from '../../format/block-index.ts';
import { MAX_SECTION_SIZE } from '../../format/car.ts';

export interface KnownDeals {
  /** By position in the set. A missing deal is `undefined`. */
  readonly sources: readonly (ByteSource | undefined)[];
  /** All deals but the last, as the manifest lists them. Empty without a manifest. */
  readonly earlierDeals: readonly Piece[];
}

export interface DealSet extends KnownDeals {
  readonly roots: readonly CID[];
  /** The folders above the root. */
  readonly prefix: string;
  /** Where the block with this SHA-256 digest should be, even if that deal is missing. */
  locate(digest: Uint8Array, signal: AbortSignal | undefined): Promise<Location | undefined>;
}

/** A deal of a set that was not given. */
export interface MissingDeal {
  /** Its place in the set, from 1. */
  readonly number: number;
  /** Its PieceCID (v2). */
  readonly cid: string;
}

export const SCAN_HINT = 'the scan option (--scan) finds the blocks without the manifest and its index';

/** Throws unless `location` can be read. It comes from an index, which is not trusted. */
export function checkLocation(deals: KnownDeals, { deal, offset, size }: Location): void {
  const source = deals.sources[deal];
  if (source === undefined && deal < deals.earlierDeals.length) throw missingDealError(deals, [deal]);
  // The section's own length prefix takes up to four bytes more.
  if (source !== undefined && offset >= 0 && size <= MAX_SECTION_SIZE + 4 && offset + size <= source.size)
    return;
  const message = `the manifest points outside the deals, to ${size} bytes at byte ${offset} of deal ${deal + 1}`;
  throw new StowageError('INVALID_MANIFEST', message, { details: { hint: SCAN_HINT } });
}

export function describeMissing({ earlierDeals }: KnownDeals, position: number): MissingDeal {
  return { number: position + 1, cid: pieceCid(earlierDeals[position] as Piece).toString() };
}

export function missingDealError(deals: KnownDeals, positions: readonly number[]): StowageError {
  const missing = positions.toSorted((a, b) => a - b).map((position) => describeMissing(deals, position));
  const dealCount = deals.sources.length;
  const named = missing.slice(0, 5).map(({ number, cid }) => `deal ${number} of ${dealCount} (${cid})`);
  if (missing.length > named.length) named.push(`and ${missing.length - named.length} more`);
  const message = `${named.join(', ')} ${missing.length === 1 ? 'is' : 'are'} missing, and these files need ${missing.length === 1 ? 'it' : 'them'}`;
  return new StowageError('MISSING_DEAL', message, { details: { missing, dealCount } });
}

export function blockMismatch(what: string, at: Location, dealCount: number, hint?: string): StowageError {
  const cause =
    dealCount > 1
      ? `deal ${at.deal + 1} of ${dealCount} is damaged, or was built from another version of the files`
      : 'the deal is damaged';
  const message = `${what}, at byte ${at.offset}, does not match its hash: ${cause}`;
  const details = { deal: at.deal + 1, offset: at.offset, ...(hint === undefined ? {} : { hint }) };
  return new StowageError('BLOCK_MISMATCH', message, { details });
}
