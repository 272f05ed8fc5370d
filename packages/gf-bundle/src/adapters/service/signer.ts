/** Who signs the service's requests. @module */
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import {
  checkBytes,
  concatBytes,
  encodeUtf8,
  formatHex,
  parseHex,
  parseSecretKey,
  StowageError,
} from '@x/primitives';

/** The bucket's owner. An ethers wallet fits as it is. */
export interface Signer {
  /** Signs the bytes as a personal message (EIP-191), and returns r, s and v as bytes or hex. */
  signMessage(message: Uint8Array): Uint8Array | string | Promise<Uint8Array | string>;
}

/** @throws {StowageError} `INVALID_KEY`. */
export function createSigner(key: Uint8Array | string): Signer & { readonly address: string } {
  const secret = parseSecretKey(key);
  if (!secp256k1.utils.isValidSecretKey(secret)) {
    throw new StowageError('INVALID_KEY', 'the secret key is outside the range of secp256k1');
  }
  return {
    address: formatAddress(keccak_256(secp256k1.getPublicKey(secret, false).subarray(1)).subarray(12)),
    signMessage(message) {
      const prefix = encodeUtf8(`\x19Ethereum Signed Message:\n${message.length}`);
      const digest = keccak_256(concatBytes([prefix, message]));
      const signed = secp256k1.sign(digest, secret, { prehash: false, format: 'recovered' });
      return Uint8Array.of(...signed.subarray(1), 27 + (signed[0] as number));
    },
  };
}

/** The `Authorization` header: bare hex, and v as 0 or 1 where a wallet gives 27 or 28. */
export async function authorize(canonicalRequest: string, signer: Signer): Promise<string> {
  const signed = await signer.signMessage(keccak_256(encodeUtf8(canonicalRequest)));
  const signature = checkBytes(
    'the signature',
    typeof signed === 'string' ? parseHex(signed, 'the signature') : signed,
    65,
  );
  const v = signature[64] as number;
  if (![0, 1, 27, 28].includes(v)) {
    throw new StowageError('INVALID_ARGUMENT', `the signature must end in 0, 1, 27 or 28, got ${v}`);
  }
  return formatHex(Uint8Array.of(...signature.subarray(0, 64), v % 27));
}

/** In the mixed case of EIP-55. */
export function formatAddress(address: Uint8Array): string {
  const digits = formatHex(address);
  const hash = formatHex(keccak_256(encodeUtf8(digits)));
  return `0x${[...digits].map((digit, i) => ((hash[i] as string) >= '8' ? digit.toUpperCase() : digit)).join('')}`;
}
