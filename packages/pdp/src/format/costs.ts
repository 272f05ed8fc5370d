/** What the contracts charge, in their own arithmetic. Amounts are in 10^-18 USDFC. @module */

import type { Piece } from '@x/data-segment';
import { formatDecimal } from '@x/primitives';
import type { AccountRecord, ApprovalRecord, DataSetRecord, PriceList } from './abi.ts';

export const EPOCH_MILLISECONDS = 30_000;
export const EPOCHS_PER_DAY = 2880n;
export const EPOCHS_PER_MONTH: bigint = 30n * EPOCHS_PER_DAY;
const TIB = 2n ** 40n;

/** What adding pieces changes in the payer's account. */
export interface Charges {
  /** Paid once. */
  readonly fees: bigint;
  /** The added rent for each epoch. */
  readonly rate: bigint;
  /** The added lock-up: rent in advance, and the reserve from which fees are paid. */
  readonly locked: bigint;
}

/** The pieces that one data set holds, and those that it is to get, each in a call of its own. */
export interface Growth {
  /** Absent if the set must be created. */
  readonly record?: Pick<DataSetRecord, 'pendingFees' | 'reserve'> | undefined;
  readonly held: readonly Piece[];
  readonly added: readonly Piece[];
}

/** What Warm Storage may take from the payer's account. */
export interface Allowances {
  readonly rate: bigint;
  readonly lockup: bigint;
  readonly maxLockupPeriod: bigint;
}

export function chargesFor(growths: readonly Growth[], prices: PriceList): Charges {
  let fees = 0n;
  let rate = 0n;
  let reserves = 0n;
  for (const { record, held, added } of growths) {
    let reserve = record?.reserve ?? prices.reserveTarget;
    let pending = record?.pendingFees ?? prices.createFee;
    for (const _ of added) {
      const due = pending + prices.addFee + prices.addFeePerPiece;
      reserve = reserve < due + prices.reserveThreshold ? prices.reserveTarget : reserve - due;
      fees += due;
      pending = 0n;
    }
    reserves += reserve - (record?.reserve ?? 0n);
    rate += rateOf([...held, ...added], prices) - rateOf(held, prices);
  }
  return { fees, rate, locked: rate * prices.lockupPeriod + reserves };
}

/** The rent of one data set for each epoch. */
export function rateOf(pieces: readonly Piece[], prices: PriceList): bigint {
  if (pieces.length === 0) return 0n;
  const leaves = pieces.reduce((sum, piece) => sum + leafCountOf(piece), 0n);
  const bytes = (leaves * 32n * 127n) / 128n;
  const storage = (bytes * prices.storagePerTibPerMonth) / (TIB * EPOCHS_PER_MONTH);
  return storage + prices.dataSetPerMonth / EPOCHS_PER_MONTH;
}

/** The 32-byte leaves that hold data. Only these are challenged and paid for. */
export function leafCountOf(piece: Piece): bigint {
  const padding = BigInt(capacityOf(piece) - payloadSizeOf(piece));
  return BigInt(piece.size / 32) - (128n * padding) / 127n / 32n;
}

/** How many bytes a provider is sent. */
export function payloadSizeOf(piece: Omit<Piece, 'root'>): number {
  return piece.payloadSize ?? capacityOf(piece);
}

function capacityOf({ size }: Pick<Piece, 'size'>): number {
  return (size / 128) * 127;
}

/** What is neither locked nor owed as rent at `epoch`. It is negative for an account in arrears. */
export function freeFundsOf(account: AccountRecord, epoch: number): bigint {
  return account.funds - account.lockup - account.rate * (BigInt(epoch) - account.settledAt);
}

/** What an account lacks to bear `charges`, and then to pay all its rent for a number of epochs. */
export function shortfallOf(account: AccountRecord, epoch: number, charges: Charges, epochs: bigint): bigint {
  const needed = charges.fees + charges.locked + (account.rate + charges.rate) * epochs;
  return max(0n, needed - freeFundsOf(account, epoch));
}

/** The allowances that `charges` need, which are never below the present ones. Gives `undefined` if no call is needed. */
export function allowancesFor(
  approval: ApprovalRecord,
  charges: Charges,
  prices: PriceList,
  isDepositing: boolean,
): Allowances | undefined {
  if (charges.fees === 0n && !isDepositing) return undefined;
  // A withdrawn approval keeps its old figures, which must not come back into force.
  const granted = approval.isApproved ? approval : { rateAllowance: 0n, lockupAllowance: 0n };
  const rate = max(granted.rateAllowance, approval.rateUsage + charges.rate);
  // Each fee lowers the allowance for lock-ups by its amount.
  const lockup = max(granted.lockupAllowance, approval.lockupUsage + charges.locked + charges.fees);
  const maxLockupPeriod = max(approval.maxLockupPeriod, prices.lockupPeriod);
  const isEnough =
    rate === granted.rateAllowance &&
    lockup === granted.lockupAllowance &&
    maxLockupPeriod === approval.maxLockupPeriod;
  return isEnough && !isDepositing ? undefined : { rate, lockup, maxLockupPeriod };
}

/** Writes 10^-18 units as a decimal, such as `0.0258`. It rounds up to six places. */
export function formatAmount(amount: bigint): string {
  if (amount < 0n) return `-${formatAmount(-amount)}`;
  const millionths = (amount + 10n ** 12n - 1n) / 10n ** 12n;
  return formatDecimal(millionths, 6);
}

export function max(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}
