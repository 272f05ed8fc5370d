/**
 * Lists the states of a file, oldest first. Each state's transaction spends the cell of the state before it,
 * and the reader trusts only that chain of inputs. A cell's backlinks are not reliable: they can be false, and
 * after a transfer they can lack the last segment (Rule 15). So backlinks and the indexer serve only as hints
 * of what to fetch ahead. Where the hints leave a gap, the reader walks back through the inputs.
 * @module
 */
import type { OutPoint } from '@ckb-lumos/base';
import { checkLimit, mapConcurrent, StowageError } from '@x/primitives';
import { spends, transactionSize } from '../../format/ckb/transaction.ts';
import { type FileState, isCreation, type StateSource } from './states.ts';

export interface LineageLimits {
  readonly concurrency: number;
  readonly maxTransactions: number;
}

/**
 * While walking back, the reader keeps this many bytes of transactions in memory. It fetches older ones again
 * when it needs them.
 */
const WALK_BUDGET = 8 * 2 ** 20;
const MAX_FORK_DEPTH = 256;

/** Yields every state up to `last`, oldest first. Those of a fork's origin come before its own. */
export async function* lineageOf(
  source: StateSource,
  last: FileState,
  limits: LineageLimits,
  forkDepth = 0,
): AsyncGenerator<FileState> {
  checkLimit('the number of forks behind the file', forkDepth, MAX_FORK_DEPTH);
  const done = new Set<string>();
  let current: OutPoint | undefined;
  for await (const hinted of hintedStates(source, last, limits)) {
    if (hinted === undefined || done.has(hinted.cell.outPoint.txHash)) continue;
    for await (const state of statesBetween(source, current, hinted, limits)) {
      const origin = current === undefined ? await source.originOf(state) : undefined;
      if (origin !== undefined) yield* lineageOf(source, origin, limits, forkDepth + 1);
      current = state.cell.outPoint;
      done.add(current.txHash);
      yield state;
    }
  }
  if (current?.txHash !== last.cell.outPoint.txHash) throw brokenHistory(last);
}

/** Yields the states that the hints lead to, or nothing for a false hint, and finally the last state. */
async function* hintedStates(
  source: StateSource,
  last: FileState,
  limits: LineageLimits,
): AsyncGenerator<FileState | undefined> {
  const hints = isCreation(last) ? [] : await hintsFor(source, last);
  checkTransactionCount(hints.length, limits);
  yield* mapConcurrent(new Set(hints), limits.concurrency, (txHash) => source.find(txHash, last.type));
  yield last;
}

async function hintsFor(
  { lookup, options }: StateSource,
  { deployment, data, type, cell }: FileState,
): Promise<readonly string[]> {
  const linked = data.backlinks.map(({ txHash }) => txHash);
  // Otherwise ask the indexer: version 3 has no backlinks, and under our own script some may belong to a fork's origin.
  if (deployment.version !== 3 && deployment.scripts === 'deployed') return linked;
  const history = (await lookup.history?.(type, { signal: options.signal })) ?? [];
  const end = history.indexOf(cell.outPoint.txHash);
  return end < 0 ? linked : history.slice(0, end);
}

/** The states after `known`, or from the first, up to `hinted`. */
async function* statesBetween(
  source: StateSource,
  known: OutPoint | undefined,
  hinted: FileState,
  limits: LineageLimits,
): AsyncGenerator<FileState> {
  const trail: (FileState | OutPoint)[] = [];
  let held = 0;
  for (let state = hinted; known === undefined || !spends(state.transaction, known); ) {
    const parent = await source.parentOf(state);
    if (parent === undefined && known !== undefined) throw brokenHistory(hinted);
    if (parent === undefined) break;
    held += transactionSize(parent.transaction);
    trail.push(held <= WALK_BUDGET ? parent : { ...parent.cell.outPoint });
    checkTransactionCount(trail.length, limits);
    state = parent;
  }
  yield* mapConcurrent(trail.reverse(), limits.concurrency, async (step) =>
    'cell' in step ? step : source.at(step),
  );
  yield hinted;
}

export function checkTransactionCount(count: number, { maxTransactions }: LineageLimits): void {
  checkLimit("the number of the file's transactions found so far", count, maxTransactions, 'maxTransactions');
}

function brokenHistory({ cell }: FileState): StowageError {
  return new StowageError(
    'BROKEN_HISTORY',
    `transaction ${cell.outPoint.txHash} does not follow from the file's other states`,
  );
}
