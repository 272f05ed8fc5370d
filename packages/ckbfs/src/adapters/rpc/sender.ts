/** Sends transactions and waits until they are in blocks. If a node loses or lacks one, it is sent again. @module */
import type { Transaction } from '@ckb-lumos/base';
import { type AbortOptions, escapeText, isStowageError, StowageError, sleep } from '@x/primitives';
import { NODE_ERRORS, rejection } from '../../format/ckb/node-errors.ts';
import {
  decodeTransaction,
  encodeTransaction,
  MIN_FEE_RATE,
  transactionHash,
} from '../../format/ckb/transaction.ts';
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

export class TransactionSender {
  readonly #connection: Connection;
  /** Sent, and not yet seen in a block; oldest first. Bytes take half the memory of hex. */
  readonly #unconfirmed = new Map<string, { bytes: Uint8Array; parents: readonly string[] }>();

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  async send(transaction: Transaction, options: AbortOptions): Promise<void> {
    const txHash = transactionHash(transaction);
    await this.#deliver(transaction, txHash, options);
    this.#unconfirmed.set(txHash, { bytes: encodeTransaction(transaction), parents: parentsOf(transaction) });
    const [oldest] = this.#unconfirmed.keys();
    if (this.#unconfirmed.size > MAX_KEPT) this.#unconfirmed.delete(oldest as string);
  }

  async waitForCommit(txHash: string, { signal }: AbortOptions): Promise<void> {
    const { commitTimeout, pollInterval } = this.#connection;
    const deadline = performance.now() + commitTimeout;
    for (let misses = 0; ; await sleep(pollInterval, signal)) {
      const options = { signal, retryTimeout: deadline - performance.now() };
      const answer = await fetchStatus(this.#connection, txHash, options);
      if (answer.status === 'committed') return void this.#unconfirmed.delete(txHash);
      misses = isAccepted(answer) ? 0 : misses + 1;
      const copy = this.#unconfirmed.get(txHash);
      // A restart, or a full pool, drops transactions. If this one was replaced, the node refuses it now.
      if (misses > 0 && copy !== undefined)
        await this.#deliver(decodeTransaction(copy.bytes), txHash, options);
      else if (answer.status === 'rejected')
        throw refusal(
          txHash,
          undefined,
          answer.reply.get('tx_status').get('reason').optional?.string() ?? 'no reason given',
        );
      else if (misses > MAX_LAG_POLLS) throw refusal(txHash, undefined, 'it is no longer in the pool');
      if (performance.now() > deadline) throw await this.#timeout(txHash, answer.status, signal);
    }
  }

  async #deliver(transaction: Transaction, txHash: string, options: CallOptions): Promise<void> {
    for (let polls = 0; ; polls++) {
      const refused = await this.#submit(transaction, txHash, options);
      if (refused === undefined) return;
      if (!RETRIED_REFUSALS.includes(refused.details.rpcCode)) throw refused;
      if (isAccepted(await fetchStatus(this.#connection, txHash, options))) return;
      const areCommitted = await this.#restoreParents(parentsOf(transaction), options);
      if (polls >= (areCommitted ? MAX_CONFLICT_POLLS : MAX_LAG_POLLS)) throw refused;
      if (polls > 0) await sleep(this.#connection.pollInterval, options.signal);
    }
  }

  /** Resends the ancestors that the node lacks, oldest first. Returns whether all parents are in blocks. */
  async #restoreParents(parents: readonly string[], options: CallOptions): Promise<boolean> {
    let areCommitted = true;
    for (const txHash of parents) {
      const answer = await fetchStatus(this.#connection, txHash, options);
      areCommitted &&= answer.status === 'committed';
      const copy = this.#unconfirmed.get(txHash);
      if (copy === undefined || isAccepted(answer)) continue;
      await this.#restoreParents(copy.parents, options);
      await this.#submit(decodeTransaction(copy.bytes), txHash, options);
    }
    return areCommitted;
  }

  /** Returns the node's refusal, if there is one. */
  async #submit(
    transaction: Transaction,
    txHash: string,
    options: CallOptions,
  ): Promise<StowageError | undefined> {
    // Lumos users' transactions may carry a `hash`, which the node refuses.
    const { hash: _, ...sent } = transaction;
    try {
      const reply = await this.#connection.call('send_transaction', [toWire(sent), 'passthrough'], options);
      return readHash(reply) === txHash ? undefined : reply.expected(txHash);
    } catch (error) {
      if (!isStowageError(error, 'RPC_ERROR') || isMissingMethod(error)) throw error;
      const { rpcCode, rpcMessage } = error.details as { rpcCode: number | undefined; rpcMessage: string };
      // When a reply is lost and the request repeated, the first copy is in the pool.
      return rpcCode === NODE_ERRORS.duplicate ? undefined : refusal(txHash, rpcCode, rpcMessage);
    }
  }

  async #timeout(txHash: string, status: string, signal: AbortSignal | undefined): Promise<StowageError> {
    const medianFeeRate = await fetchFeeRate(this.#connection, { signal, retryTimeout: 0 }).catch(
      () => undefined,
    );
    const rates =
      medianFeeRate === undefined ? '' : `; recent blocks paid a median fee rate of ${medianFeeRate}`;
    return new StowageError(
      'TIMEOUT',
      `transaction ${txHash} is still ${status} after ${this.#connection.commitTimeout} ms. Resuming the write at a higher fee rate replaces it${rates}`,
      { details: { txHash, medianFeeRate } },
    );
  }
}

export async function fetchFeeRate({ call }: Connection, options: CallOptions): Promise<number> {
  const statistics = (await call('get_fee_rate_statistics', [], options)).optional;
  return Math.max(
    MIN_FEE_RATE,
    statistics === undefined ? 0 : Number(readNumber(statistics.get('median'), 48)),
  );
}

function parentsOf({ inputs }: Transaction): string[] {
  return [...new Set(inputs.map(({ previousOutput }) => previousOutput.txHash))];
}

function refusal(txHash: string, rpcCode: number | undefined, reason: string): StowageError {
  const exitCode = /error code (-?\d+)/.exec(reason)?.[1];
  const message = `the node refused transaction ${txHash}: ${escapeText(reason.slice(0, 400))}`;
  return rejection(rpcCode, message, exitCode === undefined ? {} : { exitCode: Number(exitCode) });
}
