import type { Script, Transaction } from '@ckb-lumos/base';
import type { CellData, DecodeOptions, Version } from '../cell-data.ts';
import type { Checksummer } from '../checksum.ts';
import type { Witnesses } from '../witness.ts';

export interface GroupCell {
  readonly data: Uint8Array;
  /** The transaction that created it. */
  readonly txHash: string;
}

/** What one run of a file's type script can see. */
export interface ScriptGroup {
  readonly type: Script;
  readonly version: Version;
  readonly transaction: Transaction;
  readonly witnesses: Witnesses;
  /** The inputs and outputs that have this very type script. */
  readonly inputs: readonly GroupCell[];
  readonly outputs: readonly { readonly data: Uint8Array; readonly position: number }[];
  /** The cell deps that the file could be a fork of. */
  readonly origins: readonly GroupCell[];
  /** Whether the cell deps have this hasher, or without a hash the deployment's own. */
  hasHasher(codeHash: string | undefined): boolean;
  checksummer(): Checksummer;
  /** @throws {StowageError} `INVALID_CELL_DATA`. */
  decode(data: Uint8Array, options?: DecodeOptions): CellData;
}
