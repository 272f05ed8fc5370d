/** The set of deals that holds one folder, and the errors for a missing or damaged deal. @module */
import { type Cid, type HashOptions, type Piece, type PieceReference, pieceCid } from '@x/data-segment';
import { type ByteSource, StowageError } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import type { FindHash } from '../../format/block.ts';
import type { IndexEntries, IndexPage, IndexRun, Location } from '../../format/block-index.ts';
import { MAX_SECTION_SIZE } from '../../format/car.ts';
import type { Manifest } from '../../format/manifest.ts';
import type { SpareBuffers } from './spare-buffers.ts';

/** A deal to read. One that comes from a provider knows its CID. */
export interface DealSource extends ByteSource {
  readonly piece?: PieceReference | undefined;
  /** Opens another piece at the same provider. */
  openOther?(piece: PieceReference): Promise<DealSource>;
  /** If several copies were given: all of them, in the order in which they are tried. */
  readonly copies?: DealSource[];
  /** The length of a file that should have had `size` bytes. Zeros stand in for those that it lacks. */
  readonly storedSize?: number;
  /** Its path, or its URL without a password or query. */
  readonly location?: string | undefined;
}

export interface Trust {
  readonly expected: readonly PieceReference[];
  /** Whether a deal from a provider is checked against the CID that it was asked for by. */
  readonly trustsUrls: boolean;
}

export const NO_TRUST: Trust = { expected: [], trustsUrls: false };

/** How many copies of one block are tried. */
export const MAX_COPIES = 16;

export interface KnownDeals {
  /** By position in the set. A deal that is missing, or has not been needed yet, is `undefined`. */
  readonly sources: readonly (DealSource | undefined)[];
  /** The deals before the one whose manifest was read, which is usually the last. Empty without a manifest. */
  readonly earlierDeals: readonly Piece[];
  /** The damage that has been found so far, whether or not another copy made up for it. */
  readonly warnings: Set<string>;
}

/** Opens the deal at a position unless it is open, and tells whether it can be read. */
export type OpenDeal = (position: number, signal: AbortSignal | undefined) => Promise<boolean>;

/** One state of a folder, among those that a set of deals holds. */
export interface Version {
  /** From 1. */
  readonly number: number;
  /** The CID by which IPFS knows it. */
  readonly root: Cid;
  /** The path of the folder that `root` names. It is empty unless all files lie in one subfolder. */
  readonly rootPath: string;
  /** The number of its last deal. Its own deals are those after the last of the version before. */
  readonly dealCount: number;
}

/** What only a set with labels has. */
export interface Catalogue {
  readonly manifest: Manifest;
  /** Reads a page of one of the manifest's runs, from any copy of it. */
  readPage(run: IndexRun, page: IndexPage, signal: AbortSignal | undefined): Promise<IndexEntries>;
  /** The piece of any deal. One that no manifest names is taken from its own index, or worked out if it is lost. */
  pieceAt(position: number): Promise<Piece | undefined>;
}

export interface DealSet extends KnownDeals {
  /** Oldest first. A set that was scanned has none. */
  readonly versions: readonly Version[];
  readonly catalogue: Catalogue | undefined;
  readonly open: OpenDeal;
  readonly roots: readonly CID[];
  /** The folders above the root. */
  readonly prefix: string;
  /** The deals that there is no way to get. */
  readonly missingDeals: readonly MissingDeal[];
  /** By position in the set: the piece that a trusted CID says the deal is. */
  readonly trusted: readonly (PieceReference | undefined)[];
  readonly findHash: FindHash;
  readonly hashing: Pick<HashOptions, 'backend' | 'pool'>;
  readonly spareBuffers: SpareBuffers;
  /** The length of the deals that are open. */
  openSize(): number;
  /** Where copies of the block with this digest should be: first in open deals, and then once in each other deal. */
  locate(digest: Uint8Array, signal: AbortSignal | undefined): Promise<readonly Location[]>;
  /** Whether a raw block can be listed with the size that its link gives, without being read. */
  confirmsSize(cid: CID, size: number): boolean;
}

/** A set, before it is given the means to read and check blocks. */
export type OpenedDeals = Omit<DealSet, 'findHash' | 'hashing' | 'spareBuffers'>;

/** A deal of a set that was not given. */
export interface MissingDeal {
  /** Its place in the set, from 1. */
  readonly number: number;
  /** Its PieceCID (v2). It is empty for the last deal of all, which no other can name. */
  readonly cid: string;
}

export const SCAN_HINT = 'the scan option (--scan) finds the blocks without the manifest and its index';

/** Throws unless `location` can be read. It comes from an index, which is not trusted. */
export function checkLocation(deals: KnownDeals, { deal, offset, size }: Location): void {
  const source = deals.sources[deal];
  if (source === undefined && deal < deals.sources.length) throw missingDealError(deals, [deal]);
  // The section's own length prefix takes up to four bytes more.
  if (source !== undefined && offset >= 0 && size <= MAX_SECTION_SIZE + 4 && offset + size <= source.size)
    return;
  const message = `the manifest points outside the deals, to ${size} bytes at byte ${offset} of deal ${deal + 1}`;
  throw new StowageError('INVALID_MANIFEST', message, { details: { hint: SCAN_HINT } });
}

/** The version that the deal at `position` was written for. */
export function versionOf({ versions }: Pick<DealSet, 'versions'>, position: number): Version {
  return versions.find(({ dealCount }) => dealCount > position) as Version;
}

export function describeMissing(
  { earlierDeals }: Pick<KnownDeals, 'earlierDeals'>,
  position: number,
): MissingDeal {
  const piece = earlierDeals[position];
  return { number: position + 1, cid: piece === undefined ? '' : pieceCid(piece).toString() };
}

export function missingDealError(deals: KnownDeals, positions: readonly number[]): StowageError {
  const missing = positions.toSorted((a, b) => a - b).map((position) => describeMissing(deals, position));
  const dealCount = deals.sources.length;
  const named = missing
    .slice(0, 5)
    .map(({ number, cid }) => `deal ${number} of ${dealCount}${cid && ` (${cid})`}`);
  if (missing.length > named.length) named.push(`and ${missing.length - named.length} more`);
  const message = `${named.join(', ')} ${missing.length === 1 ? 'is' : 'are'} missing`;
  return new StowageError('MISSING_DEAL', message, { details: { missing, dealCount } });
}

/** The error for a block that is wrong in one copy of a deal. It is noted as a warning too, in case another copy has it. */
export function blockMismatch(deals: KnownDeals, copy: DealSource, what: string, at: Location): StowageError {
  const { storedSize = copy.size, location } = copy;
  const dealCount = deals.sources.length;
  const name = dealCount > 1 ? `deal ${at.deal + 1} of ${dealCount}` : 'the deal';
  const details = { deal: at.deal + 1, offset: at.offset };
  if (at.offset + at.size > storedSize) {
    const message = `${name} should have ${copy.size} bytes, but has ${storedSize}`;
    return new StowageError('TRUNCATED', message, { details });
  }
  deals.warnings.add(location === undefined ? `${name} is damaged` : `${name} (${location}) is damaged`);
  const cause = dealCount > 1 ? 'is damaged, or was built from another version of the files' : 'is damaged';
  const message = `${what}, at byte ${at.offset}, does not match its hash: ${name} ${cause}`;
  return new StowageError('BLOCK_MISMATCH', message, { details });
}
