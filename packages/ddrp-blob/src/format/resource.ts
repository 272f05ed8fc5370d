/** A name's records as the Handshake chain stores them. @module */
import { ByteReader, checkBytes } from '@x/primitives';

const MAX_RESOURCE_SIZE = 512;
const RECORD = { DS: 0, NS: 1, GLUE4: 2, GLUE6: 3, SYNTH4: 4, SYNTH6: 5, TXT: 6 };
const POINTER = 0xc0;

/**
 * Reads a name's on-chain resource, and returns every string of every TXT record in order,
 * with one character for each byte. Like hsd, it stops
 * at a record of unknown type and keeps what came before.
 * @throws {StowageError} `INVALID_RESOURCE`.
 */
export function decodeTxtStrings(resource: Uint8Array): string[] {
  if (checkBytes('the resource', resource).length === 0) return [];
  const reader = new ByteReader(resource, 'INVALID_RESOURCE', "the name's resource");
  if (resource.length > MAX_RESOURCE_SIZE) {
    reader.fail(`expected at most ${MAX_RESOURCE_SIZE} bytes, found ${resource.length}`);
  }
  const version = reader.u8('the version');
  if (version !== 0) reader.fail(`expected version 0, found ${version}`);
  const strings: string[] = [];
  while (reader.remaining > 0) {
    const type = reader.u8('a record type');
    if (type > RECORD.TXT) break;
    if (type !== RECORD.TXT) skipRecord(reader, type);
    else {
      for (let left = reader.u8('a count of strings'); left > 0; left--) {
        strings.push(String.fromCharCode(...reader.bytes('a string', reader.u8('its length'))));
      }
    }
  }
  return strings;
}

function skipRecord(reader: ByteReader, type: number): void {
  if (type === RECORD.DS) {
    reader.bytes('a key tag and its algorithms', 4);
    reader.bytes('a digest', reader.u8('its length'));
  }
  if (type === RECORD.NS || type === RECORD.GLUE4 || type === RECORD.GLUE6) skipDnsName(reader);
  if (type === RECORD.GLUE4 || type === RECORD.SYNTH4) reader.bytes('an IPv4 address', 4);
  if (type === RECORD.GLUE6 || type === RECORD.SYNTH6) reader.bytes('an IPv6 address', 16);
}

/** A name ends with an empty label, or with a pointer to an earlier name. */
function skipDnsName(reader: ByteReader): void {
  for (let length = reader.u8('a label'); length !== 0; length = reader.u8('a label')) {
    if (length >= POINTER) {
      reader.u8('a pointer');
      return;
    }
    if (length > 63) reader.fail(`expected a label of at most 63 bytes, found ${length}`);
    reader.bytes('a label', length);
  }
}
