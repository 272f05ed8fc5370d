import { isNotFound } from '@x/primitives';
import { coded, flipByteOf, testFiles } from '@x/testing';
import { expect, test, vi } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { ledgerOn } from '../src/adapters/ledger/ledger.ts';
import { appendFile, publishFile, publishFiles } from '../src/index.ts';
import { openFiles } from '../src/operations/read/open-files.ts';

const textOf = (files, name) => new Response(files.read(name)).text();
const storeOf = (blocks) => ({
  read: async (number, length) => blocks[number - 1]?.subarray(0, length),
  add: async (number, block) => blocks.push(block) === number,
});

let published: Promise<object>;
async function publishOnce(inputs) {
  const blocks = [];
  return { blocks, ...(await publishFiles(ledgerOn(storeOf(blocks), {}), inputs)) };
}

testFiles('CKBFS', async (inputs) => {
  published ??= publishOnce(inputs);
  const { blocks: originals, files } = await published;
  const blocks = originals.map((block) => block.slice());
  return {
    names: inputs.map(({ name }) => name),
    open: () =>
      openFiles(
        ledgerOn(storeOf(blocks), {}),
        files.map(({ uri }) => uri),
      ),
    damage: () => expect(flipByteOf(inputs[0].content, blocks[0])).toBe(true),
  };
});

test('every file has a name of its own, whatever filename was stored', async () => {
  const ledger = createLedger();
  const standIn = ({ stateUri }) => stateUri.replace('ckbfs://', '');
  const unnamed = await publishFile(ledger, 'unnamed');
  const names = [standIn(unnamed), 'a', 'a', '../up', '/'];
  const { files } = await publishFiles(
    ledger,
    names.map((name, i) => ({ name, content: `${i}` })),
  );
  const opened = await openFiles(
    ledger,
    [...files, unnamed, unnamed].map(({ uri }) => uri),
  );
  const contents = [];
  for await (const { name } of opened.list()) contents.push([name, await textOf(opened, name)]);
  expect(contents).toEqual([
    [standIn(files[0]), '0'],
    ['a', '1'],
    [standIn(files[2]), '2'],
    ['../up', '3'],
    ['/', '4'],
    [standIn(unnamed), 'unnamed'],
  ]);
});

test('a file is read as it was when it was opened, and has no size before that', async () => {
  const ledger = createLedger();
  const { uri, stateUri } = await publishFile(ledger, 'one', { filename: 'a', contentType: 'text/plain' });
  const files = await openFiles(ledger, uri);
  await appendFile(ledger, uri, ' two');
  expect(await files.stat('a')).toEqual({ name: 'a', type: 'file', contentType: 'text/plain', id: stateUri });
  expect([await textOf(files, 'a'), await textOf(await openFiles(ledger, uri), 'a')]).toEqual([
    'one',
    'one two',
  ]);
});

test('the trust is that of an identifier only where the content is proved', async () => {
  const ledger = createLedger();
  const { uri } = await publishFile(ledger, 'one', { filename: 'a' });
  const proved = await openFiles(ledger, uri, { trustedHeaders: ledger });
  expect([(await openFiles(ledger, uri)).trust, proved.trust]).toEqual(['checksum', 'identifier']);
  expect(await textOf(proved, 'a')).toBe('one');
  const otherChain = await openFiles(ledger, uri, { trustedHeaders: createLedger() });
  await expect(textOf(otherChain, 'a')).rejects.toThrow(coded('INVALID_PROOF'));
  const header = async (hash) => ({ ...(await ledger.header(hash)), nonce: '0x1' });
  const otherBlock = await openFiles(ledger, uri, { trustedHeaders: { header } });
  await expect(textOf(otherBlock, 'a')).rejects.toThrow(coded('INVALID_PROOF'));
});

test('a URI that names nothing is not found, and no URI at all is refused', async () => {
  const ledger = createLedger();
  expect(await openFiles(ledger, `ckbfs://${'ab'.repeat(32)}`).catch(isNotFound)).toBe(true);
  await expect(openFiles(ledger, [])).rejects.toThrow(coded('INVALID_ARGUMENT'));
});

test('files that share a transaction fetch it once, unless it came damaged', async () => {
  const ledger = createLedger();
  const inputs = Array.from({ length: 49 }, (_, i) => ({ name: `${i}`, content: `content ${i}` }));
  const uris = (await publishFiles(ledger, inputs)).files.map(({ uri }) => uri);
  const transaction = vi.fn((txHash) => ledger.transaction(txHash));
  const files = await openFiles({ ...ledger, transaction }, uris);
  for (const { name, content } of inputs) expect(await textOf(files, name)).toBe(content);
  expect(transaction).toHaveBeenCalledTimes(1);

  transaction.mockImplementationOnce(async (txHash) => {
    const found = structuredClone(await ledger.transaction(txHash));
    found.transaction.witnesses = found.transaction.witnesses.map((hex) => `${hex}00`);
    return found;
  });
  const again = await openFiles({ ...ledger, transaction }, uris);
  await expect(textOf(again, '0')).rejects.toThrow(coded('CHECKSUM_MISMATCH'));
  expect(await textOf(again, '0')).toBe('content 0');
});
