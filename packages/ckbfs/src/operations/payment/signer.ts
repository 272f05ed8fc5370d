/** Checks a caller's signer, and gets witnesses from it. @module */
import type { CellDep, Transaction } from '@ckb-lumos/base';
import { checkBytes, checkInteger, StowageError } from '@x/primitives';
import {
  isDefaultLock,
  lockWitness,
  SIGNATURE_SIZE,
  type Signer,
  signingMessage,
} from '../../format/ckb/default-lock.ts';
import { checkCellDep, checkScript, type PlacedCell } from '../../format/ckb/transaction.ts';
import { fromHex, hexLength, toHex } from '../../format/hex.ts';
import type { Network } from '../../format/networks.ts';

/** What a quote needs to know of a signer: everything but how it signs. */
export type SignerInfo = Omit<Signer, 'sign' | 'signWitness' | 'keyGuard'>;

/**
 * A signed transaction as this package builds it. Its first input is a funding cell, and its last output the
 * change.
 */
export interface Signed {
  readonly transaction: Transaction;
  readonly txHash: string;
  readonly inputs: readonly PlacedCell[];
}

/** Returns a checked copy with its hex in lower case, because this package compares scripts as strings. */
export function checkSignerInfo(signer: SignerInfo): SignerInfo {
  const { lock, cellDeps, signatureSize, maxTransactionSize, witnessPlaceholder } = signer;
  return {
    lock: checkScript(lock),
    cellDeps: cellDeps?.map(checkCellDep),
    signatureSize,
    maxTransactionSize,
    witnessPlaceholder: witnessPlaceholder && toHex(fromHex(witnessPlaceholder, 'witnessPlaceholder')),
  };
}

export function checkSigner(signer: Signer | undefined): Signer {
  if (typeof signer?.sign !== 'function') {
    throw new StowageError(
      'INVALID_ARGUMENT',
      'writing needs a signer: createSigner(key), or for a wallet createCccSigner(signer) from @x/ckbfs/ccc',
    );
  }
  const checked = { ...checkSignerInfo(signer), keyGuard: signer.keyGuard, sign: signer.sign.bind(signer) };
  return signer.signWitness ? { ...checked, signWitness: signer.signWitness.bind(signer) } : checked;
}

export function lockDepsOf({ lock, cellDeps }: SignerInfo, network: Network): readonly CellDep[] {
  const deps = cellDeps ?? (isDefaultLock(lock) ? network.lockDeps : []);
  if (deps.length > 0) return deps;
  throw new StowageError(
    'INVALID_ARGUMENT',
    `the cell that holds the code of the lock ${lock.codeHash} on ${network.name} is not known; name it in the signer's cellDeps`,
  );
}

/** The signer's witness, with zeros where the signature will go. */
export function placeholderFor({ witnessPlaceholder, signatureSize = SIGNATURE_SIZE }: SignerInfo): string {
  return (
    witnessPlaceholder ?? lockWitness(new Uint8Array(checkInteger('signatureSize', signatureSize, 1, 32_000)))
  );
}

/** Returns the signed witness for the inputs at `positions`, which all have the signer's lock. */
export async function signInputs(
  signer: Signer,
  { transaction, txHash, inputs }: Signed,
  positions: readonly number[],
): Promise<string> {
  if (signer.signWitness === undefined) {
    const signature = await signer.sign(signingMessage(transaction, txHash, positions), transaction, inputs);
    return lockWitness(checkBytes('the signature', signature, signer.signatureSize ?? SIGNATURE_SIZE));
  }
  const witness = fromHex(await signer.signWitness(transaction, inputs), 'the signed witness');
  const reserved = hexLength(placeholderFor(signer));
  if (witness.length <= reserved) return toHex(witness);
  throw new StowageError(
    'INVALID_ARGUMENT',
    `the signed witness has ${witness.length} bytes, but the fee covers only the ${reserved} bytes of its placeholder`,
  );
}
