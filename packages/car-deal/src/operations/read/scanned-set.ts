/** Opens any deals whose segments are CARs, by walking from section to section. @module */
import {
  listSegments,
  type PieceReference,
  pieceCidV1,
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
import { identifyCar } from './identify-segments.ts';
import { readVerifiedStart } from './verified-start.ts';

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
  const scanner = new Scanner(options);
  const unmatched = new Set(expected);
  for (const [deal, source] of sources.entries()) {
    const trusted = await findTrusted(source, unmatched, options);
    const segments = trusted ?? (await listSegments(source, { ...options, verify: false })).segments;
    // Entries with the same offset start with the same CAR, so only the largest of them is scanned.
    const usable = segments.filter(({ verdict }) => verdict === 'unverified').sort((a, b) => a.size - b.size);
    for (const segment of new Map(usable.map((segment) => [segment.offset, segment])).values()) {
      await scanner.scan(source, deal, segment, trusted ? 'verify' : expected.length > 0 ? 'ignore' : 'take');
    }
  }
  for (const deal of unmatched) {
    throw new StowageError('DEAL_MISMATCH', `none of the deals given is ${pieceCidV1(deal)}`);
  }
  if (scanner.carCount === 0) {
    throw new StowageError('NOT_A_CAR_DEAL', 'no segment is a CAR file, so this deal stores no names', {
      details: { hint: '`deal extract` copies a segment out by its slot or CID' },
    });
  }
  return {
    sources,
    earlierDeals: [],
    prefix: '',
    roots: [...scanner.roots.values()],
    locate: async (digest) => scanner.locations.get(keyOf(digest)),
  };
}

/** The segments, if the source is one of the `candidates`. That candidate is then removed. */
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

class Scanner {
  readonly #options: ReadDealOptions;
  readonly locations = new Map<string, Location>();
  readonly roots = new Map<string, CID>();
  carCount = 0;

  constructor(options: ReadDealOptions) {
    this.#options = options;
  }

  /**
   * A malformed section ends the segment. The blocks after it are then reported as missing.
   * @param roots whether to take the header's roots as they are, verify the segment first, or ignore them.
   */
  async scan(
    source: ByteSource,
    deal: number,
    segment: Segment,
    roots: 'take' | 'verify' | 'ignore',
  ): Promise<void> {
    const { signal, onProgress } = this.#options;
    const [start, capacity] = [capacityOf(segment.offset), capacityOf(segment.size)];
    const readWindow = (at: number): Promise<Uint8Array> =>
      readRange(source, start + at, Math.min(WINDOW_SIZE, capacity - at), { signal });
    let window = await (roots === 'verify'
      ? readVerifiedStart(source, segment, WINDOW_SIZE, this.#options)
      : readWindow(0));
    const header = await decodeHeader(window);
    if (header === undefined) return;
    this.carCount++;
    const named = roots === 'ignore' ? undefined : await identifyCar(window);
    for (const root of named?.roots ?? []) this.roots.set(root.toString(), root);

    const end = Math.min(header.blocksEnd ?? capacity, capacity);
    for (let at = header.blocksOffset, windowStart = 0; at < end; ) {
      if (Math.min(at + MAX_HEAD_SIZE, end) > windowStart + window.length) {
        [window, windowStart] = [await readWindow(at), at];
        onProgress?.({ done: start + at, total: source.size });
      }
      const head = decodeSectionHead(window.subarray(at - windowStart));
      if (head === undefined || at + head.size > end) return;
      const { code, digest } = head.cid.multihash;
      if (code === SHA2_256) {
        checkLimit('the number of blocks found so far', this.locations.size, MAX_BLOCKS);
        this.locations.set(keyOf(digest), { deal, offset: start + at, size: head.size });
      }
      at += head.size;
    }
  }
}

function keyOf(digest: Uint8Array): string {
  return String.fromCharCode(...digest.subarray(0, 16));
}
