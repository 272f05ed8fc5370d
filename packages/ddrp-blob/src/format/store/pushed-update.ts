/** An update as a client posts it: a signed header and the changed sectors. See docs/formats/blob-http.md. @module */
import { ByteReader, concatBytes, encodeUtf8 } from '@x/primitives';
import { encodeUpdate, readUpdate } from '../messages.ts';
import { type Rules, SECTOR_COUNT } from '../profiles.ts';
import type { SignedHeader } from '../seal.ts';
import { encodeSized, encodeUint, readMagic, readSized } from '../wire.ts';

/** The new sector is the first `keep` bytes of the old one, then `data`, then zeros. */
export interface SectorPatch {
  readonly id: number;
  readonly keep: number;
  readonly data: Uint8Array;
}

export interface PushedUpdate {
  readonly header: SignedHeader;
  /** By ascending id. */
  readonly patches: readonly SectorPatch[];
}

const MAGIC = 'STOWPUSH';
const VERSION = 1;
const SUBJECT = 'the update';

export function encodePushedUpdate({ header, patches }: PushedUpdate): Uint8Array<ArrayBuffer> {
  return concatBytes([
    encodeUtf8(MAGIC),
    Uint8Array.of(VERSION),
    encodeUpdate(header),
    encodeUint('the count', patches.length, 2),
    ...patches.flatMap(({ id, keep, data }) => [
      encodeUint('the sector id', id, 1),
      encodeUint('keep', keep, 4),
      encodeSized('the data', data),
    ]),
  ]);
}

/** Reads the header from the first bytes alone, so that a server can check it before it takes the rest. */
export function decodePushedHeader(start: Uint8Array, rules: Rules): SignedHeader {
  return readHeader(new ByteReader(start, 'INVALID_MESSAGE', SUBJECT), rules);
}

/** @throws {StowageError} `INVALID_MESSAGE` or `UNSUPPORTED_VERSION`. */
export function decodePushedUpdate(bytes: Uint8Array, rules: Rules): PushedUpdate {
  const reader = new ByteReader(bytes, 'INVALID_MESSAGE', SUBJECT);
  const header = readHeader(reader, rules);
  const count = reader.u16('the count');
  if (count > SECTOR_COUNT) reader.fail(`a blob has ${SECTOR_COUNT} sectors, found ${count}`);
  const patches: SectorPatch[] = [];
  while (patches.length < count) {
    const [id, keep, data] = [reader.u8('a sector id'), reader.u32('keep'), readSized(reader, 'the data')];
    if (id <= (patches.at(-1)?.id ?? -1)) reader.fail(`sector ${id} is out of order`);
    if (keep + data.length > rules.sectorSize) reader.fail(`sector ${id} has ${keep + data.length} bytes`);
    patches.push({ id, keep, data });
  }
  reader.end();
  return { header, patches };
}

function readHeader(reader: ByteReader, rules: Rules): SignedHeader {
  readMagic(reader, SUBJECT, MAGIC, VERSION);
  return readUpdate(reader, rules);
}
