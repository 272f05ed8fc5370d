import { coded, fuzzDecoder, hex, unhex } from '@x/testing';
import fc from 'fast-check';
import { createContract, parseAbi } from 'micro-eth-signer/abi.js';
import { expect, test } from 'vitest';
import { abiFunction, decodeAbi, encodeAbi } from '../src/index.ts';

const word = (value) => BigInt.asUintN(256, BigInt(value)).toString(16).padStart(64, '0');
const text = (digits) => digits.padEnd(64, '0');

/** A type's text, with an arbitrary for its values. */
const { anyType } = fc.letrec((tie) => ({
  anyType: fc.oneof({ maxDepth: 3 }, tie('elementary'), tie('array'), tie('tuple')),
  elementary: fc.constantFrom(
    ['uint8', fc.bigInt(0n, 255n)],
    ['uint256', fc.bigInt(0n, 2n ** 256n - 1n)],
    ['int64', fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
    ['bool', fc.boolean()],
    ['address', fc.uint8Array({ minLength: 20, maxLength: 20 }).map((bytes) => `0x${hex(bytes)}`)],
    ['bytes3', fc.uint8Array({ minLength: 3, maxLength: 3 })],
    ['bytes', fc.uint8Array({ maxLength: 70, size: 'max' })],
    ['string', fc.string({ unit: 'grapheme' })],
  ),
  array: fc
    .tuple(tie('anyType'), fc.constantFrom('', 1, 2))
    .map(([[type, values], length]) => [
      `${type}[${length}]`,
      fc.array(values, { minLength: length || 0, maxLength: length || 3 }),
    ]),
  tuple: fc
    .tuple(tie('anyType'), tie('anyType'), fc.boolean())
    .map(([[a, as], [b, bs], isNamed]) =>
      isNamed
        ? [`(${a} a, ${b} b)`, fc.record({ a: as, b: bs }, { noNullPrototype: true })]
        : [`(${a}, ${b})`, fc.tuple(as, bs)],
    ),
}));
const anyValue = anyType.chain(([type, values]) => fc.tuple(fc.constant(type), values));

test('calls and results equal those of micro-eth-signer', () => {
  fc.assert(
    fc.property(anyValue, anyValue, fc.boolean(), ([a, first], [b, second], isNamed) => {
      const signature = `f(${a}, ${b}) returns (${isNamed ? `${a} x, ${b} y` : `${a}, ${b}`})`;
      const theirs = createContract(parseAbi([`function ${signature}`])).f;
      const call = theirs.encodeInput([first, second]);
      expect(abiFunction(signature).encode(first, second)).toEqual(call);
      expect(abiFunction(signature).decode(call.subarray(4))).toEqual(theirs.decodeOutput(call.slice(4)));
      expect(decodeAbi(`${a}, ${b}`, call.subarray(4))).toEqual([first, second]);
    }),
    { numRuns: 300 },
  );
});

test("ERC-20's transfer has its well-known selector, also when its amount is a bare uint", () => {
  const { encode, decode } = abiFunction('transfer(address to, uint amount) returns (bool success)');
  expect(hex(encode(`0x${'aB'.repeat(20)}`, 5))).toBe(
    `a9059cbb${'ab'.repeat(20).padStart(64, '0')}${word(5)}`,
  );
  expect(decode(unhex(word(1)))).toBe(true);
});

test.each([
  ['bytes left over', 'uint8', word(1) + word(0)],
  ['a word that is cut off', 'uint8', '01'],
  ['a number that is too large', 'uint8', word(256)],
  ['a negative number that is too small', 'int8', word(-129)],
  ['a bool of 2', 'bool', word(2)],
  ['an address with high bits', 'address', word(2n ** 160n)],
  ['padding that is not zero', 'bytes', word(32) + word(1) + text('6101')],
  ['a string that is not UTF-8', 'string', word(32) + word(1) + text('ff')],
  ['two offsets to one value', 'bytes, bytes', word(64) + word(64) + word(0) + word(0)],
  ['more items than there are bytes', 'uint8[]', word(32) + word(2n ** 40n)],
  ['a length past 2^53', 'bytes', word(32) + word(2n ** 255n)],
])('decoding refuses %s', (_, types, data) => {
  expect(() => decodeAbi(types, unhex(data))).toThrow(coded('INVALID_ABI'));
});

test.each([
  ['uint8', [256]],
  ['uint8', [-1]],
  ['uint256', [2 ** 53]],
  ['uint256', ['1']],
  ['int8', [128]],
  ['bool', [1]],
  ['address', ['0x1234']],
  ['bytes2', [new Uint8Array(3)]],
  ['bytes', ['0x00']],
  ['string', [undefined]],
  ['uint8[2]', [[1]]],
  ['(uint8 a, uint8 b)', [{ a: 1 }]],
  ['uint8, uint8', [1]],
  ['uint8', [1, 2]],
])('encoding as %s refuses %o', (types, values) => {
  expect(() => encodeAbi(types, values)).toThrow(coded('INVALID_ARGUMENT'));
});

test.each([
  'uint7',
  'uint264',
  'bytes33',
  'bool[0]',
  '()[]',
  '(bool',
  'bool,',
  'bytes memory a',
  'bool a, bool a',
])('%j is not a list of types', (types) =>
  expect(() => decodeAbi(types, new Uint8Array(0))).toThrow(coded('INVALID_ARGUMENT')),
);

const FUZZED = '(bytes data, int16 n)[], string[2], address';
const sample = [[{ data: Uint8Array.of(1, 2), n: -2 }], ['é', ''], `0x${'12'.repeat(20)}`];
fuzzDecoder('ABI values', () => [encodeAbi(FUZZED, sample)], {
  decode: (bytes) => decodeAbi(FUZZED, bytes),
  check: (values, bytes) => expect(hex(encodeAbi(FUZZED, values))).toBe(hex(bytes)),
  plantFault: ([, ...others]) => [[], ...others],
});
