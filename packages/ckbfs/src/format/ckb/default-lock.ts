/** CKB's default lock, secp256k1-blake160: what it signs, and how. @module */
import type { CellDep, Script, Transaction } from '@ckb-lumos/base';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { concatBytes, type KeyGuard, parseSecretKey, StowageError } from '@x/primitives';
import { createKeyGuard } from '@x/primitives/publish';
import { ckbHash } from '../../hashing/ckb-hash.ts';
import { fromHex, toHex } from '../hex.ts';
import { encodeBytes, encodeTable, encodeUint, Molecule } from '../molecule.ts';
import { type PlacedCell, scriptKey } from './transaction.ts';

/**
 * Signs transactions for one lock script, which is CKB's form of an account. {@link createSigner} makes one
 * from a key, and `@x/ckbfs/ccc` from a wallet.
 */
export interface Signer {
  readonly lock: Script;
  /** The cell deps that hold the lock's code. The default lock needs none here. */
  readonly cellDeps?: readonly CellDep[] | undefined;
  /** The exact length of what `sign` returns. Default: 65. */
  readonly signatureSize?: number | undefined;
  /** The largest transaction that it can sign, in bytes. Content is split to fit. */
  readonly maxTransactionSize?: number | undefined;
  /**
   * For use with `signWitness`: the unsigned witness, as long as the longest signed one. The fee is worked
   * out from its length.
   */
  readonly witnessPlaceholder?: string | undefined;
  /** Makes every write refuse content and names that hold this signer's key. */
  readonly keyGuard?: KeyGuard | undefined;
  /**
   * Returns the `lock` field of the witness; for the default lock, r, s and the recovery id.
   * @param message the sighash-all digest, to be signed without further hashing.
   * @param transaction for display, with zeros in place of the signature. It must not be changed.
   * @param inputs the cells that it spends, in order. A node may not know them yet. Writes always pass them.
   */
  sign(
    message: Uint8Array,
    transaction: Transaction,
    inputs?: readonly PlacedCell[],
  ): Uint8Array | Promise<Uint8Array>;
  /**
   * Is called instead of `sign`, for wallets that fill in more than the `lock` field. Returns the whole
   * witness of the first input with this lock, which may be shorter than the placeholder but not longer.
   */
  signWitness?(transaction: Transaction, inputs: readonly PlacedCell[]): string | Promise<string>;
}

type Group = { script: Script; positions: number[] };

export const DEFAULT_LOCK_HASH = '0x9bd7e06f3ecf4be0f2fcd2188b23f1b9fcc88e5d4b65a8637b17723bbda3cce8';
export const SIGNATURE_SIZE = 65;
/** The default lock hashes every witness that holds content, and fails on one that is longer than this. */
export const MAX_WITNESS_SIZE = 32_768;

/** The lock's exit codes. */
const FAILURES = { arguments: -1, encoding: -2, recovery: -11, witnessSize: -22, wrongKey: -31 };

/**
 * Makes a signer for the default lock from a secp256k1 secret key, given as 32 bytes or in hex.
 * @throws {StowageError} `INVALID_KEY`, which never quotes the key.
 * @example
 * ```js
 * import { createSigner, formatAddress } from '@x/ckbfs';
 *
 * const signer = createSigner(crypto.getRandomValues(new Uint8Array(32)));
 * console.log(formatAddress(signer.lock, 'ckt')); // ckt1…
 * ```
 */
export function createSigner(secretKey: Uint8Array | string): Signer {
  const key = parseSecretKey(secretKey);
  if (!secp256k1.utils.isValidSecretKey(key)) {
    throw new StowageError('INVALID_KEY', "a secret key must be above zero and below secp256k1's order");
  }
  return {
    lock: defaultLock(keyHash(secp256k1.getPublicKey(key))),
    keyGuard: createKeyGuard([key]),
    sign(message) {
      const signature = secp256k1.sign(message, key, { prehash: false, format: 'recovered' });
      return concatBytes([signature.subarray(1), signature.subarray(0, 1)]);
    },
  };
}

export function defaultLock(args: string): Script {
  return { codeHash: DEFAULT_LOCK_HASH, hashType: 'type', args };
}

export function isDefaultLock({ codeHash, hashType }: Script): boolean {
  return codeHash === DEFAULT_LOCK_HASH && hashType === 'type';
}

/** A WitnessArgs with only its `lock` field. */
export function lockWitness(signature: Uint8Array): string {
  return toHex(encodeTable([encodeBytes(signature), new Uint8Array(0), new Uint8Array(0)]));
}

/** Returns a view of the `lock` field of a WitnessArgs. */
export function lockFieldOf(witness: Uint8Array): Uint8Array {
  const args = new Molecule(witness, 'INVALID_WITNESS', 'the witness');
  return args.table(['lock', 'inputType', 'outputType']).lock.fixvec(1);
}

/**
 * Groups the positions in `scripts` by script. Inputs with the same lock share one signature, at the group's
 * first position.
 */
export function groupByScript(scripts: readonly (Script | undefined)[]): Group[] {
  const groups = new Map<string, Group>();
  for (const [position, script] of scripts.entries()) {
    if (!script) continue;
    const group = groups.get(scriptKey(script)) ?? { script, positions: [] };
    groups.set(scriptKey(script), group);
    group.positions.push(position);
  }
  return [...groups.values()];
}

/** The digest that a group of inputs signs. Its first witness must have zeros in place of the signature. */
export function signingMessage(
  transaction: Transaction,
  txHash: string,
  positions: readonly number[],
): Uint8Array {
  const witnesses = signedWitnesses(transaction, positions).map((witness) => fromHex(witness, 'a witness'));
  return ckbHash([fromHex(txHash), ...witnesses.flatMap((bytes) => [encodeUint(bytes.length, 64), bytes])]);
}

/** Does what the lock does on chain for one group of inputs. Returns why it would fail, if it would. */
export function checkDefaultLock(
  transaction: Transaction,
  txHash: string,
  { script, positions }: Group,
): { exitCode: number; problem: string } | undefined {
  const [first = 0] = positions;
  if (script.args.length !== 42)
    return { exitCode: FAILURES.arguments, problem: 'its lock needs 20 bytes of arguments' };
  if (signedWitnesses(transaction, positions).some((witness) => witness.length > 2 + 2 * MAX_WITNESS_SIZE)) {
    return {
      exitCode: FAILURES.witnessSize,
      problem: `it signs a witness of over ${MAX_WITNESS_SIZE} bytes`,
    };
  }
  const witness = fromHex(transaction.witnesses[first] ?? '0x');
  const field = signatureField(witness);
  if (field === undefined) return { exitCode: FAILURES.encoding, problem: 'its witness holds no signature' };
  const signature = concatBytes([field.subarray(64), field.subarray(0, 64)]);
  field.fill(0);
  const unsigned = { ...transaction, witnesses: transaction.witnesses.with(first, toHex(witness)) };
  const message = signingMessage(unsigned, txHash, positions);
  try {
    if (keyHash(secp256k1.recoverPublicKey(signature, message, { prehash: false })) === script.args)
      return undefined;
    return {
      exitCode: FAILURES.wrongKey,
      problem: "its signature is not the owner's, or not for this transaction",
    };
  } catch {
    return { exitCode: FAILURES.recovery, problem: 'its signature is malformed' };
  }
}

function signedWitnesses({ witnesses, inputs }: Transaction, positions: readonly number[]): string[] {
  return [...positions.flatMap((position) => witnesses[position] ?? []), ...witnesses.slice(inputs.length)];
}

function signatureField(witness: Uint8Array): Uint8Array | undefined {
  try {
    const field = lockFieldOf(witness);
    return field.length === SIGNATURE_SIZE ? field : undefined;
  } catch {
    return undefined;
  }
}

function keyHash(publicKey: Uint8Array): string {
  return toHex(ckbHash([publicKey]).subarray(0, 20));
}
