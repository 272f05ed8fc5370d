export {};

declare module '@x/primitives' {
  interface ErrorCodes {
    fr32: 'INVALID_PADDING' | 'INVALID_SIZE';
  }
}
