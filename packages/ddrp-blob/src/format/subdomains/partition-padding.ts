/** Encodes a partition table with padding and gap records, so that partitions can start at any offset. @module */
import { encodeVarint, parseHex } from '@x/primitives';
import { MAX_FIELD_SIZE } from '../wire.ts';
import {
  encodeTable,
  type Partition,
  type PartitionRecord,
  RECORD_SIZE,
  tableSize,
  UNUSED_KEY,
} from './partitions.ts';

/**
 * Encodes a table that puts each partition at its `firstByte`, and the owner's data at `endByte`.
 * @returns nothing if the table does not fit before the first partition.
 */
export function encodeFixedTable(partitions: readonly Partition[], endByte: number): Uint8Array | undefined {
  if (endByte === 0) return new Uint8Array(0);
  const start = partitions[0]?.firstByte ?? endByte;
  const records = partitions.flatMap((partition, i) => {
    const next = partitions[i + 1]?.firstByte ?? endByte;
    return next > partition.lastByte + 1 ? [partition, unusedUpTo(next)] : [partition];
  });
  // A record may be longer than its fields, so zeros in the last one can fill the room before `start`.
  const padding = records.length > 0 ? paddingFor(start - tableSize(records.length)) : undefined;
  if (padding !== undefined) return encodeTable(records, padding);
  return start > tableSize(records.length + 1) ? encodeTable([unusedUpTo(start), ...records], 0) : undefined;
}

/** How many zeros make a record exactly `spare` bytes longer. Its length prefix may take up to two of those bytes. */
function paddingFor(spare: number): number | undefined {
  return [spare, spare - 1, spare - 2].find((padding) => {
    const length = RECORD_SIZE - 1 + padding;
    return padding >= 0 && length <= MAX_FIELD_SIZE && encodeVarint(length).length - 1 + padding === spare;
  });
}

function unusedUpTo(endByte: number): PartitionRecord {
  return {
    name: `(unused up to ${endByte})`,
    publicKey: parseHex(UNUSED_KEY),
    timestamp: 0,
    lastByte: endByte - 1,
  };
}
