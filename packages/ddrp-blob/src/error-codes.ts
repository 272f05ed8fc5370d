export {};

declare module '@x/primitives' {
  interface ErrorCodes {
    'ddrp-blob':
      | 'BLOB_NOT_FOUND'
      | 'EQUIVOCATION'
      | 'FUTURE_TIMESTAMP'
      | 'INVALID_DIRECTORY'
      | 'INVALID_ENVELOPE'
      | 'INVALID_MESSAGE'
      | 'INVALID_NAME'
      | 'INVALID_PARTITIONS'
      | 'INVALID_RESOURCE'
      | 'INVALID_SEAL'
      | 'INVALID_STORE'
      | 'KEY_CHANGED'
      | 'MALFORMED_HEADER'
      | 'NOT_A_FILE'
      | 'NO_NAME_LIST'
      | 'NO_OWNER'
      | 'OUTSIDE_PARTITION'
      | 'OUT_OF_BOUNDS'
      | 'PROFILE_MISMATCH'
      | 'RATE_LIMITED'
      | 'READ_ONLY'
      | 'ROOT_MISMATCH'
      | 'SPV_NODE'
      | 'STALE_TIMESTAMP'
      | 'STRANDED_DATA';
  }
}
