/**
 * The partition table of `pip3`. It is at the start of the owner's blob, and gives ranges of bytes to subdomains.
 * @module
 */
import {
  ByteReader,
  checkInteger,
  checkLimit,
  concatBytes,
  describeValue,
  encodeVarint,
  equalBytes,
  formatHex,
  isStowageError,
} from '@x/primitives';
import { encodeLabel, MAX_LABEL_SIZE, readLabel } from '../names.ts';
import { rulesOf } from '../profiles.ts';
import { checkPublicKey, isPublicKey, KEY_SIZE } from '../signatures.ts';
import { SparseBlob } from '../sparse-blob.ts';
import { encodeSized, encodeUint, MAX_FIELD_SIZE, MAX_LIST_LENGTH, readLength, readSized } from '../wire.ts';

/** A subdomain's record, as the partition table stores it. */
export interface PartitionRecord {
  /** The label alone: `alice` for `alice.example-name`. */
  readonly name: string;
  readonly publicKey: Uint8Array;
  /** Unix seconds. */
  readonly timestamp: number;
  /** The offset of the partition's last byte. */
  readonly lastByte: number;
}

/** The range of a blob that a subdomain may write, and the key that signs for it. */
export interface Partition extends PartitionRecord {
  /** The offset of the partition's first byte, which follows the table or the previous record's range. */
  readonly firstByte: number;
}

/** `SUB`. The deployed nodes' directory starts the same way. */
export const SUBDOMAIN_TAG: Uint8Array = /* @__PURE__ */ Uint8Array.of(0x53, 0x55, 0x42);
/** The tag, version 1, and 36 bytes that the draft leaves zero. */
const RECORD_START = /* @__PURE__ */ concatBytes([SUBDOMAIN_TAG, Uint8Array.of(1), new Uint8Array(36)]);
export const RECORD_SIZE = 114;

/**
 * Each partition starts where the one before it ends, so a gap needs a record too. That record has this
 * key: the point H of BIP-341, whose secret key nobody knows.
 */
export const UNUSED_KEY = '0250929b74c1a04954b78b4b6035e97a5e078a5a0f28ec96d547bfee9ace803ac0';

/**
 * Encodes a partition table, to be written at offset 0. The first partition starts right after it, so
 * adding a record moves that partition. `delegatePartitions` changes a table without moving any.
 * @throws {StowageError} `INVALID_PARTITIONS` for a table that could not be read back.
 */
export function encodePartitions(records: readonly PartitionRecord[]): Uint8Array<ArrayBuffer> {
  return encodeTable(records, 0);
}

/** The size of a table without padding. */
export function tableSize(recordCount: number): number {
  return SUBDOMAIN_TAG.length + 4 + encodeVarint(recordCount).length + recordCount * RECORD_SIZE;
}

/** False for a record that only marks a gap between partitions. */
export function isDelegated({ publicKey }: PartitionRecord): boolean {
  return formatHex(publicKey) !== UNUSED_KEY;
}

/** @param padding how many zeros to add to the last record. */
export function encodeTable(records: readonly PartitionRecord[], padding: number): Uint8Array<ArrayBuffer> {
  checkLimit('the number of partitions', records.length, MAX_LIST_LENGTH);
  const table = concatBytes([
    SUBDOMAIN_TAG,
    encodeUint('the count', records.length, 4),
    encodeVarint(records.length),
    ...records.map((record, i) => encodeRecord(record, i === records.length - 1 ? padding : 0)),
  ]);
  // Refuses a table that could not be read back.
  decodeTable(new SparseBlob().write(0, table));
  return table;
}

function encodeRecord(record: PartitionRecord, padding: number): Uint8Array {
  const fields = [
    RECORD_START,
    encodeUint('timestamp', record.timestamp, 4),
    encodeLabel(record.name, MAX_LABEL_SIZE),
    checkPublicKey(record.publicKey),
    encodeUint('lastByte', record.lastByte, 4),
    new Uint8Array(padding),
  ];
  return encodeSized('a record', concatBytes(fields));
}

/**
 * Lays partitions of the given sizes end to end, right after their table. This leaves the table no room
 * to grow, so prefer `delegatePartitions` for a table that may change.
 */
export function planPartitions(
  wanted: readonly (Omit<PartitionRecord, 'lastByte'> & { readonly size: number })[],
): Partition[] {
  let next = tableSize(wanted.length);
  return wanted.map(({ name, publicKey, timestamp, size }) => {
    const firstByte = next;
    next += checkInteger("a partition's size", size, 1);
    return { name, publicKey, timestamp, firstByte, lastByte: next - 1 };
  });
}

/**
 * Reads the partitions that an owner's blob delegates; a blob that does not start with `SUB` has none. It
 * does not check the owner's signature: `verifyBlob` and `readBlob` do, and return the same partitions.
 * @throws {StowageError} `INVALID_PARTITIONS`.
 */
export function decodePartitions(blob: SparseBlob): Partition[] {
  return decodeTable(blob).filter(isDelegated);
}

/** Every record of the table, including those that mark unused ranges. */
export function decodeTable(blob: SparseBlob): Partition[] {
  if (rulesOf(blob.profile).subdomains !== 'partitions' || !hasSubdomainTag(blob)) return [];
  // A record never starts with a zero, so at most one record extends past the used bytes.
  const bytes = blob.read(0, Math.min(blob.size, blob.usedSize + MAX_FIELD_SIZE));
  const reader = new ByteReader(bytes, 'INVALID_PARTITIONS', 'the partition table');
  reader.bytes('the tag', SUBDOMAIN_TAG.length);
  const [count, listed] = [reader.u32('the count'), readLength(reader, 'the list', MAX_LIST_LENGTH)];
  if (count !== listed) reader.fail(`it counts ${count} records and lists ${listed}`);
  const records = Array.from({ length: count }, (_, i) => decodeRecord(readSized(reader, 'a record'), i));
  const names = new Set<string>();
  return records.map((record, i) => {
    const firstByte = i === 0 ? reader.offset : (records[i - 1] as PartitionRecord).lastByte + 1;
    const name = describeValue(record.name);
    if (names.has(record.name)) reader.fail(`${name} appears twice`);
    names.add(record.name);
    if (record.lastByte < firstByte || record.lastByte >= blob.size) {
      reader.fail(`${name} must end from byte ${firstByte} to ${blob.size - 1}, not at ${record.lastByte}`);
    }
    return { ...record, firstByte };
  });
}

export function hasSubdomainTag(blob: SparseBlob): boolean {
  return equalBytes(blob.read(0, SUBDOMAIN_TAG.length), SUBDOMAIN_TAG);
}

/** Ignores any bytes after the fields that we know, which the standard allows. */
function decodeRecord(bytes: Uint8Array, index: number): PartitionRecord {
  const reader = new ByteReader(bytes, 'INVALID_PARTITIONS', `partition record ${index}`);
  if (!equalBytes(reader.bytes('the start', RECORD_START.length), RECORD_START)) {
    reader.fail('expected SUB, version 1 and 36 zero bytes');
  }
  const timestamp = reader.u32('the timestamp');
  const name = readLabel(reader, MAX_LABEL_SIZE);
  const publicKey = reader.bytes('the key', KEY_SIZE);
  if (!isPublicKey(publicKey)) reader.fail('the key is not on the curve');
  return { name, publicKey, timestamp, lastByte: reader.u32('the last byte') };
}

/**
 * Every record of the table, including those that mark unused ranges. Data may start with `SUB` by
 * chance, so bytes that are not a valid table count as the owner's data, and give no records.
 */
export function tableRecords(blob: SparseBlob): Partition[] {
  try {
    return decodeTable(blob);
  } catch (error) {
    if (isStowageError(error, 'INVALID_PARTITIONS')) return [];
    throw error;
  }
}
