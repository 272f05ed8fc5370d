import { SparseTree } from '@x/merkle';
import {
  type Backend,
  checkBytes,
  checkInteger,
  concatBytes,
  isZero,
  parseHex,
  unshared,
} from '@x/primitives';
import { SectorHasher } from '../hashing/sector-hasher.ts';
import { checkSectorId } from './merkle-base.ts';
import {
  type BlobOptions,
  checkInside,
  type Profile,
  type Rules,
  rulesOf,
  SECTOR_COUNT,
  TREE_HEIGHT,
} from './profiles.ts';

interface Sector {
  readonly bytes: Uint8Array;
  /** Cleared by a write, and computed again when it is next needed. */
  hash?: Uint8Array | undefined;
  /** True if a clone uses the same bytes, which must then be copied before a write. */
  shared?: boolean;
}

/**
 * A blob in memory: a fixed number of bytes, all zero at first. Only sectors that hold data take memory,
 * and only those written since the last hash are hashed again.
 * @example
 * ```js
 * import { SparseBlob } from '@x/ddrp-blob';
 *
 * const blob = new SparseBlob().write(70_000, Uint8Array.of(1, 2, 3));
 * console.log(blob.size, blob.usedSize, blob.read(70_001, 1)[0]); // 16777216 70003 2
 * ```
 */
export class SparseBlob {
  readonly profile: Profile;
  readonly backend: Backend | undefined;
  readonly size: number;
  readonly sectorSize: number;
  readonly #rules: Rules;
  readonly #hasher: SectorHasher;
  readonly #sectors = new Map<number, Sector>();
  /** Sectors whose leaf in the tree is out of date. */
  readonly #stale = new Set<number>();
  #tree: SparseTree | undefined;

  constructor({ profile, backend }: BlobOptions = {}) {
    this.#rules = rulesOf(profile);
    this.#hasher = new SectorHasher(this.#rules, backend);
    this.profile = this.#rules.profile;
    this.backend = backend;
    this.sectorSize = this.#rules.sectorSize;
    this.size = SECTOR_COUNT * this.sectorSize;
  }

  /** The offset after the last byte that is not zero. A blob has no other notion of length. */
  get usedSize(): number {
    const id = Math.max(-1, ...this.#sectors.keys());
    const last = this.#sectors.get(id);
    return last === undefined ? 0 : id * this.sectorSize + usedLength(last.bytes);
  }

  /**
   * Returns a copy of a range of bytes.
   * @throws {StowageError} `OUT_OF_BOUNDS`.
   */
  read(offset: number, length: number): Uint8Array<ArrayBuffer> {
    const spans = this.#spans(offset, length);
    const bytes = new Uint8Array(length);
    for (const { id, start, end, at } of spans) {
      const sector = this.#sectors.get(id);
      if (sector !== undefined) bytes.set(sector.bytes.subarray(start, end), at);
    }
    return bytes;
  }

  /**
   * Copies `bytes` into the blob.
   * @throws {StowageError} `OUT_OF_BOUNDS`, and then nothing is written.
   */
  write(offset: number, bytes: Uint8Array): this {
    for (const { id, start, end, at } of this.#spans(offset, checkBytes('the data', bytes).length)) {
      const part = bytes.subarray(at, at + end - start);
      if (isZero(part)) this.#clearSpan(id, start, end);
      else this.#writable(id).set(part, start);
    }
    return this;
  }

  /** Sets a range to zeros; by default, everything from `offset` on. */
  clear(offset = 0, length: number = Math.max(0, this.size - offset)): this {
    for (const { id, start, end } of this.#spans(offset, length)) this.#clearSpan(id, start, end);
    return this;
  }

  /** Whether a range holds only zeros. */
  isClear(offset: number, length: number): boolean {
    return this.#spans(offset, length).every(({ id, start, end }) => {
      const sector = this.#sectors.get(id);
      return sector === undefined || isZero(sector.bytes.subarray(start, end));
    });
  }

  /** Returns a copy of a whole sector, by its id from 0 to 255. */
  sector(id: number): Uint8Array<ArrayBuffer> {
    return this.read(checkSectorId(id) * this.sectorSize, this.sectorSize);
  }

  /** The hash of one sector, which is a leaf of the Merkle tree. */
  sectorHash(id: number): Uint8Array<ArrayBuffer> {
    // The kernel hashes two sectors as fast as one, so the neighbour comes for free.
    this.#hashWritten([checkSectorId(id), id ^ 1]);
    return this.#sectors.get(id)?.hash?.slice() ?? parseHex(this.#rules.zeroSectorHash);
  }

  /** The 256 sector hashes, end to end. */
  base(): Uint8Array<ArrayBuffer> {
    this.#hashWritten();
    const zero = parseHex(this.#rules.zeroSectorHash);
    return concatBytes(Array.from({ length: SECTOR_COUNT }, (_, id) => this.#sectors.get(id)?.hash ?? zero));
  }

  /** The Merkle root, which the owner signs. */
  root(): Uint8Array<ArrayBuffer> {
    return this.#sectors.size === 0 ? parseHex(this.#rules.emptyRoot) : unshared(this.#currentTree().root());
  }

  /** The Merkle path of a sector, for `verifySector`: eight hashes from the leaf upwards, end to end. */
  proveSector(id: number): Uint8Array<ArrayBuffer> {
    return concatBytes(this.#currentTree().prove(0, checkSectorId(id)).path);
  }

  /** An independent blob. It shares sectors and their hashes with this one until either is written. */
  clone(): SparseBlob {
    const copy = new SparseBlob(this);
    for (const [id, sector] of this.#sectors) {
      sector.shared = true;
      copy.#sectors.set(id, sector);
      copy.#stale.add(id);
    }
    return copy;
  }

  /** Splits a range by sector. Bytes `start` to `end` of sector `id` are at offset `at` of the range. */
  #spans(offset: number, length: number): { id: number; start: number; end: number; at: number }[] {
    checkInside(this.profile, checkInteger('offset', offset), checkInteger('length', length));
    const spans = [];
    for (let at = 0; at < length; ) {
      const start = (offset + at) % this.sectorSize;
      const end = Math.min(this.sectorSize, start + length - at);
      spans.push({ id: Math.floor((offset + at) / this.sectorSize), start, end, at });
      at += end - start;
    }
    return spans;
  }

  #writable(id: number): Uint8Array {
    let sector = this.#sectors.get(id);
    if (sector === undefined || sector.shared) {
      sector = { bytes: sector?.bytes.slice() ?? new Uint8Array(this.sectorSize) };
      this.#sectors.set(id, sector);
    }
    sector.hash = undefined;
    this.#stale.add(id);
    return sector.bytes;
  }

  #clearSpan(id: number, start: number, end: number): void {
    if (this.#sectors.has(id) && isZero(this.#writable(id).fill(0, start, end))) this.#sectors.delete(id);
  }

  #hashWritten(ids: Iterable<number> = this.#stale): void {
    const written = [...ids]
      .flatMap((id) => this.#sectors.get(id) ?? [])
      .filter((sector) => sector.hash === undefined);
    const hashes = this.#hasher.hashSectors(written.map((sector) => sector.bytes));
    for (const [i, sector] of written.entries()) sector.hash = hashes[i];
  }

  #currentTree(): SparseTree {
    this.#hashWritten();
    const emptyLeaf = parseHex(this.#rules.zeroSectorHash);
    this.#tree ??= new SparseTree(this.#hasher, TREE_HEIGHT, { emptyLeaf });
    for (const id of this.#stale) this.#tree.set(0, id, this.#sectors.get(id)?.hash ?? emptyLeaf);
    this.#stale.clear();
    return this.#tree;
  }
}

/** The length of `bytes` without the zeros at its end. */
export function usedLength(bytes: Uint8Array): number {
  let length = bytes.length;
  while (length > 0 && bytes[length - 1] === 0) length--;
  return length;
}
