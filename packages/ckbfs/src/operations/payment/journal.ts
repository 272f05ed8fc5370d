/** The record that lets an interrupted write go on. docs/formats/ckbfs-ledger.md describes it. @module */
import type { OutPoint } from '@ckb-lumos/base';
import { encodeUtf8, type Field, type Journal, StowageError } from '@x/primitives';
import { JournalLog } from '@x/primitives/publish';
import type { PlacedCell } from '../../format/ckb/transaction.ts';
import { hashHex, hexNumber, toHex } from '../../format/hex.ts';
import type { Signed } from './signer.ts';

/** A transaction that was signed, and so may have been sent. */
export interface Attempt {
  readonly txHash: string;
  /** A replacement spends this too, so that only one of the two can ever be paid for. */
  readonly firstInput: OutPoint;
}

/** The attempts of one write. Without a journal, they are kept only in memory. */
export class AttemptLog {
  readonly journal: Journal | undefined;
  /** The attempts of earlier runs. */
  earlier: readonly Attempt[] = [];
  /** The attempts of all runs, including this one. */
  attempts: Attempt[] = [];
  /** A hash of everything about the write except its content. */
  #job: string | undefined;
  readonly #log: JournalLog;

  constructor(journal: Journal | undefined) {
    this.journal = journal;
    this.#log = new JournalLog(journal, 'ckbfs-journal', 1);
  }

  get text(): string {
    return this.#log.format(this.#toJson());
  }

  async load(): Promise<void> {
    const saved = await this.#log.load();
    if (saved === undefined) return;
    this.#job = toHex(saved.get('job').hex(32));
    this.earlier = saved.get('attempts').list().map(readAttempt);
    this.attempts = [...this.earlier];
  }

  /**
   * Ties the log to the write that `identity` describes.
   * @throws {StowageError} `JOURNAL_MISMATCH` if the journal was saved by another write.
   */
  bindTo(identity: unknown): void {
    const job = hashHex(encodeUtf8(JSON.stringify(identity)));
    this.#job ??= job;
    if (this.#job !== job) throw journalMismatch('it is for another file, owner or network');
  }

  /** Saves a transaction's hash. Await this before sending the transaction, or a crash could lose track of it. */
  async record({ txHash, inputs }: Signed): Promise<void> {
    if (this.attempts.some((attempt) => attempt.txHash === txHash)) return;
    this.attempts.push({ txHash, firstInput: (inputs[0] as PlacedCell).outPoint });
    if (this.journal !== undefined) await this.#log.save(this.#toJson());
  }

  #toJson(): object {
    const attempts = this.attempts.map(({ txHash, firstInput }) => ({
      txHash,
      firstInput: { txHash: firstInput.txHash, index: Number(firstInput.index) },
    }));
    return { job: this.#job, attempts };
  }
}

function readAttempt(attempt: Field): Attempt {
  const hashIn = (field: Field): string => toHex(field.get('txHash').hex(32));
  const input = attempt.get('firstInput');
  const index = hexNumber(input.get('index').integer(0, 0xffffffff));
  return { txHash: hashIn(attempt), firstInput: { txHash: hashIn(input), index } };
}

export function journalMismatch(reason: string): StowageError {
  return new StowageError('JOURNAL_MISMATCH', `the journal does not belong to this write: ${reason}`);
}
