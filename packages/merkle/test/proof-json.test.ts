import { readFileSync } from 'node:fs';
import { sha256 } from '@x/primitives';
import { coded, fuzzDecoder, hex, savedForms } from '@x/testing';
import { expect, test } from 'vitest';
import { createHasher, formatProof, MerkleTree, parseMultiProof, parseProof } from '../src/index.ts';

const fixture = (name) =>
  readFileSync(new URL(`fixtures/${name}-version-1.txt`, import.meta.url), 'utf8').trim();
const hasher = createHasher(sha256);
const tree = new MerkleTree(
  hasher,
  ['a', 'b', 'c'].map((text) => sha256(Buffer.from(text))),
);
const KINDS = [
  ['proof', parseProof, tree.prove(2)],
  ['multiproof', parseMultiProof, tree.proveMany([2, 0])],
];

test.each(KINDS)('version 1 of a %s is written, and read however it was saved', (name, parse, proof) => {
  expect(formatProof(proof)).toBe(fixture(name));
  const pretty = JSON.stringify(JSON.parse(fixture(name)), null, 2);
  const foreign = pretty
    .replace(/[0-9a-f]{64}/g, (digits) => `0x${digits.toUpperCase()}`)
    .replace('"version": 1,', '');
  for (const [form, saved] of [...savedForms(pretty), ['foreign', foreign]])
    expect(parse(saved), form).toEqual(proof);
});

test.each([
  ['{"version":2}', 'UNSUPPORTED_VERSION'],
  ['{"index":2,"path":["ab"]}', 'INVALID_PROOF'],
  ['{"index":0,"path":["ab","abcd"]}', 'INVALID_PROOF'],
  [JSON.stringify({ index: 0, path: Array(65).fill('ab') }), 'INVALID_PROOF'],
  ['[]', 'INVALID_PROOF'],
  [' '.repeat(401), 'LIMIT_EXCEEDED'],
])('refuses bad proof %#', (text, code) => {
  expect(() => parseProof(text, { maxSize: 400 })).toThrow(coded(code));
});

test.each([undefined, { path: [] }, { index: 0, path: ['ab'] }, { indices: [Number.NaN], nodes: [] }])(
  'does not format %j',
  (proof) => expect(() => formatProof(proof)).toThrow(coded('INVALID_ARGUMENT')),
);

for (const [name, parse] of KINDS) {
  fuzzDecoder(`${name}s`, () => [Buffer.from(fixture(name))], {
    decode: (bytes) => parse(bytes),
    check(proof, bytes) {
      const json = JSON.parse(Buffer.from(bytes).toString());
      expect([proof.index, proof.indices]).toEqual([json.index, json.indices]);
      const digits = (json.path ?? json.nodes).map((node) => node.trim().toLowerCase().replace(/^0x/, ''));
      expect((proof.path ?? proof.nodes).map(hex)).toEqual(digits);
    },
    plantFault: (proof) => ({ ...proof, path: [new Uint8Array(32)] }),
  });
}
