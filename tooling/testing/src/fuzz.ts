/** A seeded mutation fuzzer. `FUZZ_RUNS` and `SEED` make it longer or different. @module */
import { expect, test } from 'vitest';
import { hex, seededBytes } from './data.ts';

const RUNS = Number(process.env.FUZZ_RUNS ?? 300);
const SEED = process.env.SEED ?? '58';
/** Far above what any sample needs, and far below what an unchecked 32-bit length asks for. */
const MAX_ALLOCATION = 256 * 2 ** 20;
const EDGE_BYTES = [0x00, 0x01, 0x7f, 0x80, 0xfe, 0xff];
const EDGE_TOKENS = [
  'null',
  '-1',
  '1e999',
  '0.5',
  '4294967296',
  '18446744073709551616',
  '[]',
  '{}',
  '""',
  '"\\ud800"',
  'true',
];

/** Returns a whole number under `bound`. */
type Random = (bound: number) => number;
type Mutation = (bytes: Buffer, at: number, random: Random) => Buffer;

const MUTATIONS: readonly Mutation[] = [
  (bytes, at, random) => replace(bytes, at, 1, [(bytes[at] ?? 0) ^ (1 << random(8))]),
  (bytes, at, random) => replace(bytes, at, 1, [random(256)]),
  (bytes, at, random) => replace(bytes, at, 1, [(bytes[at] ?? 0) + random(9) - 4]),
  (bytes, at, random) => {
    const width = 2 ** random(4);
    return replace(bytes, at, width, Buffer.alloc(width, pick(EDGE_BYTES, random)));
  },
  (bytes, at) => bytes.subarray(0, at),
  (bytes, at, random) => replace(bytes, at, 1 + random(40), []),
  (bytes, at, random) => replace(bytes, at, 0, seededBytes(1 + random(40), at)),
  (bytes, at, random) =>
    replace(bytes, at, random(2) * 32, bytes.subarray(random(bytes.length)).subarray(0, 32)),
  (bytes, at, random) => {
    // Byte noise rarely leaves JSON well formed, so swap one whole value too.
    const value = /(?<=[:[,]\s*)(?:"[^"]*"|[\w.-]+)/.exec(bytes.toString('latin1', at, at + 4096));
    return replace(
      bytes,
      at + (value?.index ?? 0),
      value?.[0].length ?? 0,
      Buffer.from(pick(EDGE_TOKENS, random)),
    );
  },
];

export interface FuzzTarget<Result> {
  /** The code under test, and nothing else. A coded error from here is a correct refusal. */
  decode(bytes: Uint8Array): Result | Promise<Result>;
  /** Asserts that what `decode` accepted is right. Any error from here fails the test, coded or not. */
  check(result: Result, bytes: Uint8Array): unknown;
  /** Returns a wrong result, as a faulty decoder would. The test fails unless `check` rejects it. */
  plantFault(result: Result): Result | Promise<Result>;
}

type Samples = () => readonly Uint8Array[] | Promise<readonly Uint8Array[]>;

/** Declares a test that runs {@link runFuzzer}. */
export function fuzzDecoder<Result>(name: string, makeSamples: Samples, target: FuzzTarget<Result>): void {
  test(`mutated ${name}: a correct result or a coded error`, { timeout: 120_000 + 50 * RUNS }, async () =>
    runFuzzer(name, await makeSamples(), target),
  );
}

/**
 * Every sample must be decoded and pass the check, and must fail the check once a fault is planted.
 * Every mutation of a sample must be refused with a coded error, or be decoded and pass the check.
 */
export async function runFuzzer<Result>(
  name: string,
  samples: readonly Uint8Array[],
  target: FuzzTarget<Result>,
): Promise<void> {
  for (const [index, sample] of samples.entries()) {
    await target.check(await target.decode(sample), sample);
    const faulty = await target.plantFault(await target.decode(sample));
    expect(faulty, 'plantFault must return the wrong result').toBeDefined();
    const isCaught = await (async () => target.check(faulty, sample))().then(
      () => false,
      () => true,
    );
    expect(isCaught, `the check missed the fault planted in sample ${index}`).toBe(true);
  }
  const random = seededRandom(`${SEED} ${name}`);
  let refused = 0;
  for (let run = 0; run < RUNS; run++) {
    const input = mutate(pick(samples, random), random);
    const where = `SEED=${SEED}, run ${run}, ${input.length} bytes from ${hex(input.subarray(0, 200))}`;
    const before = process.memoryUsage().arrayBuffers;
    try {
      if (!(await isAccepted(target, input))) refused++;
    } catch (cause) {
      throw new Error(where, { cause });
    }
    expect(process.memoryUsage().arrayBuffers - before, where).toBeLessThan(MAX_ALLOCATION);
  }
  expect(refused, 'no mutation was refused, so none can have reached the decoder').toBeGreaterThan(0);
}

async function isAccepted<Result>(target: FuzzTarget<Result>, input: Uint8Array): Promise<boolean> {
  let result: Result;
  try {
    result = await target.decode(input);
  } catch (error) {
    if ((error as Error).name === 'StowageError') return false;
    throw error;
  }
  await target.check(result, input);
  return true;
}

function mutate(sample: Uint8Array, random: Random): Uint8Array {
  let bytes: Buffer = Buffer.from(sample);
  for (let left = 1 + random(2) * random(4); left > 0; left--) {
    // Headers and trailers hold the lengths, so they get as many turns as the rest.
    const edge = random(Math.min(bytes.length, 128));
    const at = pick(
      [edge, Math.max(0, bytes.length - 1 - edge), random(bytes.length), random(bytes.length)],
      random,
    );
    bytes = pick(MUTATIONS, random)(bytes, at, random);
  }
  return new Uint8Array(bytes);
}

function replace(bytes: Buffer, at: number, length: number, insert: Uint8Array | number[]): Buffer {
  return Buffer.concat([bytes.subarray(0, at), Buffer.from(insert), bytes.subarray(at + length)]);
}

function pick<T>(choices: readonly T[], random: Random): T {
  return choices[random(choices.length)] as T;
}

function seededRandom(seed: string): Random {
  let words = new Uint32Array(0);
  let drawn = 0;
  return (bound) => {
    if (drawn % 4096 === 0) words = new Uint32Array(seededBytes(4 * 4096, `${seed} ${drawn}`).buffer);
    return Math.floor(((words[drawn++ % 4096] as number) / 2 ** 32) * bound);
  };
}
