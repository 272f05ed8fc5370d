import { readFileSync } from 'node:fs';
import { fuzzDecoder, hex, inChunks, readJson, runFuzzer, seededBytes, unhex, vectorBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { createLotusClient } from '../src/adapters/lotus.ts';
import { createPdpClient } from '../src/adapters/pdp.ts';
import {
  computePiece,
  decodeProofs,
  inspectPayload,
  parsePiece,
  parsePieceCid,
  parsePieceList,
  pieceCid,
  pieceCidV1,
  readPiece,
  scanDeal,
  verifyInclusion,
  writeDeal,
} from '../src/index.ts';
import { actorEvent, pdpCalls } from './support/chain-mock.ts';
import { collect, toPiece, toProof, vectors } from './support/vectors.ts';

const bytesOf = (value) => Buffer.from(typeof value === 'string' ? value : JSON.stringify(value));
const textOf = (bytes) => Buffer.from(bytes).toString('latin1');
const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const flipped = (bytes) => bytes.with(0, bytes[0] ^ 1);
const withOtherRoot = (piece) => ({ ...piece, root: flipped(piece.root) });
const cids = vectors.pieceCidV2Conversion.cases;

fuzzDecoder(
  'PieceCIDs',
  () => cids.flatMap(({ v2 }) => [pieceCid(parsePieceCid(v2)).bytes, pieceCidV1(parsePieceCid(v2)).bytes]),
  {
    decode: (bytes) => parsePieceCid(bytes),
    check: (piece, bytes) =>
      expect(hex((piece.size === undefined ? pieceCidV1(piece) : pieceCid(piece)).bytes)).toBe(hex(bytes)),
    plantFault: withOtherRoot,
  },
);

fuzzDecoder(
  'piece lists',
  () => [
    bytesOf(`${cids[0].v2}\n${cids[1].v1} ${cids[1].size}`),
    bytesOf({ pieces: [{ cid: cids[0].v2 }] }),
    ...['pieces-dataprep.csv', 'pieces-boostx.txt', 'pieces-stowage.txt'].map(fixture),
  ],
  {
    decode: (bytes) => parsePieceList(bytes).pieces,
    check(pieces, bytes) {
      // No piece is made up: each stands in the text, and so does the size of a v1 CID, padded or not.
      const text = textOf(bytes).toLowerCase();
      for (const piece of pieces) {
        if (text.includes(pieceCid(piece).toString())) continue;
        expect(text).toContain(pieceCidV1(piece).toString());
        expect(text).toMatch(
          new RegExp([piece.size, (piece.size / 128) * 127, piece.payloadSize ?? piece.size].join('|')),
        );
      }
    },
    plantFault: (pieces) => pieces.map((piece) => ({ root: piece.root, size: 2 ** 20 * piece.size })),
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
const storachaLine = JSON.stringify({ aggregate: link(deal)['/'], dealId: 1, inclusion: { subtree, index } });
const PROOF_SAMPLES = [
  ...[vector.inclusionCbor, vector.aggregationCbor, vector.abi.calldata].map(unhex),
  ...[
    vector.aggregationGoJson,
    vector.inclusionDagJson,
    `${storachaLine}\n${storachaLine}`,
    { dealInfo: [{ dealId: 1, storageProvider: '17840', proof: lighthouseProof }] },
    {
      piece: link(piece),
      aggregates: [{ aggregate: link(deal), inclusion: { subtree, index } }],
      deals: [{ aggregate: link(deal), provider: 'f01', aux }],
    },
  ].map(bytesOf),
];

/** Only the true proof may verify. */
const verifiedProofs = {
  decode: (bytes) => decodeProofs(bytes).proofs.filter(({ proof }) => verifyInclusion(proof, piece, deal)),
  check(proofs) {
    for (const { proof } of proofs) expect(proof).toEqual(toProof(vector.proof));
  },
  plantFault: (proofs) =>
    proofs.map(({ proof }) => ({
      proof: { ...proof, subtree: { ...proof.subtree, path: proof.subtree.path.map(flipped) } },
    })),
};
fuzzDecoder('proofs that are then verified', () => PROOF_SAMPLES, verifiedProofs);

/** A verifier would refuse a proof that the decoder spoiled, so the decoder is also checked alone. */
const decodedProofs = {
  decode: (bytes) => decodeProofs(bytes),
  check({ format, proofs }, bytes) {
    const text = textOf(bytes).replace(/\s/g, '');
    const isInInput = (node) => {
      const base64 = Buffer.from(node).toString('base64').slice(0, 42);
      if (format === 'cbor' || format === 'abi') return hex(bytes).includes(hex(node));
      if (format === 'go-json')
        return text.match(/\[[^[\]]*\]/g).some((list) => JSON.parse(list).join() === node.join());
      return format === 'lighthouse' ? text.toLowerCase().includes(hex(node)) : text.includes(base64);
    };
    for (const { proof } of proofs)
      expect([...proof.subtree.path, ...proof.index.path].filter((node) => !isInInput(node))).toEqual([]);
  },
  plantFault: (decoded) => ({ ...decoded, proofs: verifiedProofs.plantFault(decoded.proofs) }),
};
fuzzDecoder('proofs', () => PROOF_SAMPLES, decodedProofs);

test('a decoder that spoils only mutated proofs is caught too', async () => {
  const decode = (bytes) => {
    const decoded = decodeProofs(bytes);
    return PROOF_SAMPLES.includes(bytes) ? decoded : decodedProofs.plantFault(decoded);
  };
  await expect(runFuzzer('proofs', PROOF_SAMPLES, { ...decodedProofs, decode })).rejects.toThrow(/SEED=/);
});

const file = seededBytes(200);
const aDeal = async () => [(await collect((sink) => writeDeal([file, 'a', 'b'], sink))).bytes];

fuzzDecoder('deals', aDeal, {
  decode: (bytes) => scanDeal(bytes),
  async check(scanned, bytes) {
    expect(scanned.root).toEqual((await computePiece(bytes)).root);
    for (const segment of scanned.segments.filter(({ verdict }) => verdict === 'ok')) {
      const own = bytes.subarray((segment.offset / 128) * 127, ((segment.offset + segment.size) / 128) * 127);
      verifyInclusion(scanned.prove(segment.slot).proof, await computePiece(own), scanned);
    }
  },
  plantFault: (scanned) => ({ ...scanned, prove: () => scanned.prove(0) }),
});

fuzzDecoder('deals that a piece is read from', aDeal, {
  decode: async (bytes) =>
    (await collect(async (sink) => readPiece(bytes, await computePiece(file), sink))).bytes,
  check: (read) => expect(read).toEqual(file),
  plantFault: flipped,
});

const { curioPdpIndexing } = readJson(new URL('fixtures/providers.json', import.meta.url));

fuzzDecoder('CAR files', () => curioPdpIndexing.cases[5].payloads.map(vectorBytes), {
  async decode(bytes) {
    const format = await inspectPayload(bytes);
    // This is what refuses a payload. The inspection itself has an answer for anything.
    await writeDeal([bytes], () => {}, { provider: 'boost' });
    return format;
  },
  async check(format, bytes) {
    expect(format).toEqual(await inspectPayload(inChunks(bytes, [1, 60, 7])));
    expect([format.kind === 'other', format.fault, format.blocksEnd <= bytes.length]).toEqual([
      false,
      undefined,
      true,
    ]);
  },
  plantFault: (format) => ({ ...format, blocks: format.blocks + 1 }),
});

const head = { height: 1, key: [] };
/** Client options under which each request gets the next of `replies`, and none leaves the process. */
const replying = (...replies) => ({ fetch: async () => new Response(replies.shift()), retries: 0 });
const NODE = 'http://127.0.0.1';

fuzzDecoder('Lotus replies', () => [bytesOf(vectors.dealChecks.cases[0].response)], {
  decode: (bytes) => createLotusClient(NODE, replying(bytes)).marketDeal(42n, { head }),
  check(found, bytes) {
    const { Proposal } = JSON.parse(textOf(bytes)).result;
    expect([pieceCidV1(found.piece).toString(), found.piece.size, found.endEpoch]).toEqual([
      Proposal.PieceCID['/'].trim(),
      Proposal.PieceSize,
      Proposal.EndEpoch,
    ]);
  },
  plantFault: (found) => ({ ...found, endEpoch: found.endEpoch + 1 }),
});

const entries = [
  ['$type', 'sector-activated'],
  ['sector', 5],
  ['piece-cid', pieceCidV1(deal).toString()],
  ['piece-size', 512],
];

fuzzDecoder('actor events', () => [bytesOf({ result: [actorEvent('f01000', entries)] })], {
  decode: (bytes) => createLotusClient(NODE, replying(bytes)).sealingEvents('f01000', deal, 0, 1),
  check(events, bytes) {
    for (const { piece, sector } of events) {
      expect(piece.root).toEqual(deal.root);
      expect(textOf(bytes)).toContain(
        `"${actorEvent('', [['sector', sector]]).entries[0].Value.replaceAll('=', '')}`,
      );
    }
  },
  plantFault: ([event]) => [{ ...event, sector: 6 }],
});

const pieceReply = pdpCalls.cases[1].calls.find(({ fn }) => fn === 'getPieceCid').result;

fuzzDecoder('PDP results', () => [unhex(pieceReply)], {
  decode(bytes) {
    const options = replying(bytesOf({ result: '0x13a' }), bytesOf({ result: `0x${hex(bytes)}` }));
    return createPdpClient(NODE, options).piece(1n, 1n, { head });
  },
  check(found, bytes) {
    if (found !== undefined) expect(hex(bytes)).toContain(hex(pieceCid(found).bytes));
  },
  plantFault: () => withOtherRoot(parsePiece(pdpCalls.target)),
});
