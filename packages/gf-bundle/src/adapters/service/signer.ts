/** Who signs the service's requests. @module */
import { keccak_256 } from '@noble/hashes/sha3.js';
import { createSigner as createKeySigner } from '@x/evm';
import { checkBytes, checkChoice, encodeUtf8, formatHex, type KeyGuard, parseHex } from '@x/primitives';

/** Signs for the bucket's owner. An ethers wallet can be passed as it is. */
export interface Signer {
  /** Signs the bytes as a personal message (EIP-191), and returns r, s and v as bytes or hex. */
  signMessage(message: Uint8Array): Uint8Array | string | Promise<Uint8Array | string>;
  /** Refuses content and names that hold the key, before anything is signed. `createSigner` sets it. */
  readonly keyGuard?: KeyGuard | undefined;
}

/**
 * Makes a signer from a secret key, given as bytes or hex.
 * @throws {StowageError} `INVALID_KEY`.
 * @example
 * ```js
 * import { createSigner } from '@x/gf-bundle/service';
 *
 * console.log(createSigner(`${'00'.repeat(31)}01`).address); // 0x7E5F4552091A69125d5DfCb7b8C2659029395Bdf
 * ```
 */
export function createSigner(key: Uint8Array | string): Signer & { readonly address: string } {
  const { address, keyGuard, signMessage } = createKeySigner(key);
  return { address, keyGuard, signMessage: (message) => parseHex(signMessage({ message })) };
}

/** The `Authorization` header: bare hex, and v as 0 or 1 where a wallet gives 27 or 28. */
export async function authorize(canonicalRequest: string, signer: Signer): Promise<string> {
  const signed = await signer.signMessage(keccak_256(encodeUtf8(canonicalRequest)));
  const signature = typeof signed === 'string' ? parseHex(signed, 'the signature') : signed;
  const v = checkBytes('the signature', signature, 65)[64] as number;
  checkChoice("the signature's last byte", v, [0, 1, 27, 28]);
  return formatHex(Uint8Array.of(...signature.subarray(0, 64), v % 27));
}
