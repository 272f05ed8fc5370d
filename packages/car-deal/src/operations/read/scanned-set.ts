/** Opens plain CARs, and any deals whose segments are CARs, by walking from section to section. @module */
import {
  isSamePiece,
  listSegments,
  type PieceReference,
  pieceCidV1,
  pieceSizeFor,
  type ReadDealOptions,
  type Segment,
} from '@x/data-segment';
import { type ByteSource, checkLimit, isStowageError, readRange, StowageError } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { DAG_PB } from '../../format/block.ts';
import type { Location } from '../../format/block-index.ts';
import { decodeHeader, decodeSectionHead } from '../../format/car.ts';
import { capacityOf, SEGMENT_OVERHEAD } from '../../format/deal-layout.ts';
import { type DealSource, MAX_COPIES, type OpenedDeals, type Trust } from './deal-set.ts';
import { findLabel, findSegments, readWholeIndex } from './find-label.ts';
import { describeCar, identifyCar, identifySegments } from './identify-segments.ts';
import { keyOf } from './node-cache.ts';
import { hashKeeping, readVerified } from './trusted-bytes.ts';

interface Copy extends Location {
  /** The length of the block without its CID. */
  readonly blockSize: number;
  readonly previous: Copy | undefined;
}

/** The length of one read. It holds a CAR's header or many small blocks, and wastes little when blocks are large. */
const WINDOW_SIZE = 2 ** 16;
/** Enough bytes for a section's length and any usual CID. */
const MAX_HEAD_SIZE = 256;
/** A `Map` holds no more than 2^24 keys. */
const MAX_BLOCKS = 2 ** 24 - 1;
const KEY_SIZE = 16;

/** If any deals are `expected`, only their CARs' roots are taken. */
export async function openScannedSet(
  sources: readonly DealSource[],
  { expected, trustsUrls }: Trust,
  options: ReadDealOptions,
): Promise<OpenedDeals> {
  const { signal, onProgress } = options;
  const unmatched = new Set(expected);
  const trusted: (PieceReference | undefined)[] = [];
  const lastCopies = new Map<string, Copy>();
  const roots = new Map<string, CID>();
  let carCount = 0;
  let blockCount = 0;

  /**
   * Notes the roots and blocks of the CAR at `at`, and returns where its blocks end. A malformed section ends
   * the CAR, and the blocks after it are then reported as missing.
   * @param verifiedStart its first bytes, if a trusted CID vouches for them.
   */
  async function scanCar(source: ByteSource, at: Location, verifiedStart?: Uint8Array): Promise<number> {
    const start = verifiedStart ?? (await readWindow(source, at, 0));
    const header = decodeHeader(start);
    if (header === undefined) return 0;
    carCount++;
    const car = verifiedStart !== undefined || expected.length === 0 ? await describeCar(start) : undefined;
    for (const root of car?.roots ?? []) roots.set(root.toString(), root);
    const size = Math.min(header.blocksEnd ?? at.size, at.size);
    return scanSections(source, { ...at, size }, header.blocksOffset, start);
  }

  /** Our own segments have their blocks at a known offset, so their header and label may be damaged. */
  async function scanOwnSegment(source: ByteSource, at: Location): Promise<void> {
    const start = await readWindow(source, at, 0);
    carCount++;
    const [root] = decodeHeader(start)?.roots ?? [];
    if (root?.code === DAG_PB && expected.length === 0) roots.set(root.toString(), root);
    await scanSections(source, at, SEGMENT_OVERHEAD, start);
  }

  function readWindow(source: ByteSource, at: Location, from: number): Promise<Uint8Array> {
    return readRange(source, at.offset + from, Math.min(WINDOW_SIZE, at.size - from), { signal });
  }

  async function scanSections(
    source: ByteSource,
    at: Location,
    first: number,
    start: Uint8Array,
  ): Promise<number> {
    const end = at.size;
    let window = start;
    let position = first;
    for (let windowStart = 0; position < end; ) {
      if (Math.min(position + MAX_HEAD_SIZE, end) > windowStart + window.length) {
        window = await readWindow(source, at, position);
        windowStart = position;
        onProgress?.({ done: at.offset + position, total: source.size });
      }
      const head = decodeSectionHead(window.subarray(position - windowStart));
      if (head === undefined || position + head.size > end) break;
      checkLimit('the number of blocks found so far', blockCount++, MAX_BLOCKS);
      const key = keyOf(head.cid.multihash.digest.subarray(0, KEY_SIZE));
      const { size, blockOffset } = head;
      const previous = lastCopies.get(key);
      lastCopies.set(key, {
        deal: at.deal,
        offset: at.offset + position,
        size,
        blockSize: size - blockOffset,
        previous,
      });
      position += head.size;
    }
    return position;
  }

  /** Returns the one of the `candidates` that the source is, if any. */
  async function scanSource(
    source: ByteSource,
    deal: number,
    candidates: readonly PieceReference[],
  ): Promise<PieceReference | undefined> {
    const label = candidates.length === 0 ? (await findLabel(source, options))?.label : undefined;
    if (label !== undefined) {
      const extents =
        (await readWholeIndex(source, label, options)) ?? (await findSegments(source, label, signal));
      for (const extent of extents) {
        const offset = capacityOf(extent.offset);
        const at = { deal, offset, size: Math.min(capacityOf(extent.size), source.size - offset) };
        await scanOwnSegment(source, at);
      }
      return undefined;
    }
    if (await identifyCar(source, options)) {
      const match = await matchPlainCar(source, candidates, options);
      const carEnd = await scanCar(source, { deal, offset: 0, size: source.size }, match?.start);
      await refuseLaterSegment(source, carEnd, signal);
      return match?.piece;
    }
    const match = await matchDeal(source, candidates, options);
    const { segments } = match ?? (await listSegments(source, { ...options, verify: false }));
    // A deal of bare pieces is refused below, so do not hash all of it first.
    if (match && sources.length === 1 && !(await identifySegments(source, segments, options)).some(Boolean))
      return match.piece;
    // Entries with the same offset start with the same CAR, so only the largest of them is scanned.
    const usable = segments.filter(({ verdict }) => verdict === 'unverified').sort((a, b) => a.size - b.size);
    for (const segment of new Map(usable.map((segment) => [segment.offset, segment])).values()) {
      const start = match && (await readVerified(source, segment, { keep: WINDOW_SIZE }, options));
      const at = { deal, offset: capacityOf(segment.offset), size: capacityOf(segment.size) };
      await scanCar(source, at, start);
    }
    return match?.piece;
  }

  function copiesOf(digest: Uint8Array): Copy[] {
    const copies: Copy[] = [];
    let copy = lastCopies.get(keyOf(digest.subarray(0, KEY_SIZE)));
    for (; copy !== undefined && copies.length < MAX_COPIES; copy = copy.previous) copies.push(copy);
    return copies;
  }

  for (const [deal, source] of sources.entries()) {
    const named = trustsUrls ? source.piece : undefined;
    const piece = await scanSource(source, deal, named ? [named] : [...unmatched]);
    if (named && !piece)
      throw new StowageError(
        'DEAL_MISMATCH',
        `the provider was asked for ${pieceCidV1(named)}, and sent other bytes`,
      );
    if (piece) unmatched.delete(piece);
    trusted.push(piece);
  }
  const [absent] = unmatched;
  if (absent) throw new StowageError('DEAL_MISMATCH', `none of the deals given is ${pieceCidV1(absent)}`);
  if (carCount === 0) {
    throw new StowageError('NOT_A_CAR_DEAL', 'no segment is a CAR file, so this deal stores no names', {
      details: { hint: '`deal extract` copies a segment out by its slot or CID' },
    });
  }
  const openSize = sources.reduce((sum, { size }) => sum + size, 0);
  return {
    sources,
    earlierDeals: [],
    warnings: new Set(),
    versions: [],
    catalogue: undefined,
    open: async (position) => position < sources.length,
    prefix: '',
    roots: [...roots.values()],
    missingDeals: [],
    trusted,
    openSize: () => openSize,
    locate: async (digest) => copiesOf(digest),
    confirmsSize: (cid, size) => copiesOf(cid.multihash.digest)[0]?.blockSize === size,
  };
}

/** The one of the `candidates` that the deal is, and its segments. */
async function matchDeal(
  source: ByteSource,
  candidates: readonly PieceReference[],
  options: ReadDealOptions,
): Promise<{ piece: PieceReference; segments: readonly Segment[] } | undefined> {
  for (const piece of candidates) {
    if (piece.size !== undefined && capacityOf(piece.size) !== source.size) continue;
    try {
      const { segments } = await listSegments(source, { ...options, expected: piece, verify: false });
      return { piece, segments };
    } catch (error) {
      if (!isStowageError(error, 'DEAL_MISMATCH')) throw error;
    }
  }
  return undefined;
}

/** The one of the `candidates` that the CAR is, and its first bytes. */
async function matchPlainCar(
  source: ByteSource,
  candidates: readonly PieceReference[],
  options: ReadDealOptions,
): Promise<{ piece: PieceReference; start: Uint8Array } | undefined> {
  if (candidates.length === 0) return undefined;
  const found = await hashKeeping(source, { offset: 0, length: source.size }, { keep: WINDOW_SIZE }, options);
  const piece = candidates.find((candidate) => isSamePiece(candidate, found.piece));
  return piece && { piece, start: found.kept };
}

/**
 * A deal that has lost its end starts like a plain CAR, and must not pass for one that holds all its files.
 * Its second segment would start at a power of two.
 */
async function refuseLaterSegment(source: ByteSource, carEnd: number, signal?: AbortSignal): Promise<void> {
  for (let at = capacityOf(pieceSizeFor(carEnd)); at < source.size; at *= 2) {
    const bytes = await readRange(source, at, Math.min(WINDOW_SIZE, source.size - at), { signal });
    if (decodeHeader(bytes) === undefined) continue;
    const message = `a second CAR starts at byte ${at}, so this is a deal that is truncated or has lost its index`;
    throw new StowageError('INVALID_DEAL_SIZE', message);
  }
}
