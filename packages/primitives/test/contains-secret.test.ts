import { coded, hex, inChunks, seededBytes } from '@x/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { containsSecret } from '../src/node/index.ts';

const key = seededBytes(32, 'key');
const mixedCase = hex(key).slice(0, 30).toUpperCase() + hex(key).slice(30);

test.each([
  ['hex', Buffer.from(`KEY=0x${hex(key)}`)],
  ['hex in mixed case', Buffer.from(mixedCase)],
  ['UTF-16LE', Buffer.from(hex(key), 'utf16le')],
  ['UTF-16BE', Buffer.from(hex(key), 'utf16le').swap16()],
  ['raw bytes', key],
  ...[0, 1, 2].map((before) => [
    `base64, after ${before} bytes`,
    Buffer.from(Buffer.concat([seededBytes(before), key]).toString('base64')),
  ]),
])('finds a key as %s, wherever chunks end', async (_, form) => {
  const sizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(fc.nat(300), fc.nat(300), sizes, async (before, after, cuts) => {
      const content = Buffer.concat([seededBytes(before), form, seededBytes(after)]);
      expect(await containsSecret(inChunks(content, cuts), [`0x${hex(key)}`])).toBe(true);
      content[before + 21] ^= 1;
      expect(await containsSecret(inChunks(content, cuts), [key])).toBe(false);
    }),
    { numRuns: 20 },
  );
});

test('finds any of several secrets, also one that is not hex', async () => {
  const words = 'correct horse (battery) staple';
  expect(await containsSecret(`a ${words}`, [key, words])).toBe(true);
});

test('does not mistake ordinary bytes for a test key', async () => {
  expect(await containsSecret(new Uint8Array(99).fill(1), ['01'.repeat(32)])).toBe(false);
  expect(await containsSecret('01'.repeat(32), ['01'.repeat(32)])).toBe(true);
});

test.each([[[]], [['']], ['a'.repeat(64)]])('refuses to look for %j', async (secrets) => {
  await expect(containsSecret('text', secrets)).rejects.toThrow(coded('INVALID_ARGUMENT'));
});
