/** Adds up what a write has paid, and puts that into any error that ends it. @module */
import { escapeText, isStowageError, StowageError } from '@x/primitives';
import { formatCkb, totalCapacity } from '../../format/ckb/transaction.ts';
import { computeTypeId, splitArgs } from '../../format/type-id.ts';
import { formatUri } from '../../format/uri.ts';
import type { Signed } from './funding.ts';
import type { AttemptLog } from './journal.ts';

export interface Cost {
  readonly fee: bigint;
  readonly locked: bigint;
}

/** One transaction that the chain has, or may have. */
export interface Expense extends Cost {
  readonly txHash: string;
  readonly uris: readonly string[];
}

/** What an error can know of a write. */
export interface WriteRecord {
  readonly log: AttemptLog;
  /** Those of earlier runs come first. */
  readonly expenses: readonly Expense[];
  /** Pending transactions of an earlier run, which this run replaces with better-paying ones. */
  readonly replaced: readonly string[];
  /** What the write changes: a new file, the file with this URI, or no file. */
  readonly target: 'new file' | { readonly uri: string } | undefined;
}

const UNUSABLE_JOURNAL = ['INVALID_JOURNAL', 'JOURNAL_MISMATCH'];
/** A node that is behind causes these too, so a rerun comes first. This is what to do if they persist. */
const DEAD_ENDS: Readonly<Record<string, string>> = {
  PAYMENT_UNCERTAIN: "Delete it only if a block explorer shows that the write's transactions do not exist",
  CELL_SPENT:
    'If another write really has changed the file, this one cannot go on: append only what is missing',
};
/** Longer lists are cut short in a message. `details` has them whole. */
const MAX_LISTED = 4;

export function costOf({ transaction: { outputs }, inputs }: Signed): Cost {
  const spent = inputs.map(({ cellOutput }) => cellOutput);
  return {
    fee: totalCapacity(spent) - totalCapacity(outputs),
    locked: totalCapacity(outputs.slice(0, -1)) - totalCapacity(spent.filter(({ type }) => type)),
  };
}

export function expenseOf(signed: Signed): Expense {
  const uris = signed.transaction.outputs.flatMap(({ type }) => (type ? [formatUri(splitArgs(type))] : []));
  return { ...costOf(signed), txHash: signed.txHash, uris };
}

export function totalCost(costs: readonly Cost[]): Cost {
  return costs.reduce((sum, { fee, locked }) => ({ fee: sum.fee + fee, locked: sum.locked + locked }), {
    fee: 0n,
    locked: 0n,
  });
}

/** Returns `error` with what was paid, for which transactions and files, and how to go on. */
export function explainFailure(error: unknown, record: WriteRecord): unknown {
  const { log, expenses } = record;
  const code = isStowageError(error) ? error.code : '';
  const mayHavePaid = expenses.length > 0 || log.earlier.length > 0;
  const hasSavedJournal = log.journal !== undefined && log.attempts.length > 0;
  if (!mayHavePaid && !hasSavedJournal && !UNUSABLE_JOURNAL.includes(code)) return error;

  const { summary, details } =
    expenses.length > 0 ? describeExpenses(record) : describeAttempts(record, code);
  const text = mayHavePaid ? `${summary}. ${adviceFor(code, log)}` : adviceFor(code, log);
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
      : `. If the replacement fails, the earlier ${list(replaced, 'transaction')} will be paid for instead`;
  return {
    summary: `So far this write has sent, or tried to send, ${list(transactions, 'transaction')}${files}. Once in a block, that pays ${formatCkb(fee)} in fees and locks ${formatCkb(locked)}${others}`,
    details: { transactions, uris, fee, locked, ...(replaced.length > 0 && { replaced }) },
  };
}

/** Where the chain has shown nothing of an earlier run, only the journal tells what may have been paid. */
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
    return 'This write has no journal, so repeating it would pay again; to go on instead, repeat it with a journal that holds details.journalText';
  const name = journal.location === undefined ? 'the journal' : `the journal ${escapeText(journal.location)}`;
  if (UNUSABLE_JOURNAL.includes(code)) return `To start afresh and pay in full, delete ${name}`;
  const advice = `Run the same write again to go on without paying twice, and keep ${name} until then`;
  return code in DEAD_ENDS ? `${advice}. ${DEAD_ENDS[code]}` : advice;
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
  // An error from the caller's own signer, journal or stream stays the same object, so that the caller still recognises it.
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
