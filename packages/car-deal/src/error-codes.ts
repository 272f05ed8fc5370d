export {};

declare module '@x/primitives' {
  interface ErrorCodes {
    'car-deal':
      | 'AUDIT_FAILED'
      | 'BLOCK_MISMATCH'
      | 'DUPLICATE_NAME'
      | 'FILES_LOST'
      | 'INVALID_MANIFEST'
      | 'INVALID_TREE'
      | 'MISSING_BLOCK'
      | 'MISSING_DEAL'
      | 'MIXED_DEALS'
      | 'NOT_A_CAR_DEAL'
      | 'UNSUPPORTED_BLOCK';
  }
}
