/** A client's memory of its uploads. It keeps the hash of each, because the service cannot be asked for it. @module */
import { type Field, formatHex, isStowageError, type Journal, StowageError } from '@x/primitives';
import { JournalLog } from '@x/primitives/publish';
import { HASH_SIZE } from '../../format/entry.ts';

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

/** The whole journal is saved before each upload, so older entries are dropped to keep that quick. */
const MAX_ENTRIES = 10_000;

export class UploadHistory {
  readonly #log: JournalLog;
  readonly #location: string | undefined;
  #entries: Promise<Map<string, JournalEntry>> | undefined;

  constructor(journal: Journal | undefined) {
    // An empty text counts as no journal. Losing this one loses no data.
    const load = () => Promise.resolve(journal?.load()).then((text) => (text?.length ? text : undefined));
    const kept = journal && { load, save: (text: string) => journal.save(text) };
    this.#log = new JournalLog(kept, 'gf-bundle-journal', 1);
    this.#location = journal?.location;
  }

  /** @param key a bucket, with the name of a bundle or of an object. */
  async get(key: Partial<JournalEntry>): Promise<JournalEntry | undefined> {
    return (await this.load()).get(idOf(key));
  }

  /** Replaces the entry under `key`, or removes it. */
  async set(key: Partial<JournalEntry>, entry: JournalEntry | undefined): Promise<void> {
    const entries = await this.load();
    entries.delete(idOf(key));
    if (entry !== undefined) entries.set(idOf(key), entry);
    if (entries.size > MAX_ENTRIES) entries.delete(entries.keys().next().value as string);
    await this.#log.save({ uploads: [...entries.values()] });
  }

  load(): Promise<Map<string, JournalEntry>> {
    this.#entries ??= this.#read();
    return this.#entries;
  }

  async #read(): Promise<Map<string, JournalEntry>> {
    try {
      const entries = (await this.#log.load())?.get('uploads').list().map(parseEntry) ?? [];
      return new Map(entries.map((entry) => [idOf(entry), entry]));
    } catch (cause) {
      if (!isStowageError(cause, 'INVALID_JOURNAL') && !isStowageError(cause, 'UNSUPPORTED_VERSION'))
        throw cause;
      const details = this.#location === undefined ? {} : { hint: `it is at ${this.#location}` };
      throw new StowageError('INVALID_JOURNAL', cause.message, { cause, details });
    }
  }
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

function idOf({ bucket, bundle, object }: Partial<JournalEntry>): string {
  return object === undefined ? `bundle ${bucket}/${bundle}` : `object ${bucket}/${object}`;
}
