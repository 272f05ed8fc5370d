/** Stores on-chain programs, such as a type script, in cells that transactions can refer to. @module */
import type { CellDep } from '@ckb-lumos/base';
import { checkBytes } from '@x/primitives';
import {
  feeFor,
  MAX_TRANSACTION_SIZE,
  occupiedCapacity,
  outputSize,
  scriptKey,
  totalCapacity,
} from '../../format/ckb/transaction.ts';
import { fromHex, hashHex, hexNumber, toHex } from '../../format/hex.ts';
import { codeDep } from '../../format/networks.ts';
import { createQuote } from '../../format/plan.ts';
import { HASHER, TYPE_SCRIPT } from '../../gen/script-binaries.ts';
import type { Chain } from '../chain.ts';
import { baseSizeOf, type Draft, feeRateOf } from '../payment/funding.ts';
import { journalMismatch } from '../payment/journal.ts';
import { type ResumableOptions, runTask, type Task } from '../payment/run-task.ts';
import { checkSigner, lockDepsOf } from '../payment/signer.ts';
import { openStates } from '../read/states.ts';

/** Options of {@link deployScripts} and {@link deployCode}. */
export interface DeployOptions extends ResumableOptions {
  /** Is called with the transaction's hash just before the transaction is sent. */
  readonly onSigned?: ((txHash: string) => unknown) | undefined;
}

/** Where the programs are, and how many shannons this call paid. That is 0 if an interrupted run had paid already. */
export interface DeployResult {
  readonly txHash: string;
  readonly programs: readonly { readonly codeHash: string; readonly cellDep: CellDep }[];
  readonly fee: bigint;
  /**
   * The shannons held by the programs' cells. The payer can get them back by spending those cells, but files
   * that use the programs cannot be changed until someone deploys them again.
   */
  readonly locked: bigint;
}

/**
 * Deploys this package's type script and hasher. Anyone can then use them, by passing the returned
 * `txHash` as `ownScripts` to `createRpcClient`.
 * @example
 * ```js
 * import { deployScripts, formatCkb } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 *
 * const { locked } = await deployScripts(createLedger());
 * console.log(formatCkb(locked)); // 5,762 CKB
 * ```
 */
export function deployScripts(chain: Chain, options: DeployOptions = {}): Promise<DeployResult> {
  return deployCode(chain, [fromHex(TYPE_SCRIPT), fromHex(HASHER)], options);
}

/** Deploys any programs, such as a custom hasher, in one transaction with one cell for each. */
export async function deployCode(
  chain: Chain,
  binaries: readonly Uint8Array[],
  options: DeployOptions = {},
): Promise<DeployResult> {
  const codeHashes = binaries.map((binary) => hashHex(checkBytes('each binary', binary)));
  const open = (): Promise<Task> => openDeployTask(chain, binaries, codeHashes, options);
  const { receipt } = await runTask(chain, options, undefined, open);
  const txHash = receipt.transactions[0] as string;
  const programs = codeHashes.map((codeHash, i) => ({ codeHash, cellDep: codeDep(txHash, i) }));
  return { txHash, programs, fee: receipt.fee, locked: receipt.locked };
}

async function openDeployTask(
  chain: Chain,
  binaries: readonly Uint8Array[],
  codeHashes: readonly string[],
  options: DeployOptions,
): Promise<Task> {
  const payer = checkSigner(options.signer ?? chain.signer);
  const { lock, maxTransactionSize = MAX_TRANSACTION_SIZE } = payer;
  const programs = binaries.map((content) => ({ name: 'a program', content }));
  await payer.keyGuard?.(programs, { signal: options.signal });
  const states = await openStates(chain, { signal: options.signal });
  const cellDeps = lockDepsOf(payer, states.network);
  const outputsData = binaries.map(toHex);
  const outputs = binaries.map(({ length }) => ({
    capacity: hexNumber(occupiedCapacity({ lock }, length)),
    lock,
  }));
  let isDone = false;
  return {
    states,
    payer,
    identity: ['deploy', states.network.genesisHash, scriptKey(lock), codeHashes],
    isDone: () => isDone,
    beforeSend: ({ txHash }) => options.onSigned?.(txHash),
    async adopt({ transaction, txHash }) {
      if (isDone || transaction.outputsData.slice(0, -1).join() !== outputsData.join())
        throw journalMismatch(`transaction ${txHash} does not deploy these programs`);
      isDone = true;
    },
    async prepare() {
      const contentSize = binaries.reduce((sum, { length }) => sum + length, 0);
      const size = baseSizeOf(payer, cellDeps) + binaries.length * outputSize({ lock }, 0) + contentSize;
      const fee = feeFor(size, feeRateOf(options));
      return createQuote(totalCapacity(outputs), [{ size, contentSize, fee }]);
    },
    buildNext(funding) {
      isDone = true;
      const complete = (): ReturnType<Draft['complete']> => ({ outputs, outputsData, witnesses: [] });
      return funding.pay({ cellDeps, complete }, maxTransactionSize);
    },
  };
}
