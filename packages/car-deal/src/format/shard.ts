/**
 * Sharded directories (UnixFS's HAMT). Each level sorts names into buckets by the next bits of their
 * Murmur3 hash. A link is named by its bucket in hex, followed by the entry's name
 * unless it points to another shard.
 * @module
 */
import { murmur364 } from '@multiformats/murmur3';
import type { Attributes } from './attributes.ts';
import { shardData } from './unixfs-data.ts';

const FANOUT = 256;
/** Each level uses eight bits of the 64-bit hash. Only names that were made to collide would need more. */
export const MAX_SHARD_DEPTH = 7;

const encoder = new TextEncoder();

/** With our fanout, each of its bytes is the name's bucket at one level. */
export function hashName(name: string): Uint8Array {
  return murmur364.encode(encoder.encode(name)) as Uint8Array;
}

/** The bucket of `name` in a shard `depth` levels below its directory. `fanout` is a power of two. */
export function bucketOf(name: string, depth: number, fanout: number = FANOUT): number {
  const hash = hashName(name);
  const width = Math.log2(fanout);
  let bucket = 0;
  for (let bit = depth * width; bit < (depth + 1) * width; bit++) {
    bucket = 2 * bucket + (((hash[bit >> 3] ?? 0) >> (7 - (bit % 8))) & 1);
  }
  return bucket;
}

export function bucketPrefix(bucket: number, fanout: number = FANOUT): string {
  return bucket
    .toString(16)
    .toUpperCase()
    .padStart((fanout - 1).toString(16).length, '0');
}

/** A shard's UnixFS data, which marks the used buckets in a big-endian bit field without leading zeros. */
export function encodeShardData(buckets: Iterable<number>, attributes: Attributes | undefined): number[] {
  const bits = new Uint8Array(FANOUT / 8);
  for (const bucket of buckets) {
    const at = bits.length - 1 - (bucket >> 3);
    bits[at] = (bits[at] as number) | (1 << (bucket % 8));
  }
  const bitField = bits.subarray(bits.findIndex((byte) => byte !== 0));
  return shardData({ bitField, hashType: murmur364.code, fanout: FANOUT }, attributes);
}
