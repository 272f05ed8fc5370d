/** Compresses the blocks of one long message. src/hashing/ckb-hash.ts keeps the state and feeds it. @module */
import { blake2b, defineFunction, i32, i64, type Local, type Module, whileLoop } from '@x/wasm';
import {
  BATCH_SIZE,
  BLOCK_SIZE,
  COUNTER,
  INITIAL_STATE,
  INPUT,
  LAST_BLOCK,
  STATE,
} from '../src/hashing/memory-map.ts';

const { add, xor } = i64;

/** Each block adds `step` to the count of bytes. The last block of a message is given alone. */
const compress = defineFunction({ at: 'i32', end: 'i32', step: 'i64' }, ({ at, end, step }, declare) => {
  const work = Array.from({ length: 16 }, () => declare('i64'));
  const v = (index: number): Local<'i64'> => work[index] as Local<'i64'>;
  return whileLoop(i32.ltU(at, end), [
    i64.store(COUNTER, 0, add(i64.load(COUNTER, 0), step)),
    blake2b.IV.map((constant, i) => [v(i).set(i64.load(STATE, 8 * i)), v(i + 8).set(i64.const(constant))]),
    v(12).set(xor(v(12), i64.load(COUNTER, 0))),
    v(14).set(xor(v(14), i64.load(LAST_BLOCK, 0))),
    blake2b.rounds(blake2b.ONE_MESSAGE, work, (index) => i64.load(at, 8 * index)),
    blake2b.IV.map((_, i) => i64.store(STATE, 8 * i, xor(i64.load(STATE, 8 * i), xor(v(i), v(i + 8))))),
    at.set(i32.add(at, BLOCK_SIZE)),
  ]);
});

const kernel: Module = {
  memorySize: INPUT + BATCH_SIZE,
  data: [{ address: INITIAL_STATE, bytes: blake2b.encodeWords(blake2b.initialState('ckb-default-hash')) }],
  functions: { compress },
};

export default kernel;
