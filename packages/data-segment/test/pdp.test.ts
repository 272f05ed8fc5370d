import { coded, hex, NETWORK_FAULTS, serve } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { checkDataSet, createPdpClient } from '../src/adapters/pdp.ts';
import { parsePiece } from '../src/index.ts';
import { OUT_OF_GAS, pdpCalls, pdpPieces, servePdp } from './support/chain-mock.ts';

const target = parsePiece(pdpCalls.target);
const [FIND, PAGE, LIVE] = ['0x6a4991a1', '0x9fbc9f1b', '0xca759f27'];
const words = (...values) => values.map((value) => value.toString(16).padStart(64, '0')).join('');
const argument = (data, i) => Number(`0x${data.slice(10 + 64 * i, 74 + 64 * i)}`);
const pages = pdpCalls.cases[1].calls.filter(({ fn }) => fn === 'getActivePiecesByCursor');

async function check(name, mock = {}, query = {}, piece = target, options = {}) {
  const node = await servePdp(name, mock);
  const client = createPdpClient(node.url, { retries: 0, ...options });
  return { ...(await checkDataSet(piece, { dataSet: 1n, ...query }, client)), calls: node.calls };
}

/** A large set: the search runs out of gas, and the pages are the two recorded ones. */
function largeSet(data) {
  if (data.startsWith(FIND)) return OUT_OF_GAS;
  if (data.startsWith(PAGE)) return pages.find((page) => argument(page.data, 1) === argument(data, 1));
}

describe.each(['3.4.0', '3.5.0'])('contract %s', (version) => {
  test.each(pdpCalls.cases)('$name is $expect, with or without the piece’s id', async (state) => {
    for (const query of [{}, { pieceId: 1n }]) {
      const { status, proven = null, head } = await check(state.name, { version }, query);
      expect([status, proven, head.height]).toEqual([state.expect, state.proven, Number(state.height)]);
    }
  });
});

test('every call names one block, and the verifier of the node’s network', async () => {
  const targets = async (chainId, options?) => {
    const { calls } = await check('proven', { chainId }, {}, target, options);
    return [
      ...new Set(
        calls
          .filter(({ method }) => method === 'eth_call')
          .map(({ params }) => `${params[0].to} ${params[1]}`),
      ),
    ];
  };
  expect(await targets('0x13a')).toEqual(['0xBADd0B92C1c71d02E7d520f64c0876538fa2557F 0x4b5']);
  expect(await targets('0x4cb2f')).toEqual(['0x85e366Cf9DD2c0aE37E963d9556F5f4718d6417C 0x4b5']);
  await expect(targets('0x1')).rejects.toThrow(coded('INVALID_ARGUMENT', /chain 1 /));
  const verifier = `0x${'12'.repeat(20)}`;
  expect(await targets('0x1', { verifier })).toEqual([`${verifier} 0x4b5`]);
});

test.each([
  ['0x13a', 5760],
  ['0x4cb2f', 480],
])('on chain %s a set is stale after %d epochs without a proof', async (chainId, epochs) => {
  expect((await check('proven', { chainId, height: 1205 + epochs })).status).toBe('active');
  expect((await check('proven', { chainId, height: 1206 + epochs })).status).toBe('stale');
});

test('an id that holds another root, or the same root at another height, is a mismatch', async () => {
  for (const piece of [parsePiece(pdpPieces.cases[0].v2), { root: target.root, size: 2 * target.size }])
    expect((await check('proven', {}, { pieceId: 1n }, piece)).status).toBe('mismatch');
});

test('a second copy outlives one that is being removed', async () => {
  const override = (data) => {
    if (data.startsWith(FIND) && argument(data, 2) === 2) return { result: `0x${words(32, 1, 9)}` };
    if (data === `0xdc635266${words(1, 9)}`) return { result: `0x${words(1)}` };
  };
  expect(await check('removal scheduled', { override })).toMatchObject({ status: 'active', pieceId: 9n });
});

describe('after version 3.5 has deleted another piece', () => {
  test.each([{}, { pieceId: 1n }])('the deal is pending until the next period: query %#', async (query) => {
    expect(await check('another piece deleted', {}, query)).toMatchObject({
      status: 'pending',
      pieceId: 1n,
      proven: false,
    });
    expect((await check('the period after a deletion', {}, query)).status).toBe('active');
  });

  test('a provider that never starts that period is stale', async () => {
    expect((await check('another piece deleted', { height: 1000 + 5760 })).status).toBe('pending');
    expect((await check('another piece deleted', { height: 1001 + 5760 })).status).toBe('stale');
  });
});

describe('running out of gas', () => {
  const state = 'added, no proving period yet';

  test('in the search leads to paging, to the last page', async () => {
    const last = parsePiece(pdpPieces.cases[3].v2);
    expect(await check(state, { override: largeSet }, {}, last)).toMatchObject({
      status: 'pending',
      pieceId: 3n,
    });
    const absent = { ...last, root: last.root.with(0, 0) };
    expect(hex(absent.root)).not.toBe(hex(last.root));
    expect((await check(state, { override: largeSet }, {}, absent)).status).toBe('not-found');
  });

  test.each([[[FIND, PAGE]], [[LIVE]]])('in %j is an error, never "not-found"', async (selectors) => {
    const override = (data) => (selectors.includes(data.slice(0, 10)) ? OUT_OF_GAS : undefined);
    await expect(check('proven', { override })).rejects.toThrow(coded('RPC_ERROR'));
  });

  test('pages that do not advance are refused', async () => {
    const override = (data) => (data.startsWith(PAGE) ? pages[0] : largeSet(data));
    const last = parsePiece(pdpPieces.cases[3].v2);
    await expect(check(state, { override }, {}, last)).rejects.toThrow(coded('BAD_REPLY'));
  });
});

test.each([
  ['no contract', '0x'],
  ['half a word', `0x${'00'.repeat(16)}`],
  ['a list that claims 2^40 items', `0x${words(32, 2 ** 40)}`],
])('%s is a bad reply', async (_, result) => {
  const override = (data) => (data.startsWith(FIND) ? { result } : undefined);
  await expect(check('proven', { override })).rejects.toThrow(coded('BAD_REPLY'));
});

test('a node that is behind gives no status', async () => {
  await expect(check('proven', { age: 30 * 86_400 })).rejects.toThrow(coded('NODE_BEHIND', /height 1205/));
});

test.each(NETWORK_FAULTS)('%s is an error, never a status', async (_, handler) => {
  const client = createPdpClient((await serve(handler)).url, { timeout: 300, retries: 0 });
  const error = await checkDataSet(target, { dataSet: 1n }, client).catch((error) => error);
  expect(error.code).toMatch(/^(TIMEOUT|NETWORK_ERROR|HTTP_ERROR|BAD_REPLY|REPLY_TOO_LARGE)$/);
});
