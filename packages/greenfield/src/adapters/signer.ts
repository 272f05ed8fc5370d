/** Who signs: a wallet, or a secret key. @module */
import { secp256k1 } from '@noble/curves/secp256k1.js';
import {
  type Signer as AccountSigner,
  createSigner as createKeySigner,
  formatAddress,
  hashTypedData,
  type TypedData,
} from '@x/evm';
import { createRequestSigner, type RequestSigner } from '@x/gf-bundle/http';
import { describeValue, parseHex, StowageError, untilAborted } from '@x/primitives';

/**
 * Signs for the account that owns the bucket and pays. A viem account can be passed as it is. Transactions come
 * to `signTypedData` with an `EIP712Domain` type of their own, which must be used.
 */
export interface Signer extends AccountSigner {
  /** Signs a personal message (EIP-191), and returns r, s and v in hex. */
  signMessage(request: { message: string }): string | Promise<string>;
  /** Signs the requests to the provider. By default, {@link createSessionSigner} does. */
  readonly signRequest?: RequestSigner | undefined;
}

/** Give one of the two. */
export interface SignerOptions {
  readonly signer?: Signer | undefined;
  /** A secp256k1 secret key, as bytes or hex. */
  readonly key?: Uint8Array | string | undefined;
}

/**
 * Makes a signer from a secret key, given as bytes or hex.
 * @throws {StowageError} `INVALID_KEY`.
 * @example
 * ```js
 * import { createSigner } from '@x/greenfield';
 *
 * console.log(createSigner(`${'00'.repeat(31)}01`).address); // 0x7E5F4552091A69125d5DfCb7b8C2659029395Bdf
 * ```
 */
export function createSigner(key: Uint8Array | string): Signer {
  return { ...createKeySigner(key), signRequest: createRequestSigner(key) };
}

export function signerOf({ signer, key }: SignerOptions): Signer {
  if (signer !== undefined && key === undefined) return signer;
  if (key !== undefined && signer === undefined) return createSigner(key);
  throw new StowageError('INVALID_ARGUMENT', 'give either a signer or a key');
}

/** With the capitals of EIP-55, which wallets often leave out and the chain insists on. */
export function addressOf({ address }: Signer): string {
  if (/^0x[\da-f]{40}$/i.test(address)) return formatAddress(parseHex(address));
  const message = `the signer's address must be 0x and 40 hex digits, got ${describeValue(address)}`;
  throw new StowageError('INVALID_ADDRESS', message);
}

/** A transaction carries its signer's public key, which a wallet shows only through the signature. */
export async function signTransaction(
  signer: Signer,
  data: TypedData,
  signal: AbortSignal | undefined,
): Promise<{ signature: Uint8Array; publicKey: Uint8Array }> {
  const signed = await signatureFrom(() => signer.signTypedData(data), signal);
  const [body, parity] = [signed.subarray(0, 64), (signed[64] as number) % 27];
  try {
    const publicKey = secp256k1.recoverPublicKey(Uint8Array.of(parity, ...body), hashTypedData(data), {
      prehash: false,
    });
    return { signature: Uint8Array.of(...body, 27 + parity), publicKey };
  } catch (cause) {
    throw new StowageError('INVALID_ARGUMENT', 'the signer gave a malformed signature', { cause });
  }
}

/** A wallet may wait for a person, who may refuse. */
export async function signatureFrom(
  sign: () => string | Promise<string>,
  signal: AbortSignal | undefined,
): Promise<Uint8Array> {
  async function ask(): Promise<string> {
    try {
      return await sign();
    } catch (cause) {
      throw new StowageError('NOT_CONFIRMED', 'the signer did not sign', { cause });
    }
  }
  return parseHex(await untilAborted(ask(), signal), 'the signature', 65);
}
