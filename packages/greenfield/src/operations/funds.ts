/** Whether an account can pay for a transaction. @module */
import { isStowageError, StowageError } from '@x/primitives';
import type { Message } from '../format/messages.ts';
import { formatBnb } from '../format/money.ts';
import type { Connection } from './connect.ts';
import { type Draft, priceGas } from './transact.ts';

/** Rent that a transaction locks. */
interface Lock {
  readonly payer: string;
  readonly rent: bigint;
  readonly lockedSeconds: number;
}

/** In seconds. */
export const DAY = 86_400;
/** Mainnet's fee for the dearest of our messages: 2,400 gas at 5 gwei. */
const ROUGH_FEE = 12_000_000_000_000n;

/** @throws {StowageError} `INSUFFICIENT_FUNDS` or `TRANSACTION_REJECTED`. */
export async function draftPayment(
  connection: Connection,
  messages: readonly Message[],
  lock?: Lock,
): Promise<Draft> {
  if (messages.length === 0) return { messages, gas: 0, fee: 0n };
  const draft = await priceGas(connection, messages).catch(async (error) => {
    // The node prices no gas for an account that is empty or cannot pay the rent, but the user needs a figure.
    if (
      isStowageError(error, 'RPC_ERROR') ||
      (isStowageError(error, 'TRANSACTION_REJECTED') && !error.details.isOutdated)
    )
      await checkFunds(connection, ROUGH_FEE * BigInt(messages.length), lock);
    throw error;
  });
  await checkFunds(connection, draft.fee, lock);
  return draft;
}

/**
 * Gas comes from the wallet. Rent comes from what the payer has prepaid, and then from its wallet. The chain also
 * collects any rent that is due, both now and at the seal, so a day's rent must be left over.
 */
async function checkFunds({ chain, owner }: Connection, fee: bigint, lock: Lock | undefined): Promise<void> {
  for (const account of new Set([owner, lock?.payer ?? owner])) {
    const { wallet, prepaid, rentRate } = await chain.balance(account);
    let needed = account === owner ? fee : 0n;
    if (account === lock?.payer) {
      const spare = BigInt(DAY) * (rentRate + lock.rent / BigInt(lock.lockedSeconds || 1));
      const unpaid = lock.rent + spare - prepaid;
      if (unpaid > 0n) needed += unpaid;
    }
    if (wallet >= needed) continue;
    const message = `${account} has ${formatBnb(wallet)} on Greenfield, and needs ${formatBnb(needed)}; send it ${formatBnb(needed - wallet)} or more`;
    throw new StowageError('INSUFFICIENT_FUNDS', message, {
      details: { account, needed, available: wallet },
    });
  }
}
