import { scratchDirectory, unhex } from '@x/testing';
import { expect, test } from 'vitest';
import {
  claimOf,
  HEIGHT,
  sectorStatus,
  serveNode,
  servePdp,
} from '../../data-segment/test/support/chain-mock.ts';
import { activeDeal } from '../../data-segment/test/support/lotus-mock.ts';
import { aggregate, payloadsOf, vectors } from '../../data-segment/test/support/vectors.ts';
import { stowage } from './support/command.ts';

const vector = aggregate('smallest');
const encodings = vectors.proofEncodings.cases[0];

function verify(node, flags: string, proof = unhex(encodings.inclusionCbor)) {
  const cwd = scratchDirectory({ proof, file: payloadsOf(vector)[0] });
  return stowage(`deal verify proof --piece file --rpc ${node.url} ${flags}`.trim().split(' '), { cwd });
}

test.each([
  [1, 'active', 0],
  [0, 'terminated', 1],
])('a claim whose sector has status %d is %s', async (code, expected, exitStatus) => {
  const node = await serveNode({
    'Filecoin.StateGetClaim': claimOf(vector.v1, 512),
    'Filecoin.StateCall': sectorStatus(code),
    'Filecoin.StateSectorGetInfo': { result: { Expiration: HEIGHT + 1 } },
  });
  const { status, json } = await verify(node, '--provider f01000 --claim 7 --json');
  expect(status).toBe(exitStatus);
  expect(json).toMatchObject({ status: expected, sector: 103_327, head: { height: HEIGHT, behind: false } });
});

test('--sector asks about a sector that was found earlier, and says what the chain did not confirm', async () => {
  const node = await serveNode({
    'Filecoin.StateCall': sectorStatus(1),
    'Filecoin.StateSectorGetInfo': { result: { Expiration: HEIGHT + 1 } },
  });
  const flags = '--provider f01000 --sector 5';
  const { status, stdout } = await verify(node, `${flags} --deal ${vector.v2}`);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^status +active: .*that sector.*^sector +5; unverified/ms);
  const { json } = await verify(node, `${flags} --deal ${vector.v1} --json`);
  expect(json).toMatchObject({ status: 'active', sector: 5, unverified: ['dealSize', 'sector'] });
});

test.each([
  // Otherwise a made-up proof and any live sector would pass.
  ['--provider f01000 --sector 5', /--sector needs --deal/],
  [`--sector 5 --deal ${vector.v2}`, /need --provider/],
  [`--provider f01000 --sector 5 --epoch 9 --deal ${vector.v2}`, /leave out --claim and --epoch/],
])('%s is wrong usage', async (flags, message) => {
  const node = await serveNode({});
  const { status, stderr } = await verify(node, flags);
  expect([status, stderr, node.calls]).toEqual([2, expect.stringMatching(message), []]);
});

test('a data set that holds the deal is active, and its missing listener is a warning', async () => {
  const found = { result: `0x${[32, 1, 1].map((word) => word.toString(16).padStart(64, '0')).join('')}` };
  const override = (data) =>
    data.startsWith('0x6a4991a1') && data.includes(vector.root) ? found : undefined;
  const { status, stdout, stderr } = await verify(await servePdp('proven', { override }), '--data-set 1');
  expect(status).toBe(0);
  expect(stdout).toMatch(/^status +active.*^data set +1$.*^chain head +height 1205, at 2\d+-/ms);
  expect(stderr).toMatch(/warning: .*listener/);
});

test('a node that is 30 days behind does not make a deal active', async () => {
  const head = { age: 30 * 86_400, height: vectors.dealChecks.height };
  const node = await serveNode({ 'Filecoin.StateMarketStorageDeal': activeDeal(vector.v1, 512) }, head);
  const { status, json } = await verify(node, '--deal-id 42 --json');
  expect(status).toBe(3);
  expect(json).toMatchObject({ status: 'node-behind', statusAtHead: 'active', head: { behind: true } });
});

test('--deal-id is asked about in place of the id in the proof', async () => {
  const node = await serveNode({ 'Filecoin.StateMarketStorageDeal': activeDeal(vector.v1, 512) });
  await verify(node, '--deal-id 7', unhex(encodings.aggregationCbor));
  expect(node.calls.at(-1).params[0]).toBe(7);
});

test('--piece-id that names another piece is a mismatch', async () => {
  const { status, json } = await verify(await servePdp('proven'), '--data-set 1 --piece-id 1 --json');
  expect([status, json.status]).toEqual([1, 'mismatch']);
});

test('an abi proof’s deal id of 0 is not asked about', async () => {
  const node = await serveNode({});
  const { status, stderr } = await verify(node, '', unhex(encodings.abi.calldata));
  expect([status, node.calls]).toEqual([2, []]);
  expect(stderr).toMatch(/names no deal/);
});
