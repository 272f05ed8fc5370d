/** Checks one copy of one deal: its length, label, manifest and index, and the blocks that it is given. @module */
import { computePiece, isSamePiece, type Piece, type ReadDealOptions } from '@x/data-segment';
import { equalBytes, isStowageError, mapConcurrent, readRange } from '@x/primitives';
import type { Location } from '../../format/block-index.ts';
import { decodeSection, MAX_SECTION_SIZE } from '../../format/car.ts';
import { capacityOf, SEGMENT_OVERHEAD } from '../../format/deal-layout.ts';
import { hasManifest } from '../../format/label.ts';
import type { DealSource } from '../read/deal-set.ts';
import { labelOf, pieceFromIndex } from '../read/find-label.ts';
import { readLocations } from '../read/read-locations.ts';

/** A block as the index lists it. In format 1, `digest` is the first half of the digest. */
export interface ListedBlock extends Location {
  readonly digest: Uint8Array | undefined;
}

const BATCH_BYTES = 4 * 2 ** 20;

/** What is wrong with a copy outside its blocks. */
export async function checkFraming(
  copy: DealSource,
  piece: Piece | undefined,
  options: ReadDealOptions,
): Promise<string[]> {
  const problems: string[] = [];
  const size = copy.storedSize ?? copy.size;
  const wanted = piece === undefined ? copy.size : capacityOf(piece.size);
  if (size !== wanted) problems.push(`it should have ${wanted} bytes, but has ${size}`);
  const label = labelOf(await readRange(copy, 0, Math.min(SEGMENT_OVERHEAD, copy.size), options));
  if (label === undefined) problems.push('its label is damaged');
  else if (hasManifest(label)) {
    const manifest = { deal: 0, offset: label.manifestOffset, size: label.manifestSize, digest: undefined };
    if ((await findBadBlocks(copy, [manifest], options.signal)).length > 0)
      problems.push('its manifest is damaged');
  }
  const claimed = await pieceFromIndex(copy, options);
  if (claimed === undefined || piece === undefined || !isSamePiece(claimed, piece))
    problems.push("its own index is damaged, or is another deal's");
  return problems;
}

export async function matchesPiece(
  copy: DealSource,
  piece: Piece,
  options: ReadDealOptions,
): Promise<boolean> {
  try {
    return isSamePiece(await computePiece(copy, options), piece);
  } catch (error) {
    if (isStowageError(error, 'IO_ERROR')) return false;
    throw error;
  }
}

/** @param blocks in the order of their offsets. */
export async function findBadBlocks(
  copy: DealSource,
  blocks: readonly ListedBlock[],
  signal: AbortSignal | undefined,
  onRead: (size: number) => void = () => {},
): Promise<ListedBlock[]> {
  async function check(batch: ListedBlock[]): Promise<ListedBlock[]> {
    const inside = batch.filter(({ offset, size }) => size <= MAX_SECTION_SIZE && offset + size <= copy.size);
    const sources = new Array<DealSource>((batch[0] as ListedBlock).deal + 1).fill(copy);
    try {
      const sections = await readLocations(sources, inside, signal);
      for (const { size } of batch) onRead(size);
      return batch.filter((block) => !isIntact(sections.get(block), block.digest));
    } catch (error) {
      // A disk that cannot read a block has lost it, but may have its neighbours.
      if (!isStowageError(error, 'IO_ERROR')) throw error;
      if (batch.length === 1) return batch;
      const bad: ListedBlock[] = [];
      for (const block of batch) bad.push(...(await check([block])));
      return bad;
    }
  }

  const bad: ListedBlock[][] = [];
  for await (const found of mapConcurrent(inBatches(blocks), 2, check)) bad.push(found);
  return bad.flat();
}

function isIntact(section: Uint8Array | undefined, digest: Uint8Array | undefined): boolean {
  const found = section && decodeSection(section)?.cid.multihash.digest;
  return (
    found !== undefined && (digest === undefined || equalBytes(found.subarray(0, digest.length), digest))
  );
}

function* inBatches(blocks: readonly ListedBlock[]): Generator<ListedBlock[]> {
  let batch: ListedBlock[] = [];
  let size = 0;
  for (const block of blocks) {
    batch.push(block);
    size += block.size;
    if (size < BATCH_BYTES) continue;
    yield batch;
    batch = [];
    size = 0;
  }
  if (batch.length > 0) yield batch;
}
