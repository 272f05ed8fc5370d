/** Amounts of BNB, and the chain's sums for rent. @module */
import { formatDecimal } from '@x/primitives';

/** Prices and rates are decimals with 18 places, held here as whole numbers. */
const DECIMAL_ONE = 10n ** 18n;

export interface ReadPrice {
  /** Wei a second, for each byte of monthly quota. A decimal. */
  readonly perByte: bigint;
  /** The validators' share, which comes on top. A decimal. */
  readonly taxRate: bigint;
}

/** Wei a second for a monthly read quota, rounded as the chain rounds it. */
export function readQuotaRate(quota: number, { perByte, taxRate }: ReadPrice): bigint {
  const rate = (perByte * BigInt(quota)) / DECIMAL_ONE;
  return rate + (rate * taxRate) / DECIMAL_ONE;
}

/**
 * Writes an amount of wei as BNB, without rounding.
 * @example
 * ```js
 * import { formatBnb } from '@x/greenfield';
 *
 * console.log(formatBnb(6_000_000_000_000n)); // 0.000006 BNB
 * ```
 */
export function formatBnb(wei: bigint): string {
  return `${formatDecimal(wei, 18)} BNB`;
}
