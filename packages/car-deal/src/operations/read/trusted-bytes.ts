/** Reads bytes that a trusted PieceCID commits to. @module */
import {
  computePiece,
  listSegments,
  type Piece,
  pieceSizeFor,
  type ReadDealOptions,
  type Segment,
} from '@x/data-segment';
import { type ByteSource, equalBytes, StowageError, streamRange } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { capacityOf } from '../../format/deal-layout.ts';
import { checkLocation, type DealSet } from './deal-set.ts';
import { identifyCar } from './identify-segments.ts';
import { blockIn } from './read-blocks.ts';

/**
 * The piece of a range of a source, and `keep` of its bytes from `skip` on. They are kept from the same read,
 * because a server could answer a second one differently.
 */
export async function hashKeeping(
  source: ByteSource,
  { offset, length }: { offset: number; length: number },
  { skip = 0, keep }: { skip?: number; keep: number },
  { signal, backend, pool }: ReadDealOptions,
): Promise<{ piece: Piece; kept: Uint8Array }> {
  const kept = new Uint8Array(Math.min(keep, length - skip));
  async function* chunks(): AsyncGenerator<Uint8Array> {
    let position = -skip;
    for await (const chunk of streamRange(source, offset, length, { signal })) {
      if (position < kept.length)
        kept.set(chunk.subarray(Math.max(0, -position), kept.length - position), Math.max(0, position));
      position += chunk.length;
      yield chunk;
    }
  }
  return { piece: await computePiece(chunks(), { signal, backend, pool }), kept };
}

/** Some bytes of a segment, once the whole segment has matched its root. */
export async function readVerified(
  source: ByteSource,
  { slot, root, offset, size }: Omit<Segment, 'verdict'>,
  wanted: { skip?: number; keep: number },
  options: ReadDealOptions,
): Promise<Uint8Array> {
  const range = { offset: capacityOf(offset), length: Math.min(capacityOf(size), source.size) };
  const { piece, kept } = await hashKeeping(source, range, wanted, options);
  if (equalBytes(piece.root, root)) return kept;
  const message = `slot ${slot} does not hold the bytes that the deal's CID commits to`;
  throw new StowageError('COMMITMENT_MISMATCH', message, { details: { slot } });
}

/** Throws unless the block lies in a trusted deal. It costs reading the segment that holds the block. */
export async function checkHoldsBlock(set: DealSet, cid: CID, options: ReadDealOptions): Promise<void> {
  for (const at of await set.locate(cid.multihash.digest, options.signal)) {
    const source = set.sources[at.deal];
    const expected = set.trusted[at.deal];
    if (source === undefined || expected === undefined) continue;
    const segments = (await identifyCar(source, options))
      ? [{ slot: 0, root: expected.root, offset: 0, size: pieceSizeFor(source.size), verdict: 'unverified' }]
      : (await listSegments(source, { ...options, expected, verify: false })).segments;
    const segment = segments.find(
      ({ verdict, offset, size }) =>
        verdict === 'unverified' && capacityOf(offset) <= at.offset && at.offset < capacityOf(offset + size),
    );
    if (segment === undefined) continue;
    checkLocation(set, at);
    const wanted = { skip: at.offset - capacityOf(segment.offset), keep: at.size };
    if (blockIn(set, await readVerified(source, segment, wanted, options), cid)) return;
  }
  throw new StowageError('DEAL_MISMATCH', `the root ${cid} is not in the deal whose CID was given`);
}
