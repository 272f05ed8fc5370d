import { readFileSync } from 'node:fs';
import { coded, hex, savedForms, unhex } from '@x/testing';
import { encode, Token, Type } from 'cborg';
import { CID } from 'multiformats/cid';
import { describe, expect, test } from 'vitest';
import {
  claimedInclusion,
  decodeProofs,
  encodeAuxData,
  encodeProof,
  encodeVerifierData,
  parsePiece,
  pieceCid,
  planDeal,
  proofCid,
  verifyInclusion,
} from '../src/index.ts';
import { aggregate, dealOf, toPiece, toProof, vectors } from './support/vectors.ts';

const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

describe('verifying', () => {
  test.each(vectors.proofsInvalid.cases)('refuses: $reason', ({ proof, piece }) => {
    const code = expect.stringMatching(/^INVALID_(PROOF|PIECE)$/);
    expect(() => claimedInclusion(toProof(proof), toPiece(piece))).toThrow(coded(code));
  });

  test('a consistent proof of a deal that the forger made up is refused', () => {
    const trusted = aggregate('gaps');
    const piece = toPiece(aggregate('smallest').pieces[0]);
    const forged = planDeal([piece], { size: Number(trusted.dealSize) }).prove(0);
    expect(claimedInclusion(forged, piece).slot).toBe(0);
    expect(() => verifyInclusion(forged, piece, dealOf(trusted))).toThrow(coded('DEAL_MISMATCH'));
  });

  test('the right root at another size is another deal', () => {
    const vector = aggregate('smallest');
    const verify = (deal) => verifyInclusion(toProof(vector.proofs[0]), toPiece(vector.pieces[0]), deal);
    expect(() => verify({ ...dealOf(vector), size: 1024 })).toThrow(coded('DEAL_MISMATCH'));
    expect(() => verify({ root: dealOf(vector).root })).toThrow(coded('INVALID_PIECE'));
  });
});

describe.each(vectors.proofEncodings.cases)('the proof in deal $dealId', (vector) => {
  const [proof, piece, deal] = [toProof(vector.proof), toPiece(vector.piece), toPiece(vector.deal)];
  const dealId = BigInt(vector.dealId);
  const call = {
    proof,
    piece,
    dealId,
    requestId: BigInt(vector.abi.transactionId),
    provider: BigInt(vector.abi.minerId),
  };
  const encodings = [
    ['cbor', { proof }, unhex(vector.inclusionCbor)],
    ['cbor', { proof, dealId }, unhex(vector.aggregationCbor)],
    ['go-json', { proof, dealId }, new TextEncoder().encode(vector.aggregationGoJson)],
    ['dag-json', { proof }, new TextEncoder().encode(vector.inclusionDagJson)],
    ['abi', call, unhex(vector.abi.calldata)],
  ] as const;

  test.each(encodings)('is written as %s, and recognised', (format, envelope, bytes) => {
    expect(hex(encodeProof(envelope, format))).toBe(hex(bytes));
    expect(decodeProofs(bytes)).toEqual({ format, proofs: [envelope] });
  });

  test.each(encodings)('as %s text, reads the same however it was saved', (format, envelope, bytes) => {
    const texts = format.endsWith('json') ? [text(bytes)] : [hex(bytes), `0x${hex(bytes).toUpperCase()}`];
    for (const [, saved] of texts.flatMap(savedForms))
      expect(decodeProofs(saved)).toEqual({ format, proofs: [envelope] });
  });

  test('has its CID and records', () => {
    expect(proofCid(proof).toString()).toBe(vector.inclusionCid);
    expect(hex(encodeVerifierData(piece))).toBe(vector.verifierDataCbor);
    expect(text(encodeVerifierData(piece, 'go-json'))).toBe(vector.verifierDataGoJson);
    expect(hex(encodeAuxData(deal))).toBe(vector.auxDataCbor);
    expect(hex(encodeAuxData(deal, 'abi'))).toBe(vector.abi.returnData);
  });
});

describe('decoding', () => {
  const [vector] = vectors.proofEncodings.cases;
  const [proof, piece, deal] = [toProof(vector.proof), toPiece(vector.piece), toPiece(vector.deal)];

  test.each(vectors.proofCborInvalid.cases)('refuses CBOR: $reason', ({ inclusionCbor }) => {
    expect(() => decodeProofs(unhex(inclusionCbor))).toThrow(coded('MALFORMED_PROOF'));
  });

  test.each([
    '',
    '{}',
    '<html>',
    '['.repeat(500_000),
    vector.aggregationGoJson.replace('"AuxDataType":0', '"AuxDataType":1'),
    vector.aggregationGoJson.replace('"DealID":0', `"DealID":${2n ** 64n}`),
  ])('refuses text %#', (saved) => expect(() => decodeProofs(saved)).toThrow(coded('MALFORMED_PROOF')));

  test('refuses what is over the limit', () => {
    expect(() => decodeProofs(new Uint8Array(2 ** 20 + 1))).toThrow(coded('LIMIT_EXCEEDED'));
  });

  test.each(['cbor', 'go-json', 'dag-json', 'abi'] as const)('the largest deal id survives %s', (format) => {
    const dealId = 2n ** 64n - 1n;
    expect(decodeProofs(encodeProof({ proof, piece, dealId }, format)).proofs[0].dealId).toBe(dealId);
  });

  function storachaInfo(link, inclusion, hasDeal) {
    const aux = { dataType: 0, dataSource: { dealID: 42 } };
    return {
      piece: link(piece),
      aggregates: [{ aggregate: link(deal), inclusion: { subtree: inclusion[0], index: inclusion[1] } }],
      deals: hasDeal ? [{ aggregate: link(deal), provider: 'f017840', aux }] : [],
    };
  }

  test('reads Storacha’s reply as DAG-JSON, before and after a deal is made', () => {
    const link = (named) => ({ '/': pieceCid(named).toString() });
    const saved = (hasDeal) =>
      JSON.stringify(storachaInfo(link, JSON.parse(vector.inclusionDagJson), hasDeal));
    expect(decodeProofs(saved(true))).toMatchObject({
      format: 'storacha',
      proofs: [{ proof, piece, deal, dealId: 42n, provider: 17840n }],
    });
    expect(decodeProofs(saved(false)).proofs.map(({ dealId }) => dealId)).toEqual([undefined]);
    expect(decodeProofs(JSON.stringify({ piece: link(piece), aggregates: [], deals: [] })).proofs).toEqual(
      [],
    );
  });

  test('reads Storacha’s reply as DAG-CBOR', () => {
    const asLink = (value) =>
      value instanceof CID
        ? [new Token(Type.tag, 42), new Token(Type.bytes, Uint8Array.of(0, ...value.bytes))]
        : null;
    const inclusion = [proof.subtree, proof.index].map(({ index, path }) => [index, path]);
    const saved = encode(storachaInfo(pieceCid, inclusion, true), { typeEncoders: { Object: asLink } });
    expect(decodeProofs(saved)).toMatchObject({ format: 'storacha', proofs: [{ proof, deal, dealId: 42n }] });
  });
});

describe('ids beside a proof', () => {
  const [{ proof, piece }] = vectors.proofEncodings.cases;
  const envelope = { proof: toProof(proof), piece: toPiece(piece) };

  test('an abi proof written without ids names no deal and no provider', () => {
    const [read] = decodeProofs(encodeProof(envelope, 'abi')).proofs;
    expect([read.dealId, read.provider]).toEqual([undefined, undefined]);
  });

  test('JSON keeps a deal id past 2^53, and may not repeat a key', () => {
    const text = Buffer.from(encodeProof({ ...envelope, dealId: 2n ** 64n - 1n }, 'go-json')).toString();
    expect(decodeProofs(text).proofs[0].dealId).toBe(2n ** 64n - 1n);
    expect(() => decodeProofs(text.replace('"DealID"', '"DealID":1,"DealID"'))).toThrow(
      coded('MALFORMED_PROOF', /repeats/),
    );
  });

  const lines = readFileSync(new URL('fixtures/proof-storacha-cli.ndjson', import.meta.url), 'utf8');

  test.each(savedForms(lines))('the lines that Storacha’s command prints, with %s', (_, saved) => {
    const { proofs } = decodeProofs(saved);
    expect(proofs.map(({ dealId, provider }) => [dealId, provider])).toEqual([
      [63084885n, 1771403n],
      [63094908n, 717969n],
    ]);
    const own = parsePiece('bafkzcibdumbql3hrbmqsrql4j3ssyk2ev4ruo53f2wo7v7qfb2uv7wa25ba2o7iq');
    const deal = parsePiece('bafkzcibcaah7y674vscl5mwgnytchga4nfgljpwujit2efc33orreesrio4kmcq');
    for (const { proof } of [...proofs, ...decodeProofs(lines.split('\n')[0]).proofs])
      verifyInclusion(proof, own, deal);
  });
});
