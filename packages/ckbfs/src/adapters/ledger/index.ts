export { createLedger, type Ledger, type LedgerOptions } from './ledger.ts';
