/** The payer's account in Filecoin Pay, from which all its data sets draw their rent. @module */
import { type Block, dateOf } from '../../adapters/chain.ts';
import * as abi from '../../format/abi.ts';
import { freeFundsOf } from '../../format/costs.ts';

export async function readAccount(block: Block, payer: abi.Hex): Promise<abi.AccountRecord> {
  return block.read(abi.accounts, await block.addressOf('token'), payer);
}

/** When the money that is not locked runs out. An account that pays no rent has no such date. */
export function paidUntilOf(block: Block, account: abi.AccountRecord): Date | undefined {
  if (account.rate === 0n) return undefined;
  return dateOf(block, BigInt(block.height) + freeFundsOf(account, block.height) / account.rate);
}
