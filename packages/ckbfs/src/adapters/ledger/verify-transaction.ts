/**
 * Makes the checks that a node makes before it accepts a transaction, with this package's validator in place
 * of the scripts.
 * @module
 */
import type { OutPoint, Transaction } from '@ckb-lumos/base';
import type { ChecksumOptions } from '../../format/checksum.ts';
import { checkDefaultLock, groupByScript, isDefaultLock } from '../../format/ckb/default-lock.ts';
import { NODE_ERRORS, rejection } from '../../format/ckb/node-errors.ts';
import {
  feeFor,
  feeOf,
  formatCkb,
  MAX_TRANSACTION_SIZE,
  MIN_FEE_RATE,
  occupiedCapacity,
  outPointKey,
  type PlacedCell,
  spentBy,
  transactionSize,
} from '../../format/ckb/transaction.ts';
import { hexLength } from '../../format/hex.ts';
import { LOCAL } from '../../format/local-network.ts';
import { findDeployment } from '../../format/networks.ts';
import { depKey, findRefusal, hasCode, hasDeps } from '../../format/rules/validate.ts';
import type { LedgerState } from './state.ts';

/** @throws {StowageError} `TRANSACTION_REJECTED`, with the code that a node would give. */
export async function verifyTransaction(
  state: LedgerState,
  transaction: Transaction,
  txHash: string,
  options: ChecksumOptions,
): Promise<void> {
  checkShape(transaction);
  const inputs = await resolve(state, spentBy(transaction));
  const depOutPoints = transaction.cellDeps.map(({ outPoint }) => outPoint);
  const deps = await resolve(state, depOutPoints);
  checkMoney(transaction, inputs);
  checkLocks(transaction, txHash, inputs);

  const context = { ...options, inputs, deps, deployments: LOCAL.deployments };
  for (const { type } of [...inputs.map(({ cellOutput }) => cellOutput), ...transaction.outputs]) {
    if (!type || (findDeployment(LOCAL.deployments, type) && hasCode(transaction, type.codeHash, context)))
      continue;
    refuse(`the type script ${type.codeHash} is not a CKBFS script among the cell deps`);
  }
  const refusal = findRefusal(transaction, context);
  if (refusal !== undefined) refuse(refusal.reason, refusal.details);
}

function checkShape(transaction: Transaction): void {
  const { version, inputs, outputs, outputsData, cellDeps, headerDeps } = transaction;
  const size = transactionSize(transaction);
  if (size > MAX_TRANSACTION_SIZE)
    refuse(`it has ${size} bytes, over the limit of ${MAX_TRANSACTION_SIZE}`, {
      rpcCode: NODE_ERRORS.tooLarge,
    });
  const isComplete = inputs.length > 0 && outputs.length > 0 && outputs.length === outputsData.length;
  if (version !== '0x0' || !isComplete) {
    refuse('it needs version 0, an input, an output, and data for each output');
  }
  if (new Set(cellDeps.map(depKey)).size < cellDeps.length) refuse('it names a cell dep twice');
  if (new Set(spentBy(transaction).map(outPointKey)).size < inputs.length) {
    refuse('it spends a cell twice', { rpcCode: NODE_ERRORS.unresolved });
  }
  const hasTimeLock = inputs.some(({ since }) => since !== '0x0');
  if (headerDeps.length > 0 || hasTimeLock || cellDeps.some(({ depType }) => depType !== 'code')) {
    refuse('this ledger has no header deps, time locks or dep groups', { rpcCode: NODE_ERRORS.malformed });
  }
}

async function resolve(state: LedgerState, outPoints: readonly OutPoint[]): Promise<PlacedCell[]> {
  const cells: PlacedCell[] = [];
  for (const outPoint of outPoints) {
    const record =
      state.live(outPoint) ??
      refuse(`the cell ${outPointKey(outPoint)} is spent or unknown`, { rpcCode: NODE_ERRORS.unresolved });
    cells.push(await state.withData(record));
  }
  return cells;
}

function checkMoney(transaction: Transaction, inputs: readonly PlacedCell[]): void {
  for (const [i, output] of transaction.outputs.entries()) {
    const held = BigInt(output.capacity);
    const needed = occupiedCapacity(output, hexLength(transaction.outputsData[i] ?? '0x'));
    if (held < needed) refuse(`output ${i} needs ${formatCkb(needed)}, and holds ${formatCkb(held)}`);
  }
  const fee = feeOf(transaction, inputs);
  if (fee < 0n) refuse(`its outputs hold ${formatCkb(-fee)} more than its inputs`);
  const least = feeFor(transactionSize(transaction), MIN_FEE_RATE);
  if (fee < least)
    refuse(`its fee must be at least ${least} shannons, and is ${fee}`, { rpcCode: NODE_ERRORS.lowFee });
}

function checkLocks(transaction: Transaction, txHash: string, inputs: readonly PlacedCell[]): void {
  for (const group of groupByScript(inputs.map(({ cellOutput }) => cellOutput.lock))) {
    if (!isDefaultLock(group.script) || !hasDeps(transaction, LOCAL.lockDeps)) {
      refuse(`the lock of input ${group.positions[0]} is not the default lock among the cell deps`);
    }
    const failure = checkDefaultLock(transaction, txHash, group);
    if (failure === undefined) continue;
    refuse(`input ${group.positions[0]} stays locked: ${failure.problem}`, { exitCode: failure.exitCode });
  }
}

/** The code is that of a failed verification, unless `details` has another `rpcCode`. */
function refuse(reason: string, details?: Record<string, unknown>): never {
  throw rejection(NODE_ERRORS.verification, `the local ledger refused the transaction: ${reason}`, details);
}
