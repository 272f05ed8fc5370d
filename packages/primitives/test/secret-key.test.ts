import { coded, savedForms } from '@x/testing';
import { expect, test } from 'vitest';
import { extractKeyText, isLikelySecret, parseSecretKey } from '../src/index.ts';

const [key, other] = ['11'.repeat(32), '22'.repeat(32)];

test.each([
  ['the export of ckb-cli', `${key}\n${other}`],
  ['a key under a comment', `# testnet\n${key}`],
  ['a .env file', `# test key\nSTOWAGE_KEY=0x${key}`],
  ['STOWAGE_KEY among other keys', `PRIVATE_KEY=${other}\nexport STOWAGE_KEY = "${key}" # mine\nA=b c`],
  ['the last of two STOWAGE_KEY', `STOWAGE_KEY=${other}\nSTOWAGE_KEY='${key}'`],
  [
    'the only secret key',
    `CODE_HASH=0x${other}\nPUBLIC_KEY=${other}\nAPI_KEY=${other}\nCKB_PRIVATE_KEY=${key}`,
  ],
])('finds the key in %s, however it was saved', (_, text) => {
  for (const [form, bytes] of savedForms(text)) {
    expect(parseSecretKey(extractKeyText(bytes)), form).toEqual(new Uint8Array(32).fill(0x11));
  }
});

test.each([
  [`A_KEY=${key}\nB_KEY=${other}`, /2 keys \(A_KEY, B_KEY\)/],
  [`TX_HASH=${key}\n# STOWAGE_KEY=${key}`, /no secret key/],
  [`${key}\n${other}\n${other}`, /64 hex digits/],
])('does not guess, and quotes no key (%#)', (text, message) => {
  expect(() => parseSecretKey(text)).toThrow(coded('INVALID_KEY', message));
  expect(() => parseSecretKey(text)).toThrow(/^(?!.*(1111|2222))/);
});

test('a comment in a legacy encoding does not hide the key', () => {
  expect(extractKeyText(Buffer.from(`# clé de test\nSTOWAGE_KEY=${key}`, 'latin1'))).toBe(key);
});

test.each([
  ['site/.git/config', true],
  ['site/keys/server.pem', true],
  ['.env.local', true],
  ['site/.env.example', false],
  ['keyboard/monkey.txt', false],
])('%s is a likely secret: %s', (path, expected) => expect(isLikelySecret(path)).toBe(expected));
