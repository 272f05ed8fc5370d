export { decodeAbi } from './decode.ts';
export { encodeAbi } from './encode.ts';
export type * from './error-codes.ts';
export { type AbiFunction, abiFunction } from './function.ts';
