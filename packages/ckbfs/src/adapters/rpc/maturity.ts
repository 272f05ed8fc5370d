/** A block's reward can be spent only after some epochs: four on mainnet, which is about 16 hours. @module */
import type { Transaction } from '@ckb-lumos/base';
import type { AbortOptions } from '@x/primitives';
import { ZERO_HASH } from '../../format/hex.ts';
import type { Connection } from './connection.ts';
import { readNumber } from './wire.ts';

interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

export function isCellbase({ inputs }: Transaction): boolean {
  return inputs[0]?.previousOutput.txHash === ZERO_HASH;
}

/** Returns a function that tells whether the reward of a block can be spent now. It asks the node only when called. */
export function maturityChecker(
  { call, callIfPresent }: Connection,
  options: AbortOptions,
): (blockNumber: string) => Promise<boolean> {
  let newestMature: Promise<Fraction | undefined> | undefined;

  async function findNewestMature(): Promise<Fraction | undefined> {
    const consensus = await callIfPresent('get_consensus', [], options);
    const wait = consensus && parseEpoch(readNumber(consensus.get('cellbase_maturity')));
    if (wait === undefined || wait.numerator === 0n) return undefined;
    const tip = parseEpoch(readNumber((await call('get_tip_header', [], options)).get('epoch')));
    return {
      numerator: tip.numerator * wait.denominator - wait.numerator * tip.denominator,
      denominator: tip.denominator * wait.denominator,
    };
  }

  return async (blockNumber) => {
    // Cells of the genesis block are not mining rewards, and can be spent at once.
    if (blockNumber === '0x0') return true;
    newestMature ??= findNewestMature();
    const limit = await newestMature;
    if (limit === undefined) return true;
    const header = (await call('get_header_by_number', [blockNumber], options)).optional;
    const epoch = header && parseEpoch(readNumber(header.get('epoch')));
    return epoch !== undefined && epoch.numerator * limit.denominator <= limit.numerator * epoch.denominator;
  };
}

/** From the low bits up: 24 for the epoch's number, 16 for the block's index in it, and 16 for its length. */
function parseEpoch(hex: string): Fraction {
  const packed = BigInt(hex);
  const length = (packed >> 40n) & 0xffffn || 1n;
  return { numerator: (packed & 0xffffffn) * length + ((packed >> 24n) & 0xffffn), denominator: length };
}
