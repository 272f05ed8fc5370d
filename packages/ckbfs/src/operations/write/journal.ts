/** Keeps the list of a write's signed transactions where the caller asked for it. @module */
import { encodeUtf8, StowageError } from '@x/primitives';
import type { PlacedCell } from '../../format/ckb/transaction.ts';
import { toHex } from '../../format/hex.ts';
import { type Attempt, formatJournal, parseJournal } from '../../format/journal.ts';
import { ckbHash } from '../../hashing/ckb-hash.ts';
import type { Signed } from './funding.ts';

/**
 * Somewhere to keep a short text, such as a file or a key in `localStorage`. It holds no secret.
 * It belongs to one write: with it, the same call pays for nothing twice, however often it is made.
 */
export interface Journal {
  /** Where the text is kept. Error messages name it. */
  readonly location?: string | undefined;
  load(): Uint8Array | string | null | undefined | Promise<Uint8Array | string | null | undefined>;
  /** Replaces the text, and returns only once it would survive a crash. */
  save(text: string): unknown;
}

/** The attempts of one write. Without a journal, they are kept only in memory. */
export class AttemptLog {
  readonly journal: Journal | undefined;
  /** Those that the journal had at the start. */
  earlier: readonly Attempt[] = [];
  /** Those and this run's. */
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

  /** Must have returned before the transaction is sent. */
  async record({ txHash, inputs }: Signed): Promise<void> {
    if (this.attempts.some((attempt) => attempt.txHash === txHash)) return;
    this.attempts.push({ txHash, firstInput: (inputs[0] as PlacedCell).outPoint });
    await this.journal?.save(this.text);
  }
}

export function journalMismatch(reason: string): StowageError {
  return new StowageError('JOURNAL_MISMATCH', `the journal does not belong to this write: ${reason}`);
}
