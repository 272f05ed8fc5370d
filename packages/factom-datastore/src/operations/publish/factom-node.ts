/** What publishing needs from a Factom node. @module */
import type { AbortOptions } from '@x/primitives';
import type { Retrier } from '@x/primitives/http';
import type { EntryLookup } from '../lookup.ts';

/**
 * How far an entry has come. `committed` means paid for but not yet revealed. `unknown` also covers
 * messages that the node is holding back, has dropped, or lost in a restart.
 */
export type EntryStatus = 'unknown' | 'committed' | 'revealed' | 'invalid';

/** Everything that a node reports about one entry. */
export interface EntryReceipt {
  readonly status: EntryStatus;
  /** Whether the entry is in a directory block. Until then, a restart of the network can lose it. */
  readonly confirmed: boolean;
  /** The ID of the commit that was charged for the entry, if the node names one. */
  readonly commitTxId?: Uint8Array | undefined;
}

/** A publish passes its own retry policy with each call, for the client to use in place of its own. */
export type CallOptions = AbortOptions & { readonly retry?: Retrier | undefined };

/** A Factom node that can be read from and published to. `createFactomdClient` makes one. */
export interface FactomNode extends Required<EntryLookup> {
  /**
   * Returns the entry credits of an `EC…` address.
   * @throws {StowageError} `NODE_SYNCING` while the node's balances are out of date.
   */
  getBalance(address: string, options?: AbortOptions): Promise<number>;
  /** Returns how far an entry has come. */
  getStatus(entryHash: Uint8Array, chainId: Uint8Array, options?: AbortOptions): Promise<EntryStatus>;
  /**
   * Like `getStatus`, with more detail; publishing uses it instead where it exists. Without it, a revealed
   * entry counts as confirmed once its chain has a block, and a `queued` commit as paid once it is accepted.
   */
  getReceipt?(entryHash: Uint8Array, chainId: Uint8Array, options?: AbortOptions): Promise<EntryReceipt>;
  /**
   * Sends a commit. `repeated` means that the entry is already paid for. `queued` only means that the
   * message is well formed, so check the entry's status afterwards.
   */
  commit(message: Uint8Array, options?: AbortOptions): Promise<'queued' | 'repeated'>;
  /** Sends an encoded entry. The node may still drop it, so check the entry's status afterwards. */
  reveal(entry: Uint8Array, options?: AbortOptions): Promise<void>;
}
