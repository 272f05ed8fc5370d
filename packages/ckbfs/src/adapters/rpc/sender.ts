/** Sends transactions and waits until they are in blocks. If a node loses or lacks one, it is sent again. @module */
import type { Transaction } from '@ckb-lumos/base';
import { type AbortOptions, escapeText, isStowageError, StowageError, sleep } from '@x/primitives';
import { NODE_ERRORS, rejection } from '../../format/ckb/node-errors.ts';
import { MIN_FEE_RATE, transactionHash } from '../../format/ckb/transaction.ts';
import type { Chain } from '../../operations/chain.ts';
import { type CallOptions, type Connection, isMissingMethod } from './connection.ts';
import { fetchStatus, isAccepted } from './transactions.ts';
import { readHash, readNumber, toWire } from './wire.ts';

/** Several nodes may share one URL. This is how many polls a node that is behind gets to catch up. */
const MAX_LAG_POLLS = 30;
/**
 * Fewer polls are allowed once all of a transaction's parents are committed, as the refusal is then most
 * likely final.
 */
const MAX_CONFLICT_POLLS = 2;
/** How many sent transactions are kept for resending. A node allows only 25 unconfirmed ancestors. */
const MAX_KEPT = 32;
/**
 * These refusals need not be final. A node gives them when it is behind, or when the transaction is in a
 * block already.
 */
const RETRIED_REFUSALS: unknown[] = [NODE_ERRORS.unresolved, NODE_ERRORS.tooManyAncestors];

export function createSender(connection: Connection): Pick<Chain, 'send' | 'waitForCommit'> {
  /** Sent, and not yet seen in a block; oldest first. */
  const unconfirmed = new Map<string, Transaction>();

  async function send(transaction: Transaction, { signal }: AbortOptions = {}): Promise<void> {
    const txHash = transactionHash(transaction);
    await deliver(transaction, txHash, { signal });
    unconfirmed.set(txHash, structuredClone(transaction));
    const [oldest] = unconfirmed.keys();
    if (unconfirmed.size > MAX_KEPT) unconfirmed.delete(oldest as string);
  }

  async function waitForCommit(txHash: string, { signal }: AbortOptions = {}): Promise<void> {
    const { commitTimeout, pollInterval } = connection;
    const deadline = performance.now() + commitTimeout;
    for (let misses = 0; ; await sleep(pollInterval, signal)) {
      const options = { signal, retryTimeout: deadline - performance.now() };
      const answer = await fetchStatus(connection, txHash, options);
      if (answer.status === 'committed') return void unconfirmed.delete(txHash);
      misses = isAccepted(answer) ? 0 : misses + 1;
      const copy = unconfirmed.get(txHash);
      // A restart, or a full pool, drops transactions. If this one was replaced, the node refuses it now.
      if (misses > 0 && copy !== undefined) await deliver(copy, txHash, options);
      else if (answer.status === 'rejected') {
        const reason = answer.reply.get('tx_status').get('reason').optional?.string();
        throw refusal(txHash, reason ?? 'no reason given');
      } else if (misses > MAX_LAG_POLLS) throw refusal(txHash, 'it is no longer in the pool');
      if (performance.now() > deadline) throw await timedOut(txHash, answer.status, signal);
    }
  }

  async function deliver(transaction: Transaction, txHash: string, options: CallOptions): Promise<void> {
    for (let polls = 0; ; polls++) {
      const refused = await submit(transaction, txHash, options);
      if (refused === undefined) return;
      if (!RETRIED_REFUSALS.includes(refused.details.rpcCode)) throw refused;
      if (isAccepted(await fetchStatus(connection, txHash, options))) return;
      const areCommitted = await restoreParents(parentsOf(transaction), options);
      if (polls >= (areCommitted ? MAX_CONFLICT_POLLS : MAX_LAG_POLLS)) throw refused;
      if (polls > 0) await sleep(connection.pollInterval, options.signal);
    }
  }

  /** Resends the ancestors that the node lacks, oldest first. Returns whether all parents are in blocks. */
  async function restoreParents(parents: readonly string[], options: CallOptions): Promise<boolean> {
    let areCommitted = true;
    for (const txHash of parents) {
      const answer = await fetchStatus(connection, txHash, options);
      areCommitted &&= answer.status === 'committed';
      const copy = unconfirmed.get(txHash);
      if (copy === undefined || isAccepted(answer)) continue;
      await restoreParents(parentsOf(copy), options);
      await submit(copy, txHash, options);
    }
    return areCommitted;
  }

  /** Returns the node's refusal, if there is one. */
  async function submit(
    transaction: Transaction,
    txHash: string,
    options: CallOptions,
  ): Promise<StowageError | undefined> {
    // Lumos users' transactions may carry a `hash`, which the node refuses.
    const { hash: _, ...sent } = transaction;
    try {
      const reply = await connection.call('send_transaction', [toWire(sent), 'passthrough'], options);
      return readHash(reply) === txHash ? undefined : reply.expected(txHash);
    } catch (error) {
      if (!isStowageError(error, 'RPC_ERROR') || isMissingMethod(error)) throw error;
      const { rpcCode, rpcMessage } = error.details as { rpcCode: number | undefined; rpcMessage: string };
      // When a reply is lost and the request repeated, the first copy is in the pool.
      return rpcCode === NODE_ERRORS.duplicate ? undefined : refusal(txHash, rpcMessage, rpcCode);
    }
  }

  async function timedOut(txHash: string, status: string, signal?: AbortSignal): Promise<StowageError> {
    const medianFeeRate = await fetchFeeRate(connection, { signal, retryTimeout: 0 }).catch(() => undefined);
    const rates =
      medianFeeRate === undefined ? '' : `; recent blocks paid a median fee rate of ${medianFeeRate}`;
    return new StowageError(
      'TIMEOUT',
      `transaction ${txHash} is still ${status} after ${connection.commitTimeout} ms. Resuming the write at a higher fee rate replaces it${rates}`,
      { details: { txHash, medianFeeRate } },
    );
  }

  return { send, waitForCommit };
}

export async function fetchFeeRate({ call }: Connection, options: CallOptions): Promise<number> {
  const statistics = (await call('get_fee_rate_statistics', [], options)).optional;
  if (statistics === undefined) return MIN_FEE_RATE;
  return Math.max(MIN_FEE_RATE, Number(readNumber(statistics.get('median'), 48)));
}

function parentsOf({ inputs }: Transaction): string[] {
  return [...new Set(inputs.map(({ previousOutput }) => previousOutput.txHash))];
}

function refusal(txHash: string, reason: string, rpcCode?: number): StowageError {
  const exitCode = /error code (-?\d+)/.exec(reason)?.[1];
  const message = `the node refused transaction ${txHash}: ${escapeText(reason.slice(0, 400))}`;
  return rejection(rpcCode, message, exitCode === undefined ? {} : { exitCode: Number(exitCode) });
}
