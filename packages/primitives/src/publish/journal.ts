/** What lets an interrupted write resume. @module */
import { checkFormat, Field } from '../fields.ts';
import { createQueue, type Queue } from '../work.ts';

/** A journal's text, or nothing if it has never been saved. */
export type SavedText = Uint8Array | string | null | undefined;

/**
 * Where a paid write records its progress: anything that can keep a short text, such as a file or an item in
 * `localStorage`. The text holds no secret. A call that is repeated with the same journal resumes the write,
 * and pays for nothing twice.
 */
export interface Journal {
  /** Where the text is kept. Error messages name it. */
  readonly location?: string | undefined;
  /** Returns the text that was last saved, or nothing at the first run. */
  load(): SavedText | Promise<SavedText>;
  /** Replaces the text, and returns only once it would survive a crash. */
  save(text: string): unknown;
}

/** Keeps one protocol's record in a journal, as JSON that starts with a format and a version. */
export class JournalLog {
  readonly #journal: Journal | undefined;
  readonly #format: string;
  readonly #version: number;
  readonly #saves: Queue = createQueue();

  constructor(journal: Journal | undefined, format: string, version: number) {
    this.#journal = journal;
    this.#format = format;
    this.#version = version;
  }

  /**
   * Returns the record that was last saved, if there is one.
   * @throws {StowageError} `INVALID_JOURNAL` or `UNSUPPORTED_VERSION`.
   */
  async load(): Promise<Field | undefined> {
    const saved = (await this.#journal?.load()) ?? undefined;
    if (saved === undefined) return undefined;
    const record = Field.parseJson(saved, 'INVALID_JOURNAL', 'the journal');
    checkFormat(record, this.#format, this.#version);
    return record;
  }

  /** The text that `save` writes for a record. */
  format(record: object): string {
    return `${JSON.stringify({ format: this.#format, version: this.#version, ...record })}\n`;
  }

  /** Await this before sending what it records. Saves run in turn, so an older record never replaces a newer one. */
  async save(record: object): Promise<void> {
    const journal = this.#journal;
    if (journal === undefined) return;
    const text = this.format(record);
    await this.#saves(async () => journal.save(text));
  }
}
