import { coded, rangeHandler, seededBytes, serve } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { openProviderDeal } from '../src/adapters/http.ts';
import { computePiece, listSegments, pieceCid, readPiece, scanDeal, writeDeal } from '../src/index.ts';
import { serveGateway } from './support/gateway-mock.ts';
import { collect } from './support/vectors.ts';

const file = seededBytes(3000);
const piece = await computePiece(file);
const { result: deal, bytes } = await collect((sink) => writeDeal([seededBytes(60_000, 1), file], sink));
const once = { retries: 0 };
const list = async (url, wanted) => listSegments(await openProviderDeal(url, wanted, once));

describe.each(['curio', 'boost'])('%s', (kind) => {
  test.each([
    ['its v2 CID', (piece) => piece],
    ['its v1 CID', ({ root }) => ({ root })],
    ['its v1 CID and size', ({ root, size }) => ({ root, size })],
  ])('a plain piece named by %s has no index, and a deal has its own', async (_, named) => {
    // The second payload ends inside the range where an index would be.
    const long = seededBytes(4000, 2);
    const { url } = await serveGateway(kind, [file, long, bytes]);
    for (const plain of [piece, await computePiece(long)]) {
      expect(await list(url, named(plain))).toEqual({ size: 4096, hasIndex: false, segments: [] });
      expect((await scanDeal(await openProviderDeal(url, named(plain), once))).root).toEqual(plain.root);
    }
    expect((await list(url, named(deal))).segments.map(({ verdict }) => verdict)).toEqual(['ok', 'ok']);
  });

  test('a piece that it lacks is a 404', async () => {
    const { url } = await serveGateway(kind, []);
    const error = await list(url, deal).catch((error) => error);
    expect(error).toMatchObject({
      code: 'HTTP_ERROR',
      details: { status: 404 },
      message: expect.stringMatching(/does not have/),
    });
  });
});

test('Boost’s 404 for a piece that it has only sealed does not say that the piece is lost', async () => {
  const { url } = await serveGateway('boost-sealed', [bytes]);
  await expect(list(url, deal)).rejects.toMatchObject({
    message: expect.stringMatching(/or has no unsealed copy/),
    details: { status: 404, hint: expect.stringMatching(/ask the provider to unseal/) },
  });
});

test('Curio serves the pieces inside a deal by their v2 CIDs alone', async () => {
  const { url } = await serveGateway('curio', [], [file]);
  expect((await list(url, piece)).hasIndex).toBe(false);
  const error = await list(url, { root: piece.root }).catch((error) => error);
  expect(error.details).toMatchObject({ status: 500, hint: expect.stringMatching(/v2 CID/) });
});

test('a deal that is served short is truncated, not a plain piece', async () => {
  const { url } = await serve(rangeHandler(bytes.subarray(0, 100_000)));
  await expect(list(url, { ...deal, payloadSize: bytes.length })).rejects.toThrow(coded('TRUNCATED'));
});

describe('an expected deal', () => {
  const extract = (source, expected) =>
    collect((sink) => readPiece(source, 1, sink, { expected, payloadSize: 3000 }));

  test('is confirmed by the index alone', async () => {
    const provider = await serve(rangeHandler(bytes));
    expect((await extract(await openProviderDeal(provider.url, deal), deal)).bytes).toEqual(file);
    expect(provider.requests).toHaveLength(2);
  });

  test('exposes another deal, although that is sound in itself', async () => {
    const other = await collect((sink) => writeDeal([seededBytes(60_000, 1), seededBytes(3000, 3)], sink));
    await expect(extract(other.bytes, deal)).rejects.toThrow(
      coded('DEAL_MISMATCH', new RegExp(`${pieceCid(other.result)}`)),
    );
    await expect(listSegments(other.bytes, { expected: deal, verify: false })).rejects.toThrow(
      coded('DEAL_MISMATCH'),
    );
  });

  test('may hold data that its index does not name', async () => {
    const fuller = bytes.with(100_000, 1);
    expect((await extract(fuller, await computePiece(fuller))).bytes).toEqual(file);
    expect([(await scanDeal(bytes)).matchesIndex, (await scanDeal(fuller)).matchesIndex]).toEqual([
      true,
      false,
    ]);
  });
});
