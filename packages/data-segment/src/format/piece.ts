/**
 * What a piece is, and its size arithmetic. Sizes are padded (after Fr32), as on chain; only
 * `payloadSize` counts the user's own bytes.
 * @module
 */
import { checkInteger, describeValue, StowageError } from '@x/primitives';
import { heightFor, NODE_SIZE } from '../hashing/kernel.ts';

export { NODE_SIZE };
export const MIN_PIECE_SIZE = 128;
/** The largest power of two that fits a u64. Like every power of two, it is exact as a `number`. */
const MAX_PIECE_SIZE = 2 ** 63;

/**
 * A payload as Filecoin knows it: the root of its Merkle tree (CommP), and its padded size.
 * Both are needed, because a root alone does not tell how high its tree is.
 */
export interface Piece {
  readonly root: Uint8Array;
  /** Padded: a power of two from 128 up. */
  readonly size: number;
  /** The length before any zeros were added, where it is known. */
  readonly payloadSize?: number | undefined;
}

/** A piece whose payload's length is known. */
export interface ExactPiece extends Piece {
  readonly payloadSize: number;
}

/** What a PieceCID says: v2 gives all three fields, v1 only the root. */
export interface PieceReference {
  readonly root: Uint8Array;
  readonly size?: number | undefined;
  readonly payloadSize?: number | undefined;
}

/**
 * The padded size of the smallest piece that holds `payloadSize` bytes.
 * @example
 * ```js
 * import { pieceSizeFor } from '@x/data-segment';
 *
 * console.log(pieceSizeFor(1000)); // 1024
 * ```
 */
export function pieceSizeFor(payloadSize: number): number {
  return NODE_SIZE * 2 ** heightFor(checkInteger('payloadSize', payloadSize));
}

/** How many payload bytes fit in `size` padded bytes. It checks nothing, and is exact for any power of two. */
export function capacityOf(size: number): number {
  return (size / 128) * 127;
}

/** The level of the node that covers `size` padded bytes; leaves are level 0. */
export function heightOf(size: number): number {
  return Math.round(Math.log2(size / NODE_SIZE));
}

export function isPieceSize(size: number): boolean {
  return size >= MIN_PIECE_SIZE && size <= MAX_PIECE_SIZE && NODE_SIZE * 2 ** heightOf(size) === size;
}

/** Every node of a piece's tree is a 254-bit number. */
export function isNode(bytes: Uint8Array): boolean {
  return ArrayBuffer.isView(bytes) && bytes.length === NODE_SIZE && (bytes[31] as number) < 0x40;
}

/** @throws {StowageError} `INVALID_PIECE` unless some payload could have this root, size and length. */
export function checkPiece({ root, size, payloadSize }: Piece, name = 'the piece'): void {
  if (!isNode(root)) {
    const found = root?.length === NODE_SIZE ? 'one with a top bit set' : describeValue(root);
    throw new StowageError('INVALID_PIECE', `${name} needs a root of 254 bits in 32 bytes, got ${found}`);
  }
  if (!isPieceSize(size)) {
    const message = `${name} needs a padded size that is a power of two from 128 up, got ${describeValue(size)}`;
    throw new StowageError('INVALID_PIECE', message);
  }
  if (payloadSize === undefined) return;
  const [least, most] = [size === MIN_PIECE_SIZE ? -1 : capacityOf(size / 2), capacityOf(size)];
  if (!Number.isInteger(payloadSize) || payloadSize <= least || payloadSize > most) {
    throw new StowageError(
      'INVALID_PIECE',
      `${name} of size ${size} holds ${least + 1} to ${most} bytes of payload, got ${describeValue(payloadSize)}`,
    );
  }
}
