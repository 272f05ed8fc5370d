export type { Cell, CellDep, Header, MerkleProof, OutPoint, Script, Transaction } from '@ckb-lumos/base';
export type { KeyGuard } from '@x/primitives';
export { type FileJournal, fileJournal } from '@x/primitives/node';
export type { RunningServer } from '@x/primitives/server';
export type { Ledger } from '../ledger/ledger.ts';
export { listLedgerFiles, type OpenLedgerOptions, openLedger } from './directory-ledger.ts';
export { type JournalDirectoryOptions, type WriteRequest, withJournalFor } from './journal-directory.ts';
export { type LedgerServer, serveLedger } from './serve-ledger.ts';
export type { NodeBehaviour } from './simulated-node.ts';
