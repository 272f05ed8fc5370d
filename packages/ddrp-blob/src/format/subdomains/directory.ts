/** Subdomains under `ddrpd` and `fnd`: a plain list of names, which have no blobs or signatures of their own. @module */
import { ByteReader, checkLimit, concatBytes, isZero } from '@x/primitives';
import { encodeLabel, readLabel } from '../names.ts';
import { rulesOf } from '../profiles.ts';
import { checkPublicKey, isPublicKey, KEY_SIZE } from '../signatures.ts';
import type { SparseBlob } from '../sparse-blob.ts';
import { encodeUint } from '../wire.ts';
import { hasSubdomainTag, SUBDOMAIN_TAG } from './partitions.ts';

/** A subdomain in the directory of a `ddrpd` or `fnd` blob. */
export interface DirectoryEntry {
  readonly name: string;
  /** From 0 to 255. */
  readonly index: number;
  readonly publicKey?: Uint8Array | undefined;
}

const VERSION = 1;
const NAME_SIZE = 15;
const ENTRY_SIZE = 50;
const MAX_ENTRIES = 255;

/**
 * Encodes the subdomains of a `ddrpd` or `fnd` blob, to be written at offset 0. It ends with a blank
 * entry, so that the rest of a longer, older directory is not read.
 */
export function encodeDirectory(entries: readonly DirectoryEntry[]): Uint8Array<ArrayBuffer> {
  checkLimit('the number of subdomains', entries.length, MAX_ENTRIES);
  const fields = entries.flatMap(({ name, index, publicKey }) => [
    Uint8Array.of(VERSION),
    encodeLabel(name, NAME_SIZE),
    encodeUint('index', index, 1),
    publicKey === undefined ? new Uint8Array(KEY_SIZE) : checkPublicKey(publicKey),
  ]);
  return concatBytes([SUBDOMAIN_TAG, ...fields, new Uint8Array(ENTRY_SIZE)]);
}

/**
 * Reads the subdomains of a `ddrpd` or `fnd` blob. A `pip3` blob, or one that does not start with `SUB`, has none.
 * @throws {StowageError} `INVALID_DIRECTORY`.
 */
export function decodeDirectory(blob: SparseBlob): DirectoryEntry[] {
  if (rulesOf(blob.profile).subdomains !== 'directory' || !hasSubdomainTag(blob)) return [];
  const entries: DirectoryEntry[] = [];
  while (entries.length < MAX_ENTRIES) {
    const bytes = blob.read(SUBDOMAIN_TAG.length + entries.length * ENTRY_SIZE, ENTRY_SIZE);
    if (isZero(bytes)) break;
    entries.push(readEntry(new ByteReader(bytes, 'INVALID_DIRECTORY', `subdomain entry ${entries.length}`)));
  }
  return entries;
}

function readEntry(reader: ByteReader): DirectoryEntry {
  const version = reader.u8('the version');
  if (version !== VERSION) reader.fail(`expected version ${VERSION}, found ${version}`);
  const name = readLabel(reader, NAME_SIZE);
  const index = reader.u8('the index');
  const publicKey = reader.bytes('the key', KEY_SIZE);
  if (isZero(publicKey)) return { name, index };
  return isPublicKey(publicKey) ? { name, index, publicKey } : reader.fail('the key is not on the curve');
}
