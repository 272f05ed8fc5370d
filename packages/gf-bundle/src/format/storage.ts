/** Greenfield's storage parameters, and what an object takes up under them. @module */
import { checkInteger } from '@x/primitives';

/** The defaults are those of mainnet and testnet. Governance can change them. */
export interface RedundancyOptions {
  /** Default: 16 MiB. */
  readonly segmentSize?: number | undefined;
  /** Default: 4. */
  readonly dataShards?: number | undefined;
  /** Default: 2. */
  readonly parityShards?: number | undefined;
}

export interface Redundancy {
  readonly segmentSize: number;
  readonly dataShards: number;
  readonly parityShards: number;
}

export interface StorageQuote {
  /** What the chain bills for. */
  readonly chargedSize: number;
  /** What providers hold: the primary's copy, and every shard. */
  readonly storedSize: number;
}

/** The field has no more elements to tell shards apart. */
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
 * The bytes that an object of `size` is billed for and takes up. Prices are the chain's to tell.
 * `minChargedSize` is mainnet's by default, 128 KiB; testnet's is 1 MiB.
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
