/** Opens deals as one set, and decides what they are checked against. @module */
import { type PieceReference, parsePieceCid, type ReadDealOptions } from '@x/data-segment';
import { checkInteger, isStowageError, mapConcurrent, StowageError } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { type FindHash, findSha256 } from '../../format/block.ts';
import { hasManifest } from '../../format/label.ts';
import type { DealSet, DealSource, Version } from './deal-set.ts';
import { type GivenDeals, mixedDeals, openLabelledSet, readLabel } from './labelled-set.ts';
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
  /** Finds blocks by reading every CAR, as is done for other tools' deals. Use it if the manifest is damaged. */
  readonly scan?: boolean | undefined;
  /** Give `findHash` of `@x/primitives/multihash` to verify SHA-512, BLAKE2b and BLAKE3 blocks. Default: only SHA-256. */
  readonly findHash?: FindHash | undefined;
}

type DealReference = PieceReference | string;

/** The `root` that was given, a `deal`'s PieceCID, or only the root that the deals name themselves. */
export type VerifiedAgainst = 'root' | 'deal' | 'self';

/** The codes of a server that refuses or does not answer. */
const UNREACHABLE = ['HTTP_ERROR', 'NETWORK_ERROR', 'TIMEOUT'];

export async function openSet(
  sources: readonly DealSource[],
  options: OpenFolderOptions & { readonly root?: CID | undefined },
): Promise<{ set: DealSet; roots: readonly CID[]; verifiedAgainst: VerifiedAgainst }> {
  if (sources.length === 0) throw new StowageError('INVALID_ARGUMENT', 'give at least one deal');
  const { expected: given = [], root, version, scan, findHash = findSha256, ...dealOptions } = options;
  const expected = [given].flat().map((deal) => (typeof deal === 'string' ? parsePieceCid(deal) : deal));
  const trust = { expected, trustsUrls: expected.length === 0 && root === undefined };
  const labelled = scan ? undefined : await readLabels(sources, options.signal);
  const opened = await (labelled
    ? openLabelledSet(labelled, trust, dealOptions)
    : openScannedSet(sources, trust, dealOptions));
  const { backend, pool } = options;
  const tools = { findHash, hashing: { backend, pool }, spareBuffers: new SpareBuffers() };
  const set = { ...opened, ...pickVersion(opened.versions, version, root), ...tools };

  if (root === undefined) {
    if (set.roots.length === 0) {
      const message = 'no CAR in these deals names a root; the last deal of the folder is probably missing';
      const hint = "if you know the folder's CID, give it as the root (--root)";
      throw new StowageError('MISSING_BLOCK', message, { details: { hint } });
    }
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

/** Returns `undefined` if no deal has a label. A provider's deals are read only until the last deal is found. */
async function readLabels(
  sources: readonly DealSource[],
  signal?: AbortSignal,
): Promise<GivenDeals | undefined> {
  const given: GivenDeals = { sources, labelled: [], failures: [] };
  const unlabelled: number[] = [];
  let hasLast = false;

  async function read(input: number): Promise<void> {
    const source = sources[input] as DealSource;
    try {
      const label = await readLabel(source, signal);
      if (label === undefined) unlabelled.push(input);
      else given.labelled.push({ input, source, label });
      hasLast ||= label !== undefined && label.deal === label.dealCount - 1;
    } catch (error) {
      if (!isStowageError(error) || !UNREACHABLE.includes(error.code)) throw error;
      given.failures.push({ source, error });
    }
  }

  const inputs = [...sources.keys()];
  const isFromProvider = (input: number): boolean => sources[input]?.piece !== undefined;
  const others = inputs.filter((input) => !isFromProvider(input));
  for await (const _ of mapConcurrent(others, 8, read));
  for (const input of inputs.filter(isFromProvider).reverse()) if (!hasLast) await read(input);

  if (given.failures[0] && !given.labelled.some(({ label }) => hasManifest(label)))
    throw given.failures[0].error;
  if (given.labelled.length === 0) return undefined;
  if (unlabelled.length > 0)
    throw mixedDeals(Math.min(...unlabelled), 'it is another kind of file, or its first bytes are damaged');
  given.labelled.sort((a, b) => a.input - b.input);
  return given;
}
