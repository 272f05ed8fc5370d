/** Checks a deal's index against the deal's CID, so that its entries can be trusted. @module */
import { type BackendOptions, type ByteSource, StowageError, type WorkOptions } from '@x/primitives';
import { MIN_DEAL_SIZE } from '../../format/deal-index.ts';
import { DealTree } from '../../format/deal-tree.ts';
import type { Piece, PieceReference } from '../../format/piece.ts';
import { isSamePiece, pieceCid, pieceCidV1 } from '../../format/piece-cid.ts';
import { computePiece } from '../compute-piece.ts';
import { type FoundIndex, type ReadIndexOptions, readIndex } from './read-index.ts';

export interface ExpectedDealOptions {
  /** The deal that the bytes should be, from a CID that you trust. Another deal throws `DEAL_MISMATCH`. */
  readonly expected?: PieceReference | undefined;
}

/**
 * Reads the index and checks it against `expected`. An ordinary deal's root follows from its index
 * alone. The whole deal is hashed only if it does not, as when there is data that no entry names.
 */
export async function readTrustedIndex(
  source: ByteSource,
  options: ReadIndexOptions & ExpectedDealOptions & BackendOptions & WorkOptions,
): Promise<FoundIndex> {
  const { expected } = options;
  const found = await readIndex(source, { ...options, size: expected?.size ?? options.size });
  if (expected === undefined) return found;
  if (found.size >= MIN_DEAL_SIZE && isSamePiece(dealFromIndex(found, options), expected)) return found;
  checkExpectedDeal(await computePiece(source, options), expected);
  return found;
}

export function checkExpectedDeal(found: Piece, expected: PieceReference | undefined): void {
  if (expected === undefined || isSamePiece(found, expected)) return;
  const message = `expected deal ${pieceCidV1(expected)}, the bytes are ${pieceCidV1(found)} (${pieceCid(found)})`;
  throw new StowageError('DEAL_MISMATCH', message);
}

/** The deal that holds what the well-formed entries name, and zeros elsewhere. */
export function dealFromIndex({ size, entries, segments }: FoundIndex, { backend }: BackendOptions): Piece {
  const tree = new DealTree(size, backend);
  const wellFormed = segments.filter(({ verdict }) => verdict === 'unverified');
  let end = 0;
  for (const segment of wellFormed.sort((a, b) => a.offset - b.offset || b.size - a.size)) {
    // The root of an enclosing piece already covers this one.
    if (segment.offset < end) continue;
    tree.setRoot(segment, segment.root);
    end = segment.offset + segment.size;
  }
  tree.setEntries(entries);
  return tree.deal();
}
