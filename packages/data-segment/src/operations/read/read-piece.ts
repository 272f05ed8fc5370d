/** Verified extraction of one piece from a deal. @module */
import {
  type ByteSource,
  checkInteger,
  equalBytes,
  isZero,
  type RandomAccess,
  type Sink,
  StowageError,
  toByteSource,
  withSink,
} from '@x/primitives';
import { capacityOf, type ExactPiece, type PieceReference } from '../../format/piece.ts';
import { pieceCidV1 } from '../../format/piece-cid.ts';
import { type BufferOptions, OutputPipeline } from '../output.ts';
import { addPayloadRange, type PayloadHandler } from '../pool/payload.ts';
import { readTrustedIndex, usableSegments, verifySegments } from './read-deal.ts';
import type { ReadDealOptions, Segment } from './read-index.ts';

/** Options of `readPiece`. */
export interface ReadPieceOptions extends ReadDealOptions, BufferOptions {
  /** The payload's length, if the piece does not have one. Everything after it must be zero. */
  readonly payloadSize?: number | undefined;
}

/**
 * Copies one piece out of a deal, and verifies it. That check ends only after the last byte, so if
 * this throws, discard what the sink received.
 *
 * The index has no payload lengths. You get the exact payload if its length is known, as it is from a
 * v2 CID, and otherwise the zeros after it too. A piece that you ask for by slot is checked only
 * against the deal's own index, unless you also pass `expected`.
 * @returns the segment, with the number of bytes written as its `payloadSize`.
 * @throws {StowageError} `NO_INDEX`, `PIECE_NOT_FOUND`, `BAD_SEGMENT`, `COMMITMENT_MISMATCH` or `PAYLOAD_MISMATCH`.
 * @example
 * ```js
 * import { computePiece, readPiece, writeDeal } from '@x/data-segment';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * await writeDeal(['first', 'second'], output);
 * const file = createMemorySink();
 * await readPiece(output.blob(), await computePiece('second'), file);
 * console.log(await file.text()); // second
 * ```
 */
export async function readPiece(
  input: RandomAccess,
  wanted: number | PieceReference,
  sink: Sink,
  options: ReadPieceOptions = {},
): Promise<Segment & ExactPiece> {
  return withSink(sink, options, async (writer) => {
    const source = toByteSource(input);
    const { size, segments } = await readTrustedIndex(source, options);
    const candidates = usableSegments(segments, wanted);
    // If entries disagree on where the piece is, find the true one first, because a sink cannot be rewound.
    const disagree = candidates.some(
      ({ offset, size }) => offset !== candidates[0].offset || size !== candidates[0].size,
    );
    const [segment] = disagree
      ? usableSegments(await verifySegments(source, size, candidates, options), wanted)
      : candidates;

    const capacity = capacityOf(segment.size);
    const told = options.payloadSize ?? (typeof wanted === 'number' ? undefined : wanted.payloadSize);
    const payloadSize = checkInteger('payloadSize', told ?? capacity, 0, capacity);
    const output = new OutputPipeline(sink, writer, capacity, options);
    await copySegment(source, segment, payloadSize, output);
    return { ...segment, payloadSize, verdict: 'ok' };
  });
}

/** Writes the first `payloadSize` bytes. It checks the segment's root, and that only zeros follow those bytes. */
export function copySegment(
  source: ByteSource,
  segment: Segment,
  payloadSize: number,
  output: OutputPipeline,
): Promise<void> {
  let tailIsZero = true;
  const handler: PayloadHandler = {
    async onData(length, bytes = new Uint8Array(0)) {
      const kept = Math.min(length, Math.max(0, payloadSize - output.done));
      tailIsZero &&= isZero(bytes.subarray(kept));
      if (kept > 0) await output.write(bytes.subarray(0, kept));
      output.advance(length - kept);
    },
    async onZeros(length) {
      const end = output.done + length;
      await output.writeZerosUntil(Math.min(end, payloadSize));
      output.advance(end - output.done);
    },
    onPiece(found) {
      if (!equalBytes(found.root, segment.root)) {
        const message = `expected slot ${segment.slot} to hold ${pieceCidV1(segment)}, its bytes are ${pieceCidV1(found)}`;
        throw new StowageError('COMMITMENT_MISMATCH', message);
      }
      if (tailIsZero) return;
      const message = `slot ${segment.slot} holds data past the ${payloadSize} bytes asked for`;
      throw new StowageError('PAYLOAD_MISMATCH', message);
    },
  };
  const capacity = capacityOf(segment.size);
  return output.run(capacity, () =>
    addPayloadRange(output, source, capacityOf(segment.offset), capacity, handler),
  );
}
