export {};

declare module '@x/primitives' {
  interface ErrorCodes {
    ckbfs:
      | 'BROKEN_HISTORY'
      | 'CELL_NOT_FOUND'
      | 'CELL_SPENT'
      | 'CHECKSUM_MISMATCH'
      | 'INVALID_CELL_DATA'
      | 'INVALID_LEDGER'
      | 'INVALID_TRANSACTION'
      | 'INVALID_URI'
      | 'INVALID_WITNESS'
      | 'JOURNAL_MISMATCH'
      | 'NEEDS_OWN_SCRIPTS'
      | 'NOT_COMMITTED'
      | 'NOT_OWNER'
      | 'PAYMENT_UNCERTAIN'
      | 'RULE_VIOLATION'
      | 'TRANSACTION_NOT_FOUND'
      | 'TRANSACTION_REJECTED'
      | 'UNKNOWN_HASHER'
      | 'WRONG_NETWORK';
  }
}
