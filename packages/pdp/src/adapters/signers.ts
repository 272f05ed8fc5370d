/** Who pays: a secret key, or a wallet that keeps its key to itself. @module */
import {
  type Signer as AccountSigner,
  createSigner,
  type Hex,
  parseAccountKey,
  withDomainType,
} from '@x/evm';
import { Field, StowageError } from '@x/primitives';
import { signTransaction, type UnsignedTransaction } from '../format/transaction.ts';
import { parseAddress, toQuantity } from './chain.ts';

/** Signs for the payer. It needs `signTransaction` or `sendTransaction`. A local account of viem is one. */
export interface Signer extends AccountSigner {
  /** Returns the signed transaction, which we then send. */
  signTransaction?(transaction: UnsignedTransaction): Promise<Hex>;
  /** Signs and sends the transaction, and returns its hash. */
  sendTransaction?(transaction: UnsignedTransaction): Promise<Hex>;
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
  const secret = parseAccountKey(key);
  return {
    ...createSigner(secret),
    signTransaction: async (transaction) => signTransaction(transaction, secret),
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
      await checkChain(Number(data.domain.chainId));
      const json = JSON.stringify(withDomainType(data), (_, value) =>
        typeof value === 'bigint' ? String(value) : value,
      );
      return (await ask('eth_signTypedData_v4', address, json)).string();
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
