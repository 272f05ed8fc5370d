/** A publish, append, transfer or fork, as a task that `runTask` pays for. @module */
import { concatBytes, equalBytes, StowageError, type WorkOptions } from '@x/primitives';
import { checksummerFor } from '../../format/checksum.ts';
import { formatAddress } from '../../format/ckb/address.ts';
import type { Signer } from '../../format/ckb/default-lock.ts';
import { cellsOf, outPointKey, sameScript, scriptKey, spends } from '../../format/ckb/transaction.ts';
import { hashHex, toHex } from '../../format/hex.ts';
import { GENESIS_TRANSACTION } from '../../format/networks.ts';
import type { Quote } from '../../format/plan.ts';
import type { Operation } from '../../format/rules/standard.ts';
import { splitArgs } from '../../format/type-id.ts';
import type { FileId } from '../../format/uri.ts';
import type { Chain } from '../chain.ts';
import { journalMismatch } from '../payment/journal.ts';
import type { ResumableOptions, Task } from '../payment/run-task.ts';
import { checkSigner, type Signed } from '../payment/signer.ts';
import type { FileInfo } from '../read/file-info.ts';
import { segmentOf } from '../read/read-file.ts';
import { openStates } from '../read/states.ts';
import { buildNext, type Writer } from './build.ts';
import { ContentReader } from './content-reader.ts';
import { Cursor } from './cursor.ts';
import { type FileInput, guardKey, holdInMemory } from './file-input.ts';
import { createJob, type Job, type LayoutOptions, OWN_SCRIPTS_ADVICE, type ScriptOptions } from './job.ts';

/** The options that all writes of files share. */
export interface WriteOptions extends WorkOptions, ResumableOptions, LayoutOptions {}

export interface FileRequest extends WriteOptions, ScriptOptions {
  readonly operation: Operation;
  /** As `describeInput` gives them. */
  readonly inputs: readonly FileInput[];
  readonly uri?: string | FileId | undefined;
  readonly owner?: Signer | undefined;
}

export interface FileTask extends Task {
  /** The files that have been written completely. */
  readonly files: readonly FileInfo[];
  close(): Promise<void>;
}

export async function openFileTask(chain: Chain, request: FileRequest): Promise<FileTask> {
  const { signal, onProgress, operation, uri } = request;
  const payer = checkSigner(request.signer ?? chain.signer);
  const holder = request.owner === undefined ? payer : checkSigner(request.owner);
  const states = await openStates(chain, { signal });
  const from = operation === 'publish' ? undefined : await states.resolve(uri as string | FileId);
  let files: FileInput[] = [];
  for (const input of request.inputs)
    files.push(input.size === undefined ? await holdInMemory(input, request) : input);
  const cursor = new Cursor(createJob(states.network, { ...request, files, from, payer, holder }));
  for (const signer of new Set([payer, holder])) files = await guardKey(files, signer, request);
  const readers = files.map(({ content, size }) => new ContentReader(content, size as number, { signal }));
  const writer: Writer = { cursor, readers, states, holder };
  const total = cursor.job.files.reduce((sum, { size }) => sum + size, 0);
  return {
    states,
    payer,
    identity: identityOf(cursor.job),
    files: cursor.finished,
    isDone: () => cursor.isDone,
    adopt: (earlier) => adopt(writer, earlier),
    buildNext: (funding) => buildNext(writer, funding),
    reportProgress: () => onProgress?.({ done: cursor.bytesDone, total }),
    async prepare(reclaimed) {
      const quote = cursor.quote();
      checkHasher(cursor, quote);
      await checkOwnScripts(chain, writer);
      await checkPreviousCell(chain, writer, reclaimed);
      return quote;
    },
    async close() {
      for (const reader of readers) await reader.close();
    },
  };
}

function identityOf({ operation, network, layout, files, from }: Job): unknown {
  const scripts = [layout.type, layout.holder, layout.owner].map(scriptKey);
  const names = files.map(({ size, filename, contentType }) => [size, toHex(filename), toHex(contentType)]);
  return [operation, network.genesisHash, scripts, from?.type.args, names];
}

/** Compares an earlier transaction's content with this run's, and counts it as written. */
async function adopt({ cursor, readers, states }: Writer, { transaction, txHash }: Signed): Promise<void> {
  for (const cell of cellsOf(transaction, txHash).slice(0, -1)) {
    const [next] = cursor.upcoming();
    const reader = readers[cursor.finished.length];
    const state = states.stateOf(transaction, cell);
    if (next === undefined || reader === undefined || state === undefined)
      throw journalMismatch(`transaction ${txHash} stores something else`);
    // `job.from` is the file's state as of this run, which may already include this transaction.
    const { previous } = next;
    const isAdopted = previous !== undefined && previous !== cursor.job.from;
    if (isAdopted && !spends(transaction, previous.cell.outPoint))
      throw journalMismatch(`transaction ${txHash} does not follow the one before it`);
    const content = concatBytes(segmentOf(state).parts);
    if (content.length > next.remaining || !equalBytes(content, await reader.take(content.length)))
      throw journalMismatch(`transaction ${txHash} holds other content`);
    cursor.advance(state, content.length);
  }
}

function checkHasher(cursor: Cursor, quote: Quote): void {
  const { job } = cursor;
  const [next] = cursor.upcoming();
  if (splitArgs(job.layout.type).hasherHash === undefined || next?.hasNoWitness) return;
  const updatesCell = next?.previous !== undefined || quote.transactions.length > 1;
  if (job.deployment.scripts === 'deployed' && updatesCell) {
    throw new StowageError(
      'NEEDS_OWN_SCRIPTS',
      'under the deployed scripts, a file with a custom hasher must fit in one transaction, and can never be appended to',
    );
  }
  if (checksummerFor(job.layout.type, job).cellDep === undefined)
    throw new StowageError('INVALID_ARGUMENT', 'to write, a custom hasher needs its cellDep');
}

/** The caller says where our scripts are, and may be wrong. A node's refusal would not point to that mistake. */
async function checkOwnScripts(chain: Chain, { cursor, states }: Writer): Promise<void> {
  const { scripts, codeHash, cellDeps } = cursor.job.deployment;
  const [dep] = cellDeps;
  // A local ledger has the scripts built in, behind empty cells.
  if (scripts !== 'own' || dep?.depType !== 'code' || dep.outPoint.txHash === GENESIS_TRANSACTION) return;
  const cell = await states.cellAt(dep.outPoint);
  const hasCode = cell !== undefined && hashHex(cell.data) === codeHash;
  if (hasCode && (await chain.isLive(dep.outPoint, { signal: states.options.signal }))) return;
  const problem = hasCode
    ? 'their cells have been spent'
    : `it ${cell ? 'holds something else' : 'is not on this chain'}`;
  throw new StowageError(
    'NEEDS_OWN_SCRIPTS',
    `Stowage's own scripts should be in transaction ${dep.outPoint.txHash}, but ${problem}`,
    { details: OWN_SCRIPTS_ADVICE },
  );
}

/** The cell that the write continues from must be unspent. If the write spends it, the signer must own it. */
async function checkPreviousCell(
  chain: Chain,
  { cursor, holder, states }: Writer,
  reclaimed: ReadonlySet<string>,
): Promise<void> {
  const [next] = cursor.upcoming();
  if (next?.previous === undefined) return;
  const { outPoint, cellOutput } = next.previous.cell;
  const { signal } = states.options;
  if (!reclaimed.has(outPointKey(outPoint)) && !(await chain.isLive(outPoint, { signal }))) {
    throw new StowageError(
      'CELL_SPENT',
      `the file has changed since transaction ${outPoint.txHash}; wait until any pending change is in a block, and then use the URI with the file's TypeID`,
    );
  }
  if (next.spendsPrevious && !sameScript(cellOutput.lock, holder.lock)) {
    const [owner, signer] = [cellOutput.lock, holder.lock].map((lock) =>
      formatAddress(lock, states.network.addressPrefix),
    );
    throw new StowageError(
      'NOT_OWNER',
      `only the file's owner, ${owner}, can change it, and the signer is ${signer}`,
    );
  }
}
