/** Content to publish, and what providers do on chain by themselves. @module */
import { createHash } from 'node:crypto';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { openFolder } from '@x/car-deal';
import { computePiece } from '@x/data-segment';
import { pad } from '@x/fr32';
import { seededBytes } from '@x/testing';
import { withPublishedDeals } from '../../src/files.ts';
import { planFolderPublish } from '../../src/folder.ts';
import { createKeySigner, planPublish } from '../../src/index.ts';
import * as evm from './evm.ts';

const { CONTRACTS, addressOf, callData } = evm;

/** With `SPLIT`, these make four deals. */
export const FILES = [
  { name: 'photos/cat.jpg', content: seededBytes(50_000, 'cat') },
  { name: 'photos/dog.jpg', content: seededBytes(60_000, 'dog') },
  { name: 'notes.txt', content: new TextEncoder().encode('hello') },
  { name: 'video.mp4', content: seededBytes(55_000, 'video') },
];
export const SPLIT = 2 ** 17;

export function planFolder(network, options = {}, files = FILES) {
  return planFolderPublish(files, { ...network.paying, split: SPLIT, ...options });
}

export async function publishFolder(network, options = {}, files = FILES) {
  return (await planFolder(network, options, files)).publish();
}

/** Pieces with padding, which deals do not have. */
export function smallDeals(count, seed = 'deal') {
  const contents = Array.from({ length: count }, (_, i) => seededBytes(200 + 7 * i, `${seed} ${i}`));
  return Promise.all(contents.map(async (content) => ({ piece: await computePiece(content), content })));
}

export async function publishDeals(network, deals, options = {}) {
  return (await planPublish(deals, { ...network.paying, ...options })).publish();
}

/** Gives the folder back in the form of `FILES`, sorted by name. */
export function readBack(network, identifier, options = {}) {
  return withPublishedDeals(identifier, { ...network.options, ...options }, async ({ sources, pieces }) => {
    const folder = await openFolder(sources, { expected: pieces.at(-1) });
    const files = [];
    await folder.readFiles(await folder.list(), async ({ name }, copyTo) => {
      const chunks = [];
      await copyTo((chunk) => chunks.push(chunk));
      files.push({ name, content: new Uint8Array(Buffer.concat(chunks)) });
    });
    return files;
  });
}

export const sortedFiles = (files = FILES) => files.toSorted((a, b) => (a.name < b.name ? -1 : 1));

/** Makes a provider answer matching requests with a status. */
export function fail(network, id, route = /./, status = 503) {
  network.providers.get(id).intercept = (asked) =>
    route.test(asked) ? new Response('out of order', { status }) : undefined;
}

export function mend(network) {
  for (const provider of network.providers.values()) provider.intercept = () => undefined;
}

export function providerTerminates({ chain }, { provider, dataSet }) {
  return chain.send(
    addressOf(provider.id),
    CONTRACTS.warmStorage,
    callData('terminateService(uint256)', dataSet),
  );
}

/** Opens the set's first proving period, or a later one with the same deadline. Returns the epoch of its challenge. */
export async function startProving({ chain }, { provider, dataSet }) {
  const challenge = BigInt((await chain.height()) + 1 + evm.PROVING_PERIOD - 10);
  const data = callData('nextProvingPeriod(uint256,uint256,bytes)', dataSet, challenge, new Uint8Array());
  await chain.send(addressOf(provider.id), CONTRACTS.verifier, data);
  return challenge;
}

/** Answers the challenge from the bytes that the provider was sent. Without a beacon, the seed is the epoch. */
export async function prove(network, { provider, dataSet }, challenge) {
  const { pieces, dataSets } = network.providers.get(provider.id);
  const trees = dataSets.get(`${dataSet}`).map((cid) => treeOf(pad(pieces.get(cid))));
  const leaves = trees.flatMap((tree) => tree[0].map((_, index) => ({ tree, index })));
  const proofs = [0, 1, 2, 3, 4].map((round) => {
    const input = Buffer.concat([
      evm.fromHex(evm.encode('uint256,uint256', challenge, dataSet)),
      Buffer.alloc(8),
    ]);
    input.writeUInt8(round, input.length - 1);
    const { tree, index } = leaves[Number(BigInt(evm.toHex(keccak_256(input))) % BigInt(leaves.length))];
    return [tree[0][index], tree.slice(0, -1).map((row, level) => row[(index >> level) ^ 1])];
  });
  const data = callData('provePossession(uint256,(bytes32,bytes32[])[])', dataSet, proofs);
  await network.chain.send(addressOf(provider.id), CONTRACTS.verifier, data, evm.USDFC / 100n);
}

function treeOf(padded) {
  const rows = [Array.from({ length: padded.length / 32 }, (_, i) => padded.subarray(32 * i, 32 * i + 32))];
  for (let row = rows[0]; row.length > 1; row = rows.at(-1)) {
    const parents = Array.from({ length: row.length / 2 }, (_, i) =>
      createHash('sha256')
        .update(row[2 * i])
        .update(row[2 * i + 1])
        .digest(),
    );
    for (const node of parents) node[31] &= 0x3f;
    rows.push(parents);
  }
  return rows;
}

/** What another program with the payer's key could do. */
export async function scheduleDeletion({ chain }, { provider, dataSet }, pieceId) {
  const [record] = await chain.read(CONTRACTS.view, 'getDataSet(uint256)', 'uint256[13]', dataSet);
  const signature = await createKeySigner(evm.KEY).signTypedData({
    domain: {
      name: 'FilecoinWarmStorageService',
      version: '1',
      chainId: evm.CHAIN_ID,
      verifyingContract: CONTRACTS.warmStorage,
    },
    types: {
      SchedulePieceRemovals: [
        { name: 'clientDataSetId', type: 'uint256' },
        { name: 'pieceIds', type: 'uint256[]' },
      ],
    },
    primaryType: 'SchedulePieceRemovals',
    message: { clientDataSetId: record[7], pieceIds: [pieceId] },
  });
  const extraData = evm.fromHex(evm.encode('bytes', evm.fromHex(signature)));
  const data = callData('schedulePieceDeletions(uint256,uint256[],bytes)', dataSet, [pieceId], extraData);
  await chain.send(addressOf(provider.id), CONTRACTS.verifier, data);
}
