/** The record that lets an interrupted write go on. docs/formats/ckbfs-ledger.md describes it. @module */
import type { OutPoint } from '@ckb-lumos/base';
import { Field, StowageError } from '@x/primitives';
import { hexNumber, toHex } from './hex.ts';

/** A transaction that was signed, and so may have been sent. */
export interface Attempt {
  readonly txHash: string;
  /** A replacement spends this too, so that only one of the two can ever be paid for. */
  readonly firstInput: OutPoint;
}

export interface JournalRecord {
  /** A hash of everything about the write except its content. */
  readonly job: string;
  readonly attempts: readonly Attempt[];
}

const FORMAT = 'ckbfs-journal';
const VERSION = 1;

export function formatJournal({ job, attempts }: JournalRecord): string {
  const rows = attempts.map(({ txHash, firstInput }) => ({
    txHash,
    firstInput: { txHash: firstInput.txHash, index: Number(firstInput.index) },
  }));
  return `${JSON.stringify({ format: FORMAT, version: VERSION, job, attempts: rows })}\n`;
}

/** @throws {StowageError} `INVALID_JOURNAL` or `UNSUPPORTED_VERSION`. */
export function parseJournal(saved: Uint8Array | string): JournalRecord {
  const journal = Field.parseJson(saved, 'INVALID_JOURNAL', 'the journal');
  checkFormat(journal, FORMAT, VERSION);
  const hash = (field: Field): string => toHex(field.hex(32));
  return {
    job: hash(journal.get('job')),
    attempts: journal
      .get('attempts')
      .list()
      .map((attempt) => ({
        txHash: hash(attempt.get('txHash')),
        firstInput: {
          txHash: hash(attempt.get('firstInput').get('txHash')),
          index: hexNumber(attempt.get('firstInput').get('index').integer(0, 0xffffffff)),
        },
      })),
  };
}

/** Checks the `format` and `version` with which each of our own files starts. */
export function checkFormat(file: Field, format: string, newest: number): void {
  if (file.get('format').string() !== format) file.get('format').expected(`"${format}"`);
  const version = file.get('version').integer(1);
  if (version <= newest) return;
  throw new StowageError(
    'UNSUPPORTED_VERSION',
    `this ${format} has version ${version}, and only ${newest} is known; upgrade Stowage`,
  );
}
