/** Loads and saves the list of a write's signed transactions, through the caller's journal. @module */
import { encodeUtf8, StowageError } from '@x/primitives';
import type { PlacedCell } from '../../format/ckb/transaction.ts';
import { toHex } from '../../format/hex.ts';
import { type Attempt, formatJournal, parseJournal } from '../../format/journal.ts';
import { ckbHash } from '../../hashing/ckb-hash.ts';
import type { Signed } from './funding.ts';

/**
 * Where a write records its progress: anything that can keep a short text, such as a file or an item in
 * `localStorage`. The text holds no secret. Use one journal for each write. A call that is repeated with the
 * same journal resumes the write, and pays for nothing twice.
 */
export interface Journal {
  /** Where the text is kept. Error messages name it. */
  readonly location?: string | undefined;
  /** Returns the text that was last saved, or nothing at the first run. */
  load(): Uint8Array | string | null | undefined | Promise<Uint8Array | string | null | undefined>;
  /** Replaces the text, and returns only once it would survive a crash. */
  save(text: string): unknown;
}

/** The attempts of one write. Without a journal, they are kept only in memory. */
export class AttemptLog {
  readonly journal: Journal | undefined;
  /** The attempts of earlier runs. */
  earlier: readonly Attempt[] = [];
  /** The attempts of all runs, including this one. */
  attempts: Attempt[] = [];
  #job: string | undefined;

  constructor(journal: Journal | undefined) {
    this.journal = journal;
  }

  get text(): string {
    return formatJournal({ job: this.#job as string, attempts: this.attempts });
  }

  async load(): Promise<void> {
    const saved = (await this.journal?.load()) ?? undefined;
    if (saved === undefined) return;
    const { job, attempts } = parseJournal(saved);
    this.#job = job;
    this.earlier = attempts;
    this.attempts = [...attempts];
  }

  /**
   * Ties the log to the write that `identity` describes.
   * @throws {StowageError} `JOURNAL_MISMATCH` if the journal was saved by another write.
   */
  bindTo(identity: unknown): void {
    const job = toHex(ckbHash([encodeUtf8(JSON.stringify(identity))]));
    this.#job ??= job;
    if (this.#job !== job) throw journalMismatch('it is for another file, owner or network');
  }

  /** Saves a transaction's hash. Await this before sending the transaction, or a crash could lose track of it. */
  async record({ txHash, inputs }: Signed): Promise<void> {
    if (this.attempts.some((attempt) => attempt.txHash === txHash)) return;
    this.attempts.push({ txHash, firstInput: (inputs[0] as PlacedCell).outPoint });
    await this.journal?.save(this.text);
  }
}

export function journalMismatch(reason: string): StowageError {
  return new StowageError('JOURNAL_MISMATCH', `the journal does not belong to this write: ${reason}`);
}
