/** Adds up what a write has paid, and puts that into any error that ends it. @module */
import { escapeText, isStowageError, StowageError } from '@x/primitives';
import { feeOf, formatCkb, totalCapacity } from '../../format/ckb/transaction.ts';
import { computeTypeId, splitArgs } from '../../format/type-id.ts';
import { formatUri } from '../../format/uri.ts';
import type { AttemptLog } from './journal.ts';
import type { Signed } from './signer.ts';

/** The cost of one transaction that was sent, whether or not it arrived. */
export interface Expense {
  readonly fee: bigint;
  readonly locked: bigint;
  readonly txHash: string;
  readonly uris: readonly string[];
}

/** The facts about a write that an error message reports. */
export interface WriteRecord {
  readonly log: AttemptLog;
  /** Oldest first, including the transactions of earlier runs. */
  expenses: Expense[];
  /** Pending transactions of an earlier run, which this run replaces with ones that pay a higher fee. */
  replaced: readonly string[];
  /** What the write changes: a new file, the file with this URI, or no file. */
  readonly target: 'new file' | { readonly uri: string } | undefined;
}

const UNUSABLE_JOURNAL = ['INVALID_JOURNAL', 'JOURNAL_MISMATCH'];
/** A node that is behind can cause these errors, so the first advice is to rerun. This is for when they persist. */
const ADVICE_IF_REPEATED: Readonly<Record<string, string>> = {
  PAYMENT_UNCERTAIN:
    "Delete the journal only if a block explorer shows that the write's transactions do not exist",
  CELL_SPENT:
    'If another write really has changed the file, this write cannot be resumed; read the file, and append what it lacks',
};
/** Longer lists are cut short in a message. `details` has them whole. */
const MAX_LISTED = 4;

export function expenseOf({ transaction, txHash, inputs }: Signed): Expense {
  const { outputs } = transaction;
  const spentFiles = inputs.map(({ cellOutput }) => cellOutput).filter(({ type }) => type);
  const locked = totalCapacity(outputs.slice(0, -1)) - totalCapacity(spentFiles);
  const uris = outputs.flatMap(({ type }) => (type ? [formatUri(splitArgs(type))] : []));
  return { fee: feeOf(transaction, inputs), locked, txHash, uris };
}

export function totalCost(expenses: readonly Expense[]): Pick<Expense, 'fee' | 'locked'> {
  const sum = (key: 'fee' | 'locked'): bigint => expenses.reduce((total, next) => total + next[key], 0n);
  return { fee: sum('fee'), locked: sum('locked') };
}

/** Returns `error` extended with what was paid, the transactions and files concerned, and how to resume. */
export function explainFailure(error: unknown, record: WriteRecord): unknown {
  const { log, expenses } = record;
  const code = isStowageError(error) ? error.code : '';
  const mayHavePaid = expenses.length > 0 || log.earlier.length > 0;
  const hasSavedJournal = log.journal !== undefined && log.attempts.length > 0;
  if (!mayHavePaid && !hasSavedJournal && !UNUSABLE_JOURNAL.includes(code)) return error;

  const { summary, details } =
    expenses.length > 0 ? describeExpenses(record) : describeAttempts(record, code);
  const unpaid = UNUSABLE_JOURNAL.includes(code) ? adviceFor(code, log) : 'Nothing was paid';
  const text = mayHavePaid ? `${summary}. ${adviceFor(code, log)}` : unpaid;
  const journal = log.journal === undefined ? { journalText: log.text } : { journal: log.journal.location };
  return extend(error, text, { ...details, ...journal });
}

function describeExpenses({ expenses, replaced }: WriteRecord): { summary: string; details: object } {
  const { fee, locked } = totalCost(expenses);
  const transactions = expenses.map(({ txHash }) => txHash);
  const uris = [...new Set(expenses.flatMap((expense) => expense.uris))];
  const files = uris.length === 0 ? '' : ` for ${list(uris)}, which may be unfinished`;
  const others =
    replaced.length === 0
      ? ''
      : `. If the node does not accept the replacement, you pay for the earlier ${list(replaced, 'transaction')} instead`;
  return {
    summary: `So far this write has sent, or tried to send, ${list(transactions, 'transaction')}${files}. If all of that reaches a block, it pays ${formatCkb(fee)} in fees and locks ${formatCkb(locked)}${others}`,
    details: { transactions, uris, fee, locked, ...(replaced.length > 0 && { replaced }) },
  };
}

/** Reports from the journal alone, for when the chain has not yet shown any transaction of an earlier run. */
function describeAttempts({ log, target }: WriteRecord, code: string): { summary: string; details: object } {
  const transactions = log.earlier.map(({ txHash }) => txHash);
  const previousOutput = log.earlier[0]?.firstInput;
  const uris: string[] = [];
  // A journal of another write says nothing about this write's file.
  if (previousOutput !== undefined && target !== undefined && !UNUSABLE_JOURNAL.includes(code)) {
    const typeId = computeTypeId({ since: '0x0', previousOutput }, 0);
    uris.push(target === 'new file' ? formatUri({ typeId }) : target.uri);
  }
  const files = uris.length === 0 ? '' : ` for ${list(uris)}`;
  return {
    summary: `An earlier run signed ${list(transactions, 'transaction')}${files}, and may have paid for that. This run has paid nothing`,
    details: { transactions, uris },
  };
}

function adviceFor(code: string, { journal }: AttemptLog): string {
  if (journal === undefined)
    return 'This write has no journal, so repeating it would pay again. To resume it, save details.journalText in a journal and repeat the call with that journal';
  const name =
    journal.location === undefined ? 'the journal' : `the journal in ${escapeText(journal.location)}`;
  if (UNUSABLE_JOURNAL.includes(code)) return `To start afresh and pay in full, delete ${name}`;
  const advice = `Run the same write again to resume it without paying twice, and keep ${name} until then`;
  return code in ADVICE_IF_REPEATED ? `${advice}. ${ADVICE_IF_REPEATED[code]}` : advice;
}

function extend(error: unknown, text: string, details: Record<string, unknown>): unknown {
  const { message = String(error) } = Object(error) as { message?: unknown };
  const extended = `${String(message).replace(/\.$/, '')}. ${text}`;
  if (isStowageError(error))
    return new StowageError(error.code, extended, {
      cause: error.cause ?? error,
      details: { ...error.details, ...details },
    });
  if (!Object.isExtensible(error))
    return new StowageError('INTERNAL_ERROR', extended, { cause: error, details });
  // An error from the caller's own signer, journal or stream stays the same object, so that the caller still
  // recognises it.
  Reflect.defineProperty(error as object, 'message', { value: extended, configurable: true, writable: true });
  if (!('details' in (error as object))) Reflect.set(error as object, 'details', details);
  return error;
}

function list(items: readonly string[], noun?: string): string {
  const shown =
    items.length <= MAX_LISTED
      ? items.join(', ')
      : `${items[0]}, ${items.length - 2} more and ${items.at(-1)}`;
  return noun === undefined ? shown : `${noun}${items.length === 1 ? '' : 's'} ${shown}`;
}
