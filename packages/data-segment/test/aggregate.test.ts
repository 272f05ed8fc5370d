import { createHash } from 'node:crypto';
import { Aggregate, Piece } from '@web3-storage/data-segment';
import { pad, unpad } from '@x/fr32';
import { coded, hex, seededBytes, unhex } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  decodeIndexEntry,
  encodeIndexEntry,
  encodeSegmentRecord,
  indexGeometry,
  pieceCid,
  pieceCidV1,
  planDeal,
  treeHasher,
  verifyInclusion,
} from '../src/index.ts';
import { aggregate, BACKENDS, dealOf, toPiece, toProof, unpadded, vectors } from './support/vectors.ts';

const somePiece = (size: number, seed = size) => ({ root: seededBytes(32, seed).fill(1, 31), size });
const offsets = (deal) => deal.pieces.map(({ offset }) => offset);

describe('the index', () => {
  test.each(vectors.indexGeometry.cases)('of a deal of $dealSize', (vector) => {
    const { slots, offset } = indexGeometry(Number(vector.dealSize));
    expect([slots, offset, unpadded(offset)]).toEqual(
      [vector.entries, vector.indexStart, vector.indexStartUnpadded].map(Number),
    );
  });

  test.each(vectors.entries.cases)('an entry at $offset of size $size', (vector) => {
    const placement = { ...toPiece(vector), offset: Number(vector.offset) };
    expect(hex(encodeIndexEntry(placement))).toBe(vector.entry);
    expect(hex(encodeSegmentRecord(placement))).toBe(vector.cbor);
    expect(decodeIndexEntry(unhex(vector.entry))).toEqual({
      root: placement.root,
      offset: BigInt(vector.offset),
      size: BigInt(vector.size),
      checksumMatches: true,
    });
    for (const backend of BACKENDS) {
      const node = new Uint8Array(32);
      treeHasher(backend).hashPairs(unhex(vector.entry), node);
      expect(hex(node)).toBe(vector.node);
    }
  });

  test('a misaligned entry is never written', () => {
    expect(() => encodeIndexEntry({ ...somePiece(256), offset: 128 })).toThrow(coded('INVALID_ARGUMENT'));
  });
});

describe.each(BACKENDS)('on the %s tier', (backend) => {
  test.each([...vectors.aggregates.cases, ...vectors.largeAggregates.cases])('plans $name', (vector) => {
    const deal = planDeal(vector.pieces.map(toPiece), { size: Number(vector.dealSize), backend });
    expect(offsets(deal)).toEqual(vector.pieces.map(({ offset }) => Number(offset)));
    expect([pieceCidV1(deal), pieceCid(deal), pieceCidV1(deal.index)].map(String)).toEqual([
      vector.v1,
      vector.v2,
      vector.indexV1,
    ]);
    for (const expected of vector.proofs) {
      const { slot } = expected;
      expect(deal.prove(slot)).toEqual(toProof(expected));
      const claim = verifyInclusion(toProof(expected), toPiece(vector.pieces[slot]), dealOf(vector));
      expect(claim).toMatchObject({ slot, offset: Number(vector.pieces[slot].offset) });
    }
  });
});

test.each([...vectors.aggregates.cases, ...vectors.largeAggregates.cases])(
  'the index bytes of $name',
  (vector) => {
    const deal = planDeal(vector.pieces.map(toPiece), { size: Number(vector.dealSize) });
    const index = new Uint8Array(deal.index.size);
    for (const piece of deal.pieces) index.set(encodeIndexEntry(piece), 64 * piece.slot);
    const stored = unpad(index);
    expect(createHash('sha256').update(stored).digest('hex')).toBe(vector.indexUnpaddedSha256);
    expect(Buffer.compare(pad(stored), index)).toBe(0);
  },
);

test.each(vectors.aggregatesInvalid.cases)('refuses: $reason', ({ pieces, dealSize }) => {
  const code = expect.stringMatching(/^(DEAL_TOO_SMALL|INVALID_DEAL_SIZE|INVALID_PIECE)$/);
  expect(() => planDeal(pieces.map(toPiece), { size: Number(dealSize) })).toThrow(coded(code));
});

test('roots and proofs agree with @web3-storage/data-segment', () => {
  const heights = fc.array(fc.integer({ min: 2, max: 22 }), { minLength: 1, maxLength: 30 });
  fc.assert(
    fc.property(heights, fc.constantFrom('keep', 'largest', 'smallest'), (drawn, order) => {
      const deal = planDeal(
        drawn.map((height, i) => somePiece(32 * 2 ** height, i)),
        { order },
      );
      const links = deal.pieces.map((piece) => Piece.fromString(pieceCid(piece).toString()));
      const peer = Aggregate.build({ pieces: links, size: BigInt(deal.size) });
      expect(pieceCid(deal).toString()).toBe(peer.link.toString());
      for (const [slot, { link }] of links.entries()) {
        const [subtree, index] = peer.resolveProof(link).ok.map(([at, path]) => ({
          index: Number(at),
          path: path.map((node) => new Uint8Array(node)),
        }));
        expect(deal.prove(slot)).toEqual({ subtree, index });
      }
      // Half the size must not hold them, or ours was not the smallest.
      expect(() => Aggregate.build({ pieces: links, size: BigInt(deal.size / 2) })).toThrow();
    }),
  );
});

describe('placement', () => {
  const pieces = [somePiece(256, 1), somePiece(1024), somePiece(128), somePiece(256, 2)];

  test.each([
    ['keep', [0, 1, 2, 3], [0, 1024, 2048, 2304]],
    ['largest', [1, 0, 3, 2], [0, 1024, 1280, 1536]],
    ['smallest', [2, 0, 3, 1], [0, 256, 512, 1024]],
  ] as const)('in the order %s', (order, inputs, expected) => {
    const deal = planDeal(pieces, { order });
    expect(deal.pieces.map(({ input }) => input)).toEqual(inputs);
    expect(offsets(deal)).toEqual(expected);
  });

  test.each([
    [1, 512],
    [4, 1024],
    [5, 2 ** 20],
    [1000, 2 ** 27],
  ])('%d tiny pieces need a deal of %d, slots included', (count, size) => {
    expect(planDeal(Array.from({ length: count }, (_, i) => somePiece(128, i))).size).toBe(size);
  });

  test('a refusal says what would fit', () => {
    const plan = () => planDeal([somePiece(2 ** 17), somePiece(2 ** 19)], { size: 2 ** 20 });
    expect(plan).toThrow(coded('DEAL_TOO_SMALL', /use size 2097152, or the order "largest"/));
  });

  test('past 64 GiB only on request', () => {
    expect(() => planDeal([somePiece(2 ** 36)])).toThrow(coded('LIMIT_EXCEEDED', /maxSize/));
    const { warnings } = planDeal([somePiece(2 ** 36), somePiece(128)], { maxSize: 2 ** 37 });
    expect(warnings.map(({ code }) => code)).toEqual(['over-sector-size']);
  });

  test('accounts for every byte of the file', () => {
    const deal = planDeal([
      { ...somePiece(128), payloadSize: 127 },
      { ...somePiece(1024), payloadSize: 600 },
    ]);
    expect(deal.size).toBe(4096);
    expect(deal.usage).toEqual({ payload: 727, padding: 416, gaps: 2667, index: 254 });
  });

  test.each([
    [[], [somePiece(256), somePiece(128)]],
    [['piece-count'], [somePiece(128)]],
    [['tiny-payload'], [{ ...somePiece(128), payloadSize: 126 }, somePiece(128, 1)]],
    [['duplicate-piece'], [somePiece(128), somePiece(128)]],
    [['wasteful-order'], [somePiece(128), somePiece(1024)]],
  ])('warns of %j', (codes, given) => {
    expect(planDeal(given).warnings.map(({ code }) => code)).toEqual(codes);
  });

  test('proves the first of two equal pieces, and no absent one', () => {
    const vector = aggregate('duplicates');
    const deal = planDeal(vector.pieces.map(toPiece), { size: Number(vector.dealSize) });
    expect(deal.prove(toPiece(vector.pieces[0]))).toEqual(toProof(vector.proofs[0]));
    expect(() => deal.prove(somePiece(128))).toThrow(coded('PIECE_NOT_FOUND'));
    expect(() => deal.prove(vector.pieces.length)).toThrow(coded('PIECE_NOT_FOUND'));
  });
});
