/** Every long call of every package stops within 200 ms of its signal. Add a row for each new one. @module */
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import * as folders from '@x/car-deal';
import { restoreFolder } from '@x/car-deal/node';
import * as ckbfs from '@x/ckbfs';
import { createLedger } from '@x/ckbfs/ledger';
import { createRpcClient } from '@x/ckbfs/rpc';
import * as deals from '@x/data-segment';
import { openProviderDeal } from '@x/data-segment/http';
import { checkSealedDeal, createLotusClient } from '@x/data-segment/lotus';
import { computeFilePiece, createPiecePool } from '@x/data-segment/node';
import { checkDataSet, createPdpClient } from '@x/data-segment/pdp';
import * as blobs from '@x/ddrp-blob';
import { openHttpPeer } from '@x/ddrp-blob/http';
import * as factom from '@x/factom-datastore';
import { createFactomdClient } from '@x/factom-datastore/factomd';
import * as bundles from '@x/gf-bundle';
import { extractBundle } from '@x/gf-bundle/node';
import { createServiceClient } from '@x/gf-bundle/service';
import { collectBytes, sleep } from '@x/primitives';
import { openHttpSource } from '@x/primitives/http';
import { containsSecret, listFiles, writeFileAtomic } from '@x/primitives/node';
import { scratchDirectory, seededBytes, serve } from '@x/testing';
import { expect, test } from 'vitest';
import { padStream, unpadStream } from '../../fr32/src/index.ts';
import { expectPromptAbort } from './support/abort.ts';

const MiB = 2 ** 20;
const noise = seededBytes(16 * MiB);
const js = { backend: 'js' };
const drop = () => {};

/** Bytes in memory, far more than can be processed in time. No read ever waits, so only the call itself can yield. */
const huge = (size = 2 ** 30, bytes = noise) => ({ size, read: async (_, length) => bytes.slice(0, length) });
const stalled = () => new Readable({ read() {} });
const silentServer = async () => (await serve(() => {})).url;
/** A sink that takes a millisecond of CPU for each 64 KiB, for calls that would otherwise be done too soon. */
const slowSink = ({ length }) => burn(length / 2 ** 16);

function burn(milliseconds) {
  for (
    const start = process.cpuUsage();
    Object.values(process.cpuUsage(start)).reduce((a, b) => a + b) < 1000 * milliseconds;
  );
}

async function written(write) {
  const chunks = [];
  const result = await write((chunk) => chunks.push(chunk.slice()));
  return { result, bytes: new Uint8Array(Buffer.concat(chunks)) };
}

async function drain(chunks) {
  for await (const _ of chunks);
}

const aPiece = await deals.computePiece('text');
const aDeal = async () => (await written((sink) => deals.writeDeal([noise.subarray(0, 4e6)], sink))).bytes;
const aBundle = async () =>
  (await written((sink) => bundles.writeBundle([{ name: 'a', content: noise }], sink))).bytes;
const manyFiles = (count) =>
  Array.from({ length: count }, (_, i) => ({ name: `${i}`, content: noise.subarray(i, i + 9) }));
const aFullBundle = async () =>
  bundles.openBundle((await written((sink) => bundles.writeBundle(manyFiles(20_000), sink))).bytes);

const aFolder = async (files) =>
  folders.openFolder((await written((sink) => folders.writeFolder(files, sink))).bytes);

async function aStore() {
  const { bytes, result } = await written((sink) => factom.writeStore(noise, sink));
  return [await factom.openArchive(bytes), result.chainId];
}

const aFactomNode = async () => createFactomdClient(await silentServer());
const factomSigner = factom.createSigner(noise.slice(0, 32));

async function aLedger(content = 'text') {
  const ledger = createLedger();
  return [ledger, (await ckbfs.publishFile(ledger, content)).uri];
}

const blobSigner = blobs.createSigner('01'.repeat(32));
const writeFullBlob = (replica, options?) =>
  blobs.writeBlob(replica, 'a', (blob) => blob.write(0, noise), { signer: blobSigner, ...options });

async function aBlob() {
  const replica = blobs.createMemoryReplica();
  return { ...(await writeFullBlob(replica)), replica, peer: blobs.createPeer(replica) };
}

async function aStalledPush() {
  const marker = '{"format":"stowage-blob-store","version":1,"profile":"pip3"}';
  const { url } = await serve((request, response) => request.url === '/store.json' && response.end(marker));
  return [(await aBlob()).replica, await openHttpPeer(url)];
}

function sparseFile(size) {
  const path = join(scratchDirectory({ file: '' }), 'file');
  truncateSync(path, size);
  return path;
}

/** Each row: a name, the call, which must pass its options on, and what to prepare before the clock starts. */
const CALLS = [
  ['collectBytes of a stalled stream', (o) => collectBytes(stalled(), o)],
  ['containsSecret', (o) => containsSecret(huge(), ['ab'.repeat(32)], o)],
  ['listFiles', (o, path) => listFiles(Array(100_000).fill(path), o), () => sparseFile(0)],
  [
    'writeFileAtomic',
    (o, path) => writeFileAtomic(join(path, 'out'), huge(2 ** 34, new Uint8Array(MiB)), o),
    scratchDirectory,
  ],
  ['openHttpSource', (o, url) => openHttpSource(url, o), silentServer],

  ['padStream', (o) => drain(padStream(huge(), o))],
  ['unpadStream', (o) => drain(unpadStream(huge(2 ** 30, new Uint8Array(MiB)), o))],

  ['computePiece', (o) => deals.computePiece(huge(), o)],
  ['computePiece in JavaScript', (o) => deals.computePiece(noise, { ...o, ...js })],
  ['computePiece of a stalled stream', (o) => deals.computePiece(stalled(), o)],
  [
    'computePiece in a pool',
    (o) => deals.computePiece(huge(), { ...o, pool: createPiecePool({ threads: 1 }) }),
  ],
  ['computePieces', (o) => deals.computePieces(Array(50_000).fill(noise.subarray(0, 999)), o)],
  [
    'computeFilePiece',
    (o, folder) => computeFilePiece(join(folder, 'noise'), { ...o, ...js, threads: 1 }),
    () => scratchDirectory({ noise }),
  ],
  ['writeDeal', (o) => deals.writeDeal([huge()], drop, o)],
  ['writeDeal of many pieces', (o) => deals.writeDeal(Array(20_000).fill('text'), drop, o)],
  ['writeDeal while it pads', (o) => deals.writeDeal(['text'], slowSink, { ...o, size: 2 ** 27 })],
  ['scanDeal', (o, deal) => deals.scanDeal(deal, { ...o, ...js }), aDeal],
  ['listSegments', (o, deal) => deals.listSegments(deal, { ...o, ...js, verify: true }), aDeal],
  ['inspectPayload of a stalled stream', (o) => deals.inspectPayload(stalled(), o)],
  ['openProviderDeal', (o, url) => openProviderDeal(url, { root: aPiece.root }, o), silentServer],
  [
    'verifyOnChain',
    (o, url) => deals.verifyOnChain(deals.planDeal([aPiece]).prove(0), aPiece, 1n, createLotusClient(url), o),
    silentServer,
  ],
  [
    'checkSealedDeal',
    (o, url) => checkSealedDeal(aPiece, { provider: 'f01', claimId: 1n }, createLotusClient(url), o),
    silentServer,
  ],
  ['checkDataSet', (o, url) => checkDataSet(aPiece, { dataSet: 1n }, createPdpClient(url), o), silentServer],
  ['readPiece', (o, deal) => deals.readPiece(deal, 0, drop, { ...o, ...js }), aDeal],

  ['writeFolder', (o) => folders.writeFolder([{ name: 'a', content: huge() }], drop, o)],
  ['writeFolder of many files', (o, files) => folders.writeFolder(files, drop, o), () => manyFiles(30_000)],
  [
    "a stored folder's readFile",
    (o, folder) => folder.readFile('a', slowSink, o),
    () => aFolder([{ name: 'a', content: noise }]),
  ],
  [
    'restoreFolder',
    (o, folder) => restoreFolder(folder, scratchDirectory(), o),
    () => aFolder(manyFiles(4000)),
  ],

  ['writeBundle', (o) => bundles.writeBundle([{ name: 'a', content: huge() }], drop, o)],
  ['writeBundle of many files', (o, files) => bundles.writeBundle(files, drop, o), () => manyFiles(50_000)],
  ['computeChecksums', (o) => bundles.computeChecksums(huge(), o)],
  ['readEntry', (o, bundle) => bundles.readEntry(bundle, 'a', slowSink, o), aBundle],
  ['verifyBundle', (o, bundle) => bundles.verifyBundle(bundle, o), aFullBundle],
  ['extractBundle', (o, bundle) => extractBundle(bundle, scratchDirectory(), o), aFullBundle],
  [
    'waitUntilSealed',
    (o, url) => createServiceClient(url).waitUntilSealed('bucket', 'name', o),
    silentServer,
  ],

  ['publishFile', (o) => ckbfs.publishFile(createLedger(), huge(2 ** 28), o)],
  ['appendFile', (o, [ledger, uri]) => ckbfs.appendFile(ledger, uri, huge(2 ** 28), o), aLedger],
  ['forkFile', (o, [ledger, uri]) => ckbfs.forkFile(ledger, uri, huge(2 ** 28), o), aLedger],
  [
    'transferFile, queued behind a write that never ends',
    (o, [ledger, uri]) => {
      ckbfs.appendFile(ledger, uri, 'first', { confirm: () => new Promise(() => {}) });
      return ckbfs.transferFile(ledger, uri, ledger.signer.lock, o);
    },
    aLedger,
  ],
  [
    'publishFile while a wallet is asked to sign',
    (o, [ledger]) =>
      ckbfs.publishFile(ledger, 'x', {
        ...o,
        signer: { ...ledger.signer, sign: () => new Promise(() => {}) },
      }),
    aLedger,
  ],
  [
    'deployScripts on a silent node',
    (o, url) => ckbfs.deployScripts(createRpcClient(url), { ...o, signer: createLedger().signer }),
    silentServer,
  ],
  [
    'readFile',
    (o, [ledger, uri]) => ckbfs.readFile(ledger, uri, slowSink, o),
    () => aLedger(noise.subarray(0, 6 * MiB)),
  ],
  [
    'readFile from a silent node',
    (o, url) => ckbfs.readFile(createRpcClient(url), `ckbfs://${'ab'.repeat(32)}`, drop, o),
    silentServer,
  ],

  ['quoteStore', (o) => factom.quoteStore(huge(), o)],
  ['writeStore', (o) => factom.writeStore(huge(), drop, o)],
  ['writeStore with compression', (o) => factom.writeStore(huge(), drop, { ...o, compression: 'gzip' })],
  ['readStore', (o, store) => factom.readStore(...store, slowSink, o), aStore],
  ['verifyStore', (o, store) => factom.verifyStore(...store, { ...o, ...js }), aStore],
  ['exportStore', (o, store) => factom.exportStore(...store, slowSink, o), aStore],
  ['readStoreRange', (o, store) => factom.readStoreRange(...store, slowSink, o), aStore],
  ['writeEntries', (o) => factom.writeEntries(huge(), drop, o)],
  [
    'publishStore while it reads',
    (o, node) => factom.publishStore(node, huge(), factomSigner, o),
    aFactomNode,
  ],
  [
    'publishStore to a silent node',
    (o, node) => factom.publishStore(node, 'text', factomSigner, o),
    aFactomNode,
  ],
  [
    'republishStore',
    (o, node) => factom.republishStore(node, noise.slice(0, 32), factomSigner, o),
    aFactomNode,
  ],

  ['computeRoot', (o) => blobs.computeRoot(noise, { ...o, ...js })],
  ['loadBlob of a stalled stream', (o) => blobs.loadBlob(stalled(), o)],
  [
    'verifyBlob',
    (o, { header }) => blobs.verifyBlob(noise, header, blobSigner.publicKey, { ...o, ...js }),
    aBlob,
  ],
  ['writeBlob', (o) => writeFullBlob(blobs.createMemoryReplica(), { ...o, ...js })],
  [
    'putFile of a stalled stream',
    (o) => blobs.putFile(blobs.createMemoryReplica(), 'a', stalled(), { signer: blobSigner, ...o }),
  ],
  [
    'syncBlob',
    (o, { peer }) =>
      blobs.syncBlob(peer, blobs.createMemoryReplica(), 'a', { owner: blobSigner.publicKey, ...o, ...js }),
    aBlob,
  ],
  [
    'syncBlobs',
    (o, { peer }) =>
      blobs.syncBlobs(peer, blobs.createMemoryReplica(), ['a'], { owner: blobSigner.publicKey, ...o, ...js }),
    aBlob,
  ],
  ['openHttpPeer', (o, url) => openHttpPeer(url, o), silentServer],
  ['pushBlobs', (o, [replica, peer]) => blobs.pushBlobs(replica, peer, ['a'], o), aStalledPush],
];

// Compiling and collecting garbage count as CPU time too, and can spoil one try.
test.for(CALLS)('%s stops', { retry: 2 }, async ([, call, prepare]) => {
  const prepared = await prepare?.();
  await expectPromptAbort((options) => call(options, prepared));
});

test.each([
  ['keeps the event loop busy', async () => burn(250), /CPU time/],
  [
    'waits without its signal',
    async () => {
      for (let i = 0; i < 40; i++) await sleep(10);
    },
    /waiting/,
  ],
])('a call that %s is caught', async (_, linger, complaint) => {
  const call = () => linger().then(() => collectBytes('', { signal: AbortSignal.abort() }));
  await expect(expectPromptAbort(call)).rejects.toThrow(complaint);
});
