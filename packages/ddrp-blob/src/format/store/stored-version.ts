/** A blob file: one version's header and data together, so that they are always replaced as one. @module */
import {
  type Backend,
  ByteReader,
  concatBytes,
  encodeUtf8,
  isStowageError,
  StowageError,
} from '@x/primitives';
import { encodeUpdate, readUpdate } from '../messages.ts';
import { blobSize, type Rules, SECTOR_COUNT } from '../profiles.ts';
import { checkSeal, type SignedHeader } from '../seal.ts';
import { KEY_SIZE } from '../signatures.ts';
import { checkRoot } from '../signed-blob.ts';
import { SparseBlob, usedLength } from '../sparse-blob.ts';
import { FULL_TIMEBANK, type Timebank } from '../update-rules.ts';
import { encodeSized, encodeUint, readMagic, readSized, readString } from '../wire.ts';

/** What a replica keeps for a name: its latest signed header and the data. */
export interface BlobVersion {
  readonly header: SignedHeader;
  readonly blob: SparseBlob;
  /** The key that signed it. The name may have had a new owner since, which a reader has to check. */
  readonly publicKey: Uint8Array;
  /** The state of the rate limit in `ddrpd` and `fnd`. */
  readonly timebank?: Timebank | undefined;
}

/** The part of a blob file before its sectors. */
export interface VersionHead extends Omit<BlobVersion, 'blob'> {
  /** In bytes. */
  readonly size: number;
}

const MAGIC = 'STOWBLOB';
const VERSION = 1;

/** A head with the longest name takes 282 bytes. */
export const MAX_HEAD_SIZE = 320;
/** An upper bound on everything in a blob file or a pushed update that is not sector data. */
export const MAX_OVERHEAD = 4096;

export function maxFileSize({ profile }: Rules): number {
  return blobSize(profile) + MAX_OVERHEAD;
}

export function* encodeVersion({ header, blob, publicKey, timebank }: BlobVersion): Generator<Uint8Array> {
  yield concatBytes([encodeUtf8(MAGIC), Uint8Array.of(VERSION), encodeUpdate(header), publicKey]);
  yield encodeTimebank(timebank);
  for (let id = 0; id < SECTOR_COUNT; id++) yield encodeSized('a sector', storedSector(blob, id));
}

/** A sector without the zeros at its end, as a blob file holds it. */
export function storedSector(blob: SparseBlob, id: number): Uint8Array {
  if (blob.isClear(id * blob.sectorSize, blob.sectorSize)) return new Uint8Array(0);
  const sector = blob.sector(id);
  return sector.subarray(0, usedLength(sector));
}

/**
 * Decodes a blob file, and checks its data against its root and its signature against its stored key.
 * @throws {StowageError} `INVALID_STORE` or `UNSUPPORTED_VERSION`, naming `subject`.
 */
export function decodeVersion(
  bytes: Uint8Array,
  subject: string,
  rules: Rules,
  backend?: Backend,
): BlobVersion {
  const reader = openReader(bytes, subject);
  const { header, publicKey, timebank } = readHead(reader, subject, rules);
  const blob = new SparseBlob({ profile: rules.profile, backend });
  for (let id = 0; id < SECTOR_COUNT; id++) {
    const data = readSized(reader, `sector ${id}`);
    if (data.length > blob.sectorSize) reader.fail(`sector ${id} has ${data.length} bytes`);
    blob.write(id * blob.sectorSize, data);
  }
  reader.end();
  const root = blob.root();
  reportAsDamage(subject, () => {
    checkSeal(header, publicKey, rules);
    checkRoot('the data', root, header);
  });
  return { header, blob, publicKey, timebank };
}

/** Decodes what precedes the sectors, from the first {@link MAX_HEAD_SIZE} bytes. This verifies nothing. */
export function decodeHead(start: Uint8Array, subject: string, rules: Rules): VersionHead {
  return readHead(openReader(start, subject), subject, rules);
}

/** Decodes the name alone, which works under any profile. This verifies nothing. */
export function decodeName(start: Uint8Array, subject: string): string {
  const reader = openReader(start, subject);
  reader.u8('the message type');
  return readString(new ByteReader(readSized(reader, 'the header'), 'INVALID_STORE', subject), 'the name');
}

function openReader(bytes: Uint8Array, subject: string): ByteReader {
  const reader = new ByteReader(bytes, 'INVALID_STORE', subject);
  readMagic(reader, subject, MAGIC, VERSION);
  return reader;
}

function readHead(reader: ByteReader, subject: string, rules: Rules): VersionHead {
  const header = reportAsDamage(subject, () => readUpdate(reader, rules));
  const publicKey = reader.bytes('the key', KEY_SIZE);
  const timebank = readTimebank(reader);
  return { header, publicKey, timebank, size: reader.offset };
}

function reportAsDamage<T>(subject: string, check: () => T): T {
  try {
    return check();
  } catch (cause) {
    if (!isStowageError(cause) || cause.code === 'INVALID_STORE') throw cause;
    throw new StowageError('INVALID_STORE', `${subject} is damaged: ${cause.message}`, { cause });
  }
}

function encodeTimebank(timebank: Timebank | undefined): Uint8Array {
  if (timebank === undefined) return Uint8Array.of(0);
  const { balance, chargedAt } = timebank;
  return concatBytes([Uint8Array.of(1), encodeUint('balance', balance, 2), encodeUint('time', chargedAt, 4)]);
}

function readTimebank(reader: ByteReader): Timebank | undefined {
  const present = reader.u8('the timebank flag');
  if (present === 0) return undefined;
  const [balance, chargedAt] = [reader.u16('the balance'), reader.u32('the time of the last charge')];
  if (present !== 1 || balance > FULL_TIMEBANK) reader.fail('the timebank is out of range');
  return { balance, chargedAt };
}
