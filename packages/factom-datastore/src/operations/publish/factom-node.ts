/** What publishing needs from a Factom node. @module */
import type { AbortOptions } from '@x/primitives';
import type { EntryLookup } from '../lookup.ts';

/** `committed` is paid for but not revealed. `unknown` also covers what a node holds back or has dropped. */
export type EntryStatus = 'unknown' | 'committed' | 'revealed' | 'invalid';

export interface FactomNode extends Required<EntryLookup> {
  /** The entry credits of an `EC…` address. */
  getBalance(address: string, options?: AbortOptions): Promise<number>;
  getStatus(entryHash: Uint8Array, chainId: Uint8Array, options?: AbortOptions): Promise<EntryStatus>;
  /** `queued` promises nothing; only `getStatus` tells. `repeated` means that the entry is paid for already. */
  commit(message: Uint8Array, options?: AbortOptions): Promise<'queued' | 'repeated'>;
  reveal(entry: Uint8Array, options?: AbortOptions): Promise<void>;
}
