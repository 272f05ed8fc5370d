import { seededBytes, testExamples } from '@x/testing';
import { expect, onTestFinished, test } from 'vitest';
import { planFolder } from './support/actions.ts';
import { KEY } from './support/evm.ts';
import { listen } from './support/network.ts';

test.each([
  [
    'index',
    'checkPublication createKeySigner createWalletSigner formatAmount parseIdentifier planPublish planRemove',
  ],
  ['folder', 'planDealsPublish planFolderPublish'],
  ['files', 'dealsAsFiles openFiles withPublishedDeals'],
])('%s exports exactly its public names', async (entry, names) => {
  const exported = await import(new URL(`../src/${entry}.ts`, import.meta.url).href);
  expect(Object.keys(exported).sort()).toEqual(names.split(' '));
});

async function setUp() {
  const network = await listen();
  onTestFinished(network.close);
  const cat = seededBytes(50_000);
  const { quote } = await planFolder(network, {}, [{ name: 'cat.jpg', content: cat }]);
  return {
    files: { 'photos/cat.jpg': cat, 'notes/todo.txt': 'water the plants', 'key.txt': KEY },
    env: { RPC: network.options.rpc, IDENTIFIER: quote.identifier, STOWAGE_KEY: KEY },
  };
}

testExamples(new URL('../README.md', import.meta.url), setUp);
testExamples(new URL('../../../docs/filecoin-publishing.md', import.meta.url), setUp);
