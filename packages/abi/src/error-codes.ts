export {};

declare module '@x/primitives' {
  interface ErrorCodes {
    abi: 'INVALID_ABI';
  }
}
