export {};

declare module '@x/primitives' {
  interface ErrorCodes {
    'gf-bundle':
      | 'BUNDLE_EXPIRED'
      | 'BUNDLE_NOT_FOUND'
      | 'DUPLICATE_NAME'
      | 'ENTRY_NOT_FOUND'
      | 'INCOMPLETE_SET'
      | 'INVALID_BUNDLE'
      | 'NAME_TAKEN'
      | 'OBJECT_MISMATCH'
      | 'PROVIDER_ERROR'
      | 'SERVICE_ERROR'
      | 'UPLOAD_UNCERTAIN'
      | 'WRONG_LAYOUT';
  }
}
