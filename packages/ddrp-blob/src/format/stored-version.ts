/** One version of a blob as a single run of bytes, so that its header and data cannot part. @module */
import {
  type Backend,
  ByteReader,
  concatBytes,
  encodeUtf8,
  equalBytes,
  isStowageError,
  StowageError,
} from '@x/primitives';
import { FULL_TIMEBANK, type Timebank } from './admission.ts';
import { decodeMessage, encodeMessage, headerOf } from './messages.ts';
import { type Rules, SECTOR_COUNT } from './profiles.ts';
import { checkSeal, type SignedHeader } from './seal.ts';
import { KEY_SIZE } from './signatures.ts';
import { checkRoot } from './signed-blob.ts';
import { SparseBlob, usedLength } from './sparse-blob.ts';
import { encodeSized, encodeUint, readSized, readString } from './wire.ts';

/** What a replica keeps for a name. */
export interface BlobVersion {
  readonly header: SignedHeader;
  readonly blob: SparseBlob;
  /** The key that signed it. Whether that is still the owner's is for each reader to check. */
  readonly publicKey: Uint8Array;
  readonly timebank?: Timebank | undefined;
}

const MAGIC = 'STOWBLOB';
const VERSION = 1;

/** Generous: everything but the sectors' bytes takes under 2 KiB. */
export const MAX_OVERHEAD = 4096;

export function* encodeVersion({ header, blob, publicKey, timebank }: BlobVersion): Generator<Uint8Array> {
  const update = encodeMessage({ type: 'Update', ...header }, header);
  yield concatBytes([
    encodeUtf8(MAGIC),
    Uint8Array.of(VERSION, update.type),
    encodeSized('the header', update.body),
    publicKey,
    ...(timebank === undefined
      ? [Uint8Array.of(0)]
      : [
          Uint8Array.of(1),
          encodeUint('balance', timebank.balance, 2),
          encodeUint('time', timebank.chargedAt, 4),
        ]),
  ]);
  for (let id = 0; id < SECTOR_COUNT; id++) {
    const sector = blob.isClear(id * blob.sectorSize, blob.sectorSize) ? new Uint8Array(0) : blob.sector(id);
    yield encodeSized('a sector', sector.subarray(0, usedLength(sector)));
  }
}

/**
 * Returns a version whose data has the header's root, and whose header its own key has signed.
 * @throws {StowageError} `INVALID_STORE` or `UNSUPPORTED_VERSION`, naming `subject`.
 */
export function decodeVersion(
  bytes: Uint8Array,
  subject: string,
  rules: Rules,
  backend?: Backend,
): BlobVersion {
  const reader = openReader(bytes, subject);
  const packet = { type: reader.u8('the message type'), body: readSized(reader, 'the header') };
  const publicKey = reader.bytes('the key', KEY_SIZE);
  const timebank = readTimebank(reader);
  const blob = new SparseBlob({ profile: rules.profile, backend });
  for (let id = 0; id < SECTOR_COUNT; id++) {
    const data = readSized(reader, `sector ${id}`);
    if (data.length > blob.sectorSize) reader.fail(`sector ${id} has ${data.length} bytes`);
    blob.write(id * blob.sectorSize, data);
  }
  reader.end();
  const root = blob.root();
  try {
    const update = decodeMessage(packet, rules);
    if (update.type !== 'Update') throw new StowageError('INVALID_MESSAGE', `its header is a ${update.type}`);
    const header = headerOf(update, rules);
    checkSeal(header, publicKey, rules);
    checkRoot('the data', root, header);
    return { header, blob, publicKey, timebank };
  } catch (cause) {
    if (!isStowageError(cause)) throw cause;
    throw new StowageError('INVALID_STORE', `${subject} is damaged: ${cause.message}`, { cause });
  }
}

/** The name, from the first {@link MAX_OVERHEAD} bytes or fewer. This verifies nothing. */
export function decodeName(start: Uint8Array, subject: string): string {
  const reader = openReader(start, subject);
  reader.u8('the message type');
  return readString(new ByteReader(readSized(reader, 'the header'), 'INVALID_STORE', subject), 'the name');
}

function openReader(bytes: Uint8Array, subject: string): ByteReader {
  const reader = new ByteReader(bytes, 'INVALID_STORE', subject);
  if (!equalBytes(reader.bytes('the magic', MAGIC.length), encodeUtf8(MAGIC)))
    reader.fail(`expected ${MAGIC}`);
  const version = reader.u8('the version');
  if (version !== VERSION) {
    const message = `${subject} has format version ${version}, and this release reads ${VERSION}; upgrade it`;
    throw new StowageError('UNSUPPORTED_VERSION', message);
  }
  return reader;
}

function readTimebank(reader: ByteReader): Timebank | undefined {
  const present = reader.u8('the timebank flag');
  if (present === 0) return undefined;
  const [balance, chargedAt] = [reader.u16('the balance'), reader.u32('the time of the last charge')];
  if (present !== 1 || balance > FULL_TIMEBANK) reader.fail('the timebank is out of range');
  return { balance, chargedAt };
}
