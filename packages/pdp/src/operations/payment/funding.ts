/** The one transaction that deposits what is lacking and lets Warm Storage draw on it. @module */
import { parseHex, StowageError, untilAborted } from '@x/primitives';
import type { Block } from '../../adapters/chain.ts';
import * as abi from '../../format/abi.ts';
import {
  type Allowances,
  allowancesFor,
  type Charges,
  EPOCHS_PER_DAY,
  formatAmount,
  max,
  shortfallOf,
} from '../../format/costs.ts';
import { permitData } from '../../format/typed-data.ts';
import { paidUntilOf, readAccount } from './account.ts';
import type { Session } from './session.ts';
import { type Call, priceGas } from './transactions.ts';

export interface Funding {
  readonly deposit: bigint;
  /** Absent if no transaction is needed. */
  readonly allowances: Allowances | undefined;
  /** About what the transaction costs, in attoFIL. */
  readonly gas: bigint;
  /** The rent that the account pays already, for each epoch. */
  readonly earlierRate: bigint;
  readonly paidUntil: Date | undefined;
}

export interface Needs {
  readonly charges: Charges;
  readonly prices: abi.PriceList;
  /** Absent if nothing is to be deposited. */
  readonly days: number | undefined;
  /** The deposit of an earlier quote. It is kept as long as it still does. */
  readonly agreed: bigint | undefined;
}

/** Seconds. */
const PERMIT_LIFETIME = 86_400;
/** A deposit cannot be estimated before its permit is signed. It takes up to about this share of an approval's gas. */
const DEPOSIT_GAS_PERCENT = 400n;

/** @throws {StowageError} `INSUFFICIENT_FUNDS`. */
export async function planFunding(session: Session, block: Block, needs: Needs): Promise<Funding> {
  const { chain, payer } = session;
  const { charges, prices } = needs;
  const token = await block.addressOf('token');
  const account = await readAccount(block, payer);
  const approval = await block.read(abi.operatorApprovals, token, payer, chain.warmStorage);
  const deposit = depositFor(account, block.height, needs);
  if (deposit > 0n) checkBalance(payer, await block.read(abi.balanceOf, payer), deposit);
  const allowances = allowancesFor(approval, charges, prices, deposit > 0n);

  let gas = 0n;
  if (allowances !== undefined) {
    const call = await approvalCall(session, block, allowances);
    const priced = await priceGas(session, block, call, deposit > 0n ? DEPOSIT_GAS_PERCENT : 100n);
    gas = priced.gas * priced.maxFeePerGas;
  }
  const paidUntil = paidUntilOf(block, {
    funds: account.funds + deposit - charges.fees,
    lockup: account.lockup + charges.locked + account.rate * (BigInt(block.height) - account.settledAt),
    rate: account.rate + charges.rate,
    settledAt: BigInt(block.height),
  });
  return { deposit, allowances, gas, earlierRate: account.rate, paidUntil };
}

export async function fundingCall(
  session: Session,
  block: Block,
  deposit: bigint,
  allowances: Allowances,
): Promise<Call> {
  if (deposit === 0n) return approvalCall(session, block, allowances);
  const { chain, signer, payer, options } = session;
  const token = await block.addressOf('token');
  const payments = await block.addressOf('payments');
  const name = await block.read(abi.tokenName);
  const version = await block.read(abi.tokenVersion);
  const nonce = await block.read(abi.permitNonce, payer);
  const deadline = BigInt(block.time.getTime() / 1000 + PERMIT_LIFETIME);
  const permit = permitData(
    { name, version, chainId: chain.id, verifyingContract: token },
    { owner: payer, spender: payments, value: deposit, nonce, deadline },
  );
  const signature = parseHex(
    await untilAborted(Promise.resolve(signer.signTypedData(permit)), options.signal),
    'a signature',
    65,
  );
  // Some hardware wallets give the recovery bit as 0 or 1.
  const v = 27n + (BigInt(signature[64] as number) % 27n);
  const signed = [deposit, deadline, v, signature.subarray(0, 32), signature.subarray(32, 64)] as const;
  const limits = [allowances.rate, allowances.lockup, allowances.maxLockupPeriod] as const;
  const method = abi.depositWithPermitAndApproveOperator;
  return { to: payments, data: method.encode(token, payer, ...signed, chain.warmStorage, ...limits) };
}

/** Money that lasts to within a day of the target is enough. Otherwise each rerun would deposit a few minutes' rent. */
function depositFor(account: abi.AccountRecord, epoch: number, { charges, days, agreed }: Needs): bigint {
  if (days === undefined) return 0n;
  const target = BigInt(days) * EPOCHS_PER_DAY;
  const least = shortfallOf(account, epoch, charges, max(target - EPOCHS_PER_DAY, target / 2n));
  if (least === 0n) return 0n;
  const whole = shortfallOf(account, epoch, charges, target);
  return agreed !== undefined && agreed >= least && agreed < whole ? agreed : whole;
}

function checkBalance(payer: abi.Hex, balance: bigint, needed: bigint): void {
  if (balance >= needed) return;
  const message = `${payer} has ${formatAmount(balance)} USDFC, and needs ${formatAmount(needed)} for the deposit`;
  throw new StowageError('INSUFFICIENT_FUNDS', message, { details: { unit: 'attoUSDFC', balance, needed } });
}

async function approvalCall({ chain }: Session, block: Block, allowances: Allowances): Promise<Call> {
  const { rate, lockup, maxLockupPeriod } = allowances;
  const token = await block.addressOf('token');
  return {
    to: await block.addressOf('payments'),
    data: abi.setOperatorApproval.encode(token, chain.warmStorage, true, rate, lockup, maxLockupPeriod),
  };
}
