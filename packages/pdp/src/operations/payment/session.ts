/** What every paying call has: a node, a signer, and the caller's options. @module */
import { checkInteger } from '@x/primitives';
import { type Chain, type ChainOptions, connect } from '../../adapters/chain.ts';
import { DEFAULT_WAIT } from '../../adapters/poll.ts';
import { type PayerOptions, payerOf, type Signer } from '../../adapters/signers.ts';
import type { Hex } from '../../format/abi.ts';
import { type Sign, warmStorageDomain } from '../../format/typed-data.ts';

/** The options of the calls that pay. */
export interface PaymentOptions extends ChainOptions, PayerOptions {
  /** Milliseconds to wait for each transaction, and for a provider to take in an upload. Default: ten minutes. */
  readonly wait?: number | undefined;
  /** Is given a sentence when a wait begins, and when a provider fails. */
  readonly onStatus?: ((message: string) => void) | undefined;
}

export interface Session {
  readonly chain: Chain;
  readonly signer: Signer;
  readonly payer: Hex;
  readonly sign: Sign;
  readonly wait: number;
  readonly options: PaymentOptions;
}

export async function openSession(options: PaymentOptions, expectedChainId?: number): Promise<Session> {
  const { signer, payer } = payerOf(options);
  const wait = checkInteger('wait', options.wait ?? DEFAULT_WAIT);
  const chain = await connect(options, expectedChainId);
  const domain = warmStorageDomain(chain.id, chain.warmStorage);
  return { chain, signer, payer, wait, options, sign: (data) => signer.signTypedData({ ...data, domain }) };
}

/** A plan's runs each have their own signal. */
export function withSignal(session: Session, signal: AbortSignal | undefined): Session {
  return { ...session, chain: session.chain.withSignal(signal), options: { ...session.options, signal } };
}
