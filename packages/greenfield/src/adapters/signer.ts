/** Who signs: a wallet, or a secret key. @module */
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { createRequestSigner, type RequestSigner } from '@x/gf-bundle/http';
import { formatAddress, parseAccountKey, signDigest } from '@x/gf-bundle/internal';
import { createSigner as createMessageSigner } from '@x/gf-bundle/service';
import {
  describeValue,
  encodeUtf8,
  formatHex,
  type KeyGuard,
  parseHex,
  StowageError,
  untilAborted,
} from '@x/primitives';
import { hashTypedData, type TypedData } from '../format/typed-data.ts';

/** Signs for the account that owns the bucket and pays. A viem account can be passed as it is. */
export interface Signer {
  readonly address: string;
  /** Signs a transaction (EIP-712), and returns r, s and v in hex. */
  signTypedData(data: TypedData): string | Promise<string>;
  /** Signs a personal message (EIP-191), and returns r, s and v in hex. */
  signMessage(request: { message: string }): string | Promise<string>;
  /** Signs the requests to the provider. By default, {@link createSessionSigner} does. */
  readonly signRequest?: RequestSigner | undefined;
  /** Keeps the signer's secret key out of what is published. */
  readonly keyGuard?: KeyGuard | undefined;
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
  const secret = parseAccountKey(key);
  const { address, keyGuard, signMessage } = createMessageSigner(secret);
  return {
    address,
    keyGuard,
    signTypedData: (data) => formatHex(signDigest(hashTypedData(data), secret)),
    signMessage: async ({ message }) => formatHex((await signMessage(encodeUtf8(message))) as Uint8Array),
    signRequest: createRequestSigner(secret),
  };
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
