/**
 * Hashes rows of short messages with BLAKE2b-256, two at once: each vector holds the same word of both.
 * The export is described in src/hashing/engine.ts.
 * @module
 */
import {
  blake2b,
  defineFunction,
  type Expression,
  i8x16,
  i32,
  i32x4,
  i64,
  i64x2,
  ifElse,
  type Local,
  type Module,
  type Statement,
  v128,
  whileLoop,
} from '@x/wasm';
import { MEMORY_SIZE } from '../src/hashing/engine.ts';

type Vector = Expression<'v128'>;
type Variable = Local<'v128'>;

const { xor } = v128;

const BLOCK = 128;
const VECTOR = 16;

// Addresses of arrays of vectors, in the kernel's own part of the memory.
const CONSTANTS = 0;
const INITIAL = CONSTANTS + 8 * VECTOR;
const STATE = INITIAL + 8 * VECTOR;
const MESSAGE = STATE + 8 * VECTOR;

const get = (array: number, index: number): Vector => v128.load(0, array + index * VECTOR);
const put = (array: number, index: number, value: Vector): Statement =>
  v128.store(0, array + index * VECTOR, value);
const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

const hashRows = defineFunction(
  {
    length: 'i32',
    count: 'i32',
    fromA: 'i32',
    fromB: 'i32',
    fromStep: 'i32',
    toA: 'i32',
    toB: 'i32',
    toStep: 'i32',
  },
  ({ length, count, fromA, fromB, fromStep, toA, toB, toStep }, declare) => {
    const work = upTo(16).map(() => declare('v128'));
    const word = (index: number): Variable => work[index] as Variable;
    const done = declare('i32');

    const readWords = (pair: number): Statement => [
      word(0).set(v128.load(i32.add(fromA, done), pair * VECTOR)),
      word(1).set(v128.load(i32.add(fromB, done), pair * VECTOR)),
      [0, 1].map((half) => put(MESSAGE, 2 * pair + half, zip(word(0), word(1), half))),
    ];
    const readBlock = upTo(4).map((quarter) =>
      ifElse(
        i32.ltU(i32.add(done, 32 * quarter), length),
        [readWords(2 * quarter), readWords(2 * quarter + 1)],
        upTo(4).map((i) => put(MESSAGE, 4 * quarter + i, i32x4.splat(0))),
      ),
    );
    const compress = [
      work.map((variable, i) => variable.set(i < 8 ? get(STATE, i) : get(CONSTANTS, i - 8))),
      done.set(i32.add(done, BLOCK)),
      ifElse(i32.ltU(done, length), [], [done.set(length), word(14).set(xor(word(14), i32x4.splat(-1)))]),
      word(12).set(xor(word(12), i64x2.splat(i64.extendI32U(done)))),
      blake2b.rounds(blake2b.TWO_MESSAGES, work, (index) => get(MESSAGE, index)),
      upTo(8).map((i) => put(STATE, i, xor(get(STATE, i), word(i), word(i + 8)))),
    ];
    const writeDigests = [toA, toB].map((to, lane) =>
      [0, 1].map((pair) =>
        v128.store(to, pair * VECTOR, zip(get(STATE, 2 * pair), get(STATE, 2 * pair + 1), lane)),
      ),
    );

    return whileLoop(i32.gtS(count, 0), [
      upTo(8).map((i) => put(STATE, i, get(INITIAL, i))),
      done.set(i32.const(0)),
      whileLoop(i32.ltU(done, length), [readBlock, compress]),
      writeDigests,
      [fromA, fromB].map((from) => from.set(i32.add(from, fromStep))),
      [toA, toB].map((to) => to.set(i32.add(to, toStep))),
      count.set(i32.add(count, -1)),
    ]);
  },
);

/** The first (0) or the second (1) word of `a`, beside the same word of `b`. */
function zip(a: Vector, b: Vector, half: number): Vector {
  return i8x16.shuffle(
    a,
    b,
    upTo(VECTOR).map((i) => 2 * (i & 8) + 8 * half + (i % 8)),
  );
}

function inBothLanes(words: readonly bigint[]): Uint8Array {
  return blake2b.encodeWords(words.flatMap((word) => [word, word]));
}

const kernel: Module = {
  memorySize: MEMORY_SIZE,
  data: [
    { address: CONSTANTS, bytes: inBothLanes(blake2b.IV) },
    { address: INITIAL, bytes: inBothLanes(blake2b.initialState()) },
  ],
  functions: { hashRows },
};

export default kernel;
