import { computePiece, type ReadDealOptions, type Segment } from '@x/data-segment';
import { type ByteSource, equalBytes, StowageError, streamRange } from '@x/primitives';
import { capacityOf } from '../../format/deal-layout.ts';

/**
 * Up to `length` bytes from the start of a segment, once the whole segment has matched its root.
 * They are kept from the same read, because a server could answer a second one differently.
 * @throws {StowageError} `COMMITMENT_MISMATCH`.
 */
export async function readVerifiedStart(
  source: ByteSource,
  { slot, root, offset, size }: Segment,
  length: number,
  { signal, backend, pool }: ReadDealOptions,
): Promise<Uint8Array> {
  const start = new Uint8Array(Math.min(length, capacityOf(size)));
  async function* keepingStart(): AsyncGenerator<Uint8Array> {
    let done = 0;
    for await (const chunk of streamRange(source, capacityOf(offset), capacityOf(size), { signal })) {
      if (done < start.length) start.set(chunk.subarray(0, start.length - done), done);
      done += chunk.length;
      yield chunk;
    }
  }
  if (equalBytes((await computePiece(keepingStart(), { signal, backend, pool })).root, root)) return start;
  throw new StowageError(
    'COMMITMENT_MISMATCH',
    `slot ${slot} does not hold the bytes that the deal's CID commits to`,
    {
      details: { slot },
    },
  );
}
