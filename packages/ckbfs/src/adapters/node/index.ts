export { type FileJournal, fileJournal } from '@x/primitives/node';
export { listLedgerFiles, type OpenLedgerOptions, openLedger } from './directory-ledger.ts';
export { type JournalDirectoryOptions, type WriteRequest, withJournalFor } from './journal-directory.ts';
export { type LedgerServer, serveLedger } from './serve-ledger.ts';
export type { NodeBehaviour } from './simulated-node.ts';
