/** An account's secp256k1 key, and its address. @module */
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { checkBytes, encodeUtf8, formatHex, parseSecretKey, StowageError } from '@x/primitives';

/** Bytes as nodes and wallets write them. */
export type Hex = `0x${string}`;

/** Writes bytes as `0x` and lower-case hex. */
export function toHex(bytes: Uint8Array): Hex {
  return `0x${formatHex(bytes)}`;
}

/**
 * Reads a secret key from bytes or hex.
 * @throws {StowageError} `INVALID_KEY`.
 */
export function parseAccountKey(key: Uint8Array | string): Uint8Array {
  const secret = parseSecretKey(key);
  if (secp256k1.utils.isValidSecretKey(secret)) return secret;
  throw new StowageError('INVALID_KEY', 'the secret key is outside the range of secp256k1');
}

export function accountAddress(secret: Uint8Array): Hex {
  return formatAddress(keccak_256(secp256k1.getPublicKey(secret, false).subarray(1)).subarray(12));
}

/** Writes the 20 bytes of an address in the mixed case of EIP-55. */
export function formatAddress(address: Uint8Array): Hex {
  const digits = formatHex(checkBytes('the address', address, 20));
  const hash = formatHex(keccak_256(encodeUtf8(digits)));
  return `0x${[...digits].map((digit, i) => ((hash[i] as string) >= '8' ? digit.toUpperCase() : digit)).join('')}`;
}

/**
 * Signs a hash of 32 bytes, and returns r, s and v, with v as 0 or 1. The same hash always gets the same signature.
 * @param secret from {@link parseAccountKey}.
 */
export function signDigest(digest: Uint8Array, secret: Uint8Array): Uint8Array<ArrayBuffer> {
  const signed = secp256k1.sign(checkBytes('the digest', digest, 32), secret, {
    prehash: false,
    format: 'recovered',
  });
  return Uint8Array.of(...signed.subarray(1), signed[0] as number);
}
