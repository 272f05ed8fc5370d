import { computePiece, type Piece, type ReadDealOptions, type Segment } from '@x/data-segment';
import { type ByteSource, equalBytes, StowageError, streamRange } from '@x/primitives';
import { capacityOf } from '../../format/deal-layout.ts';

/**
 * The piece of a range of a source, and its first `keep` bytes. They are kept from the same read, because a
 * server could answer a second one differently.
 */
export async function hashKeepingStart(
  source: ByteSource,
  { offset, length }: { offset: number; length: number },
  keep: number,
  { signal, backend, pool }: ReadDealOptions,
): Promise<{ piece: Piece; start: Uint8Array }> {
  const start = new Uint8Array(Math.min(keep, length));
  async function* chunks(): AsyncGenerator<Uint8Array> {
    let done = 0;
    for await (const chunk of streamRange(source, offset, length, { signal })) {
      if (done < start.length) start.set(chunk.subarray(0, start.length - done), done);
      done += chunk.length;
      yield chunk;
    }
  }
  return { piece: await computePiece(chunks(), { signal, backend, pool }), start };
}

/** Up to `keep` bytes from the start of a segment, once the whole segment has matched its root. */
export async function readVerifiedStart(
  source: ByteSource,
  { slot, root, offset, size }: Segment,
  keep: number,
  options: ReadDealOptions,
): Promise<Uint8Array> {
  const range = { offset: capacityOf(offset), length: capacityOf(size) };
  const { piece, start } = await hashKeepingStart(source, range, keep, options);
  if (equalBytes(piece.root, root)) return start;
  const message = `slot ${slot} does not hold the bytes that the deal's CID commits to`;
  throw new StowageError('COMMITMENT_MISMATCH', message, { details: { slot } });
}
