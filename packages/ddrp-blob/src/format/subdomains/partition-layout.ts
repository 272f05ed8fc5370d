/** Changes a partition table so that the partitions which it already has stay where they are. @module */
import { checkInteger, equalBytes } from '@x/primitives';
import { encodeFixedTable } from './partition-padding.ts';
import { type Partition, tableSize } from './partitions.ts';

/** A subdomain, its key, and the size that its partition should have. */
export interface WantedPartition {
  /** The label alone: `alice` for `alice.my-name`. */
  readonly name: string;
  readonly publicKey: Uint8Array;
  /** In bytes. */
  readonly size: number;
}

type Request = WantedPartition & { readonly timestamp: number };

export interface LayoutBounds {
  /** The owner's data starts here or later, even if the partitions end sooner. */
  readonly minEnd: number;
  /** No partition may reach this offset. */
  readonly maxEnd: number;
}

export interface Layout {
  /** To be written at offset 0. */
  readonly table: Uint8Array;
  /** In the order of their offsets. */
  readonly partitions: readonly Partition[];
  /** Where the owner's data starts. */
  readonly endByte: number;
}

/** How much space to reserve for the table, in order of preference. The first fits the largest table. */
const TABLE_ROOMS = [2 ** 17, 2 ** 14, 2 ** 11];

/**
 * Keeps each existing partition at its offset where possible, and puts new ones in the first free range.
 * @returns nothing if the partitions do not fit within the bounds.
 */
export function layOutPartitions(
  wanted: readonly WantedPartition[],
  current: readonly Partition[],
  timestamp: number,
  { minEnd, maxEnd }: LayoutBounds,
): Layout | undefined {
  for (const { size } of wanted) checkInteger("a partition's size", size, 1);
  const requests = wanted.map((request) => ({ ...request, timestamp }));
  const smallest = tableSize(wanted.length);
  for (const tableRoom of [...TABLE_ROOMS.filter((room) => room > smallest), smallest]) {
    const kept = keepInPlace(requests, current);
    for (;;) {
      const partitions = placeOthers(requests, kept, tableRoom);
      const endByte = Math.max(minEnd, (partitions.at(-1)?.lastByte ?? -1) + 1);
      if (endByte > maxEnd) break;
      const table = encodeFixedTable(partitions, endByte);
      if (table !== undefined) return { table, partitions, endByte };
      // The table has outgrown the space before the first partition, so that partition has to move.
      if (partitions[0] !== kept.shift()) break;
    }
  }
  return undefined;
}

/** The existing partitions that can have their wanted size without moving, in order. */
function keepInPlace(wanted: readonly Request[], current: readonly Partition[]): Partition[] {
  const kept: Partition[] = [];
  for (const old of current.toReversed()) {
    const request = wanted.find(({ name }) => name === old.name);
    if (request === undefined) continue;
    const next = partitionAt(old.firstByte, request);
    if (kept[0] !== undefined && next.lastByte >= kept[0].firstByte) continue;
    const isUnchanged = next.lastByte === old.lastByte && equalBytes(next.publicKey, old.publicKey);
    kept.unshift(isUnchanged ? old : next);
  }
  return kept;
}

function placeOthers(wanted: readonly Request[], kept: readonly Partition[], tableRoom: number): Partition[] {
  const placed = [...kept];
  for (const request of wanted.filter(({ name }) => !kept.some((partition) => partition.name === name))) {
    let firstByte = tableRoom;
    let index = 0;
    for (const neighbour of placed) {
      if (firstByte + request.size <= neighbour.firstByte) break;
      firstByte = Math.max(firstByte, neighbour.lastByte + 1);
      index++;
    }
    placed.splice(index, 0, partitionAt(firstByte, request));
  }
  return placed;
}

function partitionAt(firstByte: number, { name, publicKey, timestamp, size }: Request): Partition {
  return { name, publicKey, timestamp, firstByte, lastByte: firstByte + size - 1 };
}
