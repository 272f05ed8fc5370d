/** Reads many small ranges of deals with few requests. @module */
import { type ByteSource, mapConcurrent, readRange } from '@x/primitives';
import type { Location } from '../../format/block-index.ts';

/** Reading across a gap this small costs less than another request. */
const MAX_GAP = 2 ** 14;
const MAX_MERGED_SIZE = 4 * 2 ** 20;
const CONCURRENCY = 4;

interface MergedRange {
  readonly deal: number;
  readonly offset: number;
  end: number;
  readonly members: Location[];
}

/** The bytes at each location. Neighbours are read together, and share a buffer. */
export async function readLocations(
  sources: readonly (ByteSource | undefined)[],
  locations: readonly Location[],
  signal: AbortSignal | undefined,
): Promise<Map<Location, Uint8Array>> {
  const found = new Map<Location, Uint8Array>();
  async function read({ deal, offset, end, members }: MergedRange): Promise<void> {
    const bytes = await readRange(sources[deal] as ByteSource, offset, end - offset, { signal });
    for (const member of members) {
      found.set(member, bytes.subarray(member.offset - offset, member.offset - offset + member.size));
    }
  }
  for await (const _ of mapConcurrent(merge(locations), CONCURRENCY, read));
  return found;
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
