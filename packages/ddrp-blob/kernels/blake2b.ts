/**
 * BLAKE2b-256 of two messages at once. Each vector holds the same word of both, so the rounds read
 * like the scalar ones of RFC 7693. The export is typed in src/hashing/engine.ts.
 * @module
 */
import {
  defineFunction,
  type Expression,
  i8x16,
  i32,
  i32x4,
  i64x2,
  type Local,
  type Module,
  type Statement,
  v128,
  whileLoop,
} from '@x/wasm';
import { MEMORY_SIZE } from '../src/hashing/engine.ts';
import { add64, ifElse, splat64 } from './instructions.ts';

type Vector = Expression<'v128'>;
type Variable = Local<'v128'>;
type Quartet = readonly [Variable, Variable, Variable, Variable];

const { xor } = v128;

const IV = [
  ...[0x6a09e667f3bcc908n, 0xbb67ae8584caa73bn, 0x3c6ef372fe94f82bn, 0xa54ff53a5f1d36f1n],
  ...[0x510e527fade682d1n, 0x9b05688c2b3e6c1fn, 0x1f83d9abfb41bd6bn, 0x5be0cd19137e2179n],
];
/** No key, no tree, and a digest of 32 bytes. */
const PARAMETERS = 0x0101_0020n;
/** The order in which each round takes the message's words, a hex digit each. */
const SIGMA = [
  ...['0123456789abcdef', 'ea489fd61c02b753', 'b8c052fdae367194', '7931dcbe265a40f8', '905724afe1bc683d'],
  ...['2c6a0b834d75fe19', 'c51fed4a0763928b', 'db7ec13950f4862a', '6fe9b308c2d714a5', 'a2847615fb9e3cd0'],
];
/** The words that a round mixes: four columns, then four diagonals. */
const QUARTETS = ['048c', '159d', '26ae', '37bf', '05af', '16bc', '278d', '349e'];
const ROUNDS = 12;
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
const digits = (text: string): number[] => [...text].map((digit) => Number.parseInt(digit, 16));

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
      word(12).set(xor(word(12), splat64(done))),
      upTo(ROUNDS).map((number) => round(work, digits(SIGMA[number % SIGMA.length] as string))),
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

function round(work: readonly Variable[], order: readonly number[]): Statement {
  return QUARTETS.map((quartet, i) => {
    const [x, y] = order.slice(2 * i).map((index) => get(MESSAGE, index)) as [Vector, Vector];
    return mix(digits(quartet).map((index) => work[index]) as unknown as Quartet, x, y);
  });
}

/** The function G. */
function mix([a, b, c, d]: Quartet, x: Vector, y: Vector): Statement {
  return [
    [a.set(add64(a, x, b)), xorRotate(d, a, 32), c.set(add64(c, d)), xorRotate(b, c, 24)],
    [a.set(add64(a, y, b)), xorRotate(d, a, 16), c.set(add64(c, d)), xorRotate(b, c, 63)],
  ];
}

function xorRotate(target: Variable, other: Variable, bits: number): Statement {
  return [target.set(xor(target, other)), target.set(rotateRight(target, bits))];
}

/** A shuffle wins where it moves whole 16-bit parts; for the other distances, shifts measure faster. */
function rotateRight(word: Variable, bits: number): Vector {
  if (bits % 16 !== 0) {
    return v128.or(i64x2.shrU(word, bits), bits === 63 ? add64(word, word) : i64x2.shl(word, 64 - bits));
  }
  const lanes = upTo(VECTOR).map((i) => (i & 8) + ((i + bits / 8) % 8));
  return i8x16.shuffle(word, word, lanes);
}

/** The first (0) or the second (1) word of `a`, beside the same word of `b`. */
function zip(a: Vector, b: Vector, half: number): Vector {
  return i8x16.shuffle(
    a,
    b,
    upTo(VECTOR).map((i) => 2 * (i & 8) + 8 * half + (i % 8)),
  );
}

function inBothLanes(words: readonly bigint[]): Uint8Array {
  const bytes = Buffer.alloc(words.length * VECTOR);
  for (const [i, word] of words.flatMap((word) => [word, word]).entries())
    bytes.writeBigUInt64LE(word, 8 * i);
  return bytes;
}

const kernel: Module = {
  memorySize: MEMORY_SIZE,
  data: [
    { address: CONSTANTS, bytes: inBothLanes(IV) },
    { address: INITIAL, bytes: inBothLanes(IV.map((word, i) => (i === 0 ? word ^ PARAMETERS : word))) },
  ],
  functions: { hashRows },
};

export default kernel;
