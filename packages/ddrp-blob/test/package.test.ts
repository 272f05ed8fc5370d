import { fileURLToPath } from 'node:url';
import { hex, run, seededBytes, serve, testExamples } from '@x/testing';
import { expect, onTestFinished, test } from 'vitest';
import * as files from '../src/adapters/files.ts';
import * as hsd from '../src/adapters/hsd.ts';
import * as http from '../src/adapters/http/index.ts';
import * as node from '../src/adapters/node/index.ts';
import * as root from '../src/index.ts';
import { owner, utf8, vectors } from './support/index.ts';

test('exports exactly its public names', () => {
  expect(Object.keys(root).sort()).toEqual([
    'BLOB_LIMITS',
    'PROFILES',
    'SparseBlob',
    'activeBackend',
    'blobSize',
    'computeRoot',
    'createMemoryReplica',
    'createPeer',
    'createSigner',
    'decodeDirectory',
    'decodeMessage',
    'decodePartitions',
    'decodeTxtStrings',
    'delegatePartitions',
    'diffBases',
    'encodeDirectory',
    'encodeMessage',
    'encodePartitions',
    'findOwnerKey',
    'foldBase',
    'formatHeader',
    'formatOwnerRecord',
    'formatProof',
    'generateKey',
    'getFile',
    'holdsFile',
    'loadBlob',
    'parseHeader',
    'parseName',
    'parseOwnerRecord',
    'parseProof',
    'partitionView',
    'planPartitions',
    'proveRange',
    'pushBlobs',
    'putFile',
    'readBlob',
    'readPartition',
    'sealHash',
    'signBlob',
    'syncBlob',
    'syncBlobs',
    'verifyBlob',
    'verifyHeader',
    'verifyRange',
    'verifySector',
    'writeBlob',
  ]);
  expect(Object.keys(files)).toEqual(['openFiles']);
  expect(Object.keys(hsd)).toEqual(['createHsdClient']);
  expect(Object.keys(http).sort()).toEqual(['createBlobHandler', 'openHttpPeer']);
  expect(Object.keys(node).sort()).toEqual(['isBlobStore', 'openStore', 'serveStore']);
});

test('the round trip gives the same root and bytes without WebAssembly', async () => {
  const script = `
    delete globalThis.WebAssembly;
    const { roundTrip } = await import('./round-trip.js');
    const { read, ...result } = await roundTrip(new Uint8Array([1]));
    console.log(JSON.stringify({ ...result, read: [...read[0]] }));`;
  const cwd = fileURLToPath(new URL('.', import.meta.url));
  const { json } = await run(process.execPath, ['--input-type=module', '-e', script], { cwd });
  const expected = vectors('merkle').find(({ profile, name }) => profile === 'pip3' && name === 'first byte');
  expect(json).toEqual({ id: expected.root, backend: 'js', read: [1] });
});

async function setUpExamples() {
  const { result } = vectors('hsdRpc').find(({ name }) => name === 'registered').reply;
  const data = `0006014a${hex(utf8(root.formatOwnerRecord(owner.publicKey)))}`;
  const reply = JSON.stringify({ result: { info: { ...result.info, name: 'my-name', data } } });
  const { url } = await serve((_, response) => response.end(reply));
  const relay = await node.serveStore(root.createMemoryReplica(), {
    acceptUpdates: true,
    owner: hsd.createHsdClient(url),
    rateLimit: false,
  });
  onTestFinished(() => relay.close());
  return {
    files: { 'site.tar': seededBytes(200_000), 'news.txt': 'More to come.\n', 'owner.key': '01'.repeat(32) },
    env: { HSD_URL: url, RELAY_URL: relay.url },
  };
}

testExamples(new URL('../README.md', import.meta.url), setUpExamples);
testExamples(new URL('../../../docs/blob-sharing.md', import.meta.url), setUpExamples);
testExamples(new URL('../../../docs/blob-proofs.md', import.meta.url), setUpExamples);
