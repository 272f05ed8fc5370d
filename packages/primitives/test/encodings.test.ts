import { deflateSync } from 'node:zlib';
import { coded, hex, unhex } from '@x/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { adler32, decodeVarint, encodeVarint } from '../src/index.ts';

test("Adler-32 agrees with zlib's trailer, in one part or two", () => {
  const content = fc.oneof(
    fc.uint8Array({ maxLength: 9000, size: 'max' }),
    fc.constant(new Uint8Array(20_000).fill(255)),
  );
  fc.assert(
    fc.property(content, fc.nat(9000), (bytes, cut) => {
      const expected = deflateSync(bytes).subarray(-4).readUInt32BE();
      expect([adler32(bytes), adler32(bytes.subarray(cut), adler32(bytes.subarray(0, cut)))]).toEqual([
        expected,
        expected,
      ]);
    }),
  );
});

test.each([
  [0, '00'],
  [150, '9601'],
  [16_384, '808001'],
  [2 ** 53 - 1, 'ffffffffffffff0f'],
  [2n ** 53n + 1n, '8180808080808010'],
  [2n ** 64n - 1n, 'ffffffffffffffffff01'],
])('the varint %s is %s', (value, digits) => {
  expect(hex(encodeVarint(value))).toBe(digits);
  expect(decodeVarint(unhex(`ff${digits}ff`), 1)).toEqual({
    value,
    end: 1 + digits.length / 2,
    isShortest: true,
  });
});

test('a varint that is padded, cut off or too large is told apart', () => {
  expect(decodeVarint(unhex('8100'))).toEqual({ value: 1, end: 2, isShortest: false });
  for (const digits of ['', '80', `${'ff'.repeat(9)}02`, `${'80'.repeat(10)}00`])
    expect(decodeVarint(unhex(digits))).toBeUndefined();
  expect(decodeVarint(unhex('9601'), 0, 1)).toBeUndefined();
  for (const value of [-1, 0.5, 2n ** 64n])
    expect(() => encodeVarint(value)).toThrow(coded('INVALID_ARGUMENT'));
});
