/**
 * Every hash of a blob's tree. A sector is cut into pieces, and the profile says whether their hashes
 * are then chained or folded as a tree.
 * @module
 */
import type { TreeHasher } from '@x/merkle';
import { type Backend, isZero, parseHex } from '@x/primitives';
import { HASH_SIZE, INPUT, INPUT_SIZE, OUTPUT } from './engine.ts';
import { pickEngine } from './tiers.ts';

/** How a profile hashes its sectors. */
export interface SectorLayout {
  readonly sectorSize: number;
  /** A sector is cut into pieces of this size, which are hashed first. PIP-3 calls them chunks. */
  readonly pieceSize: number;
  /** How the hashes of the pieces become the sector's hash. */
  readonly sectorHash: 'chain' | 'tree';
  /** In hex. It is known in advance, so that unwritten sectors need no hashing. */
  readonly zeroSectorHash: string;
}

const PAIR_SIZE = 2 * HASH_SIZE;
/** The kernel hashes two messages at once, in two lanes. These are where each lane keeps its piece hashes. */
const LANE_A = OUTPUT;
const LANE_B = OUTPUT + INPUT_SIZE / 4;

/** Hashes sectors and tree nodes. It compiles the kernel only when there is something to hash. */
export class SectorHasher implements TreeHasher {
  readonly nodeSize: number = HASH_SIZE;
  readonly #rules: SectorLayout;
  readonly #backend: Backend | undefined;
  readonly #pieceCount: number;
  /** The distance between piece hashes. A chain leaves room after each for the previous hash, and hashes the pair. */
  readonly #step: number;

  constructor(rules: SectorLayout, backend: Backend | undefined) {
    this.#rules = rules;
    this.#backend = backend;
    this.#pieceCount = rules.sectorSize / rules.pieceSize;
    this.#step = rules.sectorHash === 'chain' ? PAIR_SIZE : HASH_SIZE;
  }

  hashPairs(pairs: Uint8Array, parents: Uint8Array): void {
    this.#hashEach(pairs, PAIR_SIZE, parents);
  }

  /** The hashes of whole sectors, in order. Sectors of zeros are not hashed, because their hash is known. */
  hashSectors(sectors: readonly Uint8Array[]): Uint8Array<ArrayBuffer>[] {
    const filled = sectors.filter((sector) => !isZero(sector));
    const hashes = new Map<Uint8Array, Uint8Array<ArrayBuffer>>();
    for (let i = 0; i < filled.length; i += 2) {
      const [a, b] = filled.slice(i, i + 2) as [Uint8Array, Uint8Array?];
      this.#loadPieces(a, b);
      this.#combine(b === undefined ? LANE_A : LANE_B);
      hashes.set(a, this.#result(LANE_A));
      if (b !== undefined) hashes.set(b, this.#result(LANE_B));
    }
    return sectors.map((sector) => hashes.get(sector) ?? parseHex(this.#rules.zeroSectorHash));
  }

  /** The hashes of whole pieces, end to end. */
  hashPieces(pieces: Uint8Array): Uint8Array<ArrayBuffer> {
    const hashes = new Uint8Array((pieces.length / this.#rules.pieceSize) * HASH_SIZE);
    this.#hashEach(pieces, this.#rules.pieceSize, hashes);
    return hashes;
  }

  /** A sector's hash from those of all its pieces. */
  combinePieces(hashes: Uint8Array): Uint8Array {
    const { memory } = pickEngine(this.#backend);
    for (let i = 0; i < this.#pieceCount; i++) {
      memory.set(hashes.subarray(i * HASH_SIZE, (i + 1) * HASH_SIZE), LANE_A + i * this.#step);
    }
    this.#combine(LANE_A);
    return this.#result(LANE_A);
  }

  /** The intermediate hashes of a sector's chain: item k covers the first k chunks, and item 0 is zeros. */
  chainValues(sector: Uint8Array): Uint8Array[] {
    this.#loadPieces(sector, undefined);
    this.#combine(LANE_A);
    return Array.from({ length: this.#pieceCount + 1 }, (_, k) =>
      k === 0 ? new Uint8Array(HASH_SIZE) : this.#copyHash(LANE_A + k * PAIR_SIZE + HASH_SIZE),
    );
  }

  #loadPieces(a: Uint8Array, b: Uint8Array | undefined): void {
    const { memory, hashRows } = pickEngine(this.#backend);
    const { pieceSize, sectorSize } = this.#rules;
    memory.set(a, INPUT);
    if (b === undefined) {
      this.#hashInBothLanes(pieceSize, this.#pieceCount, this.#step);
      return;
    }
    memory.set(b, INPUT + sectorSize);
    hashRows(pieceSize, this.#pieceCount, INPUT, INPUT + sectorSize, pieceSize, LANE_A, LANE_B, this.#step);
  }

  /** Turns the piece hashes of the first lane, and of `other`, into sector hashes. */
  #combine(other: number): void {
    const { hashRows } = pickEngine(this.#backend);
    const run = (length: number, count: number, from: number, to: number, toStep: number): void =>
      hashRows(length, count, LANE_A + from, other + from, PAIR_SIZE, LANE_A + to, other + to, toStep);
    if (this.#rules.sectorHash === 'chain') {
      // The first chunk has no previous hash to be paired with, so its hash is hashed alone.
      run(HASH_SIZE, 1, 0, PAIR_SIZE + HASH_SIZE, 0);
      run(PAIR_SIZE, this.#pieceCount - 1, PAIR_SIZE, 2 * PAIR_SIZE + HASH_SIZE, PAIR_SIZE);
    } else {
      for (let width = this.#pieceCount / 2; width >= 1; width /= 2) run(PAIR_SIZE, width, 0, 0, HASH_SIZE);
    }
  }

  #result(lane: number): Uint8Array<ArrayBuffer> {
    const chained = this.#rules.sectorHash === 'chain';
    return this.#copyHash(chained ? lane + this.#pieceCount * PAIR_SIZE + HASH_SIZE : lane);
  }

  #copyHash(at: number): Uint8Array<ArrayBuffer> {
    return pickEngine(this.#backend).memory.slice(at, at + HASH_SIZE);
  }

  #hashEach(messages: Uint8Array, length: number, digests: Uint8Array): void {
    const { memory } = pickEngine(this.#backend);
    for (let start = 0; start < messages.length; start += INPUT_SIZE) {
      const batch = messages.subarray(start, start + INPUT_SIZE);
      const count = batch.length / length;
      memory.set(batch, INPUT);
      this.#hashInBothLanes(length, count, HASH_SIZE);
      digests.set(memory.subarray(OUTPUT, OUTPUT + count * HASH_SIZE), (start / length) * HASH_SIZE);
    }
  }

  /** Gives each lane half of the input. With an odd count, both hash the message in the middle. */
  #hashInBothLanes(length: number, count: number, toStep: number): void {
    const { hashRows } = pickEngine(this.#backend);
    const half = count >> 1;
    const fromB = INPUT + half * length;
    hashRows(length, count - half, INPUT, fromB, length, OUTPUT, OUTPUT + half * toStep, toStep);
  }
}
