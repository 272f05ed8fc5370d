/** The upload journal records the hash of each upload, because the bundle service cannot be asked for it. @module */
import { Field, formatHex, StowageError } from '@x/primitives';
import { HASH_SIZE } from './entry.ts';

/** The latest upload of one bundle, or of one object name. */
export interface JournalEntry {
  readonly bucket: string;
  /** For an object, the bundle that was open when it was sent, or that the service would open next. */
  readonly bundle: string;
  /** Absent when a whole bundle was sent. */
  readonly object?: string | undefined;
  /** In hex. It covers a bundle's file, or an object's bytes, content type and tags. */
  readonly sha256: string;
  /** Whether the service is known to have saved a bundle's file. It keeps that file even if it then refuses the upload. */
  readonly saved: boolean;
}

const FORMAT = 'gf-bundle-journal';
const VERSION = 1;

export function formatJournal(uploads: readonly JournalEntry[]): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, uploads })}\n`;
}

/** @throws {StowageError} `INVALID_JOURNAL`. */
export function parseJournal(saved: Uint8Array | string): JournalEntry[] {
  const journal = Field.parseJson(saved, 'INVALID_JOURNAL', 'the journal');
  if (journal.get('format').value !== FORMAT) journal.get('format').expected(`"${FORMAT}"`);
  const version = journal.get('version').integer();
  if (version !== VERSION) {
    throw new StowageError(
      'INVALID_JOURNAL',
      `expected a journal of version ${VERSION}, got version ${version}`,
    );
  }
  return journal.get('uploads').list().map(parseEntry);
}

function parseEntry(entry: Field): JournalEntry {
  const saved = entry.get('saved');
  return {
    bucket: entry.get('bucket').string(),
    bundle: entry.get('bundle').string(),
    object: entry.get('object').optional?.string(),
    sha256: formatHex(entry.get('sha256').hex(HASH_SIZE)),
    saved: typeof saved.value === 'boolean' ? saved.value : saved.expected('true or false'),
  };
}
