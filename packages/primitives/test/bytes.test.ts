import { runInNewContext } from 'node:vm';
import { coded, hex, inChunks, seededBytes, sha256Hex } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import {
  ByteReader,
  backendPicker,
  checkBytes,
  checkInteger,
  checkLimit,
  concatBytes,
  createSha256,
  formatHex,
  isZero,
  parseHex,
  parseSecretKey,
  sha256,
} from '../src/index.ts';

test('hex agrees with Buffer, and is read as people paste it', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 200, size: 'max' }), (bytes) => {
      expect(formatHex(bytes)).toBe(hex(bytes));
      expect(parseHex(` 0X${hex(bytes).toUpperCase()}\r\n`)).toEqual(bytes);
    }),
  );
});

test.each([['abc'], ['zz'], ['a b '], ['abcd', 3], [7]])('refuses %j as hex', (text, length?) => {
  expect(() => parseHex(text, 'the hash', length)).toThrow(coded('INVALID_HEX', /the hash/));
});

test('isZero sees one set byte anywhere, and nothing outside a view', () => {
  fc.assert(
    fc.property(fc.nat(7), fc.nat(700), fc.nat(), (start, length, at) => {
      const view = new Uint8Array(720)
        .fill(1)
        .subarray(start, start + length)
        .fill(0);
      expect(isZero(view)).toBe(true);
      view[at % length] = 0x80;
      expect(isZero(view)).toBe(length === 0);
    }),
  );
});

test('a million parts can be joined', () => {
  expect(concatBytes(Array(1e6).fill(Uint8Array.of(1)))).toHaveLength(1e6);
});

test.each([0, 191, 192, 5000])('SHA-256 of %d bytes agrees with node:crypto', (length) => {
  const bytes = seededBytes(length);
  const hasher = createSha256();
  for (const chunk of inChunks(bytes, [7, 300])) hasher.update(chunk);
  expect([sha256(bytes), hasher.digest()].map(hex)).toEqual([sha256Hex(bytes), sha256Hex(bytes)]);
});

describe('ByteReader', () => {
  const open = () =>
    new ByteReader(Uint8Array.of(9, 1, 2, 3, 4, 5, 6, 7, 8).subarray(1), 'BAD', 'the record');

  test('reads both byte orders', () => {
    const reader = open();
    expect([reader.u8('a'), reader.u16('b'), reader.u32('c', 'le'), reader.remaining]).toEqual([
      1, 0x0203, 0x07060504, 1,
    ]);
    expect(open().u64('d')).toBe(0x0102030405060708n);
  });

  test.each([9, -1, 2 ** 40, Number.NaN])('refuses a length of %d, naming the field', (length) => {
    expect(() => open().bytes('the name', length)).toThrow(
      coded('BAD', /the record, at byte 0: the name needs/),
    );
  });

  test('refuses leftover bytes', () => expect(() => open().end()).toThrow(coded('BAD', /8 more bytes/)));
});

describe('checks', () => {
  test.each([-1, 0.5, 2 ** 53, Number.NaN, '1'])('%j is no count', (value) => {
    expect(() => checkInteger('size', value)).toThrow(coded('INVALID_ARGUMENT', /^size must be/));
  });

  test('bytes from another realm are bytes, and other arrays are not', () => {
    expect(checkBytes('it', runInNewContext('new Uint8Array(2)'), 2)).toHaveLength(2);
    for (const value of [[1], new Uint16Array(2), 'ab'])
      expect(() => checkBytes('it', value)).toThrow(coded('INVALID_ARGUMENT'));
  });

  test('a limit may be reached, and names the option that raises it', () => {
    checkLimit('the size', 5, 5);
    expect(() => checkLimit('the size', 6n, 5, 'maxSize')).toThrow(
      coded('LIMIT_EXCEEDED', /maxSize raises it/),
    );
  });
});

test('a secret key is read from bytes or hex, and never quoted', () => {
  const key = seededBytes(32);
  expect(parseSecretKey(`\ufeff0x${hex(key).toUpperCase()}\r\n`)).toEqual(key);
  expect(parseSecretKey(key)).not.toBe(key);
  const refusal = coded('INVALID_KEY', /^a secret key must be 32 bytes, or 64 hex digits$/);
  expect(() => parseSecretKey(`${hex(key)}0`)).toThrow(refusal);
});

test('the fastest tier that loads is picked, once, and a forced one is never replaced', () => {
  const native = vi.fn(() => {
    throw new Error('no addon');
  });
  const pick = backendPicker({ native, wasm: () => ({}), js: () => ({}) });
  expect([pick().backend, pick().backend, pick('js').backend]).toEqual(['wasm', 'wasm', 'js']);
  expect(() => pick('native')).toThrow(coded('BACKEND_UNAVAILABLE'));
  expect(() => pick('gpu')).toThrow(coded('INVALID_ARGUMENT'));
  expect(native).toHaveBeenCalledOnce();
});
