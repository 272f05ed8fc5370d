import { SparseTree } from '@x/merkle';
import { describeValue, StowageError } from '@x/primitives';
import { treeHasher } from '../hashing/index.ts';
import { checkPiece, heightOf, isPieceSize, type Piece } from './piece.ts';

/**
 * The piece that results when zeros fill `piece` up to a larger padded size, as providers and
 * aggregators with a minimum size do. The result has a different root, and no `payloadSize`, because a
 * PieceCID cannot describe a piece that is more than half zeros.
 * @throws {StowageError} `INVALID_ARGUMENT` unless `size` is a power of two, and no less than the piece's.
 * @example
 * ```js
 * import { computePiece, padPiece } from '@x/data-segment';
 *
 * console.log(padPiece(await computePiece('hello'), 2048).size); // 2048
 * ```
 */
export function padPiece(piece: Piece, size: number): Piece {
  checkPiece(piece);
  if (size === piece.size) return piece;
  if (!isPieceSize(size) || size < piece.size) {
    const message = `this payload needs a padded size that is a power of two from ${piece.size} up, got ${describeValue(size)}`;
    throw new StowageError('INVALID_ARGUMENT', message);
  }
  const tree = new SparseTree(treeHasher(), heightOf(size));
  tree.set(heightOf(piece.size), 0, piece.root);
  return { root: tree.root(), size };
}
