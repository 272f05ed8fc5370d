/** Reads many blocks into one buffer, and hashes them in one call, which is faster than one by one. @module */
import { hashBlocks } from '@x/data-segment';
import { equalBytes } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { DIGEST_SIZE, findSha256, matchesCid } from '../../format/block.ts';
import type { Location } from '../../format/block-index.ts';
import { blockByLength, decodeSectionHead } from '../../format/car.ts';
import type { DealSet } from './deal-set.ts';
import { readLocations } from './read-locations.ts';

export interface WantedBlock {
  readonly cid: CID;
  readonly at: Location;
}

export interface Batch {
  /** The buffer that holds all of the blocks. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** In the order wanted. A block that does not match its CID is `undefined`. */
  readonly blocks: readonly (Uint8Array | undefined)[];
}

interface Span {
  readonly offset: number;
  readonly length: number;
}

const NO_SPAN: Span = { offset: 0, length: 0 };

export async function readBatch(
  set: DealSet,
  wanted: readonly WantedBlock[],
  allocate: (length: number) => Uint8Array<ArrayBuffer>,
  signal: AbortSignal | undefined,
): Promise<Batch> {
  const sections = await readLocations(
    set.sources,
    wanted.map(({ at }) => at),
    signal,
    allocate,
  );
  const found = wanted.map(({ cid, at }) => findBlock(sections.get(at) as Uint8Array, cid));
  const spans = found.map(({ byteOffset, length }): Span => ({ offset: byteOffset, length }));
  const buffer = new Uint8Array((found[0] as Uint8Array<ArrayBuffer>).buffer);
  const hashed = spans.map((span, i) => (isSha256((wanted[i] as WantedBlock).cid) ? span : NO_SPAN));
  // This may move the buffer to a thread and back, which empties every view of it.
  const { bytes, digests } = await hashBlocks(buffer, hashed, { ...set.hashing, signal });
  const blocks = wanted.map(({ cid }, i) => {
    const { offset, length } = spans[i] as Span;
    const block = bytes.subarray(offset, offset + length);
    const isRight = isSha256(cid)
      ? equalBytes(digests.subarray(i * DIGEST_SIZE, (i + 1) * DIGEST_SIZE), cid.multihash.digest)
      : matchesCid(block, cid, set.findHash);
    return isRight ? block : undefined;
  });
  return { bytes, blocks };
}

/** Most sections name their block as its link does, and then need no decoding, which is slow. */
function findBlock(section: Uint8Array, cid: CID): Uint8Array {
  const block = blockByLength(section, cid);
  const start = section.length - block.length;
  if (equalBytes(section.subarray(start - cid.bytes.length, start), cid.bytes)) return block;
  const head = decodeSectionHead(section);
  return head === undefined ? block : section.subarray(head.blockOffset, head.size);
}

function isSha256({ multihash }: CID): boolean {
  return findSha256(multihash.code, multihash.digest.length) !== undefined;
}
