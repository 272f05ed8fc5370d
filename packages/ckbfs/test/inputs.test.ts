import { coded, scratchDirectory } from '@x/testing';
import { expect, test } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { withJournalFor } from '../src/adapters/node/index.ts';
import {
  appendFile,
  buildPublish,
  decodeCellData,
  forkFile,
  publishFile,
  publishFiles,
  quotePublish,
  quoteUpdate,
  TESTNET,
} from '../src/index.ts';
import { alice, CKB, read } from './support/chain.ts';

const NAMES = { filename: 'css/a.css', contentType: 'text/css' };
const domFile = () => new File(['hello'], 'css/a.css', { type: 'text/css' });
const NAMED = [
  ['an InputFile', () => ({ name: 'css/a.css', content: 'hello', contentType: 'text/css' })],
  ['a DOM File', domFile],
  ['a DOM File as content', () => ({ content: domFile() })],
];

test.each(NAMED)('the name and type of %s are stored, quoted and journalled', async (_, make) => {
  const ledger = createLedger();
  const { files, locked } = await publishFiles(ledger, [make()]);
  expect(await read(ledger, files[0].uri)).toMatchObject({ ...NAMES, size: 5 });
  // 174 CKB, and one for each byte of the names.
  expect([locked, quotePublish([make()]).locked]).toEqual(Array(2).fill((174n + 17n) * CKB));
  for await (const { outputsData } of buildPublish(ledger, [make()]))
    expect(`${Buffer.from(decodeCellData(Buffer.from(outputsData[0].slice(2), 'hex'), 2).filename)}`).toBe(
      'css/a.css',
    );

  const where = { network: TESTNET, payer: alice.lock, directory: scratchDirectory() };
  const journalOf = (file) =>
    withJournalFor({ operation: 'publish', files: [file] }, where, async ({ location }) => location);
  expect(await journalOf(make())).toBe(await journalOf({ ...NAMES, content: 'hello' }));
  expect(await journalOf(make())).not.toBe(await journalOf({ content: 'hello' }));
});

test.each(NAMED.slice(1, 2))('%s names a single file and a fork, and never an append', async (_, make) => {
  const ledger = createLedger();
  expect(await publishFile(ledger, make())).toMatchObject(NAMES);
  const { uri } = await publishFile(ledger, 'base ', { filename: 'base' });
  for (const [operation, write, names] of [
    ['fork', forkFile, NAMES],
    ['append', appendFile, { filename: 'base', contentType: 'application/octet-stream' }],
  ]) {
    const { locked } = await quoteUpdate(ledger, uri, { operation, content: make() });
    const file = await write(ledger, uri, make());
    expect([file, `${(await read(ledger, file.uri)).bytes}`]).toMatchObject([
      { ...names, locked },
      'base hello',
    ]);
  }
});

test('a given filename and type come first, even empty ones', async () => {
  const ledger = createLedger();
  const given = { filename: '', contentType: 'text/plain' };
  expect(await publishFile(ledger, domFile(), given)).toMatchObject(given);
  expect((await publishFiles(ledger, [{ name: 'a', content: 'x', ...given }])).files).toMatchObject([given]);
  expect((await publishFile(ledger, new File(['x'], 'a'))).contentType).toBe('application/octet-stream');
});

test('a quote needs a size', () => {
  expect(() => quotePublish({ name: 'a', content: new Blob(['x']).stream() })).toThrow(
    coded('INVALID_ARGUMENT', /size/),
  );
});
