/** Tells whether a file, or a segment of a deal, is a CAR, from their first bytes. @module */
import { type Cid, listSegments, pieceSizeFor, type ReadDealOptions, type Segment } from '@x/data-segment';
import { type AbortOptions, type RandomAccess, readRange, toByteSource } from '@x/primitives';
import { IDENTITY } from '../../format/block.ts';
import type { Location } from '../../format/block-index.ts';
import { decodeHeader, decodeSection } from '../../format/car.ts';
import { capacityOf } from '../../format/deal-layout.ts';
import { decodeLabel, isLabel } from '../../format/label.ts';
import { readLocations } from './read-locations.ts';

/** What the start of a CAR segment says. It has not been checked against anything. */
export interface SegmentCar {
  readonly version: 1 | 2;
  /** The files or folders that its header names. In deals that this package wrote, only the last segment names one. */
  readonly roots: readonly Cid[];
  /** For a segment that this package wrote: its deal's place in the set, from 1, and the size of the set. */
  readonly part: { readonly number: number; readonly count: number } | undefined;
}

/** How much of each segment is read. It is enough for a header with about a hundred roots. */
const START_SIZE = 4096;
const BATCH_SIZE = 256;
const PLACED: readonly Segment['verdict'][] = ['ok', 'duplicate', 'unverified', 'commitment-mismatch'];

/**
 * Returns the CAR header of each of a deal's segments, or `undefined` for a segment that is not a CAR.
 * @param segments as `listSegments` of @x/data-segment gives them.
 * @example
 * ```js
 * import { identifySegments, writeFolder } from '@x/car-deal';
 * import { listSegments } from '@x/data-segment';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * await writeFolder([{ name: 'notes.txt', content: 'hello' }], output);
 * const deal = output.blob();
 * const [car] = await identifySegments(deal, (await listSegments(deal)).segments);
 * console.log(car?.version, car?.roots.length); // 1 1
 * ```
 */
export async function identifySegments(
  deal: RandomAccess,
  segments: readonly Segment[],
  { signal }: AbortOptions = {},
): Promise<(SegmentCar | undefined)[]> {
  const source = toByteSource(deal);
  const cars: (SegmentCar | undefined)[] = [];
  for (let first = 0; first < segments.length; first += BATCH_SIZE) {
    const starts = segments.slice(first, first + BATCH_SIZE).map(startOf);
    const placed = starts.filter((at) => at !== undefined);
    const found = await readLocations([source], placed, signal);
    for (const at of starts) cars.push(at && (await describeCar(found.get(at) as Uint8Array)));
  }
  return cars;
}

/** Returns the header of a plain CAR file, or `undefined` for a deal or any other file. It reads no blocks. */
export async function identifyCar(
  file: RandomAccess,
  { signal, maxSize }: Pick<ReadDealOptions, 'signal' | 'maxSize'> = {},
): Promise<SegmentCar | undefined> {
  const source = toByteSource(file);
  const car = await describeCar(await readRange(source, 0, Math.min(START_SIZE, source.size), { signal }));
  if (car === undefined || source.size !== capacityOf(pieceSizeFor(source.size))) return car;
  // A deal starts with its first segment, so only its index tells it from a CAR with zeros after it.
  const { hasIndex } = await listSegments(source, { signal, maxSize, verify: false });
  return hasIndex ? undefined : car;
}

function startOf({ verdict, offset, size }: Segment): Location | undefined {
  if (!PLACED.includes(verdict)) return undefined;
  return { deal: 0, offset: capacityOf(offset), size: Math.min(START_SIZE, capacityOf(size)) };
}

export async function describeCar(start: Uint8Array): Promise<SegmentCar | undefined> {
  const header = decodeHeader(start);
  if (header === undefined) return undefined;
  // Tools that must name a root before they know it write the empty identity CID, `bafkqaaa`.
  const roots = header.roots.filter(({ multihash }) => multihash.code !== IDENTITY || multihash.size > 0);
  const first = decodeSection(start.subarray(header.blocksOffset));
  if (first === undefined || !isLabel(first.bytes))
    return { version: header.version, roots, part: undefined };
  const label = decodeLabel(first.bytes);
  return {
    version: header.version,
    // Our own segments name their label as a root, but the label is not a file.
    roots: roots.filter((root) => !root.equals(first.cid)),
    part: label && { number: label.deal + 1, count: label.dealCount },
  };
}
