/** Every long call of every package stops within 200 ms of its signal. Add a row for each new one. @module */
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import * as folders from '@x/car-deal';
import { auditDeals } from '@x/car-deal/audit';
import { openBase } from '@x/car-deal/base';
import { planFiles, writeFiles, writeProofFiles } from '@x/car-deal/build';
import { identifyCar, isFolderDeal, openFiles as openFolderFiles } from '@x/car-deal/files';
import { listFolder, listTree, restoreFolder, withDeals, writeDealFiles } from '@x/car-deal/node';
import { exportCar } from '@x/car-deal/provider';
import * as ckbfs from '@x/ckbfs';
import { openFiles as openCkbfsFiles } from '@x/ckbfs/files';
import { createLedger } from '@x/ckbfs/ledger';
import { withJournalFor } from '@x/ckbfs/node';
import { createRpcClient } from '@x/ckbfs/rpc';
import * as deals from '@x/data-segment';
import { openFiles as openPieceFiles } from '@x/data-segment/files';
import { openDealUrl, openProviderDeal } from '@x/data-segment/http';
import { checkSealedDeal, createLotusClient } from '@x/data-segment/lotus';
import { computeFilePiece, computeFilePieces, createPiecePool } from '@x/data-segment/node';
import { checkDataSet, createPdpClient } from '@x/data-segment/pdp';
import * as blobs from '@x/ddrp-blob';
import { openFiles as openBlobFiles } from '@x/ddrp-blob/files';
import { openHttpPeer } from '@x/ddrp-blob/http';
import * as factom from '@x/factom-datastore';
import { createFactomdClient } from '@x/factom-datastore/factomd';
import { openFiles as openFactomFiles } from '@x/factom-datastore/files';
import * as factomPlan from '@x/factom-datastore/plan';
import * as bundles from '@x/gf-bundle';
import { openFiles as openBundleFiles } from '@x/gf-bundle/files';
import { fetchObjectInfo, openRemoteSource } from '@x/gf-bundle/http';
import { addToBundleFile, extractBundle, listBundleFiles, writeBundleParts } from '@x/gf-bundle/node';
import {
  createServiceClient,
  createSigner as createUploadSigner,
  planPublish as planUpload,
  quoteUpload,
} from '@x/gf-bundle/service';
import * as greenfield from '@x/greenfield';
import { compareLayouts, findDamage, inspectFile } from '@x/inspect';
import { compareOnDisk, withFiles } from '@x/inspect/node';
import * as pdp from '@x/pdp';
import { openFiles as openPublication, withPublishedDeals } from '@x/pdp/files';
import { planDealsPublish, planFolderPublish } from '@x/pdp/folder';
import {
  bufferResponse,
  chunksOf,
  collectBytes,
  readRange,
  StowageError,
  sleep,
  streamRange,
  withSink,
} from '@x/primitives';
import { createFiles, openItem, selectItems, verifyFiles } from '@x/primitives/files';
import { downloadOnce, openHttpSource, openRequest, retryTemporary, sendRequest } from '@x/primitives/http';
import { containsSecret, listFiles, saveFiles, writeFileAtomic, writeFolderAtomic } from '@x/primitives/node';
import { confirmQuote } from '@x/primitives/publish';
import { PUBLISHED, scratchDirectory, seededBytes, serve, WORKSPACE } from '@x/testing';
import { expect, test } from 'vitest';
import { padStream, unpadStream } from '../../fr32/src/index.ts';
import { createNetwork, optionsFor } from '../../greenfield/test/support/setup.ts';
import { smallDeals } from '../../pdp/test/support/actions.ts';
import { PAYER, KEY as PDP_KEY } from '../../pdp/test/support/evm.ts';
import { quickNetwork } from '../../pdp/test/support/network.ts';
import { expectPromptAbort } from './support/abort.ts';

const MiB = 2 ** 20;
const noise = seededBytes(16 * MiB);
const js = { backend: 'js' };
const drop = () => {};

/** Bytes in memory, far more than can be processed in time. No read ever waits, so only the call itself can yield. */
const huge = (size = 2 ** 30, bytes = noise) => ({ size, read: async (_, length) => bytes.slice(0, length) });
const stalled = () => new Readable({ read() {} });
const never = () => new Promise(() => {});
const stalledSource = (size = MiB) => ({ size, read: never });
const stalledFiles = (more) =>
  createFiles({
    items: [{ name: 'a', type: 'file' }],
    readAll: (_, __, o) => collectBytes(stalled(), o),
    ...more,
  });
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

/** For fixtures that no call changes. */
function once(make) {
  let made: unknown;
  return () => (made ??= make());
}

const aPiece = await deals.computePiece('text');
const aDeal = once(
  async () => (await written((sink) => deals.writeDeal([noise.subarray(0, 4e6)], sink))).bytes,
);
const aBundle = once(
  async () => (await written((sink) => bundles.writeBundle([{ name: 'a', content: noise }], sink))).bytes,
);
const manyFiles = (count) =>
  Array.from({ length: count }, (_, i) => ({ name: `${i}`, content: noise.subarray(i, i + 9) }));
const aFullBundle = once(async () =>
  bundles.openBundle((await written((sink) => bundles.writeBundle(manyFiles(12_000), sink))).bytes),
);

const aFolder = async (files) =>
  folders.openFolder((await written((sink) => folders.writeFolder(files, sink))).bytes);

const aStore = once(async () => {
  const { bytes, result } = await written((sink) => factom.writeStore(noise, sink));
  return [await factom.openArchive(bytes), result.chainId];
});

const aFactomNode = async () => createFactomdClient(await silentServer());
const factomSigner = factom.createSigner(noise.slice(0, 32));

const aUri = `ckbfs://${'ab'.repeat(32)}`;

async function aLedger(content = 'text') {
  const ledger = createLedger();
  return [ledger, (await ckbfs.publishFile(ledger, content)).uri];
}

const blobSigner = blobs.createSigner('01'.repeat(32));
const asOwner = { owner: blobSigner.publicKey };
const writeFullBlob = (replica, options?) =>
  blobs.writeBlob(replica, 'a', (blob) => blob.write(0, noise), { signer: blobSigner, ...options });

const aBlob = once(async () => {
  const replica = blobs.createMemoryReplica();
  return { ...(await writeFullBlob(replica)), replica, peer: blobs.createPeer(replica) };
});

/** A memory replica remembers its hashes, which would leave a reader nothing to do. */
async function anUnhashedReplica() {
  const version = {
    ...(await (await aBlob()).replica.load('a')),
    blob: new blobs.SparseBlob(js).write(0, noise),
  };
  return { replica: { profile: 'pip3', load: async () => version, update: (_, change) => change(version) } };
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
const publishedAs = `pdp://314159/${PAYER}/${deals.pieceCid({ root: new Uint8Array(32), size: 128 })}`;
const aPdpNetwork = () => quickNetwork().paying;

async function aStalledUpload() {
  const network = quickNetwork();
  network.providers.get(1).intercept = (route) => route.startsWith('PUT') && never();
  const plan = await pdp.planPublish(await smallDeals(1), { ...network.paying, providers: [1] });
  // This run pays the deposit, so that the next goes straight to the upload.
  const paid = new AbortController();
  network.intercept = (method) => void (method === 'eth_getTransactionReceipt' && paid.abort());
  await plan.publish({ signal: paid.signal }).catch(drop);
  return plan;
}

const CALLS = [
  ['collectBytes of a stalled stream', (o) => collectBytes(stalled(), o)],
  ['chunksOf', (o) => drain(chunksOf(huge(2 ** 36), o))],
  ['readRange', (o) => readRange(stalledSource(), 0, 1, o)],
  ['streamRange', (o) => drain(streamRange(huge(2 ** 36), 0, 2 ** 36, o))],
  ['withSink', (o) => withSink(never, o, (write) => write(noise))],
  ['sleep', (o) => sleep(60_000, o.signal)],
  ['containsSecret', (o) => containsSecret(huge(), ['ab'.repeat(32)], o)],
  ['listFiles', (o, path) => listFiles(Array(100_000).fill(path), o), () => sparseFile(0)],
  [
    'writeFileAtomic',
    (o, path) => writeFileAtomic(join(path, 'out'), huge(2 ** 34, new Uint8Array(MiB)), o),
    scratchDirectory,
  ],
  [
    'writeFolderAtomic',
    (o, path) =>
      writeFolderAtomic(
        path,
        async (folder) => {
          for (let i = 0; i < 20_000; i++) await folder.writeFile(`${i}`, drop);
        },
        o,
      ),
    scratchDirectory,
  ],
  ['openRequest', (o, url) => openRequest(url, o), silentServer],
  ['sendRequest', (o, url) => sendRequest(url, o), silentServer],
  [
    'retryTemporary',
    (o) => retryTemporary(() => Promise.reject(new StowageError('TIMEOUT', '')), { ...o, timeout: 60_000 }),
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
  [
    'computeFilePieces',
    (o, folder) => computeFilePieces(Array(99).fill(join(folder, 'noise')), { ...o, ...js, threads: 1 }),
    () => scratchDirectory({ noise: noise.subarray(0, MiB) }),
  ],
  ['computePiecePart', (o) => deals.computePiecePart(stalled(), deals.planPieceRanges(2 ** 30)[0], o)],
  ['writePlannedDeal', (o) => deals.writePlannedDeal(deals.planDeal([aPiece]), stalled, drop, o)],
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
  ['checkMarketDeal', (o, url) => deals.checkMarketDeal(aPiece, 1n, createLotusClient(url), o), silentServer],
  ['checkDataSet', (o, url) => checkDataSet(aPiece, { dataSet: 1n }, createPdpClient(url), o), silentServer],
  ['openDealUrl', (o, url) => openDealUrl(url, o), silentServer],
  ['openFiles of pieces', (o) => openPieceFiles(stalledSource(127 * 2 ** 13), o)],
  ['planFiles', (o) => planFiles([{ name: 'a', size: 2 ** 30, content: huge() }], o)],
  ['writeFiles', (o) => writeFiles([{ name: 'a', size: 2 ** 30, content: huge() }], drop, o)],
  [
    'writeProofFiles',
    (o, deal) => writeProofFiles(scratchDirectory(), (writeProofs) => writeProofs(deal), o),
    () => deals.planDeal(Array(20_000).fill(aPiece)),
  ],
  ['readPiece', (o, deal) => deals.readPiece(deal, 0, drop, { ...o, ...js }), aDeal],

  ['listFolder', (o, path) => listFolder(Array(100_000).fill(path), o), () => sparseFile(0)],
  ['listTree', (o, path) => listTree(Array(100_000).fill(path), o), () => sparseFile(0)],
  [
    'writeFolderDeals',
    (o) =>
      folders.writeFolderDeals([{ name: 'a', content: huge() }], (deal) => deal.writeTo(drop), {
        ...o,
        split: 2 ** 28,
      }),
  ],
  [
    'writeDealFiles',
    (o, path) => writeDealFiles([{ name: 'a', content: huge() }], path, { ...o, split: 2 ** 28 }),
    scratchDirectory,
  ],
  ['withDeals', (o, url) => withDeals([url], o, drop), silentServer],
  [
    'exportCar',
    (o, { bytes }) => exportCar(bytes, (chunk) => burn(chunk.length / 2 ** 14), o),
    () => written((sink) => folders.writeFolder([{ name: 'a', content: noise }], sink)),
  ],
  [
    'auditDeals',
    (o, { bytes }) => auditDeals(bytes, { ...o, sample: 1, backend: 'js' }),
    () => written((sink) => folders.writeFolder([{ name: 'a', content: noise }], sink)),
  ],
  ['identifyCar', (o) => identifyCar(stalledSource(), o)],
  ['isFolderDeal', (o) => isFolderDeal(stalledSource(), o)],
  ['openFiles of a folder', (o) => openFolderFiles(stalledSource(127 * 2 ** 13), o)],
  ['openFolder', (o) => folders.openFolder(stalledSource(127 * 2 ** 13), o)],
  ['openBase', (o) => openBase(stalledSource(127 * 2 ** 13), o)],
  ['findDamage', (o) => findDamage(stalledSource(127 * 2 ** 13), o)],
  [
    'identifySegments',
    (o, { segments }) => folders.identifySegments(stalledSource(2 ** 30), segments, o),
    async () => deals.listSegments(await aDeal(), { verify: false }),
  ],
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
    () => aFolder(manyFiles(2000)),
  ],

  ['writeBundle', (o) => bundles.writeBundle([{ name: 'a', content: huge() }], drop, o)],
  ['writeBundle of many files', (o, files) => bundles.writeBundle(files, drop, o), () => manyFiles(50_000)],
  ['listBundleFiles', (o, path) => listBundleFiles(Array(100_000).fill(path), o), () => sparseFile(0)],
  [
    'writeBundleParts',
    (o, path) =>
      writeBundleParts(
        join(path, 'a.bundle'),
        Array.from({ length: 99 }, (_, i) => ({ name: `${i}`, content: noise })),
        o,
      ),
    scratchDirectory,
  ],
  [
    'addToBundle',
    (o, bundle) => bundles.addToBundle(bundle, [{ name: 'b', content: huge() }], drop, o),
    aBundle,
  ],
  [
    'addToBundleFile',
    (o, folder) => addToBundleFile(join(folder, 'old'), [{ name: 'b', content: stalled() }], o),
    async () => scratchDirectory({ old: await aBundle() }),
  ],
  [
    'auditObject',
    (o) =>
      bundles.auditObject(
        huge(),
        { size: 2 ** 30, status: 'sealed', checksums: Array(7).fill(noise.slice(0, 32)) },
        o,
      ),
  ],
  ['openBundle', (o) => bundles.openBundle(stalledSource(), o)],
  ['openFiles of a bundle', (o) => openBundleFiles(stalledSource(), o)],
  [
    'planPublish of bundles',
    (o) =>
      planUpload('http://127.0.0.1:1', [{ name: 'a', bundle: stalledSource() }], { ...o, bucket: 'demo' }),
  ],
  [
    'planPublish on Greenfield',
    (o, options) =>
      greenfield.planPublish({ name: 'a', files: [{ name: 'a', content: huge() }] }, { ...options, ...o }),
    () => optionsFor(createNetwork()),
  ],
  [
    'a Greenfield plan',
    (o, plan) => plan.publish(o),
    () =>
      greenfield.planPublish(
        { name: 'a', files: [{ name: 'a', content: 'a' }] },
        optionsFor(createNetwork()),
      ),
  ],
  ['planCancel', (o, rpc) => greenfield.planCancel('a', optionsFor({}, { rpc, ...o })), silentServer],
  ['planDelete', (o, rpc) => greenfield.planDelete('a', optionsFor({}, { rpc, ...o })), silentServer],
  ['readEntries', (o, bundle) => bundles.readEntries(bundle, (_, copyTo) => copyTo(slowSink), o), aBundle],
  ['openRemoteSource', (o, url) => openRemoteSource(`${url}/bucket/name`, o), silentServer],
  ['fetchObjectInfo', (o, url) => fetchObjectInfo(`${url}/bucket/name`, o), silentServer],
  ['quoteUpload', (o) => quoteUpload(stalledSource(), o)],
  [
    'uploadBundle',
    (o, [service, bundle]) => service.uploadBundle('bucket', 'name', bundle, o),
    async () => [
      createServiceClient(await silentServer(), { signer: createUploadSigner('01'.repeat(32)) }),
      (await written((sink) => bundles.writeBundle(manyFiles(1), sink))).bytes,
    ],
  ],
  ['computeChecksums', (o) => bundles.computeChecksums(huge(), o)],
  ['readEntry', (o, bundle) => bundles.readEntry(bundle, 'a', slowSink, o), aBundle],
  ['verifyBundle', (o, bundle) => bundles.verifyBundle(bundle, o), aFullBundle],
  ['extractBundle', (o, bundle) => extractBundle(bundle, scratchDirectory(), o), aFullBundle],
  [
    'uploadObject',
    (o, url) => createServiceClient(url).uploadObject('bucket', manyFiles(1)[0], o),
    silentServer,
  ],
  [
    'waitUntilSealed',
    (o, url) => createServiceClient(url).waitUntilSealed('bucket', 'name', o),
    silentServer,
  ],

  ['publishFile', (o) => ckbfs.publishFile(createLedger(), huge(2 ** 28), o)],
  [
    'publishFiles',
    (o, files) => ckbfs.publishFiles(createLedger(), files, o),
    () => manyFiles(5000).map(({ name, content }) => ({ filename: name, content })),
  ],
  ['buildPublish', (o) => drain(ckbfs.buildPublish(createLedger(), [{ content: huge(2 ** 28) }], o))],
  [
    'withJournalFor',
    (o, place) =>
      withJournalFor(
        { operation: 'publish', files: [{ content: huge(2 ** 34) }] },
        { ...o, ...place },
        never,
      ),
    async () => ({
      network: await createLedger().network(),
      payer: createLedger().signer.lock,
      directory: scratchDirectory(),
    }),
  ],
  [
    'deployCode',
    (o, url) =>
      ckbfs.deployCode(createRpcClient(url), [noise.slice(0, 9)], { ...o, signer: createLedger().signer }),
    silentServer,
  ],
  [
    'planPublish of CKBFS',
    (o, url) =>
      ckbfs.planPublish(createRpcClient(url), [{ content: 'x' }], { ...o, signer: createLedger().signer }),
    silentServer,
  ],
  ['openFiles of CKBFS', (o, url) => openCkbfsFiles(createRpcClient(url), aUri, o), silentServer],
  ['readFileInfo', (o, url) => ckbfs.readFileInfo(createRpcClient(url), aUri, o), silentServer],
  [
    'quoteUpdate',
    (o, url) => ckbfs.quoteUpdate(createRpcClient(url), aUri, { operation: 'transfer' }, o),
    silentServer,
  ],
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
    (o, url) => ckbfs.readFile(createRpcClient(url), aUri, drop, o),
    silentServer,
  ],

  ['quoteStore', (o) => factom.quoteStore(huge(), o)],
  ['writeStore', (o) => factom.writeStore(huge(), drop, o)],
  ['writeStore with compression', (o) => factom.writeStore(huge(), drop, { ...o, compression: 'gzip' })],
  ['openArchive', (o) => factom.openArchive(stalledSource(), o)],
  ['readStoreInfo', (o, node) => factom.readStoreInfo(node, noise.slice(0, 32), o), aFactomNode],
  ['quoteRepublish', (o, node) => factom.quoteRepublish(node, noise.slice(0, 32), o), aFactomNode],
  ['readStore', (o, store) => factom.readStore(...store, slowSink, o), aStore],
  ['verifyStore', (o, store) => factom.verifyStore(...store, { ...o, ...js }), aStore],
  ['exportStore', (o, store) => factom.exportStore(...store, slowSink, o), aStore],
  ['readStoreRange', (o, store) => factom.readStoreRange(...store, slowSink, o), aStore],
  ['planPublish of Factom', (o, node) => factomPlan.planPublish(node, 'text', factomSigner, o), aFactomNode],
  [
    'planRepublish',
    (o, node) => factomPlan.planRepublish(node, noise.slice(0, 32), factomSigner, o),
    aFactomNode,
  ],
  ['openFiles of Factom', (o) => openFactomFiles(stalledSource(), o)],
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
    (o, { peer }) => blobs.syncBlob(peer, blobs.createMemoryReplica(), 'a', { ...asOwner, ...o, ...js }),
    aBlob,
  ],
  [
    'syncBlobs',
    (o, { peer }) => blobs.syncBlobs(peer, blobs.createMemoryReplica(), ['a'], { ...asOwner, ...o, ...js }),
    aBlob,
  ],
  ['readBlob', (o, { replica }) => blobs.readBlob(replica, 'a', { ...asOwner, ...o }), anUnhashedReplica],
  ['getFile', (o, { replica }) => blobs.getFile(replica, 'a', { ...asOwner, ...o }), anUnhashedReplica],
  [
    'readPartition',
    (o, { replica }) => blobs.readPartition(replica, 'b.a', { ...asOwner, ...o }),
    anUnhashedReplica,
  ],
  [
    'delegatePartitions',
    (o, { replica }) => blobs.delegatePartitions(replica, 'a', [], { signer: blobSigner, ...o, ...js }),
    anUnhashedReplica,
  ],
  ['openHttpPeer', (o, url) => openHttpPeer(url, o), silentServer],
  ['openFiles of blobs', (o, url) => openBlobFiles(url, o), silentServer],
  ['pushBlobs', (o, [replica, peer]) => blobs.pushBlobs(replica, peer, ['a'], o), aStalledPush],

  [
    'planPublish of PDP',
    async (o, rpc) => pdp.planPublish(await smallDeals(1), { rpc, key: PDP_KEY, ...o }),
    silentServer,
  ],
  ['a PDP plan', (o, plan) => plan.publish(o), aStalledUpload],
  [
    'planFolderPublish',
    (o, options) => planFolderPublish([{ name: 'a', content: huge() }], { ...options, ...o }),
    aPdpNetwork,
  ],
  [
    'planDealsPublish',
    (o, options) => planDealsPublish([stalledSource(127 * 2 ** 13)], { ...options, ...o }),
    aPdpNetwork,
  ],
  ['planRemove', (o, rpc) => pdp.planRemove(publishedAs, { rpc, key: PDP_KEY, ...o }), silentServer],
  ['checkPublication', (o, rpc) => pdp.checkPublication(publishedAs, { rpc, ...o }), silentServer],
  ['openFiles of a publication', (o, rpc) => openPublication(publishedAs, { rpc, ...o }), silentServer],
  ['withPublishedDeals', (o, rpc) => withPublishedDeals(publishedAs, { rpc, ...o }, drop), silentServer],

  ['bufferResponse', (o) => bufferResponse(new Response(new ReadableStream()), o)],
  ['confirmQuote', (o) => confirmQuote({}, { ...o, confirm: never })],
  ['downloadOnce', (o, url) => downloadOnce(url, o), silentServer],
  [
    'selectItems',
    (o) =>
      selectItems(stalledFiles({ items: { list: (_, { signal }) => sleep(1e6, signal), stat: never } }), o),
  ],
  ['openItem', (o) => openItem(stalledFiles(), { name: 'a', type: 'file' }, o)],
  ['verifyFiles', (o) => verifyFiles(stalledFiles(), o)],
  ['saveFiles', (o) => saveFiles(stalledFiles(), scratchDirectory(), o)],
  ['withFiles', (o, url) => withFiles([`${url}/file`], o, drop), silentServer],
  ['inspectFile', (o) => inspectFile(stalledSource(), o)],
  ['compareLayouts', (o) => compareLayouts(huge(), o)],
  ['compareOnDisk', (o) => compareOnDisk(huge(), o)],
];

/** These take no signal, or do a fixed amount of work around a callback that the caller can stop. */
const SHORT_CALLS = `createCccSigner createWalletSigner findBundleParts findDealFiles findEarlierDeals findFileSet findKilledWrites findProofFiles hashBlocks mapConcurrent openFileSource openLedger openStore readFileStart
  listLedgerFiles serveFiles serveHandler serveLedger serveStore signBlob signCommit verifyProofs withBundleFile withFileErrors withFileSource withFileSources withLock yieldToEventLoop`;

test('every asynchronous export has a row, or is listed as short', async () => {
  const known = new Set(`${CALLS.map(([name]) => name)} ${SHORT_CALLS}`.match(/\w+/g));
  const missing = [];
  for (const folder of PUBLISHED.map((name) => join(WORKSPACE, 'packages', name))) {
    const { exports = {} } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    for (const path of Object.values(exports).flatMap((entry) => entry['@x/source'] ?? [])) {
      for (const [name, value] of Object.entries(await import(join(folder, path))))
        if (value?.constructor.name.startsWith('Async') && !known.has(name)) missing.push(name);
    }
  }
  expect(missing).toEqual([]);
});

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
