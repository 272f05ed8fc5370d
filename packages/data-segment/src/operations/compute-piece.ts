import { type BackendOptions, type Content, chunksOf, type WorkOptions } from '@x/primitives';
import type { ExactPiece } from '../format/piece.ts';
import { PieceHasher } from '../hashing/piece-hasher.ts';

/**
 * Computes the piece commitment (CommP) of any content, from 0 bytes up, in flat memory.
 * @example
 * const { root, size, payloadSize } = await computePiece('hello'); // size 128, payloadSize 5
 */
export async function computePiece(
  content: Content,
  options: WorkOptions & BackendOptions = {},
): Promise<ExactPiece> {
  const hasher = new PieceHasher(options);
  for await (const chunk of chunksOf(content, options)) hasher.update(chunk);
  return hasher.digest();
}
