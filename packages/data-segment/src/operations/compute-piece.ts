/** Piece commitments of whole payloads. @module */
import { type Content, chunksOf } from '@x/primitives';
import type { ExactPiece } from '../format/piece.ts';
import { lengthLimits, listPayloads, type Payload } from './payloads.ts';
import { PieceHasher } from './piece-hasher.ts';
import { addPayload, type UnopenedFile } from './pool/payload.ts';
import { internalsOf } from './pool/piece-pool.ts';
import { type HashOptions, Pipeline } from './pool/pipeline.ts';

interface PiecesOptions extends HashOptions {
  /** Gets a payload's first 64 bytes, to tell its format by. It is not called for an empty one, or a hole in a file. */
  readonly onFirstBytes?: ((input: number, bytes: Uint8Array) => void) | undefined;
}

/**
 * Computes the piece commitment (CommP) of any content, from 0 bytes up. Memory does not grow with its length.
 * @example
 * ```js
 * import { computePiece } from '@x/data-segment';
 *
 * const { size, payloadSize } = await computePiece('hello');
 * console.log(size, payloadSize); // 128 5
 * ```
 */
export async function computePiece(content: Content, options: HashOptions = {}): Promise<ExactPiece> {
  if (options.pool !== undefined) {
    return (await internalsOf(options.pool).computePieces([content], options))[0] as ExactPiece;
  }
  const hasher = new PieceHasher(options);
  for await (const chunk of chunksOf(content, options)) hasher.update(chunk);
  return hasher.digest();
}

/**
 * Computes the piece of each payload, and returns them in the same order. With a `pool`, it keeps all
 * threads busy however small the payloads are. Progress counts the bytes of all payloads together.
 * @example
 * ```js
 * import { computePieces } from '@x/data-segment';
 *
 * const pieces = await computePieces(['hello', new Uint8Array(200)]);
 * console.log(pieces.map(({ size }) => size).join()); // 128,256
 * ```
 */
export async function computePieces(
  payloads: Iterable<Payload>,
  options: PiecesOptions = {},
): Promise<ExactPiece[]> {
  return hashPayloads(listPayloads(payloads), options);
}

/** A payload's `size` is enforced. Its `estimate` is used only for progress and to choose the number of threads. */
export function hashPayloads(
  payloads: readonly { content: Content | UnopenedFile; size?: number | undefined; estimate?: number }[],
  options: PiecesOptions,
): Promise<ExactPiece[]> {
  const sizes = payloads.map(({ size, estimate }) => size ?? estimate);
  const known = sizes.reduce((sum: number, size) => sum + (size ?? 0), 0);
  const total = sizes.includes(undefined) ? undefined : known;
  const pieces: ExactPiece[] = [];
  const pipeline = new Pipeline(total, options);
  return pipeline.run(known, async () => {
    for (const [input, { content, size }] of payloads.entries()) {
      await addPayload(pipeline, content, {
        ...(size === undefined ? {} : lengthLimits(input, size, size)),
        onStart: (bytes) => options.onFirstBytes?.(input, bytes),
        onData: (length) => pipeline.advance(length),
        onZeros: (length) => pipeline.advance(length),
        onPiece: (piece) => pieces.push(piece),
      });
    }
    return pieces;
  });
}
