/** What a store's directory holds besides the blob files: `store.json` and the list of names. @module */
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { decodeUtf8, escapeText, isStowageError, StowageError } from '@x/primitives';
import { readFileStart, withFileErrors, writeFileAtomic } from '@x/primitives/node';
import type { Profile } from '../../format/profiles.ts';
import {
  formatMarker,
  formatNames,
  MARKER_FILE,
  NAMES_FILE,
  parseMarker,
} from '../../format/store/store-files.ts';
import { MAX_OVERHEAD } from '../../format/store/stored-version.ts';
import { undefinedOn } from '../../operations/replica.ts';

/** What file systems and file managers put into a folder that its user thinks of as empty. */
const SYSTEM_ENTRY =
  /^(?:\..*|lost\+found|System Volume Information|\$RECYCLE\.BIN|Thumbs\.db|desktop\.ini|@eaDir|#recycle)$/is;
/** `scheme://…`, `http:…` or `host:port`. */
const ADDRESS = /^(?:[a-z][a-z0-9+.-]+:\/\/|https?:|(?:localhost|[\w-]+(?:\.[\w-]+)+):\d+(?:\/|$))/i;

/** Whether a path is the directory of a blob store, of any version. It reads no blob, and never throws. */
export function isBlobStore(path: string): Promise<boolean> {
  return findProfile(path).then(Boolean, (error) => isStowageError(error, 'UNSUPPORTED_VERSION'));
}

/** The profile of the store in a directory, or nothing if it is empty. One with other files is refused. */
export async function findProfile(directory: string, wanted?: Profile): Promise<Profile | undefined> {
  const visible = (await listDirectory(directory)).filter((entry) => !SYSTEM_ENTRY.test(entry));
  const marker = await readFileStart(join(directory, MARKER_FILE), MAX_OVERHEAD);
  const where = escapeText(directory);
  if (marker === undefined) {
    if (ADDRESS.test(directory)) {
      // Not quoted, because a URL may hold a password.
      const message = 'expected the directory of a store, got what looks like a network address';
      throw new StowageError('INVALID_ARGUMENT', message, { details: { isAddress: true } });
    }
    if (visible.length === 0) return undefined;
    const message = `${where} is neither empty nor a blob store: it has no ${MARKER_FILE}`;
    throw new StowageError('INVALID_STORE', message);
  }
  const profile = parseMarker(marker, 'INVALID_STORE');
  if (wanted === undefined || wanted === profile) return profile;
  throw new StowageError('PROFILE_MISMATCH', `${where} is a ${profile} store, not a ${wanted} one`);
}

export async function createMarker(directory: string, profile: Profile): Promise<void> {
  try {
    await writeFileAtomic(join(directory, MARKER_FILE), formatMarker(profile));
  } catch (error) {
    // A writer of another name has just created the store. Check that it chose the same profile.
    if (!isStowageError(error, 'OUTPUT_EXISTS')) throw error;
    await findProfile(directory, profile);
  }
}

/**
 * Brings the list of names up to date. Writers of different names may do this at the same time, so each
 * checks again after writing, and the last one leaves the list right.
 */
export async function updateNameList(directory: string, listNames: () => Promise<string[]>): Promise<void> {
  const path = join(directory, NAMES_FILE);
  for (;;) {
    const text = formatNames(await listNames());
    const present = await readFileStart(path, Buffer.byteLength(text) + 1);
    if (present !== undefined && decodeUtf8(present) === text) return;
    await writeFileAtomic(path, text, { overwrite: true });
  }
}

/** A directory that does not exist counts as empty. */
export async function listDirectory(directory: string): Promise<string[]> {
  const entries = withFileErrors('read', directory, () => readdir(directory));
  return (await undefinedOn('FILE_NOT_FOUND', entries)) ?? [];
}
