/** Opens deals as one set, and decides what they are checked against. @module */
import { activeKernel, type PieceReference, parsePieceCid, type ReadDealOptions } from '@x/data-segment';
import { checkInteger, isStowageError, StowageError, withDetails } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { type FindHash, findSha256 } from '../../format/block.ts';
import {
  type DealSet,
  type DealSource,
  NO_TRUST,
  type OpenedDeals,
  type Trust,
  type Version,
} from './deal-set.ts';
import { findLabel } from './find-label.ts';
import { type GivenDeals, sortInputs } from './given-deals.ts';
import { openLabelledSet } from './labelled-set.ts';
import { scanInstead, withScanFallback } from './scan-fallback.ts';
import { openScannedSet } from './scanned-set.ts';
import { SpareBuffers } from './spare-buffers.ts';
import { checkHoldsBlock } from './trusted-bytes.ts';

/**
 * Options of `openFolder`. Without `expected` or `root`, the CID in a deal's `/piece/<CID>` URL is trusted, and
 * without that, the root CID that the deals name.
 */
export interface OpenFolderOptions extends Omit<ReadDealOptions, 'expected' | 'size'> {
  /** The PieceCID of the only or the last deal, from a source that you trust. You may list the other deals too. */
  readonly expected?: DealReference | readonly DealReference[] | undefined;
  /**
   * The IPFS CID to read, from a source that you trust. It may be that of a file or folder inside. With
   * `expected`, it must lie in those deals or in their set.
   */
  readonly root?: string | CID | undefined;
  /** The number of the version to read, from 1. Default: the newest that `expected` proves, or the newest of all. */
  readonly version?: number | undefined;
  /** Finds blocks by reading every CAR, as is done for other tools' deals. Damaged deals are scanned without it. */
  readonly scan?: boolean | undefined;
  /** Give `findHash` of `@x/primitives/multihash` to verify SHA-512, BLAKE2b and BLAKE3 blocks. Default: only SHA-256. */
  readonly findHash?: FindHash | undefined;
}

type DealReference = PieceReference | string;

/** The `root` that was given, a `deal`'s PieceCID, or only the root that the deals name themselves. */
export type VerifiedAgainst = 'root' | 'deal' | 'self';

/** How damage to the end of a last deal shows. */
const DAMAGED_END = ['BLOCK_MISMATCH', 'COMMITMENT_MISMATCH', 'DEAL_MISMATCH', 'TRUNCATED'];

export async function openSet(
  sources: readonly DealSource[],
  options: OpenFolderOptions & { readonly root?: CID | undefined },
): Promise<{ set: DealSet; roots: readonly CID[]; verifiedAgainst: VerifiedAgainst }> {
  if (sources.length === 0) throw new StowageError('INVALID_ARGUMENT', 'give at least one deal');
  const { expected: given = [], root, version, scan, findHash = findSha256, ...dealOptions } = options;
  const expected = [given].flat().map((deal) => (typeof deal === 'string' ? parsePieceCid(deal) : deal));
  const trust = { expected, trustsUrls: expected.length === 0 && root === undefined };
  const labelled = scan ? undefined : await sortInputs(sources, dealOptions);
  const opened = await (labelled
    ? openOwnSet(labelled, trust, dealOptions)
    : openScannedSet(sources, trust, dealOptions));
  const { backend } = options;
  // AVX-512 hashes a batch in less time than moving it to a thread and back costs in garbage collection.
  const pool = activeKernel(backend) === 'avx512' ? undefined : options.pool;
  const tools = { findHash, hashing: { backend, pool }, spareBuffers: new SpareBuffers() };
  const set = { ...opened, ...pickVersion(opened.versions, version, root), ...tools };

  if (root === undefined) {
    if (set.roots.length === 0) throw await noRoot(sources, dealOptions);
    const isTrusted = expected.length > 0 || !set.trusted.includes(undefined);
    return { set, roots: set.roots, verifiedAgainst: isTrusted ? 'deal' : 'self' };
  }
  if (expected.length > 0 && !set.roots.some((named) => named.equals(root)))
    await checkHoldsBlock(set, root, dealOptions);
  return { set, roots: [root], verifiedAgainst: 'root' };
}

/** The root of the version that is asked for, by its number or by its root. */
function pickVersion(
  versions: readonly Version[],
  number: number | undefined,
  root: CID | undefined,
): Pick<DealSet, 'roots' | 'prefix'> | undefined {
  if (number !== undefined && root !== undefined) {
    throw new StowageError('INVALID_ARGUMENT', 'give either a version or a root');
  }
  const version =
    number === undefined
      ? versions.findLast((each) => each.root.equals(root))
      : versions[checkInteger('version', number, 1) - 1];
  if (version !== undefined) return { roots: [version.root], prefix: version.rootPath };
  if (number === undefined) return undefined;
  const reason =
    versions.length === 0 ? 'deals that are scanned have no versions' : `the newest is ${versions.length}`;
  throw new StowageError('INVALID_ARGUMENT', `there is no version ${number}: ${reason}`);
}

/** Opens our own deals through their manifest. If that is lost, and no deal's CID is to vouch for it, it scans them. */
async function openOwnSet(given: GivenDeals, trust: Trust, options: ReadDealOptions): Promise<OpenedDeals> {
  try {
    return withScanFallback(await openLabelledSet(given, trust, options), options);
  } catch (error) {
    if (!isStowageError(error) || !DAMAGED_END.includes(error.code)) throw error;
    const namesDeal =
      trust.expected.length > 0 || (trust.trustsUrls && given.sources.some(({ openOther }) => openOther));
    if (!namesDeal) return scanInstead(given, error, options);
    const untrusted = await openOwnSet(given, NO_TRUST, options).catch(() => undefined);
    // A sound deal that is not the one expected is not damage.
    const isOtherDeal = error.code === 'DEAL_MISMATCH' && given.warnings.size === 0;
    if (untrusted === undefined || isOtherDeal) throw error;
    const namedRoot = String(untrusted.roots[0]);
    const hint = `this damage keeps the deal's CID from vouching for any file. The deals name the root ${namedRoot}; if that is your folder's CID, give it as the root (--root) in place of the deal's`;
    throw withDetails(error, { hint, namedRoot });
  }
}

/** Blocks without a root can be read by their CIDs, but the root of our own deals lies in the part that names it. */
async function noRoot([first]: readonly DealSource[], options: ReadDealOptions): Promise<StowageError> {
  const message = 'no CAR in these deals names a root; the last deal of the folder is probably missing';
  const isOwn = (await findLabel(first as DealSource, options)) !== undefined;
  const hint = isOwn
    ? "it holds the files' names, so a copy of it is needed"
    : "if you know the folder's CID, give it as the root (--root)";
  return new StowageError('MISSING_BLOCK', message, { details: { hint } });
}
