/** Lets a wallet that CCC connects to pay for files and own them. Only CCC's types are imported. @module */
import type { ccc } from '@ckb-ccc/core';
import type { CellDep, Script, Transaction } from '@ckb-lumos/base';
import { Field, StowageError } from '@x/primitives';
import { parseAddress } from '../../format/ckb/address.ts';
import { lockFieldOf, type Signer } from '../../format/ckb/default-lock.ts';
import {
  checkCellDep,
  checkScript,
  occupiedCapacity,
  type PlacedCell,
  sameScript,
  transactionHash,
} from '../../format/ckb/transaction.ts';
import { fromHex, hexNumber } from '../../format/hex.ts';
import { readTransaction, toWire } from '../rpc/wire.ts';

/** Options of {@link createCccSigner}. */
export interface CccSignerOptions {
  /** Which of the wallet's addresses pays and owns. Default: the one that it recommends. */
  readonly address?: string | undefined;
  /** The largest transaction to ask the wallet to sign, in bytes. Default: no limit, or 16,000 for JoyID. */
  readonly maxTransactionSize?: number | undefined;
}

/** JoyID gets the transaction as hex in the URL of its pop-up, and large ones fail there. */
const JOY_ID_TRANSACTION_SIZE = 16_000;
const SAMPLE_OUT_POINT = { txHash: `0x${'11'.repeat(32)}`, index: '0x0' };

/**
 * Turns a connected CCC signer into a signer for this package. The wallet is asked to sign once for each
 * transaction. Its client must be on the same network as the chain that you write to.
 * @throws {StowageError} `INVALID_ARGUMENT` for a wallet that needs to change a transaction's inputs or outputs.
 * @example
 * ```js
 * import { ccc } from '@ckb-ccc/core';
 * import { formatCkb, quotePublish } from '@x/ckbfs';
 * import { createCccSigner } from '@x/ckbfs/ccc';
 * import { createLedger } from '@x/ckbfs/ledger';
 * import { serveLedger } from '@x/ckbfs/node';
 *
 * const server = await serveLedger(createLedger()); // stands in for a node
 * const client = new ccc.ClientPublicTestnet({ url: server.url, fallbacks: [] });
 * const wallet = new ccc.SignerCkbPrivateKey(client, crypto.getRandomValues(new Uint8Array(32)));
 * const signer = await createCccSigner(wallet); // pass it to quotes and writes
 * console.log(formatCkb(quotePublish({ size: 5 }, { signer }).locked)); // 198 CKB
 * await server.close();
 * ```
 */
export async function createCccSigner(wallet: ccc.Signer, options: CccSignerOptions = {}): Promise<Signer> {
  const lock = await findLock(wallet, options.address);
  // The only way to learn a wallet's cell deps and witness size is to have it prepare a transaction, so give
  // it a sample.
  const cellOutput = { capacity: hexNumber(occupiedCapacity({ lock }, 0)), lock };
  const prepared = await wallet.prepareTransaction({
    inputs: [{ previousOutput: SAMPLE_OUT_POINT, cellOutput, outputData: '0x' }],
  } as ccc.TransactionLike);
  const [witnessPlaceholder = '0x', ...otherWitnesses] = prepared.witnesses;
  const additions = prepared.inputs.length - 1 + prepared.outputs.length + prepared.headerDeps.length;
  if (additions > 0 || otherWitnesses.some((witness) => witness !== '0x'))
    throw unsupported('adds inputs, outputs, header deps or witnesses of its own to a transaction');
  if (witnessPlaceholder === '0x') throw unsupported('reserves no room for a signature, so it cannot sign');

  async function signWitness(transaction: Transaction, inputs: readonly PlacedCell[]): Promise<string> {
    const own = inputs.findIndex((cell) => sameScript(cell.cellOutput.lock, lock));
    const position = Math.max(0, own);
    const reply = await wallet.signOnlyTransaction(toCcc(transaction, inputs));
    // Some wallets, such as REI, return plain data instead of CCC's class, so no method of the reply is called.
    const signed = readTransaction(new Field(toWire(reply), 'INVALID_ARGUMENT', "the wallet's reply"));
    const { witnesses } = transaction;
    // The transaction's hash does not cover witnesses, so compare those that hold the content too.
    const keepsContent =
      signed.witnesses.length === witnesses.length &&
      witnesses.every((witness, i) => i < transaction.inputs.length || witness === signed.witnesses[i]);
    if (transactionHash(signed) !== transactionHash(transaction) || !keepsContent)
      throw unsupported('changed the transaction while signing it');
    const witness = signed.witnesses[position] as string;
    if (witness === witnesses[position]) throw unsupported('returned the transaction unsigned');
    return witness;
  }

  return {
    lock,
    cellDeps: prepared.cellDeps.map((dep) => checkCellDep(dep as unknown as CellDep)),
    witnessPlaceholder,
    maxTransactionSize:
      options.maxTransactionSize ?? (wallet.signType === 'JoyId' ? JOY_ID_TRANSACTION_SIZE : undefined),
    signWitness,
    async sign(_message, transaction, inputs = []) {
      return lockFieldOf(fromHex(await signWitness(transaction, inputs)));
    },
  };
}

async function findLock(wallet: ccc.Signer, address: string | undefined): Promise<Script> {
  if (typeof wallet?.signOnlyTransaction !== 'function')
    throw new StowageError('INVALID_ARGUMENT', 'createCccSigner takes a signer of @ckb-ccc/core');
  if (address === undefined) return checkScript((await wallet.getRecommendedAddressObj()).script);
  const { lock } = parseAddress(address);
  if ((await wallet.getAddressObjs()).some((own) => sameScript(checkScript(own.script), lock))) return lock;
  throw new StowageError('INVALID_ADDRESS', "the address is not one of the wallet's");
}

/** Each input carries its cell. CCC would otherwise ask its node, which may not have the parent yet. */
function toCcc(transaction: Transaction, cells: readonly PlacedCell[]): ccc.TransactionLike {
  const inputs = transaction.inputs.map((input, i) => ({
    ...input,
    cellOutput: cells[i]?.cellOutput,
    outputData: cells[i]?.data,
  }));
  return structuredClone({ ...transaction, inputs }) as ccc.TransactionLike;
}

function unsupported(problem: string): StowageError {
  return new StowageError('INVALID_ARGUMENT', `the wallet ${problem}`);
}
