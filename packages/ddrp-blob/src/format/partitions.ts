/**
 * `pip3` subdomains. A table at the start of the owner's blob gives ranges of bytes to other keys.
 * Each party signs the whole blob as it would be with everyone else's bytes set to zero.
 * @module
 */
import {
  ByteReader,
  checkInteger,
  checkLimit,
  concatBytes,
  describeValue,
  equalBytes,
  isStowageError,
  StowageError,
} from '@x/primitives';
import { decodeLabel, describeLabel, encodeLabel, MAX_LABEL_SIZE } from './names.ts';
import { rulesOf } from './profiles.ts';
import { checkPublicKey, isPublicKey, KEY_SIZE } from './signatures.ts';
import { SparseBlob } from './sparse-blob.ts';
import {
  encodeLength,
  encodeSized,
  encodeUint,
  MAX_FIELD_SIZE,
  MAX_LIST_LENGTH,
  readLength,
  readSized,
} from './wire.ts';

export interface PartitionRecord {
  /** The label alone: `alice` for `alice.example-name`. */
  readonly name: string;
  readonly publicKey: Uint8Array;
  /** Unix seconds. */
  readonly timestamp: number;
  /** Inclusive. */
  readonly lastByte: number;
}

export interface Partition extends PartitionRecord {
  /** Right after the table, or after the partition before. */
  readonly firstByte: number;
}

/** `SUB`. The deployed nodes' directory starts the same way. */
export const SUBDOMAIN_TAG: Uint8Array = /* @__PURE__ */ Uint8Array.of(0x53, 0x55, 0x42);
/** The tag, version 1, and 36 bytes that the draft leaves zero. */
const RECORD_START = /* @__PURE__ */ concatBytes([SUBDOMAIN_TAG, Uint8Array.of(1), new Uint8Array(36)]);
const RECORD_SIZE = 114;

/**
 * The table, to be written at offset 0.
 * @throws {StowageError} `INVALID_PARTITIONS` for one that would not be read back.
 */
export function encodePartitions(records: readonly PartitionRecord[]): Uint8Array {
  checkLimit('the number of partitions', records.length, MAX_LIST_LENGTH);
  const count = [encodeUint('the count', records.length, 4), encodeLength(records.length)];
  const table = concatBytes([SUBDOMAIN_TAG, ...count, ...records.map(encodeRecord)]);
  decodePartitions(new SparseBlob().write(0, table));
  return table;
}

function encodeRecord({ name, publicKey, timestamp, lastByte }: PartitionRecord): Uint8Array {
  const fields = [
    RECORD_START,
    encodeUint('timestamp', timestamp, 4),
    encodeLabel(name, MAX_LABEL_SIZE),
    checkPublicKey(publicKey),
    encodeUint('lastByte', lastByte, 4),
  ];
  return encodeSized('a record', concatBytes(fields));
}

/** Lays partitions of the given sizes end to end after their table. */
export function planPartitions(
  wanted: readonly (Omit<PartitionRecord, 'lastByte'> & { readonly size: number })[],
): Partition[] {
  let next = SUBDOMAIN_TAG.length + 4 + encodeLength(wanted.length).length + wanted.length * RECORD_SIZE;
  return wanted.map(({ name, publicKey, timestamp, size }) => {
    const firstByte = next;
    next += checkInteger("a partition's size", size, 1);
    return { name, publicKey, timestamp, firstByte, lastByte: next - 1 };
  });
}

/**
 * Reads the table of an owner's blob; one that does not start with `SUB` has none. This verifies
 * nothing: `verifyBlob` returns the same partitions once the owner's seal holds.
 * @throws {StowageError} `INVALID_PARTITIONS`.
 */
export function decodePartitions(blob: SparseBlob): Partition[] {
  if (rulesOf(blob.profile).subdomains !== 'partitions' || !hasSubdomainTag(blob)) return [];
  // No record starts among the zeros at the end, so at most one reaches into them.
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

/** A record may go on after the fields that we know. */
function decodeRecord(bytes: Uint8Array, index: number): PartitionRecord {
  const reader = new ByteReader(bytes, 'INVALID_PARTITIONS', `partition record ${index}`);
  if (!equalBytes(reader.bytes('the start', RECORD_START.length), RECORD_START)) {
    reader.fail('expected SUB, version 1 and 36 zero bytes');
  }
  const timestamp = reader.u32('the timestamp');
  const name =
    decodeLabel(reader.bytes('the name', MAX_LABEL_SIZE)) ??
    reader.fail(`the name must be ${describeLabel(MAX_LABEL_SIZE)}`);
  const publicKey = reader.bytes('the key', KEY_SIZE);
  if (!isPublicKey(publicKey)) reader.fail('the key is not on the curve');
  return { name, publicKey, timestamp, lastByte: reader.u32('the last byte') };
}

/** A file may start with `SUB` by chance. What is no table delegates nothing, and is the owner's data. */
export function effectivePartitions(blob: SparseBlob): Partition[] {
  try {
    return decodePartitions(blob);
  } catch (error) {
    if (isStowageError(error, 'INVALID_PARTITIONS')) return [];
    throw error;
  }
}

/** What one party signs, out of a blob with everyone's data: a partition's part, or else the owner's. */
export function partitionView(blob: SparseBlob, partition?: Partition): SparseBlob {
  const view = blob.clone();
  for (const [start, end] of foreignRanges(blob, partition ?? decodePartitions(blob))) {
    view.clear(start, end - start);
  }
  return view;
}

/**
 * @param signer a partition, or for the owner all those that it has given away.
 * @throws {StowageError} `OUTSIDE_PARTITION` for data in someone else's bytes.
 */
export function checkOwnBytesOnly(blob: SparseBlob, signer: Partition | Partition[]): void {
  for (const [start, end] of foreignRanges(blob, signer)) {
    if (blob.isClear(start, end - start)) continue;
    const whose = Array.isArray(signer)
      ? 'which the owner has given to subdomains'
      : `and ${describeValue(signer.name)} has only ${signer.firstByte} to ${signer.lastByte}`;
    throw new StowageError('OUTSIDE_PARTITION', `there is data in bytes ${start} to ${end - 1}, ${whose}`);
  }
}

function foreignRanges(blob: SparseBlob, signer: Partition | Partition[]): [start: number, end: number][] {
  if (Array.isArray(signer)) return [[signer[0]?.firstByte ?? 0, (signer.at(-1)?.lastByte ?? -1) + 1]];
  return [
    [0, signer.firstByte],
    [signer.lastByte + 1, blob.size],
  ];
}
