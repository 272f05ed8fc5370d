import { deepStrictEqual, strictEqual } from 'node:assert';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { Transaction } from '@ckb-lumos/base';
import {
  adler32,
  buildPublish,
  type Chain,
  createSigner,
  type FileLookup,
  MAINNET,
  publishFile,
  quotePublish,
  readFile,
} from '@x/ckbfs';
import { createLedger } from '@x/ckbfs/ledger';
import { openLedger } from '@x/ckbfs/node';
import { createAdler32 } from 'hash-wasm';
import { MiB, randomData, randomFile } from '../data.ts';
import { measureMemory } from '../memory.ts';
import { publishWithLumos } from '../peers/ckbfs-lumos.ts';
import type { Row } from '../report.ts';
import { compareSpeed } from '../speed.ts';

const LATENCY = 20;

export default async function* ckbfs(directory: string): AsyncGenerator<Row> {
  yield checksumRow();
  yield publishRow();
  yield readRow();
  for (const [size, version] of [
    [32, 2],
    [256, 2],
    [256, 3],
  ] as const)
    yield* memoryRows(directory, size, version);
}

async function checksumRow(): Promise<Row> {
  const data = randomData(64 * MiB);
  const hasher = await createAdler32();
  const theirs = (): number => Number.parseInt(hasher.init().update(data).digest(), 16);
  return compareSpeed({
    work: 'Adler-32, wasm, 64 MiB',
    ours: { bytes: data.length, run: () => adler32(data, 1, { backend: 'wasm' }) },
    peer: { name: 'hash-wasm 4.13.0', bytes: data.length, run: theirs },
    target: 1,
    check: () => strictEqual(adler32(data, 1, { backend: 'wasm' }), theirs()),
  });
}

function publishRow(): Promise<Row> {
  const content = randomData(50_000_000);
  const secretKey = randomData(32);
  const signer = createSigner(secretKey);
  const outPoint = { txHash: `0x${'11'.repeat(32)}`, index: '0x0' };
  const funding = { outPoint, data: '0x', cellOutput: { capacity: '0xffffffffffff', lock: signer.lock } };
  const chain: Chain = {
    ...createLedger(),
    network: async () => MAINNET,
    isLive: async () => true,
    async *plainCells() {
      yield funding;
    },
  };
  // The peer would take half a minute over all of it. A shorter file only helps it: its cells are smaller.
  const part = content.subarray(0, content.length / 10);
  const lengths = quotePublish({ size: part.length, contentType: '' }).transactions.map(
    ({ contentSize }) => contentSize,
  );
  const ours = (bytes: Uint8Array): Promise<unknown> =>
    lastOf(buildPublish(chain, [{ content: bytes, contentType: '' }], { signer }));
  const theirs = (): Promise<unknown> =>
    lastOf(publishWithLumos({ content: part, lengths, secretKey, funding }));
  return compareSpeed({
    work: 'building and signing a 50 MB publish',
    ours: { bytes: content.length, run: () => ours(content) },
    peer: { name: 'Lumos 0.23 codecs and hasher', bytes: part.length, run: theirs },
    target: 5,
    // The last transaction holds the hashes of all the others.
    check: async () => deepStrictEqual(await ours(part), await theirs()),
  });
}

async function lastOf(transactions: AsyncIterable<Transaction>): Promise<Transaction | undefined> {
  let last: Transaction | undefined;
  for await (const transaction of transactions) last = transaction;
  return last;
}

async function readRow(): Promise<Row> {
  const ledger = createLedger();
  const { transactions: full } = quotePublish({ size: 60_000_000 });
  const content = randomData(full.slice(0, 100).reduce((size, { contentSize }) => size + contentSize, 0));
  const { uri, transactions } = await publishFile(ledger, content);
  strictEqual(transactions.length, 100);
  // Fetched beforehand, because a node's own work is not the reader's.
  const replies = new Map(
    await Promise.all(transactions.map(async (hash) => [hash, await ledger.transaction(hash)] as const)),
  );
  const lookup: FileLookup = {
    network: ledger.network,
    findCell: async (types) => setTimeout(LATENCY, await ledger.findCell(types)),
    transaction: (txHash) => setTimeout(LATENCY, replies.get(txHash)),
  };
  return compareSpeed({
    work: `reading 100 full version 2 transactions, ${LATENCY} ms of latency`,
    ours: { run: () => readFile(lookup, uri, () => {}) },
    peer: {
      name: 'the same reader, one at a time',
      run: () => readFile(lookup, uri, () => {}, { concurrency: 1 }),
    },
    target: 5,
    async check() {
      const chunks: Uint8Array[] = [];
      await readFile(lookup, uri, (chunk) => chunks.push(chunk));
      strictEqual(Buffer.compare(Buffer.concat(chunks), content), 0);
    },
  });
}

async function* memoryRows(directory: string, mebibytes: number, version: 2 | 3): AsyncGenerator<Row> {
  const file = await randomFile(directory, mebibytes * MiB);
  const path = join(directory, 'ledger');
  const label = `version ${version}, ${mebibytes} MiB`;
  yield measureMemory(`memory of \`ckbfs publish\`, ${label}`, [
    'ckbfs',
    'publish',
    file,
    '--protocol',
    `${version}`,
    '--ledger',
    path,
  ]);
  const { codeHash } = MAINNET.deployments.find((deployment) => deployment.version === version) ?? {
    codeHash: '',
  };
  const cell = await (await openLedger(path)).findCell([{ codeHash, hashType: 'data1', args: '0x' }]);
  yield measureMemory(`memory of \`ckbfs get\`, ${label}`, [
    'ckbfs',
    'get',
    `ckbfs://${cell?.txHash}i0`,
    '-o',
    file,
    '--force',
    '--ledger',
    path,
  ]);
  await Promise.all([file, path].map((name) => rm(name, { recursive: true })));
}
