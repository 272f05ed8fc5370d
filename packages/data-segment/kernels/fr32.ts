/** Making 254-bit words: out of payload, and out of hashes. @module */
import {
  defineFunction,
  type Expression,
  i32,
  i64,
  i64x2,
  type Statement,
  v128,
  type WasmFunction,
  whileLoop,
} from '@x/wasm';

type Address = Expression<'i32'>;

/** Pads `blocks` blocks of 127 bytes. It reads 8 bytes past the last one, and keeps none of them. */
export const pad: WasmFunction = defineFunction(
  { from: 'i32', to: 'i32', blocks: 'i32' },
  ({ from, to, blocks }) =>
    whileLoop(blocks, [
      [0, 1, 2, 3].map((word) => [
        v128.store(to, 32 * word, bitsAt(from, 254 * word)),
        v128.store(to, 32 * word + 16, bitsAt(from, 254 * word + 128)),
        clearTopBits(to, 32 * word),
      ]),
      from.set(i32.add(from, 127)),
      to.set(i32.add(to, 128)),
      blocks.set(i32.add(blocks, -1)),
    ]),
);

/** Cuts `count` hashes to 254 bits, in place. */
export const truncate: WasmFunction = defineFunction({ at: 'i32', count: 'i32' }, ({ at, count }) =>
  whileLoop(count, [clearTopBits(at, 0), at.set(i32.add(at, 32)), count.set(i32.add(count, -1))]),
);

/** The 128 bits that start `bit` bits after `address`. */
function bitsAt(address: Address, bit: number): Expression<'v128'> {
  const [byte, shift] = [bit >> 3, bit & 7];
  const low = v128.load(address, byte);
  if (shift === 0) return low;
  return v128.or(i64x2.shrU(low, shift), i64x2.shl(v128.load(address, byte + 8), 64 - shift));
}

function clearTopBits(address: Address, wordOffset: number): Statement {
  const top = wordOffset + 24;
  return i64.store(address, top, i64.and(i64.load(address, top), i64.const(2n ** 62n - 1n)));
}
