import { expect, test } from 'vitest';
import { runFuzzer } from '../src/index.ts';

function refuse(): never {
  throw Object.assign(new Error('refused'), { name: 'StowageError' });
}

/** A format of four bytes, whose value is the first. */
const sound = {
  decode: (bytes) => (bytes.length === 4 ? bytes[0] : refuse()),
  check: (value, bytes) => value === bytes[0] || refuse(),
  plantFault: (value) => value + 1,
};
const fuzz = (changes) => runFuzzer('test', [Uint8Array.of(1, 2, 3, 4)], { ...sound, ...changes });

test('a sound decoder passes', () => expect(fuzz({})).resolves.toBeUndefined());

test.each([
  [
    'a wrong result that the check refuses with a coded error',
    { decode: (bytes) => sound.decode(bytes) & 1 },
    /SEED=/,
  ],
  ['a crash', { decode: (bytes) => (bytes.length === 4 ? bytes[0] : bytes.missing()) }, /SEED=/],
  ['a check that cannot fail', { check: () => {} }, /missed the fault/],
  ['a decoder that refuses nothing', { decode: (bytes) => bytes[0] }, /no mutation was refused/],
])('%s fails', (_, changes, message) => expect(fuzz(changes)).rejects.toThrow(message));
