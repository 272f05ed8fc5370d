import { secp256k1 } from '@noble/curves/secp256k1.js';
import {
  type AbortOptions,
  formatHex,
  type KeyGuard,
  parseSecretKey,
  StowageError,
  unshared,
} from '@x/primitives';
import { createKeyGuard } from '@x/primitives/publish';
import { HASH_SIZE, rulesOf, type SignatureScheme } from '../../format/profiles.ts';
import { type SignedHeader, sealHash, verifyHeader } from '../../format/seal.ts';
import { KEY_SIZE, SCHEMES } from '../../format/signatures.ts';
import { checkPartitioning } from '../../format/signed-blob.ts';
import type { SparseBlob } from '../../format/sparse-blob.ts';
import { readClock } from '../clock.ts';

/** Signs headers. Implement it to let a wallet sign, or get one for a raw key from {@link createSigner}. */
export interface Signer {
  /** A compressed secp256k1 key: 33 bytes. */
  readonly publicKey: Uint8Array;
  /** Signs the hash without hashing it again. Returns BIP-340's 64 bytes, or ECDSA's `27 + recovery id`, r and s. */
  sign(hash: Uint8Array, scheme: SignatureScheme): Uint8Array | Promise<Uint8Array>;
  /** Refuses data that holds the secret key, before it is signed. */
  readonly keyGuard?: KeyGuard | undefined;
}

/** Options of {@link signBlob}. */
export interface SignOptions extends AbortOptions {
  readonly name: string;
  readonly signer: Signer;
  /** Unix seconds. Default: now. */
  readonly timestamp?: number | undefined;
  /** 32 bytes. Default: zeros. */
  readonly reserved?: Uint8Array | undefined;
}

/**
 * Makes a new 32-byte secret key, from the runtime's secure random source.
 * @example
 * ```js
 * import { generateKey } from '@x/ddrp-blob';
 *
 * console.log(generateKey().length); // 32
 * ```
 */
export function generateKey(): Uint8Array<ArrayBuffer> {
  return unshared(secp256k1.utils.randomSecretKey());
}

/**
 * Makes a signer from a secret key.
 * @param key 32 bytes, or 64 hex digits.
 * @throws {StowageError} `INVALID_KEY`.
 * @example
 * ```js
 * import { createSigner, generateKey } from '@x/ddrp-blob';
 *
 * console.log(createSigner(generateKey()).publicKey.length); // 33
 * ```
 */
export function createSigner(key: Uint8Array | string): Signer {
  const secretKey = parseSecretKey(key);
  if (!secp256k1.utils.isValidSecretKey(secretKey)) {
    throw new StowageError('INVALID_KEY', 'a secret key must be above zero and under the order of secp256k1');
  }
  return {
    publicKey: secp256k1.getPublicKey(secretKey),
    sign: (hash, scheme) => SCHEMES[scheme].sign(hash, secretKey),
    keyGuard: createKeyGuard([secretKey]),
  };
}

/**
 * Signs a blob's present root for a name, and returns the signed header.
 * @throws {StowageError} `INVALID_NAME`, `KEY_IN_CONTENT`, or `OUTSIDE_PARTITION` if there is data in bytes that the blob delegates.
 * @example
 * ```js
 * import { createSigner, generateKey, loadBlob, signBlob } from '@x/ddrp-blob';
 *
 * const signer = createSigner(generateKey());
 * const blob = await loadBlob('hello, world');
 * const header = await signBlob(blob, { name: 'my-name', signer });
 * console.log(header.name, header.signature.length); // my-name 64
 * ```
 */
export async function signBlob(blob: SparseBlob, options: SignOptions): Promise<SignedHeader> {
  const { name, signer, timestamp = readClock().now, reserved = new Uint8Array(HASH_SIZE) } = options;
  checkPartitioning(blob, name, signer.publicKey);
  const header = { profile: blob.profile, name, timestamp, root: blob.root(), reserved };
  const hash = sealHash(header);
  // A key may end in zeros, so the search goes on past the last used byte.
  const data = blob.read(0, Math.min(blob.size, blob.usedSize + KEY_SIZE));
  const published = [
    { name, content: data },
    { name: 'the reserved field', content: formatHex(reserved) },
  ];
  await signer.keyGuard?.(published, { signal: options.signal });
  const signed = {
    ...header,
    reserved: new Uint8Array(reserved),
    signature: await signer.sign(hash, rulesOf(blob.profile).scheme),
  };
  verifyHeader(signed, signer.publicKey);
  return signed;
}
