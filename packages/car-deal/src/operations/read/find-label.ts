/** Finds the label and the segments of one of our deals, even if its start, its index or its end is damaged. @module */
import {
  listSegments,
  type Piece,
  pieceSizeFor,
  planDeal,
  type ReadDealOptions,
  type Segment,
} from '@x/data-segment';
import { type ByteSource, isStowageError, readRange } from '@x/primitives';
import { decodeHeader, decodeSection, decodeSectionHead, HEADER_SIZE } from '../../format/car.ts';
import { capacityOf, MAX_DEALS, SEGMENT_OVERHEAD } from '../../format/deal-layout.ts';
import { decodeLabel, encodeLabel, isLabel, LABEL_SIZE, type Label } from '../../format/label.ts';
import { countEqualBytes, mendSection } from '../../format/mend-section.ts';
import { readLocations } from './read-locations.ts';

/** A segment's place in its deal, in padded bytes. */
export type Extent = Pick<Segment, 'offset' | 'size'>;

const MIN_SEGMENT_SIZE = 256;

/** Gives `undefined` for another tool's deal or CAR, and for a deal whose every label is destroyed. */
export async function findLabel(
  source: ByteSource,
  options: ReadDealOptions,
): Promise<{ label: Label; isDamaged: boolean } | undefined> {
  const { signal } = options;
  const start = await readRange(source, 0, Math.min(SEGMENT_OVERHEAD, source.size), { signal });
  const intact = labelOf(start);
  const label = intact ?? (await findOtherLabel(source, start, signal));
  if (label === undefined || label.dealCount > MAX_DEALS) return undefined;
  // A valid deal of another size holds one of our segments that someone aggregated again. It must be scanned.
  const isOtherSize = source.size !== capacityOf(label.dealSize);
  if (isOtherSize && (await readIndex(source, options)).some(isSound)) return undefined;
  return { label, isDamaged: intact === undefined };
}

export function labelOf(segmentStart: Uint8Array): Label | undefined {
  const block = decodeSection(segmentStart.subarray(HEADER_SIZE));
  return block && decodeLabel(block.bytes);
}

async function findOtherLabel(
  source: ByteSource,
  start: Uint8Array,
  signal: AbortSignal | undefined,
): Promise<Label | undefined> {
  if (start.length < SEGMENT_OVERHEAD) return undefined;
  const section = start.subarray(HEADER_SIZE);
  const hasMagic = isLabel(section.subarray(-LABEL_SIZE));
  if (hasMagic || decodeSectionHead(section)?.size === section.length) {
    const mended = mendSection(section);
    if (mended !== undefined) return decodeLabel(mended);
  } else if (startsOtherCar(start)) return undefined;
  // The second segment starts at a power of two.
  const later = await readStarts(source, alignedAfter(0, pieceSizeFor(source.size)), signal);
  return [...later.values()].map(labelOf).find((label) => label !== undefined);
}

/** Whether these first bytes are the header of a CAR and the head of a section that is not a label's. */
export function startsOtherCar(start: Uint8Array): boolean {
  const header = decodeHeader(start);
  if (header === undefined) return false;
  if (header.blocksOffset !== HEADER_SIZE) return true;
  const head = decodeSectionHead(start.subarray(HEADER_SIZE));
  return head !== undefined && head.size !== SEGMENT_OVERHEAD - HEADER_SIZE;
}

/** A deal's own index, unchecked. It is empty if the file does not have the length of a deal. */
export async function readIndex(source: ByteSource, options: ReadDealOptions): Promise<readonly Segment[]> {
  try {
    return (await listSegments(source, { ...options, verify: false })).segments;
  } catch (error) {
    if (isStowageError(error, 'INVALID_DEAL_SIZE')) return [];
    throw error;
  }
}

export function isSound({ verdict }: Segment): boolean {
  return verdict === 'unverified';
}

/** The segments that the index of one of our deals lists, unless entries seem to be damaged or lost. */
export async function readWholeIndex(
  source: ByteSource,
  label: Label,
  options: ReadDealOptions,
): Promise<readonly Segment[] | undefined> {
  const listed = (await readIndex(source, options)).filter(isSound);
  const last = listed.at(-1);
  if (last?.slot !== listed.length - 1) return undefined;
  // If entries are lost at the end, a segment follows the last that is listed.
  const later = await readStarts(
    source,
    alignedAfter(last.offset + last.size - 1, label.dealSize),
    options.signal,
  );
  return ![...later.values()].some((start) => startsSegment(start, label)) ? listed : undefined;
}

/**
 * The piece that one of our deals claims to be, if its index is sound. Nothing else of it is read.
 * @param lastByte a place in the deal's file that its last segment must cover. It shows if the last entries are lost.
 */
export async function pieceFromIndex(
  source: ByteSource,
  { signal, backend, maxSize }: ReadDealOptions,
  lastByte = 0,
): Promise<Piece | undefined> {
  const index = await readIndex(source, { signal, backend, maxSize });
  const last = index.at(-1);
  const isWhole = last?.slot === index.length - 1 && capacityOf(last.offset + last.size) > lastByte;
  return isWhole && index.every(isSound)
    ? dealOfSegments(index, pieceSizeFor(source.size), { backend })
    : undefined;
}

/** The deal that these segments make in the order given, as our deals are laid out. */
export function dealOfSegments(
  segments: readonly Piece[],
  dealSize: number,
  { backend }: ReadDealOptions,
): Piece | undefined {
  if (segments.length === 0) return undefined;
  try {
    const { root, size } = planDeal(segments, { size: dealSize, order: 'keep', backend });
    return { root, size };
  } catch (error) {
    if (isStowageError(error)) return undefined;
    throw error;
  }
}

/** Finds a deal's segments without its index, by the label that each starts with. The last may be smaller than it seems. */
export async function findSegments(
  source: ByteSource,
  label: Label,
  signal: AbortSignal | undefined,
): Promise<Extent[]> {
  const segments: Extent[] = [];
  for (let offset = 0; offset < label.dealSize; ) {
    const starts = await readStarts(source, alignedAfter(offset, label.dealSize), signal);
    const [next = label.dealSize] = [...starts].find(([, start]) => startsSegment(start, label)) ?? [];
    segments.push({ offset, size: next - offset });
    offset = next;
  }
  return segments;
}

/** A few bytes of the label may be damaged. */
function startsSegment(start: Uint8Array, label: Label): boolean {
  return countEqualBytes(start.subarray(-LABEL_SIZE), encodeLabel(label)) >= LABEL_SIZE - 4;
}

/** Where the segment after the one at `offset` may start, nearest first. */
function alignedAfter(offset: number, dealSize: number): number[] {
  const offsets = new Set<number>();
  for (let size = MIN_SEGMENT_SIZE; size < dealSize; size *= 2)
    offsets.add((Math.floor(offset / size) + 1) * size);
  return [...offsets];
}

/** The header and label that a segment at each of these padded offsets would have. */
async function readStarts(
  source: ByteSource,
  offsets: readonly number[],
  signal: AbortSignal | undefined,
): Promise<Map<number, Uint8Array>> {
  const inside = offsets.filter((offset) => capacityOf(offset) + SEGMENT_OVERHEAD <= source.size);
  const locations = inside.map((offset) => ({ deal: 0, offset: capacityOf(offset), size: SEGMENT_OVERHEAD }));
  const found = await readLocations([source], locations, signal);
  return new Map(locations.map((at, i) => [inside[i] as number, found.get(at) as Uint8Array]));
}
