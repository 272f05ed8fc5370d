/** Picks an interrupted job up where the chain says it stopped. @module */
import { concatBytes, encodeUtf8, equalBytes, StowageError } from '@x/primitives';
import { cellsOf, type PlacedCell, scriptKey } from '../../format/ckb/transaction.ts';
import { toHex } from '../../format/hex.ts';
import { type Attempt, formatJournal, parseJournal } from '../../format/journal.ts';
import { ckbHash } from '../../hashing/ckb-hash.ts';
import { segmentOf } from '../read/read-file.ts';
import { spends } from '../read/states.ts';
import type { Writer } from './build.ts';
import type { Signed } from './funding.ts';
import type { Job } from './job.ts';

/**
 * Somewhere to keep a short text, such as a file or a key in `localStorage`. It holds no secret.
 * It belongs to one job: with it the same call pays for nothing twice, however often it is made.
 */
export interface Journal {
  load(): Uint8Array | string | null | undefined | Promise<Uint8Array | string | null | undefined>;
  /** Replaces the text, and returns only once it would survive a crash. */
  save(text: string): unknown;
}

export interface Resumed {
  /** The earlier attempts that the chain has. */
  readonly transactions: readonly string[];
  /** The cells to pay from first. */
  readonly funding: readonly PlacedCell[];
  /** Must be awaited before the transaction is sent. */
  record(signed: Signed): Promise<void>;
}

/** Moves the writer past every journalled transaction that the chain has, comparing their content with its own. */
export async function resume(writer: Writer, journal: Journal | undefined): Promise<Resumed> {
  const job = fingerprint(writer.cursor.job);
  const saved = (await journal?.load()) ?? undefined;
  const earlier = saved === undefined ? { job, attempts: [] } : parseJournal(saved);
  if (earlier.job !== job) throw mismatch('it is for another file, owner or network');

  const transactions: string[] = [];
  let funding: PlacedCell[] = [];
  let lost: Attempt | undefined;
  for (const attempt of earlier.attempts) {
    const found = await writer.states.fetch(attempt.txHash);
    if (found === undefined) {
      lost ??= attempt;
      continue;
    }
    const cells = cellsOf(found.transaction, attempt.txHash);
    for (const cell of cells.slice(0, -1)) await adopt(writer, found, cell);
    transactions.push(attempt.txHash);
    funding = cells.slice(-1);
    lost = undefined;
  }
  if (lost !== undefined) {
    const { txHash, index } = lost.firstInput;
    const source = await writer.states.fetch(txHash);
    if (source !== undefined)
      funding.unshift(...cellsOf(source.transaction, txHash).slice(Number(index), Number(index) + 1));
  }

  const attempts = [...earlier.attempts];
  async function record({ txHash, inputs }: Signed): Promise<void> {
    if (journal === undefined || attempts.some((attempt) => attempt.txHash === txHash)) return;
    attempts.push({ txHash, firstInput: (inputs[0] as PlacedCell).outPoint });
    await journal.save(formatJournal({ job, attempts }));
  }
  return { transactions, funding, record };
}

async function adopt(
  { cursor, readers, states }: Writer,
  found: Pick<Signed, 'transaction'>,
  cell: PlacedCell,
): Promise<void> {
  const [next] = cursor.upcoming();
  const reader = readers[cursor.finished.length];
  const state = states.stateOf(found.transaction, cell);
  const stray = `transaction ${cell.outPoint.txHash}`;
  if (next === undefined || reader === undefined || state === undefined)
    throw mismatch(`${stray} is no part of this job`);
  // The state that the job started from was looked up just now, so it may be a later one than this.
  const { previous } = next;
  if (previous !== undefined && previous !== cursor.job.from && !spends(found, previous.cell.outPoint)) {
    throw mismatch(`${stray} does not follow the one before it`);
  }
  const content = concatBytes(segmentOf(state).parts);
  if (content.length > next.remaining || !equalBytes(content, await reader.take(content.length))) {
    throw mismatch(`${stray} holds other content`);
  }
  cursor.advance(state, content.length);
}

function fingerprint({ operation, network, layout, files, from }: Job): string {
  const scripts = [layout.type, layout.holder, layout.owner].map(scriptKey);
  const names = files.map(({ size, filename, contentType }) => [size, toHex(filename), toHex(contentType)]);
  return toHex(
    ckbHash([encodeUtf8(JSON.stringify([operation, network.genesisHash, scripts, from?.type.args, names]))]),
  );
}

function mismatch(reason: string): StowageError {
  return new StowageError('JOURNAL_MISMATCH', `the journal does not belong to this write: ${reason}`);
}
