/** Verified extraction of one piece from a deal. @module */
import {
  type BackendOptions,
  type ByteSink,
  type Content,
  checkInteger,
  chunksOf,
  equalBytes,
  isZero,
  type RandomAccess,
  StowageError,
  streamRange,
  toByteSource,
  type WorkOptions,
} from '@x/primitives';
import { capacityOf, type ExactPiece, type PieceReference } from '../format/piece.ts';
import { pieceCidV1 } from '../format/piece-cid.ts';
import { PieceHasher } from '../hashing/piece-hasher.ts';
import { type ReadDealOptions, usableSegments, verifySegments } from './read-deal.ts';
import type { Segment } from './read-index.ts';
import { readTrustedIndex } from './trusted-index.ts';

export interface ReadPieceOptions extends ReadDealOptions {
  /** How many bytes to keep, where the piece does not say. What is cut must be zero. */
  readonly payloadSize?: number | undefined;
}

/**
 * Streams a piece out of a deal. The index knows no payload lengths, so the bytes end with the
 * piece's zero tail unless `payloadSize` is known, as it is from a v2 CID. A slot is checked against
 * the index's own word; only a piece that you name is checked against something that you trust.
 * The root is known only at the end: if this throws, discard what the sink received.
 * @returns the segment, with the number of bytes written as its `payloadSize`.
 * @throws {StowageError} `NO_INDEX`, `PIECE_NOT_FOUND`, `BAD_SEGMENT`, `COMMITMENT_MISMATCH` or `PAYLOAD_MISMATCH`.
 */
export async function readPiece(
  input: RandomAccess,
  wanted: number | PieceReference,
  sink: ByteSink,
  options: ReadPieceOptions = {},
): Promise<Segment & ExactPiece> {
  const source = toByteSource(input);
  const { size, segments } = await readTrustedIndex(source, options);
  const candidates = usableSegments(segments, wanted);
  // A false entry must not hide a true one, and the sink cannot be rewound: decide first.
  const rivals = candidates.some(
    ({ offset, size }) => offset !== candidates[0].offset || size !== candidates[0].size,
  );
  const [segment] = rivals
    ? usableSegments(await verifySegments(source, size, candidates, options), wanted)
    : candidates;

  const capacity = capacityOf(segment.size);
  const told = options.payloadSize ?? (typeof wanted === 'number' ? undefined : wanted.payloadSize);
  const payloadSize = checkInteger('payloadSize', told ?? capacity, 0, capacity);
  const bytes = streamRange(source, capacityOf(segment.offset), capacity, { signal: options.signal });
  await copyVerified(bytes, segment, payloadSize, sink, options);
  return { ...segment, payloadSize, verdict: 'ok' };
}

async function copyVerified(
  bytes: Content,
  segment: Segment,
  payloadSize: number,
  sink: ByteSink,
  options: BackendOptions & WorkOptions,
): Promise<void> {
  const hasher = new PieceHasher(options);
  let done = 0;
  let tailIsZero = true;
  for await (const chunk of chunksOf(bytes)) {
    const kept = Math.min(chunk.length, Math.max(0, payloadSize - done));
    hasher.update(chunk);
    tailIsZero &&= isZero(chunk.subarray(kept));
    done += chunk.length;
    if (kept > 0) await sink(chunk.subarray(0, kept));
    options.onProgress?.({ done, total: capacityOf(segment.size) });
  }
  const found = hasher.digest();
  if (!equalBytes(found.root, segment.root)) {
    const message = `expected slot ${segment.slot} to hold ${pieceCidV1(segment)}, its bytes are ${pieceCidV1(found)}`;
    throw new StowageError('COMMITMENT_MISMATCH', message);
  }
  if (!tailIsZero) {
    throw new StowageError(
      'PAYLOAD_MISMATCH',
      `slot ${segment.slot} holds data past the ${payloadSize} bytes asked for`,
    );
  }
}
