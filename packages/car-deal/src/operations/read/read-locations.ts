/** Reads many small ranges of deals with few requests. @module */
import { type ByteSource, mapConcurrent, readRange, throwIfAborted } from '@x/primitives';
import type { FileSource } from '@x/primitives/node';
import type { Location } from '../../format/block-index.ts';

/** Reading across a gap this small costs less than another request. */
const MAX_GAP = 2 ** 14;
const MAX_MERGED_SIZE = 6 * 2 ** 20;
const CONCURRENCY = 4;

interface MergedRange {
  readonly deal: number;
  readonly offset: number;
  end: number;
  readonly members: Location[];
}

/**
 * The bytes at each location. Neighbours are read together, and all lie in one buffer that nothing else uses.
 * @param allocate gives that buffer.
 */
export async function readLocations(
  sources: readonly (ByteSource | undefined)[],
  locations: readonly Location[],
  signal: AbortSignal | undefined,
  allocate = (length: number): Uint8Array => new Uint8Array(length),
): Promise<Map<Location, Uint8Array>> {
  const ranges = merge(locations);
  let free = allocate(ranges.reduce((sum, { offset, end }) => sum + end - offset, 0));
  const found = new Map<Location, Uint8Array>();
  function read({ deal, offset, end, members }: MergedRange): Promise<void> {
    const bytes = free.subarray(0, end - offset);
    free = free.subarray(bytes.length);
    for (const member of members) {
      found.set(member, bytes.subarray(member.offset - offset, member.offset - offset + member.size));
    }
    return fill(bytes, sources[deal] as ByteSource, offset, signal);
  }
  for await (const _ of mapConcurrent(ranges, CONCURRENCY, read));
  return found;
}

/** A local file is read straight into `bytes`. */
async function fill(
  bytes: Uint8Array,
  source: ByteSource & Partial<FileSource>,
  offset: number,
  signal: AbortSignal | undefined,
): Promise<void> {
  if (
    source.readInto === undefined ||
    source.checkUnchanged === undefined ||
    offset + bytes.length > source.size
  )
    return bytes.set(await readRange(source, offset, bytes.length, { signal }));
  throwIfAborted(signal);
  await source.readInto(bytes, offset);
  await source.checkUnchanged();
}

function merge(locations: readonly Location[]): MergedRange[] {
  const ranges: MergedRange[] = [];
  for (const location of locations.toSorted((a, b) => a.deal - b.deal || a.offset - b.offset)) {
    const { deal, offset, size } = location;
    const last = ranges.at(-1);
    if (last?.deal === deal && offset <= last.end + MAX_GAP && offset - last.offset < MAX_MERGED_SIZE) {
      last.end = Math.max(last.end, offset + size);
      last.members.push(location);
    } else {
      ranges.push({ deal, offset, end: offset + size, members: [location] });
    }
  }
  return ranges;
}
