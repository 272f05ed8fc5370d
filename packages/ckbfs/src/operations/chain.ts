/** What the operations need of a chain. A node's client and the local ledger both provide it. @module */
import type { Header, OutPoint, Script, Transaction } from '@ckb-lumos/base';
import type { AbortOptions } from '@x/primitives';
import type { Signer } from '../format/ckb/default-lock.ts';
import type { WitnessProof } from '../format/ckb/proof.ts';
import type { PlacedCell } from '../format/ckb/transaction.ts';
import type { Network } from '../format/networks.ts';

export interface FoundTransaction {
  readonly transaction: Transaction;
  readonly committed: boolean;
}

export interface HeaderSource {
  /** The header, if that block is on the main chain. */
  header(blockHash: string, options?: AbortOptions): Promise<Header | undefined>;
}

/** Enough to read files. */
export interface FileLookup {
  network(options?: AbortOptions): Promise<Network>;
  transaction(txHash: string, options?: AbortOptions): Promise<FoundTransaction | undefined>;
  /** A live cell whose type script is one of these, or has longer arguments that start the same. */
  findCell(types: readonly Script[], options?: AbortOptions): Promise<OutPoint | undefined>;
  /** The transactions that created a cell of this type, oldest first. Only a hint, which lets a reader fetch ahead. */
  history?(type: Script, options?: AbortOptions): Promise<readonly string[] | undefined>;
  proof?(txHash: string, options?: AbortOptions): Promise<WitnessProof>;
}

/** Enough to write them too. */
export interface Chain extends FileLookup {
  /** Pays when the caller names no signer. Only a local ledger has one. */
  readonly signer?: Signer | undefined;
  /** Cells with this lock that have neither type nor data. Some may have been spent just now. */
  plainCells(lock: Script, options?: AbortOptions): AsyncIterable<PlacedCell>;
  /** False too for a cell that a pending transaction spends. */
  isLive(outPoint: OutPoint, options?: AbortOptions): Promise<boolean>;
  /**
   * Sending the same transaction twice does no harm.
   * @throws {StowageError} `TRANSACTION_REJECTED`.
   */
  send(transaction: Transaction, options?: AbortOptions): Promise<void>;
  /**
   * Returns once the transaction is in a block.
   * @throws {StowageError} `TRANSACTION_REJECTED` or `TIMEOUT`.
   */
  waitForCommit(txHash: string, options?: AbortOptions): Promise<void>;
}
