import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { coded, savedForms, scratchDirectory } from '@x/testing';
import { expect, test } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { openLedger } from '../src/adapters/node/index.ts';
import { appendFile, publishFile } from '../src/index.ts';
import { alice, balance, CKB, editCell, intercept, read, resign } from './support/chain.ts';

const FROZEN = new URL('fixtures/ledger-v1', import.meta.url);
const URI = 'ckbfs://d1f1a14fcb65e1a41cbe69196e0683f4ff9fcc343c5fffc7e1a3fd1b88bd028a';
const block = (directory, number) => join(directory, 'blocks', `0000000${number}.block`);
const add = (output, shannons) =>
  Object.assign(output, { capacity: `0x${(BigInt(output.capacity) + shannons).toString(16)}` });

function frozenCopy() {
  const directory = scratchDirectory();
  cpSync(FROZEN, directory, { recursive: true });
  return directory;
}

test.each([
  [
    'an unknown input',
    { rpcCode: -301 },
    (tx) => Object.assign(tx.inputs[0].previousOutput, { index: '0x63' }),
  ],
  ['one input twice', { rpcCode: -301 }, (tx) => tx.inputs.push(tx.inputs[0])],
  ['an unknown dep', { rpcCode: -301 }, (tx) => Object.assign(tx.cellDeps[1].outPoint, { index: '0x63' })],
  ['no lock dep', { rpcCode: -302 }, (tx) => tx.cellDeps.shift()],
  ['no script dep', { rpcCode: -302 }, (tx) => tx.cellDeps.pop()],
  ['a cell a shannon too small', { rpcCode: -302 }, (tx) => add(tx.outputs[0], -1n)],
  ['more out than in', { rpcCode: -302 }, (tx) => add(tx.outputs[1], CKB)],
  ['a fee a shannon too low', { rpcCode: -1104 }, (tx) => add(tx.outputs[1], 1n)],
  ['too many bytes', { rpcCode: -1110 }, (tx) => tx.witnesses.push(`0x${'00'.repeat(512_000)}`)],
  [
    'a witness too long to sign',
    { exitCode: -22 },
    (tx) => tx.witnesses.push(`0x${'00'.repeat(32_769)}`) && add(tx.outputs[1], -CKB),
  ],
  ['a wrong checksum', { rule: 9, exitCode: -101 }, (tx) => editCell(tx, () => ({ checksum: 2 }))],
  [
    'a wrong magic, which a real chain would take',
    { rule: 6, exitCode: 0 },
    (tx) => tx.witnesses.push(tx.witnesses.pop().replace('43', '44')),
  ],
  ['a time lock', { rpcCode: -1108 }, (tx) => Object.assign(tx.inputs[0], { since: '0x5' })],
])('it refuses %s', async (_, details, edit) => {
  const ledger = createLedger();
  const transaction = await intercept(ledger, (chain) => publishFile(chain, 'content'));
  edit(transaction);
  await expect(ledger.send(await resign(transaction, ledger.signer))).rejects.toMatchObject({
    code: 'TRANSACTION_REJECTED',
    details,
  });
  expect(await balance(ledger, ledger.signer.lock)).toBe(10_000_000_000n * CKB);
});

test('it checks signatures, which cover the content', async () => {
  const ledger = createLedger();
  const transaction = await intercept(ledger, (chain) => publishFile(chain, 'content'));
  const sending = (witnesses) => expect(ledger.send({ ...transaction, witnesses })).rejects;
  await sending((await resign(structuredClone(transaction), alice)).witnesses).toMatchObject({
    details: { exitCode: -31 },
  });
  await sending(transaction.witnesses.with(1, transaction.witnesses[1].replace(/74$/, '75'))).toMatchObject({
    details: { exitCode: -31 },
  });
  await sending(transaction.witnesses.with(0, '0x')).toMatchObject({ details: { exitCode: -2 } });
  await sending(['0xzz']).toThrow(coded('INVALID_HEX'));
  await expect(ledger.send({ version: '0x0' })).rejects.toThrow(coded('INVALID_TRANSACTION'));
});

test('its first block is the one that clients know it by', async () => {
  const ledger = createLedger();
  const { genesisHash, name } = await ledger.network();
  expect([name, (await ledger.header(genesisHash)).number]).toEqual(['local', '0x0']);
});

test('the frozen version 1 directory is read, and written again byte for byte', async () => {
  const frozen = frozenCopy();
  const stored = await openLedger(frozen);
  expect(`${(await read(stored, URI, { trustedHeaders: stored })).bytes}`).toBe('Hello, world');
  const fresh = scratchDirectory();
  const ledger = await openLedger(fresh);
  await appendFile(
    ledger,
    (await publishFile(ledger, 'Hello, ', { filename: 'hello.txt', contentType: 'text/plain' })).uri,
    'world',
  );
  await ledger.fund(alice.lock, 100n * CKB);
  const files = (directory) =>
    ['ledger.json', ...readdirSync(join(directory, 'blocks')).map((name) => `blocks/${name}`)].map((name) => [
      name,
      readFileSync(join(directory, name), 'hex'),
    ]);
  expect(files(fresh)).toEqual(files(frozen));
});

test('its marker is read however it was saved; a newer one is refused', async () => {
  const directory = frozenCopy();
  const marker = readFileSync(join(directory, 'ledger.json'), 'utf8');
  for (const [, saved] of savedForms(marker)) {
    writeFileSync(join(directory, 'ledger.json'), saved);
    expect(await balance(await openLedger(directory), alice.lock)).toBe(100n * CKB);
  }
  writeFileSync(join(directory, 'ledger.json'), marker.replace('"version":1', '"version":2'));
  await expect(openLedger(directory)).rejects.toThrow(coded('UNSUPPORTED_VERSION'));
  await expect(openLedger(scratchDirectory(), { create: false })).rejects.toThrow(coded('FILE_NOT_FOUND'));
});

test.each([
  ['INVALID_LEDGER', 'a missing block', (path) => rmSync(path)],
  ['INVALID_LEDGER', 'a cut block', (path) => writeFileSync(path, readFileSync(path).subarray(0, -1))],
  ['INVALID_LEDGER', 'an empty block', (path) => writeFileSync(path, '')],
  ['INVALID_LEDGER', 'a block out of order', (path) => cpSync(path.replace('1.block', '2.block'), path)],
  [
    'INVALID_LEDGER',
    'a changed cell',
    (path) => writeFileSync(path, readFileSync(path, 'latin1').replace('hello.txt', 'jello.txt'), 'latin1'),
  ],
  [
    'CHECKSUM_MISMATCH',
    'changed content',
    (path) => writeFileSync(path, readFileSync(path, 'latin1').replace('Hello', 'Jello'), 'latin1'),
  ],
])('%s for %s', async (code, _, damage) => {
  const directory = frozenCopy();
  damage(block(directory, 1));
  await expect(openLedger(directory).then((ledger) => read(ledger, URI))).rejects.toThrow(coded(code));
});

test('writers that race for a block both get theirs, and a cell is spent once', async () => {
  const directory = scratchDirectory();
  const ledgers = await Promise.all([1, 2, 3].map(() => openLedger(directory)));
  await Promise.all(ledgers.map((ledger) => ledger.fund(alice.lock, 100n * CKB)));
  expect(await balance(ledgers[0], alice.lock)).toBe(300n * CKB);
  const rivals = await Promise.all(
    ledgers.map((ledger, i) => intercept(ledger, (chain) => publishFile(chain, `${i}`))),
  );
  const results = await Promise.allSettled(ledgers.map((ledger, i) => ledger.send(rivals[i])));
  expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected', 'rejected']);
});
