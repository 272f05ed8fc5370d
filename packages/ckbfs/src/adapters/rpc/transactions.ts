/**
 * Looks transactions up. Several nodes may share one URL, so an "unknown" is asked about again before it is
 * believed.
 * @module
 */
import { type AbortOptions, type Field, isStowageError } from '@x/primitives';
import { isTemporaryFailure, retryTemporary } from '@x/primitives/http';
import type { WitnessProof } from '../../format/ckb/proof.ts';
import type { FoundTransaction } from '../../operations/chain.ts';
import type { CallOptions, Connection } from './connection.ts';
import { readChoice, readNumber, readProof, readTransaction } from './wire.ts';

const STATUSES = ['pending', 'proposed', 'committed', 'rejected', 'unknown'] as const;
const STATUS_ONLY = '0x1';
const AS_JSON = '0x2';
const TRIES_IF_UNKNOWN = 3;

export interface TransactionStatus {
  readonly status: (typeof STATUSES)[number];
  readonly reply: Field;
}

export async function fetchStatus(
  { call }: Connection,
  txHash: string,
  options: CallOptions,
  verbosity: string = STATUS_ONLY,
): Promise<TransactionStatus> {
  const reply = await call('get_transaction', [txHash, verbosity], options);
  const status = reply.optional ? readChoice(reply.get('tx_status').get('status'), STATUSES) : 'unknown';
  return { status, reply };
}

/** Whether the node has the transaction, in its pool or in a block. */
export function isAccepted({ status }: TransactionStatus): boolean {
  return status !== 'unknown' && status !== 'rejected';
}

export async function fetchTransaction(
  connection: Connection,
  txHash: string,
  options: AbortOptions,
): Promise<FoundTransaction | undefined> {
  for (let tries = 1; ; tries++) {
    const { status, reply } = await fetchStatus(connection, txHash, options, AS_JSON);
    if (isAccepted({ status, reply })) {
      const transaction = readTransaction(reply.get('transaction'));
      const found = { transaction, committed: status === 'committed' };
      const minReplaceFee = reply.get('min_replace_fee').optional;
      return minReplaceFee ? { ...found, minReplaceFee: BigInt(readNumber(minReplaceFee)) } : found;
    }
    if (status === 'rejected' || tries === TRIES_IF_UNKNOWN) return undefined;
    await connection.pause(options);
  }
}

/** A node that does not have the transaction's block yet answers with an error, so errors are retried too. */
export async function fetchProof(
  { call }: Connection,
  txHash: string,
  options: AbortOptions,
): Promise<WitnessProof> {
  // The connection has repeated the usual temporary failures already.
  const isTemporary = (error: unknown): boolean =>
    isStowageError(error, 'RPC_ERROR') && !isTemporaryFailure(error);
  const ask = (): Promise<Field> => call('get_transaction_and_witness_proof', [[txHash]], options);
  return readProof(await retryTemporary(ask, { ...options, retries: TRIES_IF_UNKNOWN - 1, isTemporary }));
}
