export * as blake2b from './blake2b.ts';
export { type Expression, ifElse, type Local, type Statement, whileLoop } from './code.ts';
export { type Declare, defineFunction, type WasmFunction } from './function.ts';
export { i8x16, i32, i32x4, i64, i64x2, v128 } from './instructions.ts';
export { encodeModule, type Module } from './module.ts';
