/** The integrity checksums with which an object is created on chain. @module */
import { type Backend, checkBytes, createSha256, type Hasher, sha256, unshared } from '@x/primitives';
import { pickEngine } from './engine.ts';
import { parityMatrix } from './galois.ts';
import { BLOCK_SIZE, INPUT, SUMS } from './memory.ts';

export type Redundancy = Readonly<Record<'segmentSize' | 'dataShards' | 'parityShards', number>>;

/** What the chain needs to know about an object's content in order to create it. */
export interface ObjectChecksums {
  /** `payload_size` in `MsgCreateObject`. */
  readonly size: number;
  /** `expect_checksums`: one for the whole content, and then one for each erasure-coded shard. Seven by default. */
  readonly checksums: readonly Uint8Array<ArrayBuffer>[];
  /** The backend that computed the parity: `wasm` or `js`. */
  readonly backend: Backend;
}

/** Buffers a whole segment, because the size of its shards depends on the segment's final length. */
export class ChecksumHasher {
  readonly #redundancy: Redundancy;
  readonly #matrix: readonly (readonly number[])[];
  readonly #engine: ReturnType<typeof pickEngine>;
  readonly #totals: readonly Hasher[];
  #segment = new Uint8Array(0);
  #filled = 0;
  #size = 0;

  constructor(redundancy: Redundancy, backend: Backend | undefined) {
    this.#redundancy = redundancy;
    const { dataShards, parityShards } = redundancy;
    this.#matrix = parityMatrix(dataShards, parityShards);
    this.#engine = pickEngine(backend);
    this.#totals = Array.from({ length: 1 + dataShards + parityShards }, createSha256);
  }

  update(bytes: Uint8Array): void {
    const { segmentSize } = this.#redundancy;
    this.#size += checkBytes('the bytes', bytes).length;
    for (let taken = 0; taken < bytes.length; ) {
      const part = bytes.subarray(taken, taken + segmentSize - this.#filled);
      this.#reserve(this.#filled + part.length);
      this.#segment.set(part, this.#filled);
      this.#filled += part.length;
      taken += part.length;
      if (this.#filled === segmentSize) this.#endSegment();
    }
  }

  /** The hasher cannot be used after this. */
  digest(): ObjectChecksums {
    if (this.#filled > 0) this.#endSegment();
    const checksums = this.#totals.map((total) => unshared(total.digest()));
    return { size: this.#size, checksums, backend: this.#engine.backend };
  }

  /** Grows the buffer to hold `length` bytes and their padding. */
  #reserve(length: number): void {
    const { segmentSize, dataShards } = this.#redundancy;
    if (length + dataShards <= this.#segment.length) return;
    const grown = new Uint8Array(Math.min(4 * length, segmentSize) + dataShards);
    grown.set(this.#segment.subarray(0, this.#filled));
    this.#segment = grown;
  }

  #endSegment(): void {
    const { dataShards } = this.#redundancy;
    const shardSize = Math.ceil(this.#filled / dataShards);
    const padded = this.#segment.fill(0, this.#filled, shardSize * dataShards);
    const shards = Array.from({ length: dataShards }, (_, i) =>
      padded.subarray(i * shardSize, (i + 1) * shardSize),
    );
    const hashes = [padded.subarray(0, this.#filled), ...shards].map(sha256);
    for (const [i, hash] of [...hashes, ...this.#hashParity(shards, shardSize)].entries()) {
      this.#totals[i]?.update(hash);
    }
    this.#filled = 0;
  }

  /** The parity is hashed block by block, and never held whole. */
  #hashParity(shards: readonly Uint8Array[], shardSize: number): Uint8Array[] {
    const { memory, addProduct } = this.#engine;
    const rows = this.#matrix.map((weights, i) => ({
      weights,
      sum: SUMS + i * BLOCK_SIZE,
      hasher: createSha256(),
    }));
    for (let start = 0; start < shardSize; start += BLOCK_SIZE) {
      const length = Math.min(BLOCK_SIZE, shardSize - start);
      for (const { sum } of rows) memory.fill(0, sum, sum + length);
      for (const [i, shard] of shards.entries()) {
        memory.set(shard.subarray(start, start + length), INPUT);
        for (const { weights, sum } of rows) addProduct(weights[i] as number, sum, length);
      }
      for (const { sum, hasher } of rows) hasher.update(memory.subarray(sum, sum + length));
    }
    return rows.map(({ hasher }) => hasher.digest());
  }
}
