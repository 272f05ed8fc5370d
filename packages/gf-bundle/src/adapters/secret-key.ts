/** Signing with a raw secp256k1 key, for the bundle service and for storage providers. @module */
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { parseSecretKey, StowageError } from '@x/primitives';

/** Reads a secret key from bytes or hex, or throws `INVALID_KEY`. */
export function parseAccountKey(key: Uint8Array | string): Uint8Array {
  const secret = parseSecretKey(key);
  if (secp256k1.utils.isValidSecretKey(secret)) return secret;
  throw new StowageError('INVALID_KEY', 'the secret key is outside the range of secp256k1');
}

/** Returns r, s and v, with v as 0 or 1. */
export function signDigest(digest: Uint8Array, secret: Uint8Array): Uint8Array<ArrayBuffer> {
  const signed = secp256k1.sign(digest, secret, { prehash: false, format: 'recovered' });
  return Uint8Array.of(...signed.subarray(1), signed[0] as number);
}
