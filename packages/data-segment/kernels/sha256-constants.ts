/** SHA-256's constants, derived as FIPS 180-4 defines them. @module */

const PRIMES: number[] = [];
for (let candidate = 2; PRIMES.length < 64; candidate++) {
  if (PRIMES.every((prime) => candidate % prime !== 0)) PRIMES.push(candidate);
}

export const INITIAL_STATE: readonly number[] = PRIMES.slice(0, 8).map((prime) => rootFraction(prime, 2n));
export const ROUND_CONSTANTS: readonly number[] = PRIMES.map((prime) => rootFraction(prime, 3n));

/** What each round adds in the second block. After a 64-byte message, that block is always the same. */
export const PADDING_INPUTS: readonly number[] = paddingSchedule().map(
  (word, round) => (word + (ROUND_CONSTANTS[round] as number)) >>> 0,
);

/** The first 32 bits after the point of a root, found bit by bit so that no rounding is involved. */
function rootFraction(value: number, degree: bigint): number {
  const scaled = BigInt(value) << (32n * degree);
  let root = 0n;
  for (let bit = 1n << 40n; bit > 0n; bit >>= 1n) if ((root | bit) ** degree <= scaled) root |= bit;
  return Number(BigInt.asUintN(32, root));
}

function paddingSchedule(): number[] {
  const words = [0x8000_0000, ...new Array<number>(14).fill(0), 512];
  const back = (distance: number): number => words.at(-distance) as number;
  const rotate = (word: number, bits: number): number => (word >>> bits) | (word << (32 - bits));
  const sigma = (word: number, a: number, b: number, c: number): number =>
    rotate(word, a) ^ rotate(word, b) ^ (word >>> c);
  while (words.length < 64) {
    words.push((back(16) + sigma(back(15), 7, 18, 3) + back(7) + sigma(back(2), 17, 19, 10)) >>> 0);
  }
  return words;
}
