/**
 * BLAKE2b-256 (RFC 7693), for every kernel that needs it. The rounds are written once, for two kinds of
 * word: plain 64-bit integers, which are fastest for one long message, and vectors that hold the same word
 * of two messages, which are fastest for many short ones. A kernel adds only how it loads its messages.
 * @module
 */
import type { Expression, Local, Statement } from './code.ts';
import { i8x16, i64, i64x2, v128 } from './instructions.ts';

/** The initialisation vector (section 2.6). */
export const IV: readonly bigint[] = [
  ...[0x6a09e667f3bcc908n, 0xbb67ae8584caa73bn, 0x3c6ef372fe94f82bn, 0xa54ff53a5f1d36f1n],
  ...[0x510e527fade682d1n, 0x9b05688c2b3e6c1fn, 0x1f83d9abfb41bd6bn, 0x5be0cd19137e2179n],
];

/** The order in which each round takes the message's words, one hex digit for each word (section 2.7). */
const SIGMA = [
  ...['0123456789abcdef', 'ea489fd61c02b753', 'b8c052fdae367194', '7931dcbe265a40f8', '905724afe1bc683d'],
  ...['2c6a0b834d75fe19', 'c51fed4a0763928b', 'db7ec13950f4862a', '6fe9b308c2d714a5', 'a2847615fb9e3cd0'],
];
/** The words of the working vector that a round mixes: four columns, then four diagonals. */
const QUARTETS = ['048c', '159d', '26ae', '37bf', '05af', '16bc', '278d', '349e'];
const ROUNDS = 12;

type WordType = 'i64' | 'v128';
type Quartet<T extends WordType> = [Local<T>, Local<T>, Local<T>, Local<T>];

/** The two operations that the rounds need, on one kind of word. */
export interface Words<T extends WordType> {
  add(first: Expression<T>, ...rest: Expression<T>[]): Expression<T>;
  /** Sets `target` to `target ^ other`, rotated right by `bits`. */
  xorRotate(target: Local<T>, other: Local<T>, bits: number): Statement;
}

export const ONE_MESSAGE: Words<'i64'> = {
  add: i64.add,
  xorRotate: (target, other, bits) => target.set(i64.rotr(i64.xor(target, other), i64.const(BigInt(bits)))),
};

export const TWO_MESSAGES: Words<'v128'> = {
  add: i64x2.add,
  xorRotate: (target, other, bits) => [
    target.set(v128.xor(target, other)),
    target.set(rotateLanes(target, bits)),
  ],
};

/** The state before the first block, for a 32-byte digest without a key (section 2.5). */
export function initialState(personalisation = ''): bigint[] {
  const parameters = Buffer.alloc(64);
  // The digest's length, the key's length, the fanout and the depth.
  parameters.set([32, 0, 1, 1]);
  parameters.write(personalisation, 48);
  return IV.map((word, i) => word ^ parameters.readBigUInt64LE(8 * i));
}

/** Words as a kernel's memory holds them. */
export function encodeWords(words: readonly bigint[]): Uint8Array {
  const bytes = Buffer.alloc(8 * words.length);
  for (const [i, word] of words.entries()) bytes.writeBigUInt64LE(word, 8 * i);
  return bytes;
}

/**
 * The twelve rounds of the compression function (section 3.2).
 * @param work the 16 words of the working vector.
 * @param message loads one of the block's 16 words.
 */
export function rounds<T extends WordType>(
  { add, xorRotate }: Words<T>,
  work: readonly Local<T>[],
  message: (index: number) => Expression<T>,
): Statement {
  /** The function G (section 3.1). */
  const mix = ([a, b, c, d]: Quartet<T>, x: Expression<T>, y: Expression<T>): Statement => [
    [a.set(add(a, x, b)), xorRotate(d, a, 32), c.set(add(c, d)), xorRotate(b, c, 24)],
    [a.set(add(a, y, b)), xorRotate(d, a, 16), c.set(add(c, d)), xorRotate(b, c, 63)],
  ];
  return Array.from({ length: ROUNDS }, (_, round) => {
    const block = digits(SIGMA[round % SIGMA.length] as string).map(message);
    return QUARTETS.map((quartet, i) => {
      const [x, y] = block.slice(2 * i) as [Expression<T>, Expression<T>];
      return mix(digits(quartet).map((index) => work[index]) as Quartet<T>, x, y);
    });
  });
}

function digits(hex: string): number[] {
  return [...hex].map((digit) => Number.parseInt(digit, 16));
}

/** Vectors have no rotation. A shuffle is fastest for multiples of 16 bits, and shifts for the rest. */
function rotateLanes(word: Local<'v128'>, bits: number): Expression<'v128'> {
  if (bits % 16 !== 0) {
    return v128.or(i64x2.shrU(word, bits), bits === 63 ? i64x2.add(word, word) : i64x2.shl(word, 64 - bits));
  }
  const lanes = Array.from({ length: 16 }, (_, i) => (i & 8) + ((i + bits / 8) % 8));
  return i8x16.shuffle(word, word, lanes);
}
