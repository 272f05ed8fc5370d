/**
 * Where each block of a set of deals lies, so that a reader need not scan the CARs. The entries are
 * sorted by digest and cut into pages, each a block of its own. docs/formats/car-deal.md has the layout.
 * @module
 */
import { viewOf } from '@x/primitives';

export const INDEX_ENTRY_SIZE = 32;
/** An entry's key is the start of the block's digest. */
const KEY_SIZE = 16;
const ENTRIES_PER_PAGE = 1024;

/** A CAR section in a deal's file. */
export interface Location {
  /** The deal's position in its set, from 0. */
  readonly deal: number;
  readonly offset: number;
  readonly size: number;
}

export function pageSizes(blockCount: number): number[] {
  return Array.from(
    { length: Math.ceil(blockCount / ENTRIES_PER_PAGE) },
    (_, page) => INDEX_ENTRY_SIZE * Math.min(ENTRIES_PER_PAGE, blockCount - page * ENTRIES_PER_PAGE),
  );
}

export function encodeIndexEntry(key: Uint8Array, { deal, offset, size }: Location): Uint8Array {
  const entry = new Uint8Array(INDEX_ENTRY_SIZE);
  const view = viewOf(entry);
  entry.set(key.subarray(0, KEY_SIZE));
  view.setUint32(16, deal);
  view.setBigUint64(20, BigInt(offset));
  view.setUint32(28, size);
  return entry;
}

/** Sorts entries by key, and equal keys by their order in `entries`. */
export function* encodePages(entries: Uint8Array): Generator<Uint8Array> {
  const order = Array.from({ length: entries.length / INDEX_ENTRY_SIZE }, (_, i) => i * INDEX_ENTRY_SIZE);
  order.sort((a, b) => compareKeys(entries, a, entries, b));
  for (let first = 0; first < order.length; first += ENTRIES_PER_PAGE) {
    const starts = order.slice(first, first + ENTRIES_PER_PAGE);
    const page = new Uint8Array(starts.length * INDEX_ENTRY_SIZE);
    for (const [i, start] of starts.entries()) {
      page.set(entries.subarray(start, start + INDEX_ENTRY_SIZE), i * INDEX_ENTRY_SIZE);
    }
    yield page;
  }
}

/** How many of the sorted `entries` have a key at or below that of `digest`. */
export function countUpTo(entries: Uint8Array, digest: Uint8Array): number {
  let [low, high] = [0, Math.floor(entries.length / INDEX_ENTRY_SIZE)];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareKeys(entries, middle * INDEX_ENTRY_SIZE, digest, 0) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function hasKey(entries: Uint8Array, position: number, digest: Uint8Array): boolean {
  return position >= 0 && compareKeys(entries, position * INDEX_ENTRY_SIZE, digest, 0) === 0;
}

export function locationAt(entries: Uint8Array, position: number): Location {
  const view = viewOf(entries.subarray(position * INDEX_ENTRY_SIZE));
  return { deal: view.getUint32(16), offset: Number(view.getBigUint64(20)), size: view.getUint32(28) };
}

function compareKeys(a: Uint8Array, startA: number, b: Uint8Array, startB: number): number {
  for (let i = 0; i < KEY_SIZE; i++) {
    const difference = (a[startA + i] as number) - (b[startB + i] as number);
    if (difference !== 0) return difference;
  }
  return 0;
}
