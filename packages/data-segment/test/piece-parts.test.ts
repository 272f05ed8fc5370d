import { Piece } from '@web3-storage/data-segment';
import { coded, hex, readJson, seededBytes, unhex } from '@x/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { combinePieceParts, computePiecePart, planPieceRanges } from '../src/operations/piece-parts.ts';

const payload = seededBytes(5000);
const partOf = (payloadOffset: number, payloadSize: number) =>
  computePiecePart(payload.subarray(payloadOffset, payloadOffset + payloadSize), {
    payloadOffset,
    payloadSize,
  });

test('cloned parts, in any order, give the piece of @web3-storage/data-segment', async () => {
  const property = fc.asyncProperty(fc.nat(5000), fc.integer({ min: 7, max: 14 }), async (length, bits) => {
    const ranges = structuredClone(planPieceRanges(length, { rangeSize: 2 ** bits }));
    const parts = await Promise.all(ranges.map((range) => partOf(range.payloadOffset, range.payloadSize)));
    const piece = combinePieceParts(structuredClone(parts.reverse()), length);
    const expected = Piece.fromPayload(payload.subarray(0, length));
    expect([hex(piece.root), piece.size, piece.payloadSize]).toEqual([
      hex(expected.root),
      Number(expected.size),
      length,
    ]);
  });
  await fc.assert(property, {
    examples: [
      [0, 7],
      [508, 8],
      [509, 9],
    ],
  });
});

test('parts may differ in size', async () => {
  const parts = await Promise.all([partOf(0, 127), partOf(127, 127), partOf(254, 254), partOf(508, 300)]);
  expect(hex(combinePieceParts(parts, 808).root)).toBe(hex(Piece.fromPayload(payload.subarray(0, 808)).root));
});

test('offsets past 32 bits stay exact: 64 GiB of zeros', () => {
  const { zeroCommitments } = readJson(new URL('fixtures/vectors.json', import.meta.url)) as {
    zeroCommitments: { cases: { root: string }[] };
  };
  const [length, root] = [127 * 2 ** 29, unhex(zeroCommitments.cases[21].root)];
  const parts = planPieceRanges(length).map((range) => ({ ...range, root }));
  expect(hex(combinePieceParts(parts, length).root)).toBe(zeroCommitments.cases[31].root);
});

test.each<[name: string, code: string, total: number, sizesAt: string]>([
  ['no parts', 'MISSING_PART', 300, ''],
  ['a gap', 'MISSING_PART', 300, '127@0 46@254'],
  ['a lost last part', 'MISSING_PART', 300, '254@0'],
  ['a part twice', 'OVERLAPPING_PARTS', 254, '127@0 127@0 127@127'],
  ['an empty part twice', 'OVERLAPPING_PARTS', 0, '0@0 0@0'],
  ['a part inside another', 'OVERLAPPING_PARTS', 254, '254@0 127@127'],
  ['a part across two subtrees', 'MISALIGNED', 381, '127@0 254@127'],
  ['a short part before the end', 'MISALIGNED', 508, '381@0 127@381'],
  ['a part past the end', 'SIZE_MISMATCH', 200, '254@0'],
  ['an empty part after the end', 'SIZE_MISMATCH', 127, '127@0 0@127'],
])('refuses %s', (_, code, total, sizesAt) => {
  const parts = [...sizesAt.matchAll(/(\d+)@(\d+)/g)].map(([, size, offset]) => ({
    payloadOffset: Number(offset),
    payloadSize: Number(size),
    root: new Uint8Array(32),
  }));
  expect(() => combinePieceParts(parts, total)).toThrow(coded(code));
});

test('refuses a root that is no node', () => {
  const part = { payloadOffset: 0, payloadSize: 1, root: new Uint8Array(32).fill(0xff) };
  expect(() => combinePieceParts([part], 1)).toThrow(coded('INVALID_PIECE'));
});

test.each([126, 128])('refuses %d bytes for a range of 127', async (length) => {
  const part = computePiecePart(seededBytes(length), { payloadOffset: 0, payloadSize: 127 });
  await expect(part).rejects.toThrow(coded('SIZE_MISMATCH'));
});

test('refuses to hash or plan ranges that could not be combined', async () => {
  await expect(partOf(128, 127)).rejects.toThrow(coded('MISALIGNED', /multiple of 127, not at 128/));
  expect(() => planPieceRanges(1000, { rangeSize: 127 })).toThrow(coded('INVALID_ARGUMENT'));
  expect(() => planPieceRanges(2 ** 40, { rangeSize: 128 })).toThrow(coded('LIMIT_EXCEEDED'));
});
