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
  formatCkb,
  MAX_TRANSACTION_SIZE,
  MIN_FEE_RATE,
  occupiedCapacity,
  outPointKey,
  type PlacedCell,
  totalCapacity,
  transactionSize,
} from '../../format/ckb/transaction.ts';
import { hexLength } from '../../format/hex.ts';
import { LOCAL } from '../../format/local-network.ts';
import { findDeployment } from '../../format/networks.ts';
import {
  depKey,
  describeRefusal,
  hasCode,
  hasDeps,
  validateTransaction,
} from '../../format/rules/validate.ts';
import type { LedgerState } from './state.ts';

/** @throws {StowageError} `TRANSACTION_REJECTED`, with the code that a node would give. */
export async function verifyTransaction(
  state: LedgerState,
  transaction: Transaction,
  txHash: string,
  options: ChecksumOptions,
): Promise<void> {
  checkShape(transaction);
  const inputs = await resolve(
    state,
    transaction.inputs.map(({ previousOutput }) => previousOutput),
  );
  const deps = await resolve(
    state,
    transaction.cellDeps.map(({ outPoint }) => outPoint),
  );
  checkMoney(transaction, inputs);
  checkLocks(transaction, txHash, inputs);

  const context = { ...options, inputs, deps, deployments: LOCAL.deployments };
  for (const { type } of [...inputs.map(({ cellOutput }) => cellOutput), ...transaction.outputs]) {
    if (!type || (findDeployment(LOCAL.deployments, type) && hasCode(transaction, type.codeHash, context)))
      continue;
    refuse(
      NODE_ERRORS.verification,
      `the type script ${type.codeHash} is not a CKBFS script among the cell deps`,
    );
  }
  for (const verdict of validateTransaction(transaction, context)) {
    const refusal = describeRefusal(verdict);
    if (refusal !== undefined)
      refuse(NODE_ERRORS.verification, refusal, {
        rule: verdict.violation?.rule,
        exitCode: verdict.exitCode,
      });
  }
}

function checkShape(transaction: Transaction): void {
  const { version, inputs, outputs, outputsData, cellDeps, headerDeps } = transaction;
  const size = transactionSize(transaction);
  if (size > MAX_TRANSACTION_SIZE)
    refuse(NODE_ERRORS.tooLarge, `it has ${size} bytes, over the limit of ${MAX_TRANSACTION_SIZE}`);
  if (
    version !== '0x0' ||
    inputs.length === 0 ||
    outputs.length === 0 ||
    outputs.length !== outputsData.length
  ) {
    refuse(NODE_ERRORS.verification, 'it needs version 0, an input, an output, and data for each output');
  }
  if (new Set(cellDeps.map(depKey)).size < cellDeps.length)
    refuse(NODE_ERRORS.verification, 'it names a cell dep twice');
  if (new Set(inputs.map(({ previousOutput }) => outPointKey(previousOutput))).size < inputs.length) {
    refuse(NODE_ERRORS.unresolved, 'it spends a cell twice');
  }
  if (
    headerDeps.length > 0 ||
    inputs.some(({ since }) => since !== '0x0') ||
    cellDeps.some(({ depType }) => depType !== 'code')
  ) {
    refuse(NODE_ERRORS.malformed, 'this ledger has no header deps, time locks or dep groups');
  }
}

async function resolve(state: LedgerState, outPoints: readonly OutPoint[]): Promise<PlacedCell[]> {
  const cells: PlacedCell[] = [];
  for (const outPoint of outPoints) {
    const record =
      state.live(outPoint) ??
      refuse(NODE_ERRORS.unresolved, `the cell ${outPointKey(outPoint)} is spent or unknown`);
    cells.push(await state.withData(record));
  }
  return cells;
}

function checkMoney(transaction: Transaction, inputs: readonly PlacedCell[]): void {
  for (const [i, output] of transaction.outputs.entries()) {
    const [held, needed] = [
      BigInt(output.capacity),
      occupiedCapacity(output, hexLength(transaction.outputsData[i] ?? '0x')),
    ];
    if (held < needed)
      refuse(
        NODE_ERRORS.verification,
        `output ${i} needs ${formatCkb(needed)}, and holds ${formatCkb(held)}`,
      );
  }
  const fee = totalCapacity(inputs.map(({ cellOutput }) => cellOutput)) - totalCapacity(transaction.outputs);
  if (fee < 0n) refuse(NODE_ERRORS.verification, `its outputs hold ${formatCkb(-fee)} more than its inputs`);
  const least = feeFor(transactionSize(transaction), MIN_FEE_RATE);
  if (fee < least) refuse(NODE_ERRORS.lowFee, `its fee must be at least ${least} shannons, and is ${fee}`);
}

function checkLocks(transaction: Transaction, txHash: string, inputs: readonly PlacedCell[]): void {
  for (const group of groupByScript(inputs.map(({ cellOutput }) => cellOutput.lock))) {
    if (!isDefaultLock(group.script) || !hasDeps(transaction, LOCAL.lockDeps)) {
      refuse(
        NODE_ERRORS.verification,
        `the lock of input ${group.positions[0]} is not the default lock among the cell deps`,
      );
    }
    const failure = checkDefaultLock(transaction, txHash, group);
    if (failure)
      refuse(NODE_ERRORS.verification, `input ${group.positions[0]} stays locked: ${failure.problem}`, {
        exitCode: failure.exitCode,
      });
  }
}

function refuse(rpcCode: number, reason: string, details?: Record<string, unknown>): never {
  throw rejection(rpcCode, `the local ledger refused the transaction: ${reason}`, details);
}
