/** The options that every call shares, and the checks that come before any payment. @module */

import { checkBucketName, checkObjectName } from '@x/gf-bundle/internal';
import { type AbortOptions, describeValue, StowageError } from '@x/primitives';
import type { HttpOptions } from '@x/primitives/http';
import { Chain } from '../adapters/chain.ts';
import { addressOf, type Signer, type SignerOptions, signerOf } from '../adapters/signer.ts';

/** Where the bucket is, and who owns it. `headers` go only to the node, and never to a provider. */
export interface BucketOptions extends SignerOptions, HttpOptions, AbortOptions {
  /** The URL of a Greenfield node's REST interface. */
  readonly rpc: string | URL;
  readonly bucket: string;
  /** The chain that the node must be on. By default it may be mainnet, `greenfield_1017-1`, or testnet. */
  readonly chainId?: string | undefined;
}

export interface Connection extends AbortOptions {
  readonly chain: Chain;
  readonly chainId: string;
  readonly bucket: string;
  readonly signer: Signer;
  /** The signer's address. */
  readonly owner: string;
}

const PUBLIC_CHAINS = ['greenfield_1017-1', 'greenfield_5600-1'];
/** Blocks come every few seconds. This also leaves room for a clock that is a little wrong. */
const OLDEST_HEAD = 300_000;

/** @throws {StowageError} `WRONG_NETWORK`, or `NODE_BEHIND` if the node's last block is old. */
export async function connect(options: BucketOptions): Promise<Connection> {
  const signer = signerOf(options);
  const [owner, bucket] = [addressOf(signer), checkBucketName(options.bucket)];
  const chain = new Chain(options.rpc, options);
  const { chainId, time } = await chain.head();

  const expected = options.chainId === undefined ? PUBLIC_CHAINS : [options.chainId];
  if (!expected.includes(chainId) || !/^greenfield_\d{1,15}-\d+$/.test(chainId)) {
    const message = `the node is on the chain ${describeValue(chainId)}, and not on Greenfield's ${expected.join(' or ')}`;
    throw new StowageError('WRONG_NETWORK', message, { details: { expected, found: chainId } });
  }
  const age = Date.now() - time;
  if (age > OLDEST_HEAD) {
    const [minutes, headTime] = [Math.floor(age / 60_000), new Date(time).toISOString()];
    const message = `the node's last block is ${minutes} minutes old (${headTime}); the node is behind, the chain has stopped, or this computer's clock is wrong`;
    throw new StowageError('NODE_BEHIND', message, { details: { headTime } });
  }
  return { chain, chainId, bucket, signer, owner, signal: options.signal };
}

/** The chain allows a slash, but the node's REST interface cannot look such a name up. */
export function checkName(name: string): string {
  if (!checkObjectName(name).includes('/')) return name;
  throw new StowageError(
    'INVALID_ARGUMENT',
    `the name of a bundle must not contain "/", got ${describeValue(name)}`,
  );
}
