import { Piece } from '@web3-storage/data-segment';
import { coded, hex, seededBytes, unhex, vectorBytes } from '@x/testing';
import fc from 'fast-check';
import { base58btc } from 'multiformats/bases/base58';
import { CID } from 'multiformats/cid';
import { describe, expect, test } from 'vitest';
import {
  isSamePiece,
  parsePiece,
  parsePieceCid,
  pieceCid,
  pieceCidV1,
  pieceMultihasher,
} from '../src/index.ts';
import { aggregate, toPiece, vectors } from './support/vectors.ts';

describe('PieceCIDs', () => {
  test.each(vectors.pieces.cases)('piece vector %# in both versions', (vector) => {
    const payload = vectorBytes(vector.input);
    const piece = { ...toPiece(vector), payloadSize: payload.length };
    expect(pieceCid(piece).toString()).toBe(vector.v2);
    expect(pieceCidV1(piece).toString()).toBe(vector.v1);
    expect(hex(CID.createV1(0x55, pieceMultihasher.digest(payload)).bytes)).toBe(vector.v2Bytes);
    for (const form of [vector.v2, unhex(vector.v2Bytes), CID.parse(vector.v2)])
      expect(parsePieceCid(form)).toEqual(piece);
    expect(parsePieceCid(vector.v1)).toEqual({ root: piece.root });
  });

  test.each(vectors.pieceCidV2Conversion.cases)('converts at a length of $payloadLength', (vector) => {
    const payloadSize = Number(vector.payloadLength);
    expect(pieceCid({ ...parsePiece(vector.v1, Number(vector.size)), payloadSize }).toString()).toBe(
      vector.v2,
    );
    expect(pieceCidV1(parsePiece(vector.v2)).toString()).toBe(vector.v1);
    expect(parsePiece(vector.v2)).toEqual({ ...toPiece(vector), payloadSize });
  });

  test.each(vectors.pieceCidV2Invalid.cases)('refuses one whose $reason', ({ bytes, cid }) => {
    expect(() => parsePieceCid(unhex(bytes))).toThrow(coded('INVALID_CID'));
    expect(() => parsePieceCid(cid)).toThrow(coded('INVALID_CID'));
  });

  test('agrees with @web3-storage/data-segment', () => {
    fc.assert(
      fc.property(fc.nat(5000), (length) => {
        const { link, root, size } = Piece.fromPayload(seededBytes(length));
        const piece = { root: new Uint8Array(root), size: Number(size), payloadSize: length };
        expect(pieceCid(piece).toString()).toBe(link.toString());
        expect(parsePiece(link)).toEqual(piece);
      }),
    );
  });

  const { v1, v2 } = aggregate('smallest');

  test('reads a pasted one, and other bases', () => {
    for (const form of [` ${v2}\r\n`, `\ufeff${v2}`, v2.toUpperCase(), CID.parse(v2).toString(base58btc)])
      expect(parsePiece(form).size).toBe(512);
  });

  test.each([
    '',
    `${v2}=`,
    v2.slice(0, -1),
    'QmYwAPJzv5CZsnA625s3Xf2nemtYgPpHdWEz79ojWnPbdG',
    'z'.repeat(1e6),
  ])('refuses text %#', (text) => expect(() => parsePieceCid(text)).toThrow(coded('INVALID_CID')));

  test('a piece is a root and a size together', () => {
    expect(() => parsePiece(v1)).toThrow(coded('INVALID_CID', /give its padded size/));
    expect(() => parsePiece(v2, 1024)).toThrow(coded('INVALID_CID'));
    expect(() => parsePiece(v1, 384)).toThrow(coded('INVALID_PIECE'));
    expect(isSamePiece(parsePiece(v2), parsePieceCid(v1))).toBe(true);
    expect(isSamePiece(parsePiece(v2), { ...parsePiece(v2), payloadSize: 300 })).toBe(true);
    expect(isSamePiece(parsePiece(v2), parsePiece(v1, 1024))).toBe(false);
  });
});
