/** Mocks of a node's sealing state and of its PDP contract. @module */
import { readJson, serve } from '@x/testing';
import { encode } from 'cborg';
import { CID } from 'multiformats/cid';

export const { pdpCalls, pdpPieces } = readJson(new URL('../fixtures/providers.json', import.meta.url));
const deletions = readJson(new URL('../fixtures/pdp-deletion.json', import.meta.url));
export const HEIGHT = 5_000_000;
const KEY = [{ '/': 'bafy2bzacecnamqgqmifpluoeldx7zzglxcljo6oja4vrmtj7432rphldpdmm2' }];
const NO_METHOD = { error: { code: -32601, message: 'method not found' } };
const secondsAgo = (age) => Math.floor(Date.now() / 1000) - age;

/** Each of `methods` is a reply, `{ result }` or `{ error }`, or a function of the parameters that gives one. */
export async function serveNode(methods, { age = 10, height = HEIGHT } = {}) {
  const tipset = { result: { Cids: KEY, Blocks: [{ Timestamp: secondsAgo(age) }], Height: height } };
  const all = { 'Filecoin.ChainHead': tipset, 'Filecoin.ChainGetFinalizedTipSet': tipset, ...methods };
  const calls = [];
  const server = await serve((_, response, body) => {
    const { method, params } = JSON.parse(body);
    calls.push({ method, params });
    const answer = all[method] ?? NO_METHOD;
    const reply = typeof answer === 'function' ? answer(...params) : answer;
    // Lotus sends "method not found" with status 500, and a method's own errors with 200.
    response
      .writeHead(reply === NO_METHOD ? 500 : 200)
      .end(JSON.stringify({ jsonrpc: '2.0', id: 1, ...reply }));
  });
  return { ...server, calls, key: KEY };
}

const base64 = (bytes) => Buffer.from(bytes).toString('base64');

/** The reply to FIP-0112's call: 0 is dead, 1 active and 2 faulty. */
export const sectorStatus = (status) => ({
  result: { MsgRct: { ExitCode: 0, Return: base64(encode([status, Uint8Array.of(1, 2)])) } },
});

export const claimOf = (v1, size, sector = 103_327) => ({
  result: {
    Provider: 1000,
    Client: 7,
    Data: { '/': v1 },
    Size: size,
    TermMin: 518_400,
    TermMax: 600_000,
    TermStart: 4_000_000,
    Sector: sector,
  },
});

/** An event as Lotus sends it. `entries` are pairs of key and value. */
export function actorEvent(emitter, entries, rest = {}) {
  const cbor = (key, value) =>
    key === 'piece-cid'
      ? Buffer.concat([Buffer.from('d82a582800', 'hex'), CID.parse(value).bytes])
      : encode(value);
  return {
    entries: entries.map(([Key, value]) => ({
      Flags: Key === 'piece-size' ? 1 : 3,
      Key,
      Codec: 81,
      Value: base64(cbor(Key, value)),
    })),
    emitter,
    reverted: false,
    height: 4_000_000,
    ...rest,
  };
}

/** `GetActorEventsRaw` as Forest answers it: the head's messages have not run, so a range must end before it. */
export const forestEvents = (events) => (filter) =>
  filter.toHeight >= HEIGHT
    ? { error: { code: -32603, message: 'max_height requested is greater than the heaviest tipset' } }
    : eventsIn(events, filter);

/** The same on a Lotus gateway, which measures its limit from the present and not from the head. */
export function gatewayEvents(events, { limit = '24h0m0s', seconds = 86_400, headAge = 10 } = {}) {
  const message = `bad tipset height: lookbacks of more than ${limit} are disallowed`;
  return (filter) =>
    headAge + 30 * (HEIGHT - filter.fromHeight) > seconds
      ? { error: { code: 1, message } }
      : eventsIn(events, filter);
}

function eventsIn(events, { fromHeight, toHeight }) {
  return { result: events.filter(({ height }) => height >= fromHeight && height <= toHeight) };
}

/** How Lotus words a call that ran out of gas behind the contract's proxy: it has a revert's code. */
export const OUT_OF_GAS = {
  error: {
    code: 3,
    message:
      'message execution failed (exit=[33], revert reason=[none], vm error=[01: f01 (method 6) -- out of gas (7)])',
  },
};

/**
 * Replays what the real contract answered in one recorded state.
 * @param override may answer an `eth_call` itself, given its data.
 */
export function servePdp(
  name,
  { version = '3.4.0', override = (_data) => undefined, age = 10, chainId = '0x13a', ...rest } = {},
) {
  const state = [...pdpCalls.cases, ...deletions.cases].find((recorded) => recorded.name === name);
  const height = rest.height ?? Number(state.height);
  // The provider and the listener never change, and were recorded once.
  const constant = pdpCalls.cases[1].calls.filter(({ fn }) => /Provider|Listener/.test(fn));
  return serveNode(
    {
      eth_chainId: { result: chainId },
      eth_blockNumber: { result: `0x${height.toString(16)}` },
      eth_getBlockByNumber: { result: { timestamp: `0x${secondsAgo(age).toString(16)}` } },
      eth_call({ data }) {
        const recorded = [...state.calls, ...constant].find((call) => call.data === data);
        const { result, revert } = (version === '3.5.0' && recorded?.in350) || recorded || {};
        const reverted = {
          error: { code: 3, message: 'message execution failed (exit=[33])', data: revert },
        };
        return override(data) ?? (result === undefined ? reverted : { result });
      },
    },
    { age, height },
  );
}
