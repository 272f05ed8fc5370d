/**
 * Sending a transaction so that it is paid for at most once. A simulation shows that, at the account's present
 * sequence number, the messages would succeed. The chain takes only one transaction with that number.
 * @module
 */
import { escapeText, formatHex, isStowageError, StowageError, sha256, sleep } from '@x/primitives';
import { retryTemporary } from '@x/primitives/http';
import { signTransaction } from '../adapters/signer.ts';
import type { Message } from '../format/messages.ts';
import { formatBnb } from '../format/money.ts';
import type { Gas } from '../format/replies.ts';
import { encodeTransaction, type Transaction, toTypedData } from '../format/transaction.ts';
import type { Connection } from './connect.ts';

/** Messages, and the price of their gas. */
export interface Draft extends Gas {
  readonly messages: readonly Message[];
}

const POLL_INTERVAL = 500;
const LONGEST_WAIT = 120_000;
const POLLS_BETWEEN_BROADCASTS = 20;
/** Accepted, known already, no room at present, and a sequence number that this very transaction may have used. */
const UNDECIDED_CODES = [0, 19, 20, 32];
/** What a simulation says when the chain has moved on since we read it, or when this node has not caught up. */
const OUTDATED = /account sequence mismatch|already exists|No such (bucket|object)/;

/** Runs `task` again, for a while, as long as the chain turns out to differ from what the task had read. */
export function untilCurrent<T>(task: () => Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  const isTemporary = (error: unknown): boolean => isStowageError(error) && error.details.isOutdated === true;
  return retryTemporary(task, { timeout: 60_000, isTemporary, signal });
}

/** @throws {StowageError} `TRANSACTION_REJECTED` if the chain would refuse the messages. */
export async function priceGas(connection: Connection, messages: readonly Message[]): Promise<Draft> {
  return { messages, ...(await simulate(connection, { messages, gas: 0, fee: 0n })).used };
}

async function simulate(
  { chain, chainId, owner }: Connection,
  draft: Draft,
): Promise<{ transaction: Transaction; used: Gas }> {
  const account = await chain.account(owner);
  const transaction = { ...draft, ...account, chainNumber: Number(/\d+/.exec(chainId)), payer: owner };
  try {
    return { transaction, used: await chain.simulate(encodeTransaction(transaction)) };
  } catch (cause) {
    if (!isStowageError(cause, 'RPC_ERROR')) throw cause;
    const reason = String(cause.details.reason);
    const message = `the chain would refuse the transaction, so it was not sent: ${escapeText(reason.slice(0, 400))}`;
    throw new StowageError('TRANSACTION_REJECTED', message, {
      cause,
      details: { isOutdated: OUTDATED.test(reason) },
    });
  }
}

/** Returns the transaction's hash once it has succeeded in a block. */
export async function transact(connection: Connection, draft: Draft): Promise<string> {
  const { signer, signal } = connection;
  const { transaction } = await simulate(connection, draft);
  const { signature, publicKey } = await signTransaction(signer, toTypedData(transaction), signal);
  const bytes = encodeTransaction(transaction, signature, publicKey);
  const hash = formatHex(sha256(bytes)).toUpperCase();
  try {
    await broadcastUntilIncluded(connection, bytes, hash, draft.fee);
    return hash;
  } catch (cause) {
    if (!isStowageError(cause) || ['ABORTED', 'TRANSACTION_REJECTED'].includes(cause.code)) throw cause;
    const message = `transaction ${hash} may have gone through, but ${cause.message}; running this again pays for nothing twice`;
    throw new StowageError('PAYMENT_UNCERTAIN', message, { cause, details: { transaction: hash } });
  }
}

async function broadcastUntilIncluded(
  { chain, signal }: Connection,
  bytes: Uint8Array,
  hash: string,
  fee: bigint,
): Promise<void> {
  const details = { transaction: hash };
  for (let poll = 0; poll * POLL_INTERVAL < LONGEST_WAIT; poll++) {
    const verdict = poll % POLLS_BETWEEN_BROADCASTS === 0 ? await chain.broadcast(bytes) : undefined;
    await sleep(POLL_INTERVAL, signal);
    const outcome = await chain.outcome(hash);
    if (outcome?.code === 0) return;
    if (outcome !== undefined) {
      const message = `transaction ${hash} failed, and cost ${formatBnb(fee)} in gas: ${outcome.log}`;
      throw new StowageError('TRANSACTION_REJECTED', message, { details });
    }
    if (verdict !== undefined && !UNDECIDED_CODES.includes(verdict.code))
      throw new StowageError('TRANSACTION_REJECTED', `the node refused the transaction: ${verdict.log}`, {
        details,
      });
  }
  throw new StowageError('TIMEOUT', `it is in no block after ${LONGEST_WAIT / 1000} seconds`);
}
