/** BLAKE2b's compression function (RFC 7693). src/hashing/ckb-hash.ts keeps the state and feeds it. @module */
import {
  defineFunction,
  type Expression,
  i32,
  i64,
  type Local,
  type Module,
  type Statement,
  whileLoop,
} from '@x/wasm';
import {
  BATCH_SIZE,
  BLOCK_SIZE,
  COUNTER,
  INITIAL_STATE,
  INPUT,
  LAST_BLOCK,
  STATE,
} from '../src/hashing/memory-map.ts';

type Word = Expression<'i64'>;
type Variable = Local<'i64'>;

const IV = [
  ...[0x6a09e667f3bcc908n, 0xbb67ae8584caa73bn, 0x3c6ef372fe94f82bn, 0xa54ff53a5f1d36f1n],
  ...[0x510e527fade682d1n, 0x9b05688c2b3e6c1fn, 0x1f83d9abfb41bd6bn, 0x5be0cd19137e2179n],
];
/** For each of the twelve rounds, the order in which it takes the message's words: a hex digit each. */
const SCHEDULE = `0123456789abcdef ea489fd61c02b753 b8c052fdae367194 7931dcbe265a40f8 905724afe1bc683d 2c6a0b834d75fe19
  c51fed4a0763928b db7ec13950f4862a 6fe9b308c2d714a5 a2847615fb9e3cd0 0123456789abcdef ea489fd61c02b753`;
/** The words that a round mixes: four columns, then four diagonals. */
const QUARTETS = '048c 159d 26ae 37bf 05af 16bc 278d 349e';

const rows = (table: string): number[][] =>
  table.split(/\s+/).map((row) => [...row].map((digit) => Number.parseInt(digit, 16)));

/** An instruction on two words, by its opcode in the WebAssembly specification. */
function binary(opcode: number): (left: Word, right: Word) => Word {
  return (left, right) => ({ type: 'i64', bytes: [...left.bytes, ...right.bytes, opcode] });
}
const [add, xor, rotateRight] = [binary(0x7c), binary(0x85), binary(0x8a)];

/** Half of the function G. */
function mix([a, b, c, d]: Quartet, word: Word, first: bigint, second: bigint): Statement {
  return [
    a.set(add(add(a, word), b)),
    d.set(rotateRight(xor(d, a), i64.const(first))),
    c.set(add(c, d)),
    b.set(rotateRight(xor(b, c), i64.const(second))),
  ];
}
type Quartet = [Variable, Variable, Variable, Variable];

/** Each block adds `step` to the count of bytes. The last block of a message is given alone. */
const compress = defineFunction({ at: 'i32', end: 'i32', step: 'i64' }, ({ at, end, step }, declare) => {
  const work = Array.from({ length: 16 }, () => declare('i64'));
  const v = (index: number): Variable => work[index] as Variable;
  const round = (order: number[]): Statement =>
    rows(QUARTETS).map((indexes, i) => {
      const [x, y] = order.slice(2 * i).map((index) => i64.load(at, 8 * index)) as [Word, Word];
      return [mix(indexes.map(v) as Quartet, x, 32n, 24n), mix(indexes.map(v) as Quartet, y, 16n, 63n)];
    });
  return whileLoop(i32.ltU(at, end), [
    i64.store(COUNTER, 0, add(i64.load(COUNTER, 0), step)),
    IV.map((constant, i) => [v(i).set(i64.load(STATE, 8 * i)), v(i + 8).set(i64.const(constant))]),
    v(12).set(xor(v(12), i64.load(COUNTER, 0))),
    v(14).set(xor(v(14), i64.load(LAST_BLOCK, 0))),
    rows(SCHEDULE).map(round),
    IV.map((_, i) => i64.store(STATE, 8 * i, xor(i64.load(STATE, 8 * i), xor(v(i), v(i + 8))))),
    at.set(i32.add(at, BLOCK_SIZE)),
  ]);
});

/** The state at the start: a digest of 32 bytes, no key, no tree, and CKB's personalisation. */
function initialState(): Uint8Array {
  const state = Buffer.alloc(64);
  state.set([32, 0, 1, 1]);
  state.write('ckb-default-hash', 48);
  for (const [i, constant] of IV.entries())
    state.writeBigUInt64LE(state.readBigUInt64LE(8 * i) ^ constant, 8 * i);
  return state;
}

const kernel: Module = {
  memorySize: INPUT + BATCH_SIZE,
  data: [{ address: INITIAL_STATE, bytes: initialState() }],
  functions: { compress },
};

export default kernel;
