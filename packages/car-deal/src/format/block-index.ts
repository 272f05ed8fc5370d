/**
 * Where each block of a set of deals lies, so that a reader need not scan the CARs. The entries are
 * sorted by digest and cut into pages, each a block of its own. docs/formats/car-deal.md has the layout.
 * @module
 */
import { viewOf } from '@x/primitives';

/** Entries are sorted by this much of the block's digest. Format 1 stores no more of it. */
export const KEY_SIZE = 16;
export const LOCATION_SIZE = 16;
/** The size of an entry in format 1, and in format 2, where it has the whole digest. */
export const SHORT_ENTRY = 32;
export const FULL_ENTRY = 48;
export const ENTRIES_PER_PAGE = 1024;

/** A CAR section in a deal's file. */
export interface Location {
  /** The deal's position in its set, from 0. */
  readonly deal: number;
  readonly offset: number;
  readonly size: number;
}

export interface IndexPage {
  readonly firstKey: Uint8Array;
  /** Of the page itself. Format 1 does not record it. */
  readonly digest: Uint8Array | undefined;
  readonly copies: readonly Location[];
}

/** One sorted list of entries. An index has a few, so that a new version need not write all of it again. */
export interface IndexRun {
  readonly entrySize: number;
  readonly pages: readonly IndexPage[];
}

export function writeLocation(view: DataView, at: number, { deal, offset, size }: Location): void {
  view.setUint32(at, deal);
  view.setUint32(at + 4, Math.floor(offset / 2 ** 32));
  view.setUint32(at + 8, offset % 2 ** 32);
  view.setUint32(at + 12, size);
}

export function readLocation(view: DataView, at: number): Location {
  const offset = view.getUint32(at + 4) * 2 ** 32 + view.getUint32(at + 8);
  return { deal: view.getUint32(at), offset, size: view.getUint32(at + 12) };
}

/** Index entries that lie end to end, as in a page. Each is a digest or its first half, and a location. */
export class IndexEntries {
  readonly bytes: Uint8Array;
  readonly count: number;
  readonly #entrySize: number;
  readonly #view: DataView;

  constructor(bytes: Uint8Array, entrySize: number) {
    this.bytes = bytes;
    this.count = Math.floor(bytes.length / entrySize);
    this.#entrySize = entrySize;
    this.#view = viewOf(bytes);
  }

  digestAt(position: number): Uint8Array {
    const start = position * this.#entrySize;
    return this.bytes.subarray(start, start + this.#entrySize - LOCATION_SIZE);
  }

  locationAt(position: number): Location {
    return readLocation(this.#view, (position + 1) * this.#entrySize - LOCATION_SIZE);
  }

  set(position: number, digest: Uint8Array, location: Location): void {
    const digestSize = this.#entrySize - LOCATION_SIZE;
    this.bytes.set(digest.subarray(0, digestSize), position * this.#entrySize);
    writeLocation(this.#view, position * this.#entrySize + digestSize, location);
  }

  /** The last of the sorted entries whose key is at or below that of `digest`, or -1. */
  lastUpTo(digest: Uint8Array): number {
    return (
      countUpTo(this.count, (position) => compareKey(this.bytes, position * this.#entrySize, digest)) - 1
    );
  }

  hasKey(position: number, digest: Uint8Array): boolean {
    return position >= 0 && compareKey(this.bytes, position * this.#entrySize, digest) === 0;
  }

  filter(isKept: (position: number) => boolean): IndexEntries {
    const positions = this.#positions().filter(isKept);
    return positions.length === this.count ? this : this.#pick(positions);
  }

  /** Sorts by key, in place, because a copy would be the peak of a build's memory. Equal keys keep their order. */
  sort(): void {
    const size = this.#entrySize;
    const order = this.#positions();
    const firstWords = order.map((position) => this.#view.getUint32(position * size));
    order.sort(
      (a, b) =>
        (firstWords[a] as number) - (firstWords[b] as number) ||
        compareKey(this.bytes, a * size, this.digestAt(b)) ||
        a - b,
    );
    // Each cycle of the permutation is followed once, and its places are then marked as settled.
    const held = new Uint8Array(size);
    for (let first = 0; first < this.count; first++) {
      if (order[first] === first) continue;
      held.set(this.bytes.subarray(first * size, (first + 1) * size));
      let to = first;
      for (let from = order[to] as number; from !== first; from = order[to] as number) {
        this.bytes.copyWithin(to * size, from * size, (from + 1) * size);
        order[to] = to;
        to = from;
      }
      this.bytes.set(held, to * size);
      order[to] = to;
    }
  }

  #positions(): Uint32Array {
    return new Uint32Array(this.count).map((_, position) => position);
  }

  #pick(positions: Uint32Array): IndexEntries {
    const size = this.#entrySize;
    const bytes = new Uint8Array(positions.length * size);
    for (const [to, from] of positions.entries()) {
      bytes.set(this.bytes.subarray(from * size, (from + 1) * size), to * size);
    }
    return new IndexEntries(bytes, size);
  }
}

/** The last page whose first key is at or below that of `digest`, or -1. */
export function findPage({ pages }: IndexRun, digest: Uint8Array): number {
  return countUpTo(pages.length, (page) => compareKey((pages[page] as IndexPage).firstKey, 0, digest)) - 1;
}

/** How many of `count` sorted items compare as zero or less. */
function countUpTo(count: number, compare: (position: number) => number): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compare(middle) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

function compareKey(bytes: Uint8Array, start: number, digest: Uint8Array): number {
  for (let i = 0; i < KEY_SIZE; i++) {
    const difference = (bytes[start + i] as number) - (digest[i] as number);
    if (difference !== 0) return difference;
  }
  return 0;
}
