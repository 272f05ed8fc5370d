/** Checks what a deal's bytes really hold against what its index says. @module */
import { type ByteSource, equalBytes, type RandomAccess, StowageError, toByteSource } from '@x/primitives';
import { pieceNotFound } from '../../format/aggregate.ts';
import { indexGeometry, MIN_DEAL_SIZE } from '../../format/deal-index.ts';
import { DealTree } from '../../format/deal-tree.ts';
import type { InclusionProof } from '../../format/inclusion.ts';
import type { Piece, PieceReference } from '../../format/piece.ts';
import { isSamePiece, pieceCid, pieceCidV1 } from '../../format/piece-cid.ts';
import { computePiece } from '../compute-piece.ts';
import type { HashOptions } from '../pool/pipeline.ts';
import { hashRanges } from './hash-ranges.ts';
import { type FoundIndex, type ReadDealOptions, readIndex, type Segment } from './read-index.ts';

/** What a deal's index lists. */
export interface DealListing {
  /** The deal's padded size. */
  readonly size: number;
  /** False for a plain piece: no entry is well formed. */
  readonly hasIndex: boolean;
  /** Every used slot. A fault in one does not affect the verdict of another. */
  readonly segments: readonly Segment[];
}

/** A deal that was read whole. It is a piece itself, so `pieceCid(deal)` names it. */
export interface ScannedDeal extends DealListing, Piece {
  /** False if a piece is damaged, or if there is data outside the pieces that the index names. */
  readonly matchesIndex?: boolean;
  /**
   * The proof for a slot, or for the first undamaged slot that holds a piece.
   * @throws {StowageError} `NO_INDEX`, `PIECE_NOT_FOUND`, `BAD_SEGMENT` or `COMMITMENT_MISMATCH`.
   */
  prove(piece: number | PieceReference): { segment: Segment; proof: InclusionProof };
}

/**
 * Lists a deal's index, and checks each piece's bytes against its entry in one pass. With
 * `verify: false` it reads only the index.
 * @throws {StowageError} `INVALID_DEAL_SIZE` or `TRUNCATED` for a wrong length, and `DEAL_MISMATCH`.
 * @example
 * ```js
 * import { listSegments, writeDeal } from '@x/data-segment';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * await writeDeal(['first', 'second'], output);
 * const { segments } = await listSegments(output.blob());
 * console.log(segments.map(({ verdict }) => verdict).join()); // ok,ok
 * ```
 */
export async function listSegments(
  input: RandomAccess,
  options: ReadDealOptions & { readonly verify?: boolean | undefined } = {},
): Promise<DealListing> {
  const source = toByteSource(input);
  const { size, segments } = await readTrustedIndex(source, options);
  if (options.verify === false) return listing(size, segments);
  return listing(size, await verifySegments(source, size, segments, options));
}

/**
 * Reads every byte of a deal once. The result has the deal's root and each slot's verdict, and can
 * prove any piece. Damage anywhere changes the root, so pass `expected` before you hand a proof out.
 * @throws {StowageError} `DEAL_MISMATCH` when `expected` is given and the bytes are another deal's.
 * @example
 * ```js
 * import { scanDeal, writeDeal } from '@x/data-segment';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * const expected = await writeDeal(['first', 'second'], output);
 * const scanned = await scanDeal(output.blob(), { expected });
 * console.log(scanned.prove(1).segment.offset); // 128
 * ```
 */
export async function scanDeal(input: RandomAccess, options: ReadDealOptions = {}): Promise<ScannedDeal> {
  const source = toByteSource(input);
  const found = await readIndex(source, options);
  const tree = new DealTree(found.size, options.backend);
  const beforeIndex = { offset: 0, size: indexGeometry(found.size).offset };
  const ranges = [beforeIndex, ...found.segments.filter(isUsable)].filter(({ size }) => size > 0);
  await hashRanges(source, ranges, tree, options);
  tree.setEntries(found.entries);

  const deal = tree.deal();
  checkExpectedDeal(deal, options.expected);
  const segments = checkRoots(found.segments, tree);
  return {
    ...deal,
    ...listing(found.size, segments),
    matchesIndex: isSamePiece(deal, dealFromIndex(found, options)),
    prove(wanted) {
      const [segment] = usableSegments(segments, wanted);
      return { segment, proof: tree.prove(segment) };
    },
  };
}

/**
 * Reads the index and checks it against `expected`. An ordinary deal's root follows from its index
 * alone. The whole deal is hashed only if it does not, as when there is data that no entry names.
 */
export async function readTrustedIndex(source: ByteSource, options: ReadDealOptions): Promise<FoundIndex> {
  const { expected } = options;
  const found = await readIndex(source, options);
  if (expected === undefined) return found;
  if (found.size >= MIN_DEAL_SIZE && isSamePiece(dealFromIndex(found, options), expected)) return found;
  checkExpectedDeal(await computePiece(source, options), expected);
  return found;
}

function checkExpectedDeal(found: Piece, expected: PieceReference | undefined): void {
  if (expected === undefined || isSamePiece(found, expected)) return;
  const message = `expected deal ${pieceCidV1(expected)}, the bytes are ${pieceCidV1(found)} (${pieceCid(found)})`;
  throw new StowageError('DEAL_MISMATCH', message);
}

/** The deal that holds what the well-formed entries name, and zeros elsewhere. */
function dealFromIndex({ size, entries, segments }: FoundIndex, { backend }: HashOptions): Piece {
  const tree = new DealTree(size, backend);
  let end = 0;
  for (const segment of segments.filter(isUsable).sort((a, b) => a.offset - b.offset || b.size - a.size)) {
    // The root of an enclosing piece already covers this one.
    if (segment.offset < end) continue;
    tree.setRoot(segment, segment.root);
    end = segment.offset + segment.size;
  }
  tree.setEntries(entries);
  return tree.deal();
}

export async function verifySegments(
  source: ByteSource,
  dealSize: number,
  segments: readonly Segment[],
  options: HashOptions,
): Promise<readonly Segment[]> {
  const usable = segments.filter(isUsable);
  if (usable.length === 0) return segments;
  const tree = new DealTree(dealSize, options.backend);
  await hashRanges(source, usable, tree, options);
  return checkRoots(segments, tree);
}

/** Every usable entry that is the wanted slot or names the wanted piece; throws the reason if there is none. */
export function usableSegments(
  segments: readonly Segment[],
  wanted: number | PieceReference,
): [Segment, ...Segment[]] {
  checkHasIndex(segments);
  const named = segments.filter((segment) =>
    typeof wanted === 'number' ? segment.slot === wanted : isSamePiece(segment, wanted),
  );
  const [first, ...others] = named.filter(isUsable);
  if (first !== undefined) return [first, ...others];
  if (named[0] === undefined) throw pieceNotFound(wanted);
  const { slot, verdict } = named[0];
  const code = verdict === 'commitment-mismatch' ? 'COMMITMENT_MISMATCH' : 'BAD_SEGMENT';
  throw new StowageError(code, `slot ${slot} of the deal is unusable: ${verdict}`, {
    details: { slot, verdict },
  });
}

export function checkHasIndex(segments: readonly Segment[]): void {
  if (segments.length === 0) throw new StowageError('NO_INDEX', 'there is no index: this is a plain piece');
}

export function isUsable({ verdict }: Segment): boolean {
  return verdict === 'ok' || verdict === 'duplicate' || verdict === 'unverified';
}

function listing(size: number, segments: readonly Segment[]): DealListing {
  // An entry that is well formed shows an index, even when its bytes are wrong.
  const hasIndex = segments.some((segment) => isUsable(segment) || segment.verdict === 'commitment-mismatch');
  return { size, hasIndex, segments };
}

function checkRoots(segments: readonly Segment[], tree: DealTree): Segment[] {
  const seen = new Set<number>();
  return segments.map((segment) => {
    if (!isUsable(segment)) return segment;
    if (!equalBytes(tree.rootOf(segment), segment.root))
      return { ...segment, verdict: 'commitment-mismatch' };
    // Valid entries for the same range are duplicates. No two aligned ranges share a midpoint, so that is the key.
    const midpoint = segment.offset + segment.size / 2;
    const verdict = seen.has(midpoint) ? 'duplicate' : 'ok';
    seen.add(midpoint);
    return { ...segment, verdict };
  });
}
