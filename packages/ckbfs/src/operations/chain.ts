/** What the operations need of a chain. A node's client and the local ledger both provide it. @module */
import type { Header, OutPoint, Script, Transaction } from '@ckb-lumos/base';
import type { AbortOptions } from '@x/primitives';
import type { Signer } from '../format/ckb/default-lock.ts';
import type { WitnessProof } from '../format/ckb/proof.ts';
import type { PlacedCell } from '../format/ckb/transaction.ts';
import type { Network } from '../format/networks.ts';

/** A transaction that is in a block or in the pool. */
export interface FoundTransaction {
  readonly transaction: Transaction;
  /** Whether it is in a block. */
  readonly committed: boolean;
  /** The fee in shannons that a replacement of the same size must pay. Absent if it cannot be replaced. */
  readonly minReplaceFee?: bigint | undefined;
}

/** Where trusted block headers come from. */
export interface HeaderSource {
  /** Returns the header, if that block is on the main chain. */
  header(blockHash: string, options?: AbortOptions): Promise<Header | undefined>;
}

/** What reading files needs of a chain. */
export interface FileLookup {
  /** Says which chain this is, and where its scripts are. */
  network(options?: AbortOptions): Promise<Network>;
  transaction(txHash: string, options?: AbortOptions): Promise<FoundTransaction | undefined>;
  /** Finds a committed, unspent cell with one of these type scripts. A script's `args` are matched as a prefix. */
  findCell(types: readonly Script[], options?: AbortOptions): Promise<OutPoint | undefined>;
  /** Lists the transactions that created a cell of this type, oldest first. A reader uses it only to fetch ahead. */
  history?(type: Script, options?: AbortOptions): Promise<readonly string[] | undefined>;
  /** Returns the Merkle paths that tie a committed transaction and its witnesses to its block. */
  proof?(txHash: string, options?: AbortOptions): Promise<WitnessProof>;
}

/** What a write is waiting for. */
export interface Wait {
  /** `block`: one of its own transactions is pending. `change`: another transaction holds the payer's funds. */
  readonly reason: 'block' | 'change';
  /** The pending transaction, where it is known. */
  readonly txHash?: string | undefined;
}

/** Options of calls that wait for a block. */
export interface WaitOptions extends AbortOptions {
  /** Is called each time that the write starts to wait for a block. */
  readonly onWait?: ((wait: Wait) => void) | undefined;
}

/** What writing files needs of a chain. */
export interface Chain extends FileLookup {
  /** Pays when the caller names no signer. Only a local ledger has one. */
  readonly signer?: Signer | undefined;
  /**
   * Yields the cells with this lock that have neither type nor data. Some may have been spent just now.
   * Mining rewards that are too young to spend are left out, and reported to `onImmature`.
   */
  plainCells(
    lock: Script,
    options?: AbortOptions & { readonly onImmature?: ((shannons: bigint) => void) | undefined },
  ): AsyncIterable<PlacedCell>;
  /** Whether the cell can be spent. That is false too if a pending transaction spends it. */
  isLive(outPoint: OutPoint, options?: AbortOptions): Promise<boolean>;
  /**
   * Submits a signed transaction. Sending the same one twice does no harm.
   * @throws {StowageError} `TRANSACTION_REJECTED`.
   */
  send(transaction: Transaction, options?: AbortOptions): Promise<void>;
  /**
   * Returns once the transaction is in a block.
   * @throws {StowageError} `TRANSACTION_REJECTED` or `TIMEOUT`.
   */
  waitForCommit(txHash: string, options?: AbortOptions): Promise<void>;
  /**
   * Returns the hash of the committed transaction that spent this cell. If a chain lacks this method, a resumed
   * write stops with `PAYMENT_UNCERTAIN` when something else has spent the cell that it had meant to pay from.
   */
  findSpender?(cell: PlacedCell, options?: AbortOptions): Promise<string | undefined>;
  /**
   * If a pending transaction spends a plain cell with this lock, waits until it has left the pool and
   * returns true. If a chain lacks this method, a write fails with `INSUFFICIENT_FUNDS` instead of waiting.
   */
  waitForChange?(lock: Script, options?: WaitOptions): Promise<boolean>;
}
