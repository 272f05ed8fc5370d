/** The files of a store. They have the same names in a directory and on a web server. @module */
import { checkLimit, encodeUtf8, formatHex } from '@x/primitives';
import { blake2b256 } from '../../hashing/tiers.ts';
import { formatDocument, parseDocument, readProfile } from '../documents.ts';
import { sortNames } from '../names.ts';
import type { Profile } from '../profiles.ts';

export const MARKER_FILE = 'store.json';
export const NAMES_FILE = 'names.json';
/** Not a file: the path to which updates are posted. */
export const UPDATES_PATH = 'updates';

export const MAX_NAMES_FILE_SIZE: number = 4 * 2 ** 20;
/** Each listed name costs a request, so without a limit a server could keep a sync busy for hours. */
const MAX_LISTED_NAMES = 2 ** 14;

export type FileKind = 'blob' | 'index';

/** A subdomain may hold slashes, or differ from another only by case, so files are named by a hash. */
export function fileOf(name: string, kind: FileKind): string {
  return `${formatHex(blake2b256(encodeUtf8(name)))}.${kind}`;
}

export function formatMarker(profile: Profile): string {
  return formatDocument('store', { profile });
}

export function parseMarker(saved: Uint8Array, code: string): Profile {
  return readProfile(parseDocument('store', saved, code).get('profile'));
}

export function formatNames(names: readonly string[]): string {
  return formatDocument('names', { names: sortNames(names) });
}

/** The names are not checked here, so that a malformed one fails alone when it is used. */
export function parseNames(saved: Uint8Array, code: string): string[] {
  const names = parseDocument('names', saved, code).get('names').list();
  checkLimit("the number of names in the server's list", names.length, MAX_LISTED_NAMES);
  return sortNames(names.map((name) => name.string()));
}
