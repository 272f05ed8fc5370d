/** Who pays: a secret key, or a wallet that keeps its key to itself. @module */
import { Field, type KeyGuard, parseSecretKey, StowageError } from '@x/primitives';
import { createKeyGuard } from '@x/primitives/publish';
import { addr, signTyped, Transaction } from 'micro-eth-signer';
import type { Hex } from '../format/abi.ts';
import { DOMAIN_TYPE, type TypedData } from '../format/typed-data.ts';
import { parseAddress, toQuantity } from './chain.ts';

/** An EIP-1559 transaction that moves no FIL, in the form that viem's `signTransaction` takes. */
export interface UnsignedTransaction {
  readonly chainId: number;
  readonly nonce: number;
  readonly to: Hex;
  readonly data: Hex;
  readonly gas: bigint;
  readonly maxFeePerGas: bigint;
  readonly maxPriorityFeePerGas: bigint;
}

/** Signs for the payer. It needs `signTransaction` or `sendTransaction`. A local account of viem is one. */
export interface Signer {
  readonly address: string;
  signTypedData(data: TypedData): Promise<Hex>;
  /** Returns the signed transaction, which we then send. */
  signTransaction?(transaction: UnsignedTransaction): Promise<Hex>;
  /** Signs and sends the transaction, and returns its hash. */
  sendTransaction?(transaction: UnsignedTransaction): Promise<Hex>;
  readonly keyGuard?: KeyGuard | undefined;
}

/** A browser wallet (EIP-1193), such as `window.ethereum`. */
export interface Wallet {
  request(request: { method: string; params?: unknown[] }): Promise<unknown>;
}

/** Give either `key` or `signer`. */
export interface PayerOptions {
  /** The payer's secret key, as 32 bytes or in hex. */
  readonly key?: Uint8Array | string | undefined;
  readonly signer?: Signer | undefined;
}

/**
 * Makes a signer of a secret key. Publishing with it refuses content that holds the key.
 * @throws {StowageError} `INVALID_KEY`.
 * @example
 * ```js
 * import { createKeySigner } from '@x/pdp';
 *
 * console.log(createKeySigner('11'.repeat(32)).address); // 0x19E7E376E7C213B7E7e7e46cc70A5dD086DAff2A
 * ```
 */
export function createKeySigner(key: Uint8Array | string): Signer {
  const secret = parseSecretKey(key);
  if (!addr.isValidPrivateKey(secret)) {
    throw new StowageError('INVALID_KEY', 'the secret key is not a valid key of the curve secp256k1');
  }
  return {
    address: addr.fromPrivateKey(secret),
    keyGuard: createKeyGuard([secret]),
    signTypedData: async (data) => signTyped(data as never, secret, false) as Hex,
    async signTransaction({ chainId, nonce, gas, ...rest }) {
      const fields = { ...rest, chainId: BigInt(chainId), nonce: BigInt(nonce), gasLimit: gas, value: 0n };
      // The strict checks have Ethereum's limit on gas, and Filecoin's calls take far more.
      return Transaction.prepare(fields, false).signBy(secret, false).toHex() as Hex;
    },
  };
}

/** Asks a browser wallet for its account, and makes a signer of it. The wallet must be on the node's chain. */
export async function createWalletSigner(wallet: Wallet): Promise<Signer> {
  async function ask(method: string, ...params: unknown[]): Promise<Field> {
    return new Field(
      await wallet.request({ method, params }),
      'BAD_REPLY',
      `the wallet's reply to ${method}`,
    );
  }

  async function checkChain(expected: number): Promise<void> {
    const chainId = Number((await ask('eth_chainId')).value);
    if (chainId === expected) return;
    const message = `the wallet is on chain ${chainId}, but the node is on chain ${expected}`;
    throw new StowageError('WRONG_NETWORK', message, { details: { chainId, expected } });
  }

  const accounts = await ask('eth_requestAccounts');
  const address = accounts.list()[0]?.string() ?? accounts.expected('a list with an account');
  return {
    address,
    async signTypedData(data) {
      await checkChain(data.domain.chainId);
      const complete = { ...data, types: { EIP712Domain: DOMAIN_TYPE, ...data.types } };
      const json = JSON.stringify(complete, (_, value) =>
        typeof value === 'bigint' ? String(value) : value,
      );
      return (await ask('eth_signTypedData_v4', address, json)).string() as Hex;
    },
    async sendTransaction({ to, data, ...numbers }) {
      await checkChain(numbers.chainId);
      const quantities = Object.entries(numbers).map(([name, value]) => [name, toQuantity(value)]);
      const transaction = { from: address, to, data, ...Object.fromEntries(quantities) };
      return (await ask('eth_sendTransaction', transaction)).string() as Hex;
    },
  };
}

export function payerOf({ key, signer }: PayerOptions): { signer: Signer; payer: Hex } {
  const chosen = key === undefined ? signer : createKeySigner(key);
  if (chosen === undefined || (key !== undefined && signer !== undefined)) {
    throw new StowageError('INVALID_ARGUMENT', 'give either a key or a signer');
  }
  if (!chosen.signTypedData || !(chosen.signTransaction ?? chosen.sendTransaction)) {
    const message = 'a signer needs signTypedData, and either signTransaction or sendTransaction';
    throw new StowageError('INVALID_ARGUMENT', message);
  }
  return { signer: chosen, payer: parseAddress("the signer's address", chosen.address) };
}
