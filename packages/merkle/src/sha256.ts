/**
 * SHA-256 (FIPS 180-4) of two 32-byte nodes, which is all that the inside of a tree needs. It is for kernels
 * that hash a whole layer in their own memory, and is a third of the size of a general implementation.
 * @module
 */

/** What a kernel needs to hash pairs itself, such as one in WebAssembly. */
export interface Sha256Constants {
  readonly initial: Int32Array;
  readonly rounds: Int32Array;
  /** What each round adds in the second block. After a 64-byte message, that block is always the same. */
  readonly padding: Int32Array;
}

/** Derives the constants from the first primes, as the standard defines them. That takes less room than a table. */
export function sha256Constants(): Sha256Constants {
  const primes: number[] = [];
  for (let candidate = 2; primes.length < 64; candidate++) {
    if (primes.every((prime) => candidate % prime !== 0)) primes.push(candidate);
  }
  const initial = Int32Array.from(primes.slice(0, 8), (prime) => fractionOf(Math.sqrt(prime)));
  const rounds = Int32Array.from(primes, (prime) => fractionOf(Math.cbrt(prime)));
  const padding = new Int32Array(64);
  padding[0] = 0x8000_0000;
  padding[15] = 512;
  return { initial, rounds, padding: toRoundInputs(padding, rounds) };
}

/** Makes a function that hashes the 64 bytes at one address of `memory`, and writes the hash at another. */
export function createPairHasher(memory: DataView): (from: number, to: number) => void {
  const { initial, rounds, padding } = sha256Constants();
  const words = new Int32Array(64);
  const state = new Int32Array(8);
  return (from, to) => {
    for (let i = 0; i < 16; i++) words[i] = memory.getInt32(from + 4 * i);
    state.set(initial);
    compress(state, toRoundInputs(words, rounds));
    compress(state, padding);
    for (let i = 0; i < 8; i++) memory.setInt32(to + 4 * i, state[i] as number);
  };
}

/** The first 32 bits after the point. Each root lies too far from the next such value for rounding to matter. */
function fractionOf(root: number): number {
  return Math.floor((root % 1) * 2 ** 32);
}

/** Extends a block's sixteen words to the message schedule, and adds the round constants, in place. */
function toRoundInputs(words: Int32Array, rounds: Int32Array): Int32Array {
  for (let i = 16; i < 64; i++) {
    const early = words[i - 15] as number;
    const late = words[i - 2] as number;
    const sigma0 = rotate(early, 7) ^ rotate(early, 18) ^ (early >>> 3);
    const sigma1 = rotate(late, 17) ^ rotate(late, 19) ^ (late >>> 10);
    words[i] = ((words[i - 16] as number) + sigma0 + (words[i - 7] as number) + sigma1) | 0;
  }
  for (let i = 0; i < 64; i++) words[i] = (words[i] as number) + (rounds[i] as number);
  return words;
}

function compress(state: Int32Array, inputs: Int32Array): void {
  let a = state[0] as number;
  let b = state[1] as number;
  let c = state[2] as number;
  let d = state[3] as number;
  let e = state[4] as number;
  let f = state[5] as number;
  let g = state[6] as number;
  let h = state[7] as number;
  for (let i = 0; i < 64; i++) {
    const choice = g ^ (e & (f ^ g));
    const majority = (a & b) ^ (c & (a ^ b));
    const sum = (h + (inputs[i] as number) + choice + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25))) | 0;
    h = g;
    g = f;
    f = e;
    e = (d + sum) | 0;
    d = c;
    c = b;
    b = a;
    a = (sum + majority + (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22))) | 0;
  }
  const result = [a, b, c, d, e, f, g, h];
  for (let i = 0; i < 8; i++) state[i] = (state[i] as number) + (result[i] as number);
}

function rotate(word: number, bits: number): number {
  return (word >>> bits) | (word << (32 - bits));
}
