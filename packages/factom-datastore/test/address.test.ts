import { createBase58check } from '@scure/base';
import { sha256 } from '@x/primitives';
import { coded } from '@x/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  formatAddress,
  formatSecretAddress,
  parseAddress,
  parseSecretAddress,
} from '../src/format/address.ts';

const base58check = createBase58check(sha256);

test('addresses equal those of @scure/base, and are read back', () => {
  const edges = [0, 255].map((byte) => new Uint8Array(32).fill(byte));
  fc.assert(
    fc.property(
      fc.oneof(fc.constantFrom(...edges), fc.uint8Array({ minLength: 32, maxLength: 32 })),
      (key) => {
        expect(formatAddress(key)).toBe(base58check.encode(Uint8Array.of(0x59, 0x2a, ...key)));
        expect(formatSecretAddress(key)).toBe(base58check.encode(Uint8Array.of(0x5d, 0xb6, ...key)));
        expect([parseAddress(formatAddress(key)), parseSecretAddress(formatSecretAddress(key))]).toEqual([
          key,
          key,
        ]);
      },
    ),
  );
});

test('any one wrong character is noticed', () => {
  const address = [...formatAddress(new Uint8Array(32).fill(9))];
  for (const at of address.keys()) {
    const wrong = address.with(at, address[at] === 'z' ? '1' : 'z').join('');
    expect(() => parseAddress(wrong)).toThrow(coded('INVALID_ADDRESS', /wrong checksum/));
  }
});
