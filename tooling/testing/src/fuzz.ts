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

/**
 * Declares a test that feeds `decode` the samples, which it must accept, and then mutations of them,
 * which it must accept or refuse with a coded error. `decode` asserts that what it accepts is correct.
 */
export function fuzzDecoder(
  name: string,
  makeSamples: () => readonly Uint8Array[] | Promise<readonly Uint8Array[]>,
  decode: (bytes: Uint8Array) => unknown,
): void {
  test(`mutated ${name}: a correct result or a coded error`, { timeout: 120_000 + 50 * RUNS }, async () => {
    const samples = await makeSamples();
    for (const sample of samples) await decode(sample);
    const random = seededRandom(`${SEED} ${name}`);
    let refused = 0;
    for (let run = 0; run < RUNS; run++) {
      const input = mutate(pick(samples, random), random);
      const where = `SEED=${SEED}, run ${run}, ${input.length} bytes from ${hex(input.subarray(0, 200))}`;
      const before = process.memoryUsage().arrayBuffers;
      try {
        await decode(input);
      } catch (cause) {
        if ((cause as Error).name !== 'StowageError') throw new Error(where, { cause });
        refused++;
      }
      expect(process.memoryUsage().arrayBuffers - before, where).toBeLessThan(MAX_ALLOCATION);
    }
    expect(refused, 'no mutation was refused, so none can have reached the decoder').toBeGreaterThan(0);
  });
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
