/** Commits: signed payments for an entry's hash, which go to the network before the entry itself. @module */
import { ed25519 } from '@noble/curves/ed25519.js';
import {
  checkBytes,
  checkInteger,
  concatBytes,
  equalBytes,
  type KeyGuard,
  StowageError,
  sha256,
  viewOf,
} from '@x/primitives';
import { createKeyGuard } from '@x/primitives/publish';
import { sha256d } from '../hashing/hashes.ts';
import { formatSecretAddress, parseSeed } from './address.ts';
import { computeChainId, decodeEntry, hashEntry, type NewChainOptions, quoteEntry } from './entry.ts';

export const CHAIN_COMMIT_SIZE = 200;

/** Signs payments for entries. Implement it to pay from a wallet, or make one from a key with `createSigner`. */
export interface Signer {
  readonly publicKey: Uint8Array;
  /** Returns the plain Ed25519 signature of `message`. */
  sign(message: Uint8Array): Uint8Array | Promise<Uint8Array>;
  /** Refuses data, a namespace or metadata that holds the secret key, before a publish pays. */
  readonly keyGuard?: KeyGuard | undefined;
}

/** A signed payment for one entry. */
export interface Commit {
  /** What `commit-entry` or `commit-chain` takes. */
  readonly message: Uint8Array<ArrayBuffer>;
  /** The ID by which the node knows this commit. */
  readonly txId: Uint8Array<ArrayBuffer>;
}

/** The options of {@link signCommit}. */
export interface CommitOptions extends NewChainOptions {
  /** Unix milliseconds. A node drops a commit that is about an hour off its own clock. */
  readonly timestamp: number;
}

/** What a commit says about its entry. */
export interface Payment {
  readonly hash: Uint8Array;
  readonly credits: number;
  /** Set for the entry that creates this chain. */
  readonly newChainId?: Uint8Array | undefined;
}

/**
 * Makes a signer from a secret key.
 * @param key an `Es…` address, or its seed as 32 bytes or 64 hex digits. It may also be the text of a .env
 * file, or the output of `factom-cli exportaddresses` if that has one `Es…` address.
 * @throws {StowageError} `INVALID_KEY`.
 * @example
 * ```js
 * import { createSigner, formatAddress } from '@x/factom-datastore';
 *
 * const signer = createSigner(crypto.getRandomValues(new Uint8Array(32)));
 * console.log(formatAddress(signer.publicKey).slice(0, 2)); // EC
 * ```
 */
export function createSigner(key: string | Uint8Array): Signer {
  const seed = parseSeed(key);
  return {
    publicKey: ed25519.getPublicKey(seed),
    sign: (message) => ed25519.sign(message, seed),
    keyGuard: createKeyGuard([seed, formatSecretAddress(seed)]),
  };
}

/** Signs the payment for an encoded entry. */
export async function signCommit(entry: Uint8Array, signer: Signer, options: CommitOptions): Promise<Commit> {
  const { chainId, extIds } = decodeEntry(entry);
  if (options.newChain && !equalBytes(chainId, computeChainId(extIds))) {
    throw new StowageError(
      'INVALID_ENTRY',
      'an entry that creates a chain must have the chain ID of its own ExtIDs',
    );
  }
  const newChainId = options.newChain ? chainId : undefined;
  const payment = { hash: hashEntry(entry), credits: quoteEntry(entry, options), newChainId };
  return signPayment(payment, signer, options.timestamp);
}

export async function signPayment(payment: Payment, signer: Signer, timestamp: number): Promise<Commit> {
  const { hash, credits, newChainId } = payment;
  const stamp = new Uint8Array(8);
  viewOf(stamp).setBigUint64(0, BigInt(checkInteger('timestamp', timestamp, 0, 2 ** 48 - 1)));
  const versionAndTime = stamp.subarray(1);
  const chainAndWeld =
    newChainId === undefined ? [] : [sha256d(newChainId), sha256d(concatBytes([hash, newChainId]))];
  const signed = concatBytes([versionAndTime, ...chainAndWeld, hash, Uint8Array.of(credits)]);
  const publicKey = checkBytes("the signer's public key", signer.publicKey, 32);
  const signature = checkBytes('the signature', await signer.sign(signed.slice()), 64);
  return { message: concatBytes([signed, publicKey, signature]), txId: sha256(signed) };
}
