/** A client's memory of its uploads, kept in a journal if it has one. @module */
import { formatJournal, type JournalEntry, parseJournal } from '../../format/journal.ts';

/**
 * Somewhere to keep a text between runs, such as a file or a key in `localStorage`. It holds names
 * and hashes, and no secret. Use one journal for each service, and from one client at a time.
 */
export interface Journal {
  load(): Uint8Array | string | null | undefined | Promise<Uint8Array | string | null | undefined>;
  /** Replaces the text, and returns only once it would survive a crash. */
  save(text: string): unknown;
}

export type UploadKey = { readonly bucket: string } & (
  | { readonly bundle: string }
  | { readonly object: string }
);

/** The whole journal is saved before each upload, so older entries are dropped to keep that quick. */
const MAX_ENTRIES = 10_000;

export class UploadHistory {
  readonly #journal: Journal | undefined;
  #entries: Promise<Map<string, JournalEntry>> | undefined;
  #lastSave: Promise<unknown> = Promise.resolve();

  constructor(journal: Journal | undefined) {
    this.#journal = journal;
  }

  async get(key: UploadKey): Promise<JournalEntry | undefined> {
    return (await this.#load()).get(idOf(key));
  }

  /** Replaces the entry under `key`, or removes it. */
  async set(key: UploadKey, entry: JournalEntry | undefined): Promise<void> {
    const entries = await this.#load();
    entries.delete(idOf(key));
    if (entry !== undefined) entries.set(idOf(key), entry);
    if (entries.size > MAX_ENTRIES) entries.delete(entries.keys().next().value as string);
    // Saves run one after another, so that an older text never replaces a newer one.
    const saving = this.#lastSave.then(() => this.#journal?.save(formatJournal([...entries.values()])));
    this.#lastSave = saving.catch(() => {});
    await saving;
  }

  #load(): Promise<Map<string, JournalEntry>> {
    this.#entries ??= (async () => {
      const saved = await this.#journal?.load();
      return new Map((saved?.length ? parseJournal(saved) : []).map((entry) => [idOf(entry), entry]));
    })();
    return this.#entries;
  }
}

function idOf({ bucket, bundle, object }: Partial<JournalEntry>): string {
  return object === undefined ? `bundle ${bucket}/${bundle}` : `object ${bucket}/${object}`;
}
