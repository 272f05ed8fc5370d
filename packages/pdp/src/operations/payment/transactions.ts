/** The payer's own transactions, which cost gas in FIL. @module */
import { StowageError, untilAborted } from '@x/primitives';
import { type Block, isRefusal, isRevert, readQuantity } from '../../adapters/chain.ts';
import { poll } from '../../adapters/poll.ts';
import type { Hex } from '../../format/abi.ts';
import { formatAmount } from '../../format/costs.ts';
import type { UnsignedTransaction } from '../../format/transaction.ts';
import type { Session } from './session.ts';

export interface Call {
  readonly to: Hex;
  readonly data: Hex;
}

type Gas = Pick<UnsignedTransaction, 'gas' | 'maxFeePerGas' | 'maxPriorityFeePerGas'>;

/**
 * Sends a call that the state at `block` has shown to be needed, and waits for it. It takes the account's nonce at
 * that same block, so it cannot run after another transaction that did the same, even if the node lags.
 * @returns false unless it is known to have run. The caller must then look at the chain again.
 * @throws {StowageError} `INSUFFICIENT_FUNDS`, `TRANSACTION_REJECTED` or `PAYMENT_UNCERTAIN`.
 */
export async function transact(
  session: Session,
  block: Block,
  prepare: () => Promise<Call>,
): Promise<boolean> {
  const { chain, payer, wait, options } = session;
  const nonce = readQuantity(await block.call('eth_getTransactionCount', payer));
  const hash = (await isTaken(session, nonce))
    ? undefined
    : await send(session, block, nonce, await prepare());
  options.onStatus?.(`waiting for ${hash === undefined ? 'an earlier transaction' : `transaction ${hash}`}`);

  async function isMined(): Promise<true | undefined> {
    const count = await (await chain.latest()).call('eth_getTransactionCount', payer);
    return readQuantity(count) > nonce || undefined;
  }
  if (!(await poll(isMined, wait, options.signal))) {
    const message = `transaction ${hash ?? `number ${nonce} of ${payer}`} is not on chain after ${wait / 1000} seconds`;
    throw new StowageError('PAYMENT_UNCERTAIN', message, { details: { transaction: hash } });
  }
  const receipt = hash && (await chain.call('eth_getTransactionReceipt', hash)).optional;
  if (receipt === undefined) return false;
  if (readQuantity(receipt.get('status')) === 1n) return true;
  const message = `transaction ${hash} reverted, so only its gas was paid`;
  throw new StowageError('TRANSACTION_REJECTED', message, { details: { transaction: hash } });
}

/**
 * Prices the gas of a call, and checks that the payer has that much FIL.
 * @param percent scales the node's estimate.
 */
export async function priceGas(session: Session, block: Block, call: Call, percent: bigint): Promise<Gas> {
  const { chain, payer } = session;
  const balance = readQuantity(await block.call('eth_getBalance', payer));
  // Lotus cannot estimate for an address that has never held FIL.
  if (balance === 0n) throw lacksGas(payer, balance);
  const estimate = await chain.call('eth_estimateGas', { from: payer, ...call }).catch(asRejection);
  const gas = (readQuantity(estimate) * percent) / 100n;
  const maxPriorityFeePerGas = readQuantity(await chain.call('eth_maxPriorityFeePerGas'));
  const maxFeePerGas = 2n * block.baseFee + maxPriorityFeePerGas;
  if (balance < gas * maxFeePerGas) throw lacksGas(payer, balance, gas * maxFeePerGas);
  return { gas, maxFeePerGas, maxPriorityFeePerGas };
}

/** Returns the transaction's hash, unless the node has this nonce already. */
async function send(session: Session, block: Block, nonce: bigint, call: Call): Promise<Hex | undefined> {
  const { chain, signer, options } = session;
  const gas = await priceGas(session, block, call, 110n);
  const transaction = { chainId: chain.id, nonce: Number(nonce), ...call, ...gas };
  if (signer.signTransaction === undefined) {
    return untilAborted(signer.sendTransaction?.(transaction) as Promise<Hex>, options.signal);
  }
  const signed = await untilAborted(signer.signTransaction(transaction), options.signal);
  try {
    const hash = await chain.call('eth_sendRawTransaction', signed);
    return /^0x[0-9a-f]{64}$/i.test(hash.string()) ? (hash.value as Hex) : hash.expected('a hash');
  } catch (error) {
    if (!isRefusal(error)) throw error;
    // After a lost reply, the node refuses the repeat of a transaction that it has taken.
    if (await isTaken(session, nonce)) return undefined;
    throw new StowageError('TRANSACTION_REJECTED', error.message, { cause: error });
  }
}

async function isTaken({ chain, payer }: Session, nonce: bigint): Promise<boolean> {
  return readQuantity(await chain.call('eth_getTransactionCount', payer, 'pending')) > nonce;
}

function lacksGas(payer: Hex, balance: bigint, needed?: bigint): StowageError {
  const need = needed === undefined ? 'some' : `about ${formatAmount(needed)}`;
  const message = `${payer} has ${formatAmount(balance)} FIL, and needs ${need} for the gas of one transaction`;
  return new StowageError('INSUFFICIENT_FUNDS', message, { details: { unit: 'attoFIL', balance, needed } });
}

function asRejection(error: unknown): never {
  if (!isRevert(error)) throw error;
  const message = `the transaction would revert, so it was not sent: ${(error as Error).message}`;
  throw new StowageError('TRANSACTION_REJECTED', message, { cause: error });
}
