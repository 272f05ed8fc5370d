/** Turns a plain hash function into a tree's hasher. @module */
import { checkBytes, concatBytes, describeValue, parseHex, StowageError, viewOf } from '@x/primitives';
import type { TreeHasher } from './hasher.ts';
import { compareNodes, copyWords } from './nodes.ts';

/** Returns the digest of `bytes`, as bytes or hex. It must not keep `bytes`, whose memory is reused. */
export type HashFunction = (bytes: Uint8Array<ArrayBuffer>) => Uint8Array | string;

/** How {@link createHasher} feeds leaves and pairs to the hash function. */
export interface HasherOptions {
  /** Puts the smaller node of each pair first, as OpenZeppelin does. A proof then shows no position. */
  readonly sortPairs?: boolean | undefined;
  /** The bytes that `hashLeaf` puts before the data. RFC 6962 uses the byte 0. */
  readonly leafPrefix?: Uint8Array | undefined;
  /** The bytes that go before each pair. RFC 6962 uses the byte 1. */
  readonly nodePrefix?: Uint8Array | undefined;
}

/** A hasher that can also turn data into leaves. */
export interface LeafHasher extends TreeHasher {
  /** Returns the hash of `leafPrefix` and `data`. */
  hashLeaf(data: Uint8Array): Uint8Array<ArrayBuffer>;
}

/**
 * Makes a hasher from a synchronous hash function, such as `sha256` or `keccak_256` of @noble/hashes.
 * @throws {StowageError} `INVALID_ARGUMENT` if the function is async, or its digests differ in length.
 * @example
 * ```js
 * import { createHasher } from '@x/merkle';
 * import { sha256 } from '@x/primitives';
 *
 * const rfc6962 = createHasher(sha256, { leafPrefix: Uint8Array.of(0), nodePrefix: Uint8Array.of(1) });
 * console.log(rfc6962.hashLeaf(new TextEncoder().encode('hello')).length); // 32
 * ```
 */
export function createHasher(hash: HashFunction, options: HasherOptions = {}): LeafHasher {
  if (typeof hash !== 'function') throw misuse(`the hash must be a function, got ${describeValue(hash)}`);
  const { sortPairs = false } = options;
  const leafPrefix = new Uint8Array(checkBytes('leafPrefix', options.leafPrefix ?? new Uint8Array()));
  const nodePrefix = checkBytes('nodePrefix', options.nodePrefix ?? new Uint8Array());
  const nodeSize = toDigest(hash(new Uint8Array())).length;
  const message = concatBytes([nodePrefix, new Uint8Array(2 * nodeSize)]);
  const [target, left, right] = [viewOf(message), nodePrefix.length, nodePrefix.length + nodeSize];

  function digestOf(bytes: Uint8Array<ArrayBuffer>): Uint8Array {
    const digest = toDigest(hash(bytes));
    if (digest.length === nodeSize) return digest;
    throw misuse(`the hash function returned ${nodeSize} bytes at first, and now ${digest.length}`);
  }

  return {
    nodeSize,
    hashLeaf: (data) => new Uint8Array(digestOf(concatBytes([leafPrefix, checkBytes('the data', data)]))),
    hashPairs(pairs, parents) {
      const source = viewOf(pairs);
      for (let i = 0; i * nodeSize < parents.length; i++) {
        const swap = sortPairs && compareNodes(pairs, 2 * i, pairs, 2 * i + 1, nodeSize) > 0 ? 1 : 0;
        copyWords(source, (2 * i + swap) * nodeSize, target, left, nodeSize);
        copyWords(source, (2 * i + 1 - swap) * nodeSize, target, right, nodeSize);
        parents.set(digestOf(message), i * nodeSize);
      }
    },
  };
}

function toDigest(result: unknown): Uint8Array {
  if (result instanceof Uint8Array) return result;
  if (typeof result === 'string') return parseHex(result, "the hash function's result");
  if (!(result instanceof Promise)) return checkBytes("the hash function's result", result as Uint8Array);
  result.catch(() => {});
  throw misuse(
    'the hash function must be synchronous, and it returned a promise; @noble/hashes has synchronous ones',
  );
}

function misuse(message: string): StowageError {
  return new StowageError('INVALID_ARGUMENT', message);
}
