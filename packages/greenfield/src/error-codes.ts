export {};

declare module '@x/primitives' {
  interface ErrorCodes {
    greenfield: 'BUCKET_NOT_FOUND' | 'NO_PROVIDER' | 'OBJECT_NOT_FOUND' | 'OBJECT_SEALED';
  }
}
