/** Multiplies 16 bytes at a time in GF(2^8), by looking up each half of a byte. Typed in src/hashing/engine.ts. @module */
import { defineFunction, type Expression, i32, i32x4, type Module, v128, whileLoop } from '@x/wasm';
import { MEMORY_SIZE } from '../src/hashing/memory.ts';

type Vector = Expression<'v128'>;

/** `i8x16.swizzle`: each byte of `indexes` picks a byte of `table`. */
function lookUp(table: Vector, indexes: Vector): Vector {
  return { type: 'v128', bytes: [...table.bytes, ...indexes.bytes, 0xfd, 0x0e] };
}

const addProduct = defineFunction(
  { table: 'i32', from: 'i32', to: 'i32', length: 'i32' },
  ({ table, from, to, length }, declare) => {
    const [low, high, mask, input] = [declare('v128'), declare('v128'), declare('v128'), declare('v128')];
    const products = [lookUp(low, v128.and(input, mask)), lookUp(high, v128.and(i32x4.shrU(input, 4), mask))];
    return [
      low.set(v128.load(table, 0)),
      high.set(v128.load(table, 16)),
      mask.set(i32x4.splat(0x0f0f0f0f)),
      whileLoop(i32.gtS(length, 0), [
        input.set(v128.load(from, 0)),
        v128.store(to, 0, v128.xor(v128.load(to, 0), ...products)),
        from.set(i32.add(from, 16)),
        to.set(i32.add(to, 16)),
        length.set(i32.add(length, -16)),
      ]),
    ];
  },
);

const kernel: Module = { memorySize: MEMORY_SIZE, functions: { addProduct } };

export default kernel;
