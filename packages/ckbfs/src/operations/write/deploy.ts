/** Puts programs on a chain. @module */
import type { CellDep } from '@ckb-lumos/base';
import { checkBytes } from '@x/primitives';
import {
  feeFor,
  MAX_TRANSACTION_SIZE,
  occupiedCapacity,
  outputSize,
  totalCapacity,
} from '../../format/ckb/transaction.ts';
import { fromHex, hexNumber, toHex } from '../../format/hex.ts';
import { codeDep } from '../../format/networks.ts';
import { HASHER, TYPE_SCRIPT } from '../../gen/script-binaries.ts';
import { ckbHash } from '../../hashing/ckb-hash.ts';
import type { Chain } from '../chain.ts';
import {
  askFirst,
  baseSizeOf,
  checkSigner,
  feeRateOf,
  inTurn,
  lockDepsOf,
  type PaymentOptions,
  Purse,
} from './funding.ts';

export interface DeployOptions extends PaymentOptions {
  /** Gets the transaction's hash just before it is sent, so that an interruption cannot lose it. */
  readonly onSigned?: ((txHash: string) => unknown) | undefined;
}

export interface DeployResult {
  readonly txHash: string;
  readonly programs: readonly { readonly codeHash: string; readonly cellDep: CellDep }[];
  readonly fee: bigint;
  /** The payer owns these cells and can take this back, but no file can then change until the code is deployed again. */
  readonly locked: bigint;
}

/** Deploys this package's type script and hasher. Anyone can then use them: see `withOwnScripts`. */
export function deployScripts(chain: Chain, options: DeployOptions = {}): Promise<DeployResult> {
  return deployCode(chain, [fromHex(TYPE_SCRIPT), fromHex(HASHER)], options);
}

/** Deploys any programs, such as a custom hasher, one to a cell. */
export function deployCode(
  chain: Chain,
  binaries: readonly Uint8Array[],
  options: DeployOptions = {},
): Promise<DeployResult> {
  const { signal } = options;
  return inTurn(chain, async () => {
    const payer = checkSigner(options.signer ?? chain.signer);
    const { lock } = payer;
    const network = await chain.network({ signal });
    const cellDeps = lockDepsOf(payer, network);
    const outputsData = binaries.map((binary) => toHex(checkBytes('each binary', binary)));
    const outputs = binaries.map(({ length }) => ({
      capacity: hexNumber(occupiedCapacity({ lock }, length)),
      lock,
    }));
    const locked = totalCapacity(outputs);
    const contentSize = binaries.reduce((sum, { length }) => sum + length, 0);
    const size = baseSizeOf(payer, cellDeps) + binaries.length * outputSize({ lock }, 0) + contentSize;
    const fee = feeFor(size, feeRateOf(options));

    const purse = new Purse(chain, payer, options);
    await purse.gather(fee + locked, network);
    await askFirst(options, { fee, locked, total: fee + locked, transactions: [{ size, contentSize, fee }] });
    const signed = await purse.pay(
      { cellDeps, complete: () => ({ outputs, outputsData, witnesses: [] }) },
      MAX_TRANSACTION_SIZE,
    );
    await options.onSigned?.(signed.txHash);
    await chain.send(signed.transaction, { signal });
    await chain.waitForCommit(signed.txHash, { signal });
    const programs = binaries.map((binary, i) => ({
      codeHash: toHex(ckbHash([binary])),
      cellDep: codeDep(signed.txHash, i),
    }));
    return { txHash: signed.txHash, programs, fee: signed.fee, locked };
  });
}
