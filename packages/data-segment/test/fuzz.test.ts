import { fuzzDecoder, hex, seededBytes, unhex } from '@x/testing';
import { expect } from 'vitest';
import { createLotusClient } from '../src/adapters/lotus.ts';
import {
  computePiece,
  decodeProofs,
  parsePieceCid,
  parsePieceList,
  pieceCid,
  pieceCidV1,
  planDeal,
  readPiece,
  scanDeal,
  verifyInclusion,
  writeDeal,
} from '../src/index.ts';
import { collect, toPiece, toProof, vectors } from './vectors.ts';

const bytesOf = (value) => Buffer.from(typeof value === 'string' ? value : JSON.stringify(value));
const cids = vectors.pieceCidV2Conversion.cases;

fuzzDecoder(
  'PieceCIDs',
  () => cids.flatMap(({ v2 }) => [pieceCid(parsePieceCid(v2)).bytes, pieceCidV1(parsePieceCid(v2)).bytes]),
  (bytes) => {
    const piece = parsePieceCid(bytes);
    expect(hex((piece.size === undefined ? pieceCidV1(piece) : pieceCid(piece)).bytes)).toBe(hex(bytes));
  },
);

fuzzDecoder(
  'piece lists',
  () => [`${cids[0].v2}\n${cids[1].v1} ${cids[1].size}`, { pieces: [{ cid: cids[0].v2 }] }].map(bytesOf),
  (bytes) => {
    const deal = planDeal(parsePieceList(bytes).pieces);
    for (const piece of deal.pieces) verifyInclusion(deal.prove(piece.slot), piece, deal);
  },
);

const [vector] = vectors.proofEncodings.cases;
const [piece, deal] = [toPiece(vector.piece), toPiece(vector.deal)];
const [subtree, index] = JSON.parse(vector.inclusionDagJson);
const link = (named) => ({ '/': pieceCid(named).toString() });
const aux = { dataType: 0, dataSource: { dealID: 1 } };
const lighthouseProof = {
  verifierData: { commPc: hex(pieceCidV1(piece).bytes), sizePc: '80' },
  inclusionProof: { proofSubtree: vector.proof.subtree, proofIndex: vector.proof.index },
};

fuzzDecoder(
  'proofs',
  () => [
    ...[vector.inclusionCbor, vector.aggregationCbor, vector.abi.calldata].map(unhex),
    ...[
      vector.aggregationGoJson,
      vector.inclusionDagJson,
      { dealInfo: [{ dealId: 1, storageProvider: '17840', proof: lighthouseProof }] },
      {
        piece: link(piece),
        aggregates: [{ aggregate: link(deal), inclusion: { subtree, index } }],
        deals: [{ aggregate: link(deal), provider: 'f01', aux }],
      },
    ].map(bytesOf),
  ],
  (bytes) => {
    for (const { proof } of decodeProofs(bytes).proofs) {
      verifyInclusion(proof, piece, deal);
      expect(proof).toEqual(toProof(vector.proof));
    }
  },
);

const file = seededBytes(200);

fuzzDecoder(
  'deals',
  async () => [(await collect((sink) => writeDeal([file, 'a', 'b'], sink))).bytes],
  async (bytes) => {
    const scanned = await scanDeal(bytes);
    expect(scanned.root).toEqual((await computePiece(bytes)).root);
    for (const segment of scanned.segments.filter(({ verdict }) => verdict === 'ok'))
      verifyInclusion(scanned.prove(segment.slot).proof, segment, scanned);
    const wanted = await computePiece(file);
    expect((await collect((sink) => readPiece(bytes, wanted, sink))).bytes).toEqual(file);
  },
);

fuzzDecoder(
  'Lotus replies',
  () => [bytesOf(vectors.dealChecks.cases[0].response)],
  async (bytes) => {
    const replies = [bytesOf({ result: { Cids: [], Height: 1 } }), bytes];
    const client = createLotusClient('http://127.0.0.1', {
      fetch: async () => new Response(replies.shift()),
    });
    expect(parsePieceCid(pieceCid((await client.marketDeal(42n)).piece)).size).toBeGreaterThanOrEqual(128);
  },
);
