import { readFileSync } from 'node:fs';
import { Aggregate, Piece } from '@web3-storage/data-segment';
import { coded, referenceFile, seededBytes } from '@x/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsePieceList, pieceCid, planDeals, verifyInclusion } from '../src/index.ts';

function piecesOf(sizes) {
  const roots = seededBytes(32 * sizes.length);
  return sizes.map((size, i) => ({ root: roots.slice(32 * i, 32 * i + 32).fill(1, 31), size }));
}
const counts = (deals) => deals.map(({ pieces }) => pieces.length);

test('every piece lies in exactly one deal, which @web3-storage/data-segment builds too', () => {
  const sizes = fc.array(
    fc.integer({ min: 7, max: 19 }).map((bits) => 2 ** bits),
    { maxLength: 40, size: 'max' },
  );
  fc.assert(
    fc.property(sizes, (sizes) => {
      const pieces = piecesOf(sizes);
      const deals = planDeals(pieces, { size: 2 ** 20 });
      const inputs = deals.flatMap((deal) => deal.pieces.map(({ input }) => input));
      expect(inputs.sort((a, b) => a - b)).toEqual([...pieces.keys()]);
      for (const deal of deals) {
        const own = deal.pieces.map(({ input }) => pieces[input]);
        const views = own.map((piece) => Piece.fromString(pieceCid(piece).toString()));
        expect(pieceCid(deal).toString()).toBe(
          Aggregate.build({ pieces: views, size: 2n ** 20n }).link.toString(),
        );
        verifyInclusion(deal.prove(0), own[0], deal);
      }
    }),
    { seed: 58, numRuns: 15 },
  );
});

test('small pieces use the slots that large ones leave free', () => {
  // A deal of 1 MiB has eight slots, and room for three pieces of 256 KiB.
  const pieces = piecesOf([...Array(12).fill(2 ** 18), ...Array(20).fill(128)]);
  expect(counts(planDeals(pieces, { size: 2 ** 20 }))).toEqual([8, 8, 8, 8]);
});

test("for Curio's deal API each deal has 2 to 1,024 pieces", () => {
  const options = { size: 2 ** 30, provider: 'mk20' };
  expect(counts(planDeals(piecesOf(Array(1025).fill(128)), options)).sort()).toEqual([512, 513]);
  const uneven = piecesOf([2 ** 29, 2 ** 28, 2 ** 27, 2 ** 26, ...Array(3).fill(2 ** 24), 2 ** 24]);
  expect(counts(planDeals(uneven, { size: 2 ** 30 }))).toEqual([1, 7]);
  expect(counts(planDeals(uneven, options))).toEqual([2, 6]);
  expect(() => planDeals(piecesOf([2 ** 29, 2 ** 29]), options)).toThrow(coded('UNFIT_FOR_PROVIDER'));
});

test('names a piece that fits no deal, and a missing size', () => {
  const pieces = piecesOf([128, 1024]);
  expect(() => planDeals(pieces, { size: 1024 })).toThrow(coded('DEAL_TOO_SMALL', /piece 1 .* 2048/));
  expect(() => planDeals(pieces)).toThrow(coded('INVALID_DEAL_SIZE'));
});

const storacha = referenceFile('public/data-segment/storacha-aggregate-pieces.txt');

test.skipIf(!storacha)(
  'Storacha’s public list, less its 8 GiB piece, needs at most 18 deals of 1 GiB',
  () => {
    const pieces = parsePieceList(readFileSync(storacha)).pieces.filter(({ size }) => size < 2 ** 33);
    const deals = planDeals(pieces, { size: 2 ** 30 });
    expect(counts(deals).reduce((sum, count) => sum + count)).toBe(19_491);
    expect(deals.length).toBeLessThanOrEqual(18);
  },
);
