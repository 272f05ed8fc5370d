/** Earlier versions of a folder, and what a new version must add to them. @module */
import { type HashOptions, isSamePiece, type Piece, pieceCid } from '@x/data-segment';
import {
  describeValue,
  isRereadable,
  mapConcurrent,
  type RandomAccess,
  StowageError,
  toByteSource,
  yieldToEventLoop,
} from '@x/primitives';
import { DIGEST_SIZE, digestIn, digestOf, RAW } from '../../format/block.ts';
import { childrenOf } from '../../format/draft.ts';
import type { Addition } from '../../format/folder-plan.ts';
import type { VersionRecord } from '../../format/manifest.ts';
import { codecOf, completeLeaf, completeNode, type TreePlan } from '../../format/tree-plan.ts';
import { fromAnyCopy } from '../read/deal-copies.ts';
import {
  type Catalogue,
  type DealSet,
  type DealSource,
  describeMissing,
  type MissingDeal,
  type Version,
} from '../read/deal-set.ts';
import { pieceFromIndex } from '../read/find-label.ts';
import { keyOf } from '../read/node-cache.ts';
import { type OpenFolderOptions, openSet } from '../read/open-set.ts';
import { BaseIndex } from './base-index.ts';
import { hashLeaves, readLeaves, type SizedContent } from './leaves.ts';

/** Options of {@link openBase}. */
export type OpenBaseOptions = Omit<OpenFolderOptions, 'root' | 'version' | 'scan' | 'findHash'>;

/** The earlier versions of a folder. It holds their index in memory, so their deals need not stay open. */
export interface Base {
  /** Oldest first. */
  readonly versions: readonly Version[];
  /** The pieces of all their deals, in order. */
  readonly deals: readonly Piece[];
  /** Those that were not given and could not be fetched. A new version stores again what it needs of them. */
  readonly missingDeals: readonly MissingDeal[];
}

/** What only the writer uses of a base. */
export interface OpenedBase extends Base {
  readonly records: readonly VersionRecord[];
  /** Reads and hashes all files. Gives `undefined` if they are the newest version, and all of it is there. */
  compare(
    tree: TreePlan,
    files: readonly SizedContent[],
    options: HashOptions,
  ): Promise<Addition | undefined>;
}

const DEALS_AT_ONCE = 4;
/** In place of a deal's position, for a block that is not in just one deal of the base. */
const ELSEWHERE = -1;

/**
 * Opens deals as the base of a new version. It reads their indexes and no content, and checks that each deal's own
 * index gives the CID that the set has for it.
 * @param deals those of all versions so far, in any order, or the last one if it comes from a provider.
 * @throws {StowageError} `DEAL_MISMATCH`, `NOT_A_CAR_DEAL`, and as `openFolder` does.
 * @example
 * ```js
 * import { writeFolder, writeFolderDeals } from '@x/car-deal';
 * import { openBase } from '@x/car-deal/base';
 * import { createMemorySink } from '@x/primitives';
 *
 * const video = new Uint8Array(3_000_000);
 * const first = createMemorySink();
 * await writeFolder([{ name: 'draft.mp4', content: video }], first);
 *
 * const { version, sharedSize } = await writeFolderDeals(
 *   [{ name: 'final.mp4', content: video }],
 *   ({ writeTo }) => writeTo(createMemorySink()),
 *   { split: 2 ** 30, base: await openBase(first.blob()) },
 * );
 * console.log(version, sharedSize); // 2 3000000
 * ```
 */
export async function openBase(
  deals: RandomAccess | readonly RandomAccess[],
  options: OpenBaseOptions = {},
): Promise<Base> {
  const { set } = await openSet([deals].flat().map(toByteSource), options);
  if (set.catalogue === undefined) {
    const message =
      'a base must be deals that were built from a folder (deal build --car), with a whole manifest';
    throw new StowageError('NOT_A_CAR_DEAL', message);
  }
  const pieces = await findPieces(set, set.catalogue);
  const missingDeals: MissingDeal[] = [];
  const check = (position: number): Promise<boolean> =>
    isPresent(set, position, pieces[position] as Piece, options);
  let position = 0;
  for await (const found of mapConcurrent(pieces.keys(), DEALS_AT_ONCE, check)) {
    if (!found) missingDeals.push(describeMissing({ earlierDeals: pieces }, position));
    position++;
  }
  const index = await BaseIndex.load(set, options.signal);
  const records = set.catalogue.manifest.versions;
  const newest = records.at(-1) as VersionRecord;

  const base: OpenedBase = {
    versions: set.versions,
    deals: pieces,
    missingDeals,
    records,
    async compare(tree, files, options) {
      const digests = await hashTree(tree, files, options);
      const { stored, isLacking, sharedSize } = await selectBlocks(tree, digests, index, options.signal);
      const isSame =
        keyOf(digests.subarray(-DIGEST_SIZE)) === keyOf(newest.rootDigest) && tree.prefix === newest.prefix;
      // After a loss, even an unchanged folder gets a version, which makes up for the copies that are gone.
      if (isSame && !isLacking && (missingDeals.length === 0 || stored.length === 0)) return undefined;
      const nodeCount = stored.filter((block) => block >= tree.leafCount).length;
      const history = { deals: pieces, versions: records, ...index.handOver(stored.length + nodeCount) };
      return { history, stored, digests, sharedSize };
    },
  };
  return base;
}

/** A new manifest lists every earlier deal, the last one too. */
async function findPieces({ sources, trusted }: DealSet, { pieceAt }: Catalogue): Promise<Piece[]> {
  const pieces: Piece[] = [];
  for (const position of sources.keys()) {
    const piece = await pieceAt(position);
    if (piece === undefined || !isSamePiece(piece, trusted[position] ?? piece)) {
      throw damagedDeal(position, sources.length, 'its index does not give its CID');
    }
    pieces.push(piece);
  }
  return pieces;
}

/** Labels do not depend on content, so only its index tells a deal from one of another build of the same names. */
async function isPresent(
  set: DealSet,
  position: number,
  expected: Piece,
  options: HashOptions,
): Promise<boolean> {
  if (!(await set.open(position, options.signal))) return false;
  return fromAnyCopy(set.sources[position] as DealSource, async (copy) => {
    const found = await pieceFromIndex(copy, options);
    if (found !== undefined && isSamePiece(found, expected)) return true;
    throw damagedDeal(position, set.sources.length, `it should be ${pieceCid(expected)}`);
  });
}

function damagedDeal(position: number, count: number, reason: string): StowageError {
  const message = `deal ${position + 1} of ${count} of the base is damaged, or was built from other files: ${reason}`;
  const hint = 'give a good copy, or leave that deal out to store its files again';
  return new StowageError('DEAL_MISMATCH', message, { details: { deal: position + 1, hint } });
}

/** The digests of all blocks, by block number. */
async function hashTree(
  tree: TreePlan,
  files: readonly SizedContent[],
  options: HashOptions,
): Promise<Uint8Array> {
  const stream = files.find(({ content }) => !isRereadable(content));
  if (stream !== undefined) {
    const message = `with a base, files are read twice, so ${describeValue(stream.name)} cannot be a stream`;
    throw new StowageError('INVALID_ARGUMENT', message);
  }
  const digests = new Uint8Array(tree.blockSizes.length * DIGEST_SIZE);
  if (codecOf(tree, 0) === RAW) digests.set(await hashLeaves(files, options));
  else {
    let leaf = 0;
    for await (const raw of readLeaves(files, options))
      digests.set(digestOf(completeLeaf(tree, leaf, raw)), DIGEST_SIZE * leaf++);
  }
  for (let node = tree.leafCount; node < tree.blockSizes.length; node++) {
    digests.set(digestOf(completeNode(tree, node, digests)), node * DIGEST_SIZE);
    await yieldToEventLoop(options.signal);
  }
  return digests;
}

/** The blocks that the base lacks, and the nodes whose only copy could be lost while files below them are not. */
async function selectBlocks(
  tree: TreePlan,
  digests: Uint8Array,
  index: BaseIndex,
  signal: AbortSignal | undefined,
): Promise<{ stored: number[]; isLacking: boolean; sharedSize: number }> {
  const { leafCount, drafts, blockSizes } = tree;
  const stored: number[] = [];
  const storedKeys = new Set<string>();
  // The one deal that holds a block and everything below it.
  const onlyDeals = new Int32Array(blockSizes.length).fill(ELSEWHERE);
  let isLacking = false;
  let sharedSize = 0;
  for (let block = 0; block < blockSizes.length - 1; block++) {
    if (block % 256 === 0) await yieldToEventLoop(signal);
    const digest = digestIn(digests, block);
    const [deal, second] = index.dealsOf(digest);
    if (deal === undefined) isLacking = true;
    else if (block < leafCount) sharedSize += blockSizes[block] as number;
    if (second !== undefined) continue;
    const children = block < leafCount ? [] : childrenOf(drafts.at(block - leafCount));
    if (deal !== undefined && children.every((child) => onlyDeals[child] === deal)) onlyDeals[block] = deal;
    else if (!storedKeys.has(keyOf(digest))) {
      storedKeys.add(keyOf(digest));
      stored.push(block);
    }
  }
  return { stored, isLacking, sharedSize };
}
