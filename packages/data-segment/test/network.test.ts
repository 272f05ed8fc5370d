import { coded, NETWORK_FAULTS, rangeHandler, seededBytes, serve } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { openHttpSource, openProviderDeal } from '../src/adapters/http.ts';
import { createLotusClient } from '../src/adapters/lotus.ts';
import { computePiece, pieceCidV1, readPiece, verifyOnChain, writeDeal } from '../src/index.ts';
import { serveLotus, TIPSET } from './support/lotus-mock.ts';
import { aggregate, collect, dealOf, toPiece, toProof, vectors } from './support/vectors.ts';

const IMPATIENT = { timeout: 500, retries: 0 };
const NETWORK_CODE = expect.stringMatching(
  /^(TIMEOUT|NETWORK_ERROR|HTTP_ERROR|BAD_REPLY|REPLY_TOO_LARGE|SHORT_READ)$/,
);

describe('the chain', () => {
  const vector = aggregate('smallest');
  const [proof, piece] = [toProof(vector.proofs[0]), toPiece(vector.pieces[0])];
  const check = (url, options?, dealId = 42n) =>
    verifyOnChain(proof, piece, dealId, createLotusClient(url, options));
  const active = vectors.dealChecks.cases[0].response;

  test.each(vectors.dealChecks.cases)('reply %# means $expect', async ({ response, expect: status }) => {
    const checking = check((await serveLotus(response)).url);
    if (status === 'rpc-error') await expect(checking).rejects.toThrow(coded('RPC_ERROR'));
    else expect((await checking).status).toBe(status);
  });

  test('asks at the tipset whose height it read, with the exact id and the token', async () => {
    const node = await serveLotus(active);
    await check(node.url, { token: 'secret', finalized: true }, 2n ** 64n - 1n);
    expect(JSON.parse(node.calls[0]).method).toBe('Filecoin.ChainGetFinalizedTipSet');
    expect(node.calls[1]).toContain(`"params":[18446744073709551615,${JSON.stringify(TIPSET)}]`);
    expect(node.requests[1].headers.authorization).toBe('Bearer secret');
  });

  test('does not ask about a proof that fails by itself', async () => {
    const node = await serveLotus(active);
    const checking = verifyOnChain(proof, await computePiece('other'), 42n, createLotusClient(node.url));
    await expect(checking).rejects.toThrow(coded('INVALID_PROOF'));
    expect(node.calls).toEqual([]);
  });

  test('reads a claim, or its absence', async () => {
    const result = {
      Provider: 5678,
      Client: 1234,
      Data: { '/': vector.v1 },
      Size: 512,
      TermMin: 1,
      TermMax: 2,
      TermStart: 3,
      Sector: 0,
    };
    const ask = async (result) =>
      createLotusClient((await serveLotus({ id: 1, result })).url).claim('f05678', 7n);
    expect(await ask(result)).toMatchObject({
      piece: dealOf(vector),
      sector: 0,
      termMin: 1,
      termMax: 2,
      termStart: 3,
    });
    expect(await ask(null)).toBeUndefined();
  });

  test('a deal with a field missing is no answer', async () => {
    const node = await serveLotus({ ...active, result: { ...active.result, State: {} } });
    await expect(check(node.url)).rejects.toThrow(coded('BAD_REPLY', /SectorStartEpoch/));
  });

  test.each(NETWORK_FAULTS)('%s is an error, never a status', async (_, handler) => {
    await expect(check((await serve(handler)).url, IMPATIENT)).rejects.toThrow(coded(NETWORK_CODE));
  });
});

describe('a deal over HTTP', async () => {
  const file = seededBytes(3000);
  const piece = await computePiece(file);
  const { result: deal, bytes } = await collect((sink) => writeDeal([seededBytes(60_000), file], sink));
  const extract = async (source) =>
    (await collect(async (sink) => readPiece(await source, piece, sink))).bytes;

  test('a provider is asked for one range of index and one of data', async () => {
    const provider = await serve(rangeHandler(bytes));
    expect(await extract(openProviderDeal(`${provider.url}/`, deal))).toEqual(file);
    expect(provider.requests.map(({ url, headers }) => [url, headers.range])).toEqual([
      [`/piece/${pieceCidV1(deal)}`, 'bytes=129794-130047'],
      [`/piece/${pieceCidV1(deal)}`, 'bytes=65024-69087'],
    ]);
  });

  test('a server that ignores ranges still works', async () => {
    const server = await serve((_, response) => response.end(bytes));
    expect(await extract(openHttpSource(server.url))).toEqual(file);
  });

  test('a server that changes a byte is caught', async () => {
    const server = await serve(rangeHandler(bytes.with(66_000, bytes[66_000] ^ 1)));
    await expect(extract(openHttpSource(server.url))).rejects.toThrow(coded('COMMITMENT_MISMATCH'));
  });

  test.each(NETWORK_FAULTS)('%s is an error, never "no index"', async (_, handler) => {
    const source = openProviderDeal((await serve(handler)).url, deal, IMPATIENT);
    await expect(extract(source)).rejects.toThrow(coded(NETWORK_CODE));
  });
});
