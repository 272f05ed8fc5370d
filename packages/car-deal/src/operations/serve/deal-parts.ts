/** Cuts a deal into parts that can each be verified alone: its segments, and its index. @module */
import {
  computePiece,
  indexGeometry,
  listSegments,
  type Piece,
  type Placement,
  pieceSizeFor,
  treeHasher,
} from '@x/data-segment';
import { SparseTree } from '@x/merkle';
import { type ByteSource, streamRange } from '@x/primitives';
import { capacityOf } from '../../format/deal-layout.ts';

export interface DealParts {
  /** The piece that has these parts, and zeros between them. */
  readonly deal: Piece;
  /** In the order of their offsets, and without the segments that lie inside another. */
  readonly parts: readonly Placement[];
  readonly segments: readonly Placement[];
}

const NODE_SIZE = 32;

/** Reads only the index. Gives `undefined` for a file that has none, such as a plain CAR. */
export async function readDealParts(source: ByteSource): Promise<DealParts | undefined> {
  if (source.size !== capacityOf(pieceSizeFor(source.size))) return undefined;
  const listing = await listSegments(source, { verify: false });
  if (!listing.hasIndex) return undefined;
  const segments = listing.segments.filter(({ verdict }) => verdict === 'unverified');
  const { offset, size } = indexGeometry(listing.size);
  const { root } = await computePiece(streamRange(source, capacityOf(offset), capacityOf(size)));
  const sorted = segments.toSorted((a, b) => a.offset - b.offset || b.size - a.size);

  const tree = new SparseTree(treeHasher(), Math.log2(listing.size / NODE_SIZE));
  const parts: Placement[] = [];
  let end = 0;
  for (const part of [...sorted, { root, offset, size }]) {
    if (part.offset < end) continue;
    tree.set(Math.log2(part.size / NODE_SIZE), part.offset / part.size, part.root);
    parts.push(part);
    end = part.offset + part.size;
  }
  return { deal: { root: tree.root(), size: listing.size }, parts, segments };
}
