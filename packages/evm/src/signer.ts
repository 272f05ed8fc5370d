/** Who signs for an account: a secret key, or a wallet that keeps its key to itself. @module */
import { keccak_256 } from '@noble/hashes/sha3.js';
import { concatBytes, encodeUtf8, type KeyGuard } from '@x/primitives';
import { createKeyGuard } from '@x/primitives/publish';
import { accountAddress, type Hex, parseAccountKey, signDigest, toHex } from './account.ts';
import { hashTypedData, type TypedData } from './typed-data.ts';

/** What every signer has. Each package that pays adds what its network needs. A local account of viem is one. */
export interface Signer {
  readonly address: string;
  /** Signs structured data (EIP-712), and returns r, s and v in hex. */
  signTypedData(data: TypedData): string | Promise<string>;
  /** Keeps the signer's secret key out of what is published. */
  readonly keyGuard?: KeyGuard | undefined;
}

/** The signer of a secret key. Like a wallet, it gives v as 27 or 28. */
export interface KeySigner extends Signer {
  readonly address: Hex;
  readonly keyGuard: KeyGuard;
  signTypedData(data: TypedData): Promise<Hex>;
  /** Signs text or bytes as a personal message (EIP-191). */
  signMessage(request: { message: string | Uint8Array }): Hex;
}

/**
 * Makes a signer of a secret key, given as bytes or hex.
 * @throws {StowageError} `INVALID_KEY`.
 * @example
 * ```js
 * import { createSigner } from '@x/evm';
 *
 * console.log(createSigner('11'.repeat(32)).address); // 0x19E7E376E7C213B7E7e7e46cc70A5dD086DAff2A
 * ```
 */
export function createSigner(key: Uint8Array | string): KeySigner {
  const secret = parseAccountKey(key);

  function sign(digest: Uint8Array): Hex {
    const signature = signDigest(digest, secret);
    return toHex(signature.with(64, 27 + (signature[64] as number)));
  }

  return {
    address: accountAddress(secret),
    keyGuard: createKeyGuard([secret]),
    signTypedData: async (data) => sign(hashTypedData(data)),
    signMessage({ message }) {
      const bytes = typeof message === 'string' ? encodeUtf8(message) : message;
      const prefix = encodeUtf8(`\x19Ethereum Signed Message:\n${bytes.length}`);
      return sign(keccak_256(concatBytes([prefix, bytes])));
    },
  };
}
