import { coded, readJson, referenceFile } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { checkSealedDeal, createLotusClient } from '../src/adapters/lotus.ts';
import { checkMarketDeal, parsePiece } from '../src/index.ts';
import {
  actorEvent,
  claimOf,
  forestEvents,
  gatewayEvents,
  HEIGHT,
  sectorStatus,
  serveNode,
} from './support/chain-mock.ts';
import { activeDeal } from './support/lotus-mock.ts';
import { aggregate, dealOf } from './support/vectors.ts';

const [{ v1 }, other] = [aggregate('smallest'), aggregate('gaps')];
const deal = dealOf(aggregate('smallest'));
const record = (Expiration) => ({ result: { Expiration } });
const failure = (message, code = 1) => ({ error: { code, message } });
const SEALED = {
  StateGetClaim: claimOf(v1, 512),
  StateCall: sectorStatus(1),
  StateSectorGetInfo: record(HEIGHT + 1),
};

async function connect(methods, head?, options?) {
  const prefixed = Object.entries({ ...SEALED, ...methods }).map(([name, reply]) => [
    `Filecoin.${name}`,
    reply,
  ]);
  const node = await serveNode(Object.fromEntries(prefixed), head);
  return { node, client: createLotusClient(node.url, { retries: 0, ...options }) };
}

async function check(methods, query = { claimId: 7n }, piece = deal) {
  const { node, client } = await connect(methods);
  return { ...(await checkSealedDeal(piece, { provider: 'f01000', ...query }, client)), node };
}

describe('by claim', () => {
  const beforeVersion28 = { result: { MsgRct: { ExitCode: 22, Return: null } } };
  const expiration = (Early) => ({ result: { OnTime: HEIGHT + 1, Early } });

  test.each([
    ['active', {}],
    ['faulty', { StateCall: sectorStatus(2) }],
    ['terminated', { StateCall: sectorStatus(0) }],
    ['expired', { StateCall: sectorStatus(0), StateSectorGetInfo: record(HEIGHT) }],
    ['ended', { StateCall: sectorStatus(0), StateSectorGetInfo: { result: null } }],
    ['mismatch', { StateGetClaim: claimOf(other.v1, 512) }],
    ['mismatch', { StateGetClaim: claimOf(v1, 1024) }],
    ['not-found', { StateGetClaim: { result: null } }],
    ['active', { StateCall: beforeVersion28, StateSectorExpiration: expiration(0) }],
    ['faulty', { StateCall: undefined, StateSectorExpiration: expiration(HEIGHT + 5) }],
    [
      'terminated',
      { StateCall: beforeVersion28, StateSectorExpiration: failure('failed to find sector 103327') },
    ],
    ['sector-unknown', { StateCall: beforeVersion28 }],
  ])('%s: case %#', async (status, methods) => {
    expect((await check(methods)).status).toBe(status);
  });

  test('asks about the claimed sector, all at one tipset', async () => {
    const { node, ...found } = await check({});
    expect(found).toMatchObject({
      sector: 103_327,
      sealedAt: 4_000_000,
      expiration: HEIGHT + 1,
      head: { height: HEIGHT },
    });
    const [, claim, call, info] = node.calls.map(({ params }) => params);
    expect(claim).toEqual(['f01000', 7, node.key]);
    const Params = Buffer.from('811a0001939f', 'hex').toString('base64');
    expect(call).toMatchObject([{ To: 'f01000', Method: 1321604665, Params }, node.key]);
    expect(info).toEqual(['f01000', 103_327, node.key]);
  });

  test('a busy node says nothing about the sector', async () => {
    const busy = failure('server busy');
    await expect(check({ StateCall: busy, StateSectorExpiration: busy })).rejects.toThrow(coded('RPC_ERROR'));
  });

  test.each([
    ['pending', { Expiration: HEIGHT }],
    ['never-activated', { Expiration: HEIGHT - 1 }],
    ['mismatch', { Expiration: HEIGHT, Provider: 2000 }],
  ])('an allocation without a claim is %s', async (status, terms) => {
    const StateGetAllocation = {
      result: { Client: 7, Provider: 1000, Data: { '/': v1 }, Size: 512, ...terms },
    };
    const methods = { StateGetClaim: { result: null }, StateGetAllocation };
    expect((await check(methods, { claimId: 7n, client: 'f07' })).status).toBe(status);
  });
});

describe('by events', () => {
  const pieces = (size) => [
    ['piece-cid', other.v1],
    ['piece-size', 512],
    ['piece-cid', v1],
    ['piece-size', size],
  ];
  const activated = (sector, size = 512) => [
    ['$type', 'sector-activated'],
    ['sector', sector],
    ['unsealed-cid', null],
    ...pieces(size),
  ];
  const claimed = (provider, type = 'claim') => [
    ['$type', type],
    ['provider', provider],
    ...pieces(512).slice(2),
    ['sector', 5],
  ];
  const withEvents = (result, methods = {}) =>
    check({ GetActorEventsRaw: { result }, ...methods }, { epoch: 4_000_100 });

  test.each([
    ['active', 'the provider’s sector event', [actorEvent('t01000', activated(5))]],
    ['active', 'the registry’s claim', [actorEvent('f06', claimed(1000))]],
    ['mismatch', 'another size, although a neighbour has ours', [actorEvent('f01000', activated(5, 1024))]],
    ['not-found', 'a reverted event', [actorEvent('f01000', activated(5), { reverted: true })]],
    [
      'not-found',
      'another actor’s event',
      [actorEvent('f02000', activated(5)), actorEvent('f01000', claimed(1000))],
    ],
    ['not-found', 'another provider’s claim', [actorEvent('f06', claimed(2000))]],
    ['not-found', 'an allocation', [actorEvent('f06', claimed(1000, 'allocation'))]],
    ['not-found', 'null', null],
  ])('%s for %s', async (status, _, events) => {
    expect((await withEvents(events)).status).toBe(status);
  });

  test('one live copy is enough', async () => {
    const StateCall = ({ Params }) =>
      sectorStatus(Params === Buffer.from('8106', 'hex').toString('base64') ? 1 : 0);
    const events = [5, 6].map((sector) => actorEvent('f01000', activated(sector)));
    expect(await withEvents(events, { StateCall })).toMatchObject({ status: 'active', sector: 6 });
  });

  test('searches the 2,880 epochs that Lotus allows, and stops before the head', async () => {
    const filterAt = async (epoch) =>
      (await check({ GetActorEventsRaw: { result: [] } }, { epoch })).node.calls[1].params;
    const value = actorEvent('', [['piece-cid', v1]]).entries[0].Value;
    expect(await filterAt(10_000)).toMatchObject([
      { fromHeight: 8560, toHeight: 11_440, fields: { 'piece-cid': [{ codec: 81, value }] } },
    ]);
    expect(await filterAt(HEIGHT - 1)).toMatchObject([{ toHeight: HEIGHT - 1 }]);
  });

  const sealedAt = (height) => [actorEvent('f01000', activated(5), { height })];

  test.each([1, 1440])('Forest finds a deal that was sealed %d epochs ago', async (age) => {
    const epoch = HEIGHT - age;
    const found = await check({ GetActorEventsRaw: forestEvents(sealedAt(epoch)) }, { epoch });
    expect(found).toMatchObject({ status: 'active', sealedAt: epoch });
  });

  test.each([
    [1441, {}],
    [2870, {}],
    [1990, { limit: '16h40m0s', seconds: 60_000 }],
    [50, { limit: '30m0s', seconds: 1800 }],
    [2760, { headAge: 3000 }],
  ])('a gateway finds a deal that was sealed %d epochs ago, with %j', async (age, gateway) => {
    const epoch = HEIGHT - age;
    const methods = { GetActorEventsRaw: gatewayEvents(sealedAt(epoch), gateway) };
    const { client } = await connect(methods, { age: gateway.headAge });
    const found = await checkSealedDeal(deal, { provider: 'f01000', epoch }, client);
    expect(found).toMatchObject({ status: 'active', sector: 5, sealedAt: epoch });
  });

  test.each([2881, 100_000])(
    'an event %d epochs old is out of a gateway’s reach, not "not-found"',
    async (age) => {
      const epoch = HEIGHT - age;
      await expect(
        check({ GetActorEventsRaw: gatewayEvents(sealedAt(epoch)) }, { epoch }),
      ).rejects.toMatchObject({
        code: 'RPC_ERROR',
        message: expect.stringMatching(/lookbacks/),
        details: { hint: expect.stringMatching(/--sector/) },
      });
    },
  );

  test('a node with events turned off is an error, not "not-found"', async () => {
    await expect(check({ GetActorEventsRaw: failure('module disabled') }, { epoch: 1 })).rejects.toThrow(
      coded('RPC_ERROR'),
    );
  });

  const recorded = referenceFile('public/data-segment/recorded-chain-replies.json');

  test.skipIf(!recorded)('real claim events from mainnet (public files) lead to their sectors', async () => {
    const { cases } = readJson(recorded).recordedClaimEvents;
    for (const { event, decoded } of cases) {
      const piece = parsePiece(decoded['piece-cid'], Number(decoded['piece-size']));
      const query = { provider: `f0${decoded.provider}`, epoch: event.height };
      const found = await check(
        { GetActorEventsRaw: { result: cases.map(({ event }) => event) } },
        query,
        piece,
      );
      expect(found).toMatchObject({
        status: 'active',
        sector: Number(decoded.sector),
        sealedAt: event.height,
      });
    }
  });
});

describe('by sector', () => {
  test.each([
    ['active', 1],
    ['faulty', 2],
    ['terminated', 0],
  ])('%s, with the sector marked as unverified', async (status, code) => {
    const { node, ...found } = await check({ StateCall: sectorStatus(code) }, { sector: 0 });
    expect(found).toMatchObject({ status, sector: 0, expiration: HEIGHT + 1, unverified: ['sector'] });
    expect(node.calls.at(-1).params).toEqual(['f01000', 0, node.key]);
  });

  test('a sector that a claim names is not unverified', async () => {
    expect((await check({})).unverified).toBeUndefined();
  });

  test.each([{ sector: -1 }, { sector: 5, epoch: 1 }, { sector: 5, claimId: 7n }, {}])(
    'refuses query %#',
    async (query) => {
      await expect(check({}, query)).rejects.toThrow(coded('INVALID_ARGUMENT'));
    },
  );
});

describe('the node’s head', () => {
  const StateMarketStorageDeal = activeDeal(v1, 512);
  const ask = async (age, options?, reply = StateMarketStorageDeal) => {
    const height = StateMarketStorageDeal.result.Proposal.EndEpoch - 1;
    return checkMarketDeal(
      deal,
      42n,
      (await connect({ StateMarketStorageDeal: reply }, { age, height }, options)).client,
    );
  };

  test('comes with every answer, also with Forest’s "not found"', async () => {
    const { status, head } = await ask(60, {}, failure('deal 42 not found', -32603));
    expect([status, head.behind]).toEqual(['not-found', false]);
    expect(Date.now() - head.time.getTime()).toBeGreaterThanOrEqual(60_000);
    await expect(ask(60, {}, failure('database is closed', -32603))).rejects.toThrow(coded('RPC_ERROR'));
  });

  test('may not be over an hour old, unless that is allowed or the final tipset was asked for', async () => {
    await expect(ask(30 * 86_400)).rejects.toMatchObject({
      code: 'NODE_BEHIND',
      details: { status: 'active' },
    });
    await expect(ask(7 * 3600)).rejects.toThrow(coded('NODE_BEHIND'));
    expect((await ask(7 * 3600, { finalized: true })).status).toBe('active');
    expect((await ask(7 * 3600, { maxLag: 86_400_000 })).status).toBe('active');
    const { client } = await connect({}, { age: 7 * 3600 });
    await expect(checkSealedDeal(deal, { provider: 'f01000', claimId: 7n }, client)).rejects.toThrow(
      coded('NODE_BEHIND'),
    );
  });
});
