export { type OpenLedgerOptions, openLedger } from './directory-ledger.ts';
export { type FileJournal, fileJournal, type JournalKey, withJournalFor } from './file-journal.ts';
export { type LedgerServer, serveLedger } from './serve-ledger.ts';
export type { NodeBehaviour } from './simulated-node.ts';
