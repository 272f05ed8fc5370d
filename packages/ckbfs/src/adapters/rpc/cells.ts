/**
 * Finds files and funds through the indexer. One that runs with `index_tx_pool = true` hides a cell as soon
 * as a pending transaction spends it, but still lists the transaction that created the cell.
 * @module
 */
import type { OutPoint, Script, Transaction } from '@ckb-lumos/base';
import { type AbortOptions, type Field, isStowageError, StowageError, sleep } from '@x/primitives';
import {
  cellsOf,
  isPlainCell,
  type PlacedCell,
  spends,
  transactionHash,
} from '../../format/ckb/transaction.ts';
import type { Chain, WaitOptions } from '../../operations/chain.ts';
import type { CallOptions, Connection } from './connection.ts';
import { Indexer, type SearchOptions } from './indexer.ts';
import { isCellbase, maturityChecker } from './maturity.ts';
import { fetchStatus, fetchTransaction } from './transactions.ts';
import { readHash, readNumber, readOutPoint, toWire } from './wire.ts';

type CellMethods = 'findCell' | 'history' | 'plainCells' | 'isLive' | 'findSpender' | 'waitForChange';

const EMPTY = ['0x0', '0x1'];
const LAST_BLOCK = '0xffffffffffffffff';
/** A history only speeds a read up, so it is not worth a long wait. */
const HISTORY_TIMEOUT = 2000;
/** With `index_tx_pool`, a pending spend is found by checking the payer's newest outputs. This many are checked. */
const RECENT_CELLS = 64;

export function cellQueries(connection: Connection): Required<Pick<Chain, CellMethods>> {
  const indexer = new Indexer(connection);

  function listPlainCells(script: Script, options: SearchOptions): AsyncGenerator<Field> {
    const filter = { scriptLenRange: EMPTY, outputDataLenRange: EMPTY };
    return indexer.search('get_cells', { ...exactKey(script, 'lock'), filter }, options);
  }

  /** The cells that were ever created with a script, spent or not. */
  async function* listOutputs(key: object, options: SearchOptions): AsyncGenerator<OutPoint> {
    for await (const use of indexer.search('get_transactions', key, options)) {
      if (use.get('io_type').string() === 'output')
        yield { txHash: readHash(use.get('tx_hash')), index: readNumber(use.get('io_index'), 32) };
    }
  }

  async function isLive(outPoint: OutPoint, includesPool: boolean, options: CallOptions): Promise<boolean> {
    const reply = await connection.call('get_live_cell', [toWire(outPoint), false, includesPool], options);
    return reply.get('status').string() === 'live';
  }

  async function isSpentInPool(outPoint: OutPoint, options: CallOptions): Promise<boolean> {
    return (await isLive(outPoint, false, options)) && !(await isLive(outPoint, true, options));
  }

  /**
   * Fetches a transaction and checks its hash. A cell's amount must come from here and not from the indexer: if
   * the indexer understated it, the difference would go to the miner as fee.
   */
  async function fetchVerified(txHash: string, options: AbortOptions): Promise<Transaction> {
    const transaction = (await fetchTransaction(connection, txHash, options))?.transaction;
    if (transaction && transactionHash(transaction) === txHash) return transaction;
    throw cannotShow(txHash);
  }

  async function findPendingSpend(script: Script, options: AbortOptions): Promise<OutPoint | undefined> {
    for await (const cell of listPlainCells(script, options)) {
      const outPoint = readOutPoint(cell.get('out_point'));
      if (!(await isLive(outPoint, true, options)) && (await isLive(outPoint, false, options)))
        return outPoint;
    }
    let count = 0;
    for await (const outPoint of listOutputs(exactKey(script, 'lock'), { ...options, order: 'desc' })) {
      if (++count > RECENT_CELLS) break;
      if (!(await isSpentInPool(outPoint, options))) continue;
      const source = await fetchVerified(outPoint.txHash, options);
      const cell = cellsOf(source, outPoint.txHash)[Number(outPoint.index)];
      if (cell !== undefined && isPlainCell(cell, script)) return outPoint;
    }
    return undefined;
  }

  return {
    async findCell(types, { signal } = {}) {
      await indexer.catchUp({ signal });
      for (const script of types) {
        const key = { script, scriptType: 'type', withData: false };
        for await (const cell of indexer.search('get_cells', key, { signal, pageSize: 1 }))
          return readOutPoint(cell.get('out_point'));
      }
      // The indexer may be hiding the cell because of a pending append. The newest committed output is then
      // the file's state.
      for (const script of types) {
        const key = { script, scriptType: 'type' };
        for await (const outPoint of listOutputs(key, { signal, order: 'desc', pageSize: 2 }))
          return outPoint;
      }
      return undefined;
    },

    async history(script, { signal } = {}) {
      const options = { signal, retryTimeout: 0 };
      const hashes: string[] = [];
      try {
        await indexer.catchUp(options, Math.min(HISTORY_TIMEOUT, connection.timeout));
        for await (const { txHash } of listOutputs(exactKey(script, 'type'), options)) hashes.push(txHash);
        return hashes;
      } catch (error) {
        // A reader can do without a history.
        if (isStowageError(error) && error.code !== 'ABORTED' && error.code !== 'BAD_REPLY') return undefined;
        throw error;
      }
    },

    async *plainCells(script, { signal, onImmature } = {}) {
      const isMature = maturityChecker(connection, { signal });
      let hasSeenImmature = false;
      await indexer.catchUp({ signal });
      for await (const listed of listPlainCells(script, { signal })) {
        // Cells come oldest first, so after one immature reward all later rewards are immature. A reward has
        // `tx_index` 0.
        if (hasSeenImmature && listed.get('tx_index').value === '0x0') {
          onImmature?.(BigInt(readNumber(listed.get('output').get('capacity'))));
          continue;
        }
        const { txHash, index } = readOutPoint(listed.get('out_point'));
        const source = await fetchVerified(txHash, { signal });
        const cell: PlacedCell | undefined = cellsOf(source, txHash)[Number(index)];
        if (cell === undefined) throw cannotShow(txHash);
        if (!isCellbase(source) || (await isMature(readNumber(listed.get('block_number'))))) yield cell;
        else {
          hasSeenImmature = true;
          onImmature?.(BigInt(cell.cellOutput.capacity));
        }
      }
    },

    async isLive(outPoint, { signal } = {}) {
      // Another node behind the same URL may not have the cell yet, so ask twice before believing "no".
      return (await isLive(outPoint, true, { signal })) || isLive(outPoint, true, { signal });
    },

    async findSpender({ outPoint, cellOutput }, { signal } = {}) {
      if (await isLive(outPoint, false, { signal })) return undefined;
      const { status, reply } = await fetchStatus(connection, outPoint.txHash, { signal });
      if (status !== 'committed') return undefined;
      await indexer.catchUp({ signal });
      const createdIn = reply.get('tx_status').get('block_number').optional;
      const filter = { blockRange: [createdIn ? readNumber(createdIn) : '0x0', LAST_BLOCK] };
      const key = { ...exactKey(cellOutput.lock, 'lock'), filter };
      const examined = new Set<string>();
      for await (const use of indexer.search('get_transactions', key, { signal })) {
        const txHash = readHash(use.get('tx_hash'));
        if (use.get('io_type').string() !== 'input' || examined.has(txHash)) continue;
        examined.add(txHash);
        if (spends(await fetchVerified(txHash, { signal }), outPoint)) return txHash;
      }
      return undefined;
    },

    async waitForChange(lock, { signal, onWait }: WaitOptions = {}) {
      const outPoint = await findPendingSpend(lock, { signal });
      if (outPoint === undefined) return false;
      onWait?.({ reason: 'change' });
      const { commitTimeout, pollInterval } = connection;
      for (const deadline = performance.now() + commitTimeout; performance.now() <= deadline; ) {
        await sleep(pollInterval, signal);
        if (!(await isSpentInPool(outPoint, { signal, retryTimeout: deadline - performance.now() })))
          return true;
      }
      throw new StowageError(
        'TIMEOUT',
        `the payer's funds are in a transaction that spends output ${Number(outPoint.index)} of ${outPoint.txHash}, and it is still pending after ${commitTimeout} ms`,
      );
    },
  };
}

function exactKey(script: Script, scriptType: 'lock' | 'type'): object {
  return { script, scriptType, scriptSearchMode: 'exact' };
}

function cannotShow(txHash: string): StowageError {
  return new StowageError(
    'HASH_MISMATCH',
    `the node's indexer lists transaction ${txHash}, but the node cannot show it`,
  );
}
