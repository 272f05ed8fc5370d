export {};

declare module '@x/primitives' {
  interface ErrorCodes {
    'factom-datastore':
      | 'CHAIN_NOT_FOUND'
      | 'CHAIN_PENDING'
      | 'CHAIN_TAKEN'
      | 'ENTRY_MISMATCH'
      | 'ENTRY_NOT_FOUND'
      | 'ENTRY_REJECTED'
      | 'ENTRY_TOO_LARGE'
      | 'INVALID_ARCHIVE'
      | 'INVALID_COMPRESSION'
      | 'INVALID_ENTRY'
      | 'INVALID_ENTRY_BLOCK'
      | 'INVALID_METADATA'
      | 'INVALID_STORE'
      | 'NODE_SYNCING'
      | 'NOT_ACKNOWLEDGED'
      | 'PUBLISH_FAILED';
  }
}
