/** Real files, which lie beside the checkout because they may not be redistributed. @module */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { hex, referenceFile, sha256Hex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import {
  decodeProofs,
  encodeSegmentRecord,
  parsePiece,
  parsePieceList,
  pieceCid,
  pieceCidV1,
  planDeal,
  readPiece,
  scanDeal,
  verifyInclusion,
  writeDeal,
} from '../src/index.ts';
import { BACKENDS, collect, publicVectors, toPiece, toProof } from './support/vectors.ts';

const read = (name: string) =>
  new Uint8Array(readFileSync(referenceFile(`public/data-segment/${basename(name)}`)));

describe.skipIf(!publicVectors || !referenceFile('public/data-segment')).each(BACKENDS)(
  'on the %s tier',
  (backend) => {
    test('the deal that Go made lists, extracts to the published hashes and is rebuilt byte for byte', async () => {
      const deal = read('sample-deal.data');
      const scanned = await scanDeal(deal, { backend });
      expect(pieceCidV1(scanned).toString()).toBe(
        'baga6ea4seaqnqkeoqevjjjfe46wo2lpfclcbmkyms4wkz5srou3vzmr3w3c72bq',
      );
      expect(scanned.segments.map(({ verdict }) => verdict)).toEqual(['ok', 'ok']);
      const records = scanned.segments.map((segment) =>
        JSON.parse(Buffer.from(encodeSegmentRecord(segment, 'go-json'))),
      );
      expect(records).toEqual(JSON.parse(Buffer.from(read('sample-index.json'))));

      const files = [];
      for (const [slot, payloadSize] of [392_375, 188_295].entries())
        files.push((await collect((sink) => readPiece(deal, slot, sink, { payloadSize, backend }))).bytes);
      expect(files.map(sha256Hex)).toEqual([
        '387845a76a5a41e437dcddee3fe0d98ec30e987b1adc2476ac7e2698821aacee',
        'cd320de5cf02025d49c773d11516e28c103fb0a3cb90e66aab4a3e2db1bc0e13',
      ]);
      expect(sha256Hex((await collect((sink) => writeDeal(files, sink, { backend }))).bytes)).toBe(
        sha256Hex(deal),
      );
    });

    test('Storacha’s 19,492 pieces give its aggregate and proofs', () => {
      const [vector] = publicVectors.storacha.cases;
      const deal = planDeal(parsePieceList(read(vector.file)).pieces, { backend });
      expect(deal.pieces).toHaveLength(19_492);
      expect(pieceCid(deal).toString()).toBe(
        'bafkzcibcaapnwjc76mz43iamuegqxdcvvrdtaocebdghk25fuzdx4i2u5mgkodq',
      );
      expect(pieceCidV1(deal.index).toString()).toBe(vector.indexV1);
      for (const expected of vector.proofs) {
        expect(deal.prove(toPiece(expected.piece))).toEqual(toProof(expected));
        expect(deal.pieces[expected.slot].offset).toBe(Number(expected.piece.offset));
      }
    });
  },
);

test.skipIf(!publicVectors || !referenceFile('public/data-segment'))(
  'Lighthouse’s three proofs verify',
  () => {
    expect(publicVectors.lighthouse.cases).toHaveLength(3);
    for (const { file, piece, deal, offset } of publicVectors.lighthouse.cases) {
      const { format, proofs } = decodeProofs(read(file));
      expect([format, hex(proofs[0].piece.root)]).toEqual(['lighthouse', piece.root]);
      const claim = verifyInclusion(proofs[0].proof, toPiece(piece), parsePiece(deal.v1, Number(deal.size)));
      expect(claim.offset).toBe(Number(offset));
    }
  },
);
