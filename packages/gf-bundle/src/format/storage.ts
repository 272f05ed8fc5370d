/** Greenfield's storage parameters, and what an object takes up under them. @module */
import { checkInteger } from '@x/primitives';
import type { Redundancy } from '../hashing/checksum-hasher.ts';

/** How the chain erasure-codes objects. The defaults are mainnet's and testnet's, which a governance vote can change. */
export interface RedundancyOptions {
  /** Default: 16 MiB. */
  readonly segmentSize?: number | undefined;
  /** Default: 4. */
  readonly dataShards?: number | undefined;
  /** Default: 2. */
  readonly parityShards?: number | undefined;
}

/** What {@link quoteStorage} finds, in bytes. */
export interface StorageQuote {
  /** What the chain bills for. */
  readonly chargedSize: number;
  /** What the providers hold together: one whole copy, and every erasure-coded shard. */
  readonly storedSize: number;
}

/** Each shard needs its own element of GF(2^8). */
const MOST_SHARDS = 256;

export function redundancyOf(options: RedundancyOptions): Redundancy {
  const { segmentSize = 2 ** 24, dataShards = 4, parityShards = 2 } = options;
  return {
    segmentSize: checkInteger('segmentSize', segmentSize, 1, 2 ** 30),
    dataShards: checkInteger('dataShards', dataShards, 1, MOST_SHARDS),
    parityShards: checkInteger('parityShards', parityShards, 0, MOST_SHARDS - dataShards),
  };
}

/**
 * Computes how many bytes an object of `size` is billed for, and how many it takes up. It knows no prices.
 * `minChargedSize` defaults to mainnet's 128 KiB; testnet's is 1 MiB.
 * @example
 * ```js
 * import { quoteStorage } from '@x/gf-bundle';
 *
 * const { chargedSize, storedSize } = quoteStorage(1000);
 * console.log(chargedSize, storedSize); // 131072 2500
 * ```
 */
export function quoteStorage(
  size: number,
  options: RedundancyOptions & { readonly minChargedSize?: number | undefined } = {},
): StorageQuote {
  const { segmentSize, dataShards, parityShards } = redundancyOf(options);
  const shardSize = (length: number): number => Math.ceil(length / dataShards);
  const wholeSegments = Math.floor(checkInteger('size', size) / segmentSize);
  const perSecondary = wholeSegments * shardSize(segmentSize) + shardSize(size % segmentSize);
  return {
    chargedSize: Math.max(size, checkInteger('minChargedSize', options.minChargedSize ?? 2 ** 17)),
    storedSize: size + (dataShards + parityShards) * perSecondary,
  };
}
