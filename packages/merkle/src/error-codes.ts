export {};

declare module '@x/primitives' {
  interface ErrorCodes {
    merkle: 'HIDDEN_NODE' | 'MISALIGNED';
  }
}
