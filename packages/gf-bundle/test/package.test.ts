import { hex, scratchDirectory, seededBytes, testExamples } from '@x/testing';
import { expect, test } from 'vitest';
import { MockNetwork } from '../../greenfield/test/support/mock-network.ts';
import { serveNetwork } from '../../greenfield/test/support/setup.ts';
import * as http from '../src/adapters/http/index.ts';
import * as node from '../src/adapters/node/index.ts';
import * as service from '../src/adapters/service/index.ts';
import * as contentType from '../src/format/content-type.ts';
import * as root from '../src/index.ts';
import * as internal from '../src/internal.ts';
import * as files from '../src/operations/read/files.ts';
import { roundTrip } from './round-trip.js';
import { OWNER_KEY, pack } from './support/bundles.ts';
import { serveProvider } from './support/provider.ts';
import { OWNER, serveService } from './support/service.ts';

test('each entry point exports exactly its public names', () => {
  expect([root, http, node, service, contentType, files].map((entry) => Object.keys(entry).sort())).toEqual([
    [
      'activeBackend',
      'addToBundle',
      'auditObject',
      'checkPaths',
      'computeChecksums',
      'openBundle',
      'quoteStorage',
      'readEntries',
      'readEntry',
      'splitFiles',
      'verifyBundle',
      'writeBundle',
    ],
    ['createRequestSigner', 'fetchObjectInfo', 'objectUrl', 'openRemoteSource'],
    [
      'addToBundleFile',
      'contentTypeOf',
      'extractBundle',
      'fileJournal',
      'findBundleParts',
      'journalPath',
      'listBundleFiles',
      'withBundleFile',
      'writeBundleParts',
    ],
    ['createServiceClient', 'createSigner', 'planPublish', 'quoteUpload'],
    ['contentTypeOf'],
    ['openFiles'],
  ]);
});

test('the entry point for @x/greenfield exports exactly its names', () => {
  expect(Object.keys(internal).sort().join(' ')).toBe(
    'checkBucketName checkObjectName formatProviderTime prepareRequest withProviderErrors withReusedBuffers',
  );
});

test('the round trip for other runtimes gives its content back', async () => {
  const { read, backend } = await roundTrip(seededBytes(1000));
  expect([hex(Buffer.concat(read)), backend]).toEqual([hex(seededBytes(1000)), 'wasm']);
});

async function setUpExamples() {
  const page = '<h1>Hello</h1>\n';
  const uploaded = await pack([
    { name: 'css/main.css', content: 'h1 {}', contentType: 'text/css; charset=utf-8' },
    { name: 'index.html', content: page, contentType: 'text/html; charset=utf-8' },
  ]);
  const [storageProvider, bundleService] = [
    await serveProvider(uploaded),
    await serveService({ sealsAtOnce: true }),
  ];
  const network = new MockNetwork({ [OWNER]: 10n ** 18n });
  network.chain.chainId = 'greenfield_1017-1';
  return {
    files: {
      'site/index.html': page,
      'site/css/main.css': 'h1 {}',
    },
    env: {
      GREENFIELD_RPC: (await serveNetwork(network)).url,
      PROVIDER_URL: storageProvider.url,
      SERVICE_URL: bundleService.url,
      STOWAGE_KEY: hex(OWNER_KEY),
      XDG_STATE_HOME: scratchDirectory(),
    },
  };
}

testExamples(new URL('../README.md', import.meta.url), setUpExamples);
testExamples(new URL('../../../docs/bundle-service.md', import.meta.url), setUpExamples);
