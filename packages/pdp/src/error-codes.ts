export {};

declare module '@x/primitives' {
  interface ErrorCodes {
    pdp:
      | 'INVALID_URI'
      | 'MISSING_DEAL'
      | 'NAME_TAKEN'
      | 'NOT_OWNER'
      | 'PAYMENT_UNCERTAIN'
      | 'PROVIDER_ERROR'
      | 'PUBLISH_FAILED'
      | 'TRANSACTION_REJECTED'
      | 'WRONG_NETWORK';
  }
}
