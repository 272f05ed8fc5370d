import { StreamingTree } from '@x/merkle';
import { type BackendOptions, checkBytes } from '@x/primitives';
import { type ExactPiece, heightOf, pieceSizeFor } from '../format/piece.ts';
import { BATCH_HEIGHT, BATCH_PAYLOAD } from '../hashing/scratch.ts';
import { pickTier, type Tier } from '../hashing/tier.ts';

/**
 * Computes a piece commitment (CommP) from chunks of any size, holding at most 254 KiB of them.
 * @example
 * ```js
 * import { PieceHasher } from '@x/data-segment';
 *
 * const piece = new PieceHasher().update(new Uint8Array(100)).update(new Uint8Array(100)).digest();
 * console.log(piece.size, piece.payloadSize); // 256 200
 * ```
 */
export class PieceHasher {
  readonly #tier: Tier;
  /** The tree over the full batches. It is not created for a small payload. */
  #tree: StreamingTree | undefined;
  /** Starts with the bytes that do not fill a batch yet. */
  #buffer = new Uint8Array(0);
  #payloadSize = 0;

  /** @throws {StowageError} `BACKEND_UNAVAILABLE` when a forced tier cannot run here. */
  constructor(options: BackendOptions = {}) {
    this.#tier = pickTier(options.backend);
  }

  update(bytes: Uint8Array): this {
    checkBytes('the payload', bytes);
    for (let start = 0; start < bytes.length; ) {
      const buffered = this.#payloadSize % BATCH_PAYLOAD;
      const length = Math.min(bytes.length - start, BATCH_PAYLOAD - buffered);
      const part = length === bytes.length ? bytes : bytes.subarray(start, start + length);
      if (length < BATCH_PAYLOAD) this.#keep(part, buffered);
      if (buffered + length === BATCH_PAYLOAD) this.#addBatch(buffered === 0 ? part : this.#buffer);
      this.#payloadSize += length;
      start += length;
    }
    return this;
  }

  /** The piece of the bytes so far. More can be added afterwards. */
  digest(): ExactPiece {
    const payloadSize = this.#payloadSize;
    const size = pieceSizeFor(payloadSize);
    const height = heightOf(size);
    const tail = this.#buffer.subarray(0, payloadSize % BATCH_PAYLOAD);
    if (this.#tree === undefined) return { root: this.#tier.hashSubtree(tail, height), size, payloadSize };
    const tree = this.#tree.clone();
    if (tail.length > 0) tree.append(this.#tier.hashSubtree(tail, BATCH_HEIGHT), BATCH_HEIGHT);
    return { root: tree.root(height), size, payloadSize };
  }

  /** Starts a new payload. */
  reset(): this {
    this.#tree = undefined;
    this.#payloadSize = 0;
    return this;
  }

  #addBatch(payload: Uint8Array): void {
    this.#tree ??= new StreamingTree(this.#tier);
    this.#tree.append(this.#tier.hashSubtree(payload, BATCH_HEIGHT), BATCH_HEIGHT);
  }

  /** The buffer grows with need, so that a hasher for a small payload is cheap to make. */
  #keep(bytes: Uint8Array, buffered: number): void {
    const needed = buffered + bytes.length;
    if (needed > this.#buffer.length) {
      const larger = new Uint8Array(Math.min(2 * needed, BATCH_PAYLOAD));
      larger.set(this.#buffer);
      this.#buffer = larger;
    }
    this.#buffer.set(bytes, buffered);
  }
}
