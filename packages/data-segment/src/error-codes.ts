export {};

declare module '@x/primitives' {
  interface ErrorCodes {
    'data-segment':
      | 'BAD_SEGMENT'
      | 'COMMITMENT_MISMATCH'
      | 'DEAL_MISMATCH'
      | 'DEAL_NOT_ACTIVE'
      | 'DEAL_TOO_SMALL'
      | 'INVALID_CID'
      | 'INVALID_DEAL_SIZE'
      | 'INVALID_PIECE'
      | 'INVALID_PIECE_LIST'
      | 'MISALIGNED'
      | 'NODE_BEHIND'
      | 'NOT_SEALED'
      | 'NO_INDEX'
      | 'OVERLAPPING_PARTS'
      | 'PAYLOAD_MISMATCH'
      | 'PIECE_NOT_FOUND'
      | 'UNFIT_FOR_PROVIDER';
  }
}
