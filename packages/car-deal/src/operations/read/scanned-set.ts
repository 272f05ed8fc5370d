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
import { SHA2_256 } from '../../format/block.ts';
import type { Location } from '../../format/block-index.ts';
import { decodeHeader, decodeSectionHead } from '../../format/car.ts';
import { capacityOf } from '../../format/deal-layout.ts';
import type { DealSet } from './deal-set.ts';
import { describeCar, identifyCar } from './identify-segments.ts';
import { hashKeepingStart, readVerifiedStart } from './verified-start.ts';

/** The length of one read. It holds a CAR's header or many small blocks, and wastes little when blocks are large. */
const WINDOW_SIZE = 2 ** 16;
/** Enough bytes for a section's length and any usual CID. */
const MAX_HEAD_SIZE = 256;
/** A `Map` holds no more than 2^24 keys. */
const MAX_BLOCKS = 2 ** 24 - 1;

/** @param expected deals that are trusted. If there are any, only their CARs' roots are taken. */
export async function openScannedSet(
  sources: readonly ByteSource[],
  expected: readonly PieceReference[],
  options: ReadDealOptions,
): Promise<DealSet> {
  const { signal, onProgress } = options;
  const unmatched = new Set(expected);
  const locations = new Map<string, Location>();
  const roots = new Map<string, CID>();
  let carCount = 0;

  /**
   * Notes the roots and blocks of the CAR at `at`, and returns where its blocks end. A malformed section ends
   * the CAR, and the blocks after it are then reported as missing.
   * @param verifiedStart its first bytes, if a trusted CID vouches for them.
   */
  async function scanCar(source: ByteSource, at: Location, verifiedStart?: Uint8Array): Promise<number> {
    const readWindow = (from: number): Promise<Uint8Array> =>
      readRange(source, at.offset + from, Math.min(WINDOW_SIZE, at.size - from), { signal });
    let window = verifiedStart ?? (await readWindow(0));
    const header = await decodeHeader(window);
    if (header === undefined) return 0;
    carCount++;
    const car = verifiedStart !== undefined || expected.length === 0 ? await describeCar(window) : undefined;
    for (const root of car?.roots ?? []) roots.set(root.toString(), root);

    const end = Math.min(header.blocksEnd ?? at.size, at.size);
    let position = header.blocksOffset;
    for (let windowStart = 0; position < end; ) {
      if (Math.min(position + MAX_HEAD_SIZE, end) > windowStart + window.length) {
        window = await readWindow(position);
        windowStart = position;
        onProgress?.({ done: at.offset + position, total: source.size });
      }
      const head = decodeSectionHead(window.subarray(position - windowStart));
      if (head === undefined || position + head.size > end) break;
      const { code, digest } = head.cid.multihash;
      if (code === SHA2_256) {
        checkLimit('the number of blocks found so far', locations.size, MAX_BLOCKS);
        locations.set(keyOf(digest), { deal: at.deal, offset: at.offset + position, size: head.size });
      }
      position += head.size;
    }
    return position;
  }

  for (const [deal, source] of sources.entries()) {
    if (await identifyCar(source, options)) {
      const start = await matchPlainCar(source, unmatched, options);
      const carEnd = await scanCar(source, { deal, offset: 0, size: source.size }, start);
      await refuseLaterSegment(source, carEnd, signal);
      continue;
    }
    const trusted = await findTrusted(source, unmatched, options);
    const segments = trusted ?? (await listSegments(source, { ...options, verify: false })).segments;
    // Entries with the same offset start with the same CAR, so only the largest of them is scanned.
    const usable = segments.filter(({ verdict }) => verdict === 'unverified').sort((a, b) => a.size - b.size);
    for (const segment of new Map(usable.map((segment) => [segment.offset, segment])).values()) {
      const start = trusted && (await readVerifiedStart(source, segment, WINDOW_SIZE, options));
      const at = { deal, offset: capacityOf(segment.offset), size: capacityOf(segment.size) };
      await scanCar(source, at, start);
    }
  }
  const [absent] = unmatched;
  if (absent) throw new StowageError('DEAL_MISMATCH', `none of the deals given is ${pieceCidV1(absent)}`);
  if (carCount === 0) {
    throw new StowageError('NOT_A_CAR_DEAL', 'no segment is a CAR file, so this deal stores no names', {
      details: { hint: '`deal extract` copies a segment out by its slot or CID' },
    });
  }
  const locate = async (digest: Uint8Array): Promise<Location | undefined> => locations.get(keyOf(digest));
  return { sources, earlierDeals: [], prefix: '', roots: [...roots.values()], locate };
}

/** The segments, if the deal is one of the `candidates`. That candidate is then removed. */
async function findTrusted(
  source: ByteSource,
  candidates: Set<PieceReference>,
  options: ReadDealOptions,
): Promise<readonly Segment[] | undefined> {
  for (const expected of candidates) {
    if (expected.size !== undefined && capacityOf(expected.size) !== source.size) continue;
    try {
      const { segments } = await listSegments(source, { ...options, expected, verify: false });
      candidates.delete(expected);
      return segments;
    } catch (error) {
      if (!isStowageError(error, 'DEAL_MISMATCH')) throw error;
    }
  }
  return undefined;
}

/** The CAR's first bytes, if its piece is one of the `candidates`. That candidate is then removed. */
async function matchPlainCar(
  source: ByteSource,
  candidates: Set<PieceReference>,
  options: ReadDealOptions,
): Promise<Uint8Array | undefined> {
  if (candidates.size === 0) return undefined;
  const whole = { offset: 0, length: source.size };
  const { piece, start } = await hashKeepingStart(source, whole, WINDOW_SIZE, options);
  const match = [...candidates].find((candidate) => isSamePiece(candidate, piece));
  return match && candidates.delete(match) ? start : undefined;
}

/**
 * A deal that has lost its end starts like a plain CAR, and must not pass for one that holds all its files.
 * Its second segment would start at a power of two.
 */
async function refuseLaterSegment(source: ByteSource, carEnd: number, signal?: AbortSignal): Promise<void> {
  for (let at = capacityOf(pieceSizeFor(carEnd)); at < source.size; at *= 2) {
    const bytes = await readRange(source, at, Math.min(WINDOW_SIZE, source.size - at), { signal });
    if ((await decodeHeader(bytes)) === undefined) continue;
    const message = `a second CAR starts at byte ${at}, so this is a deal that is truncated or has lost its index`;
    throw new StowageError('INVALID_DEAL_SIZE', message);
  }
}

function keyOf(digest: Uint8Array): string {
  return String.fromCharCode(...digest.subarray(0, 16));
}
