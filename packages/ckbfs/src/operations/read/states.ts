/**
 * Fetches the states of a file. Each transaction that changes a file spends its cell and creates a new one, and
 * a state is one such cell with its transaction. Every fetched transaction is checked against its hash.
 * @module
 */
import type { OutPoint, Script, Transaction } from '@ckb-lumos/base';
import { type AbortOptions, StowageError, throwIfAborted, yieldToEventLoop } from '@x/primitives';
import { addsLink, type CellData, type DecodeOptions, decodeCellData } from '../../format/cell-data.ts';
import {
  cellsOf,
  type PlacedCell,
  sameScript,
  spends,
  spentBy,
  transactionHash,
} from '../../format/ckb/transaction.ts';
import { fromHex, hexNumber } from '../../format/hex.ts';
import { type Deployment, findDeployment, isForkable, type Network } from '../../format/networks.ts';
import { computeTypeId, splitArgs } from '../../format/type-id.ts';
import { type FileId, formatUri, toFileId } from '../../format/uri.ts';
import type { FileLookup, FoundTransaction } from '../chain.ts';

export interface StateOptions extends AbortOptions, DecodeOptions {
  /** Also reads transactions that are not in a block yet, and may never be. */
  readonly acceptPending?: boolean | undefined;
}

export interface FileState {
  readonly transaction: Transaction;
  readonly cell: PlacedCell;
  readonly type: Script;
  readonly deployment: Deployment;
  readonly data: CellData;
}

export class StateSource {
  readonly lookup: FileLookup;
  readonly network: Network;
  readonly options: StateOptions;
  /** Whether anything fetched so far was not in a block. */
  sawPending = false;

  constructor(lookup: FileLookup, network: Network, options: StateOptions) {
    this.lookup = lookup;
    this.network = network;
    this.options = options;
  }

  async resolve(uri: string | FileId): Promise<FileState> {
    const id = toFileId(uri);
    if ('txHash' in id) return this.at({ txHash: id.txHash, index: hexNumber(id.index) });
    const types = this.network.deployments.flatMap(({ codeHash, typeHash }): Script[] => [
      { codeHash, hashType: 'data1', args: id.typeId },
      ...(typeHash === undefined ? [] : [{ codeHash: typeHash, hashType: 'type', args: id.typeId } as const]),
    ]);
    const outPoint = await this.lookup.findCell(types, { signal: this.options.signal });
    if (outPoint === undefined)
      throw new StowageError('CELL_NOT_FOUND', `there is no file ${formatUri(id)} on ${this.network.name}`);
    const state = await this.at(outPoint);
    const { typeId } = splitArgs(state.type);
    if (typeId === id.typeId) return state;
    throw new StowageError('HASH_MISMATCH', `asked for the file ${id.typeId}, and was given ${typeId}`);
  }

  async at({ txHash, index }: OutPoint): Promise<FileState> {
    const transaction = await this.#require(txHash);
    const state = this.stateOf(transaction, cellsOf(transaction, txHash)[Number(index)]);
    if (state !== undefined) return state;
    throw new StowageError(
      'CELL_NOT_FOUND',
      `output ${Number(index)} of transaction ${txHash} is not a CKBFS file`,
    );
  }

  /**
   * The file's state in a transaction. Returns nothing if that transaction is missing, or has no cell of this
   * `type`.
   */
  async find(txHash: string, type: Script): Promise<FileState | undefined> {
    const found = await this.fetch(txHash);
    if (found === undefined || !this.#accepts(found)) return undefined;
    const cell = cellsOf(found.transaction, txHash).find(({ cellOutput }) =>
      sameScript(cellOutput.type, type),
    );
    return this.stateOf(found.transaction, cell);
  }

  /** The state that `state` replaced, or nothing if it is the file's first. */
  async parentOf(state: FileState): Promise<FileState | undefined> {
    if (isCreation(state)) return undefined;
    const likely = likelyParent(state);
    const spent = spentBy(state.transaction);
    spent.sort((a, b) => Number(b.txHash === likely) - Number(a.txHash === likely));
    for (const txHash of new Set(spent.map((outPoint) => outPoint.txHash))) {
      const parent = await this.find(txHash, state.type);
      if (parent !== undefined && spends(state.transaction, parent.cell.outPoint)) return parent;
    }
    throw new StowageError(
      'TRANSACTION_NOT_FOUND',
      `the file's state before transaction ${state.cell.outPoint.txHash} is missing from ${this.network.name}`,
    );
  }

  /** The state that a new file was forked from, if it was. */
  async originOf({ data, type, cell }: FileState): Promise<FileState | undefined> {
    const link = data.backlinks.at(-1);
    if (link === undefined) return undefined;
    const transaction = await this.#require(link.txHash);
    for (const candidate of cellsOf(transaction, link.txHash)) {
      if (!candidate.cellOutput.type || !isForkable(candidate.cellOutput.type, type)) continue;
      const origin = this.stateOf(transaction, candidate);
      if (origin && addsLink(data, { ...origin.data, txHash: link.txHash })) return origin;
    }
    throw new StowageError(
      'BROKEN_HISTORY',
      `the fork in ${cell.outPoint.txHash} has no origin in ${link.txHash}`,
    );
  }

  async fetch(txHash: string): Promise<FoundTransaction | undefined> {
    const { signal } = this.options;
    throwIfAborted(signal);
    const found = await this.lookup.transaction(txHash, { signal });
    await yieldToEventLoop(signal);
    const actual = found === undefined ? txHash : transactionHash(found.transaction);
    if (actual === txHash) return found;
    throw new StowageError('HASH_MISMATCH', `asked for transaction ${txHash}, and was given ${actual}`);
  }

  /** The cell at `outPoint`, spent or not, if the chain has its transaction. */
  async cellAt({ txHash, index }: OutPoint): Promise<PlacedCell | undefined> {
    const found = await this.fetch(txHash);
    return found && cellsOf(found.transaction, txHash)[Number(index)];
  }

  stateOf(transaction: Transaction, cell: PlacedCell | undefined): FileState | undefined {
    const type = cell?.cellOutput.type;
    const deployment = findDeployment(this.network.deployments, type);
    if (!cell || !type || !deployment) return undefined;
    const data = decodeCellData(fromHex(cell.data), deployment.version, this.options);
    return { transaction, cell, type, deployment, data };
  }

  async #require(txHash: string): Promise<Transaction> {
    let found = await this.fetch(txHash);
    // Another node behind the same URL may have the block that this one lacks.
    if (found !== undefined && !this.#accepts(found)) found = await this.fetch(txHash);
    if (found === undefined)
      throw new StowageError(
        'TRANSACTION_NOT_FOUND',
        `there is no transaction ${txHash} on ${this.network.name}`,
      );
    if (this.#accepts(found)) return found.transaction;
    throw new StowageError('NOT_COMMITTED', `transaction ${txHash} is not in a block yet`);
  }

  #accepts({ committed }: FoundTransaction): boolean {
    if (committed) return true;
    if (this.options.acceptPending !== true) return false;
    this.sawPending = true;
    return true;
  }
}

export async function openStates(lookup: FileLookup, options: StateOptions): Promise<StateSource> {
  throwIfAborted(options.signal);
  return new StateSource(lookup, await lookup.network({ signal: options.signal }), options);
}

export function isCreation({ transaction, cell, type }: FileState): boolean {
  const [first] = transaction.inputs;
  return first !== undefined && computeTypeId(first, Number(cell.outPoint.index)) === splitArgs(type).typeId;
}

/** Guesses which input is the file's cell, to avoid fetching the transactions behind the funding inputs. */
function likelyParent({ deployment, data, transaction }: FileState): string | undefined {
  if (deployment.version !== 3) return data.backlinks.at(-1)?.txHash;
  return `0x${transaction.witnesses[data.indexes[0] ?? 0]?.slice(2 + 2 * 6, 2 + 2 * 38)}`;
}
