import { secp256k1 } from '@noble/curves/secp256k1.js';
import { parseSecretKey, StowageError } from '@x/primitives';
import { HASH_SIZE, rulesOf, type SignatureScheme } from '../format/profiles.ts';
import { type SignedHeader, sealHash, verifyHeader } from '../format/seal.ts';
import { SCHEMES } from '../format/signatures.ts';
import { checkPartitioning } from '../format/signed-blob.ts';
import type { SparseBlob } from '../format/sparse-blob.ts';
import { readClock } from './clock.ts';

/** Lets a wallet stand in for a raw key. */
export interface Signer {
  /** Compressed. */
  readonly publicKey: Uint8Array;
  /** Signs the hash as it is: 64 bytes by BIP-340, or for ECDSA `27 + recovery id`, r and s. */
  sign(hash: Uint8Array, scheme: SignatureScheme): Uint8Array | Promise<Uint8Array>;
}

export interface SignOptions {
  readonly name: string;
  readonly signer: Signer;
  /** Unix seconds. Default: now. */
  readonly timestamp?: number | undefined;
  /** 32 bytes. Default: zeros. */
  readonly reserved?: Uint8Array | undefined;
}

/** A new secret key, from the runtime's secure random source. */
export function generateKey(): Uint8Array {
  return secp256k1.utils.randomSecretKey();
}

/**
 * @param key 32 bytes, or their hex.
 * @throws {StowageError} `INVALID_KEY`.
 */
export function createSigner(key: Uint8Array | string): Signer {
  const secretKey = parseSecretKey(key);
  if (!secp256k1.utils.isValidSecretKey(secretKey)) {
    throw new StowageError('INVALID_KEY', 'a secret key must be above zero and under the order of secp256k1');
  }
  return {
    publicKey: secp256k1.getPublicKey(secretKey),
    sign: (hash, scheme) => SCHEMES[scheme].sign(hash, secretKey),
  };
}

/**
 * Signs the blob as it is now, under its profile. The signature is checked before it is returned.
 * @throws {StowageError} `INVALID_NAME`, or `OUTSIDE_PARTITION` for data in bytes that the blob delegates.
 */
export async function signBlob(blob: SparseBlob, options: SignOptions): Promise<SignedHeader> {
  const { name, signer, timestamp = readClock().now, reserved = new Uint8Array(HASH_SIZE) } = options;
  checkPartitioning(blob, name, signer.publicKey);
  const header = { profile: blob.profile, name, timestamp, root: blob.root(), reserved };
  const hash = sealHash(header);
  const signed = {
    ...header,
    reserved: new Uint8Array(reserved),
    signature: await signer.sign(hash, rulesOf(blob.profile).scheme),
  };
  verifyHeader(signed, signer.publicKey);
  return signed;
}
