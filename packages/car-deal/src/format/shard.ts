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
/** Each level uses one byte of the hash. Only names that were made to collide would need more. */
export const HASH_SIZE = 8;

const encoder = new TextEncoder();
/** Holds any name that a file system does. Allocating for each name would take longer than hashing it. */
const nameBuffer = /* @__PURE__ */ new Uint8Array(1024);

/** With our fanout, each of its bytes is the name's bucket at one level. */
export function hashName(name: string): Uint8Array {
  const { read, written } = encoder.encodeInto(name, nameBuffer);
  return murmur364.encode(
    read === name.length ? nameBuffer.subarray(0, written) : encoder.encode(name),
  ) as Uint8Array;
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
export function encodeShardData(buckets: readonly number[], attributes: Attributes | undefined): number[] {
  const bitField = new Array<number>((Math.max(...buckets) >> 3) + 1).fill(0);
  for (const bucket of buckets) {
    const at = bitField.length - 1 - (bucket >> 3);
    bitField[at] = (bitField[at] as number) | (1 << (bucket % 8));
  }
  return shardData({ bitField, hashType: murmur364.code, fanout: FANOUT }, attributes);
}
