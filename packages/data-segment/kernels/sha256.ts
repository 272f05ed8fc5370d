/**
 * SHA-256 of four 64-byte pairs at once, cut to 254 bits. Each vector holds the same word of four
 * messages, so the rounds read like the scalar ones of FIPS 180-4.
 * @module
 */
import {
  type Declare,
  defineFunction,
  type Expression,
  i8x16,
  i32,
  i32x4,
  type Local,
  type Statement,
  v128,
  type WasmFunction,
  whileLoop,
} from '@x/wasm';
import { TABLES } from '../src/hashing/scratch.ts';

type Vector = Expression<'v128'>;
type Variable = Local<'v128'>;
type State = readonly [Variable, Variable, Variable, Variable, Variable, Variable, Variable, Variable];

const { add, shl, shrU } = i32x4;
const { and, xor } = v128;

const VECTOR = 16;
const LANES = [0, 1, 2, 3];

// Addresses of arrays of vectors. Loading a constant is cheaper than building a vector from an immediate.
// The loader writes the constants, which it has for the JavaScript kernel anyway.
const { rounds: CONSTANTS, padding: PADDING, initial: INITIAL } = TABLES;
const SCHEDULE = INITIAL + 8 * VECTOR;
const MIDSTATE = SCHEDULE + 64 * VECTOR;

/** Hashes `count` pairs, rounded up to a multiple of four. */
export const hashPairs: WasmFunction = defineFunction(
  { from: 'i32', to: 'i32', count: 'i32' },
  ({ from, to, count }, declare) => {
    const state = variables(declare, 8) as unknown as State;
    const rows = variables(declare, 4);
    // The byte offset, in each array, of the current group of eight rounds.
    const cursor = declare('i32');
    const entry = (array: number, index: number): Vector => v128.load(cursor, array + index * VECTOR);
    const messageInput = (i: number): Vector => add(entry(SCHEDULE, i), entry(CONSTANTS, i));

    /** Eight rounds to a turn: by then every variable is back in its own role. */
    const rounds = (first: number, end: number, step: (roles: State, i: number) => Statement): Statement => [
      cursor.set(i32.const(first * VECTOR)),
      whileLoop(i32.ltU(cursor, end * VECTOR), [
        state.map((_, i) => step([...state.slice(8 - i), ...state.slice(0, 8 - i)] as unknown as State, i)),
        cursor.set(i32.add(cursor, 8 * VECTOR)),
      ]),
    ];

    const readMessages = [0, 1, 2, 3].map((quarter) => [
      rows.map((row, lane) => row.set(swapBytes(v128.load(from, 64 * lane + quarter * VECTOR)))),
      transpose(rows).map((word, i) => v128.store(0, SCHEDULE + (4 * quarter + i) * VECTOR, word)),
    ]);
    const firstBlock = [
      state.map((word, i) => word.set(v128.load(0, INITIAL + i * VECTOR))),
      // A round is one long chain of dependent steps; extending the schedule fills its idle slots.
      rounds(0, 48, (roles, i) => [
        round(roles, messageInput(i)),
        v128.store(
          cursor,
          SCHEDULE + (i + 16) * VECTOR,
          nextWord((n) => entry(SCHEDULE, i + n)),
        ),
      ]),
      rounds(48, 64, (roles, i) => round(roles, messageInput(i))),
      state.map((word, i) => word.set(add(word, v128.load(0, INITIAL + i * VECTOR)))),
    ];
    const secondBlock = [
      state.map((word, i) => v128.store(0, MIDSTATE + i * VECTOR, word)),
      rounds(0, 64, (roles, i) => round(roles, entry(PADDING, i))),
      state.map((word, i) => word.set(add(word, v128.load(0, MIDSTATE + i * VECTOR)))),
    ];
    const writeHashes = [
      // Words are big-endian, so the hash's last byte is this word's lowest.
      state[7].set(and(state[7], i32x4.splat(0xffff_ff3f))),
      [state.slice(0, 4), state.slice(4)].map((words, half) =>
        transpose(words).map((row, lane) => v128.store(to, 32 * lane + half * VECTOR, swapBytes(row))),
      ),
    ];

    return whileLoop(i32.gtS(count, 0), [
      readMessages,
      firstBlock,
      secondBlock,
      writeHashes,
      from.set(i32.add(from, 64 * LANES.length)),
      to.set(i32.add(to, 32 * LANES.length)),
      count.set(i32.add(count, -LANES.length)),
    ]);
  },
);

/** Writes only `d` and `h`; the caller passes the roles on instead of moving six values. */
function round([a, b, c, d, e, f, g, h]: State, input: Vector): Statement {
  const choice = xor(and(xor(f, g), e), g);
  const majority = xor(and(xor(a, b), xor(b, c)), b);
  return [
    h.set(add(h, input, choice, xor(rotate(e, 6), rotate(e, 11), rotate(e, 25)))),
    d.set(add(d, h)),
    h.set(add(h, majority, xor(rotate(a, 2), rotate(a, 13), rotate(a, 22)))),
  ];
}

/** The word of the schedule that follows the sixteen that `word` gives. */
function nextWord(word: (index: number) => Vector): Vector {
  const sigma = (x: Vector, a: number, b: number, c: number): Vector =>
    xor(rotate(x, a), rotate(x, b), shrU(x, c));
  return add(word(0), sigma(word(1), 7, 18, 3), word(9), sigma(word(14), 17, 19, 10));
}

function rotate(words: Vector, bits: number): Vector {
  return v128.or(shrU(words, bits), shl(words, 32 - bits));
}

function swapBytes(words: Vector): Vector {
  return i8x16.shuffle(
    words,
    words,
    LANES.flatMap((lane) => [3, 2, 1, 0].map((byte) => 4 * lane + byte)),
  );
}

/** Turns four rows of four words into the four columns. */
function transpose(rows: readonly Vector[]): Vector[] {
  const [a, b, c, d] = rows as [Vector, Vector, Vector, Vector];
  const pick = (x: Vector, y: Vector, words: number[]): Vector =>
    i8x16.shuffle(
      x,
      y,
      words.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte)),
    );
  return [
    [0, 4, 1, 5],
    [2, 6, 3, 7],
  ].flatMap((zip) => {
    const [top, bottom] = [pick(a, b, zip), pick(c, d, zip)];
    return [pick(top, bottom, [0, 1, 4, 5]), pick(top, bottom, [2, 3, 6, 7])];
  });
}

function variables(declare: Declare, count: number): Variable[] {
  return Array.from({ length: count }, () => declare('v128'));
}
