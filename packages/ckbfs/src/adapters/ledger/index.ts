export type { Cell, CellDep, Header, MerkleProof, OutPoint, Script, Transaction } from '@ckb-lumos/base';
export type { KeyGuard } from '@x/primitives';
export { createLedger, type Ledger, type LedgerOptions } from './ledger.ts';
