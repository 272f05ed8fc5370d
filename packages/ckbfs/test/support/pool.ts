/** A pool in front of a ledger, with the replacement rule of ckb 0.210. The live tests hold a real node to the same cases. @module */
import { StowageError } from '@x/primitives';
import { outPointKey, spends, totalCapacity, transactionSize } from '../../src/format/ckb/transaction.ts';
import { transactionHash } from '../../src/index.ts';

export function withPool(ledger) {
  const pending = new Map();
  const find = async (txHash) =>
    pending.get(txHash)?.transaction ?? (await ledger.transaction(txHash))?.transaction;
  const inputsOf = ({ inputs }) => inputs.map(({ previousOutput }) => previousOutput);
  const spenderOf = (outPoint) =>
    [...pending.keys()].find((hash) => spends(pending.get(hash).transaction, outPoint));
  const withDescendants = (txHash) => [
    txHash,
    ...[...pending]
      .filter(([, { transaction }]) => inputsOf(transaction).some((input) => input.txHash === txHash))
      .flatMap(([child]) => withDescendants(child)),
  ];
  const priceOf = (hashes, size) =>
    [...new Set(hashes)].reduce((sum, hash) => sum + pending.get(hash).fee, BigInt(Math.floor(1.5 * size)));

  const pool = {
    ...ledger,
    pending,
    /** While this is set, waiting for a block times out. */
    isStuck: true,
    async mine() {
      for (const { transaction } of pending.values()) await ledger.send(transaction);
      pending.clear();
    },
    async transaction(txHash) {
      const { transaction } = pending.get(txHash) ?? {};
      if (transaction === undefined) return ledger.transaction(txHash);
      return {
        transaction,
        committed: false,
        minReplaceFee: priceOf(withDescendants(txHash), transactionSize(transaction)),
      };
    },
    isLive: async (outPoint) =>
      !spenderOf(outPoint) && (pending.has(outPoint.txHash) || ledger.isLive(outPoint)),
    async send(transaction) {
      const txHash = transactionHash(transaction);
      if (await find(txHash)) return;
      const inputs = inputsOf(transaction);
      const spent = await Promise.all(
        inputs.map(async (input) => (await find(input.txHash)).outputs[Number(input.index)]),
      );
      const fee = totalCapacity(spent) - totalCapacity(transaction.outputs);
      const displaced = inputs.flatMap((input) => spenderOf(input) ?? []).flatMap(withDescendants);
      if (displaced.length > 0 && fee < priceOf(displaced, transactionSize(transaction)))
        throw new StowageError(
          'TRANSACTION_REJECTED',
          `too low a fee to replace the spender of ${inputs.map(outPointKey)}`,
        );
      for (const hash of displaced) pending.delete(hash);
      pending.set(txHash, { transaction, fee });
    },
    async waitForCommit(txHash) {
      if (pool.isStuck) throw new StowageError('TIMEOUT', 'no block comes');
      await pool.mine();
      await ledger.waitForCommit(txHash);
    },
  };
  return pool;
}
