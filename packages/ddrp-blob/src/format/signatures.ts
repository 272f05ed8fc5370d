/** secp256k1 keys, and the two ways in which a 32-byte hash is signed with them. @module */
import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import { checkBytes, equalBytes, formatHex, StowageError } from '@x/primitives';
import type { SignatureScheme } from './profiles.ts';

export const KEY_SIZE = 33;

interface Scheme {
  readonly size: number;
  sign(hash: Uint8Array, secretKey: Uint8Array): Uint8Array;
  /** May throw for a signature that is not well formed. */
  verify(signature: Uint8Array, hash: Uint8Array, publicKey: Uint8Array): boolean;
}

/** An ECDSA signature starts with this plus its recovery id, plus 4 if the signer marks compressed keys. */
const RECOVERY_BASE = 27;

export const SCHEMES: Readonly<Record<SignatureScheme, Scheme>> = {
  schnorr: {
    size: 64,
    // BIP-340 allows constant auxiliary bytes. With them, the same header always gets the same signature.
    sign: (hash, secretKey) => schnorr.sign(hash, secretKey, new Uint8Array(32)),
    verify: (signature, hash, publicKey) => schnorr.verify(signature, hash, publicKey.subarray(1)),
  },
  ecdsa: {
    size: 65,
    sign(hash, secretKey) {
      const signature = secp256k1.sign(hash, secretKey, { prehash: false, format: 'recovered' });
      return signature.with(0, RECOVERY_BASE + (signature[0] as number));
    },
    verify(signature, hash, publicKey) {
      const flags = (signature[0] as number) - RECOVERY_BASE;
      if (flags < 0 || flags > 7) return false;
      const recoverable = Uint8Array.of(flags & 3, ...signature.subarray(1));
      return equalBytes(secp256k1.recoverPublicKey(recoverable, hash, { prehash: false }), publicKey);
    },
  },
};

/** One write or sync checks the same header at several steps, and each check takes milliseconds. */
const recentlyVerified = /* @__PURE__ */ new Set<string>();
const MAX_REMEMBERED = 64;

export function isSignedBy(
  scheme: SignatureScheme,
  signature: Uint8Array,
  hash: Uint8Array,
  publicKey: Uint8Array,
): boolean {
  if (signature.length !== SCHEMES[scheme].size) return false;
  const id = [scheme, formatHex(signature), formatHex(hash), formatHex(publicKey)].join();
  if (recentlyVerified.has(id)) return true;
  try {
    if (!SCHEMES[scheme].verify(signature, hash, publicKey)) return false;
  } catch {
    return false;
  }
  if (recentlyVerified.size === MAX_REMEMBERED) recentlyVerified.clear();
  recentlyVerified.add(id);
  return true;
}

/** Whether the bytes are a compressed point on the curve. */
export function isPublicKey(key: Uint8Array): boolean {
  return secp256k1.utils.isValidPublicKey(key, true);
}

/** @throws {StowageError} `INVALID_KEY`. Bytes of another length may be a secret, so they are not quoted. */
export function checkPublicKey(key: Uint8Array): Uint8Array {
  if (isPublicKey(checkBytes('the public key', key))) return key;
  const found = key.length === KEY_SIZE ? formatHex(key) : `${key.length} bytes`;
  throw new StowageError('INVALID_KEY', `a public key must be a compressed secp256k1 point, got ${found}`);
}
