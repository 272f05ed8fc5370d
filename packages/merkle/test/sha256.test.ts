import { hex, sha256Hex } from '@x/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as sha256 from '../src/sha256.ts';

test('exports exactly its public names', () => {
  expect(Object.keys(sha256).sort()).toEqual(['createPairHasher', 'sha256Constants']);
});

test("a pair's hash is that of node:crypto, at any address, and may overwrite the pair", () => {
  const memory = new Uint8Array(200);
  const hashPair = sha256.createPairHasher(new DataView(memory.buffer));
  fc.assert(
    fc.property(
      fc.uint8Array({ minLength: 64, maxLength: 64 }),
      fc.nat(136),
      fc.nat(168),
      (pair, from, to) => {
        memory.set(pair, from);
        hashPair(from, to);
        expect(hex(memory.subarray(to, to + 32))).toBe(sha256Hex(pair));
      },
    ),
  );
});
