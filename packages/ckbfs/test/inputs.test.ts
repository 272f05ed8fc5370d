import { gzipSync } from 'node:zlib';
import { listFiles } from '@x/primitives/node';
import { coded, hex, scratchDirectory, seededBytes } from '@x/testing';
import { describe, expect, test, vi } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { withJournalFor } from '../src/adapters/node/index.ts';
import {
  appendFile,
  buildPublish,
  decodeCellData,
  deployCode,
  forkFile,
  planPublish,
  publishFile,
  publishFiles,
  quotePublish,
  quoteUpdate,
  TESTNET,
} from '../src/index.ts';
import { alice, balance, bob, CKB, read } from './support/chain.ts';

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

test('a write that an earlier release began under an empty name is refused, not paid for again', async () => {
  const ledger = createLedger();
  const where = { network: await ledger.network(), payer: ledger.signer.lock, directory: scratchDirectory() };
  const publish = (files) =>
    withJournalFor({ operation: 'publish', files }, where, (journal) =>
      publishFiles(ledger, files, { journal }),
    );
  await publish([{ content: 'hello' }]);
  await expect(publish([{ name: 'a.txt', content: 'hello' }])).rejects.toThrow(coded('JOURNAL_MISMATCH'));
});

test.each(NAMED.slice(0, 2))('%s names a single file and a fork, and never an append', async (_, make) => {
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

test('listed files are stored under their listed names and types', async () => {
  const listed = await listFiles(scratchDirectory({ 'css/a.css': 'hello', LICENSE: 'free' }));
  const { files, locked } = await publishFiles(createLedger(), listed);
  expect(files).toMatchObject([{ filename: 'LICENSE', contentType: 'application/octet-stream' }, NAMES]);
  expect(quotePublish(listed).locked).toBe(locked);
});

test.each([
  ['an ArrayBuffer', (text) => new TextEncoder().encode(text).buffer],
  ['a Response', (text) => new Response(text)],
  ['a Blob, whose type is not stored,', (text) => new Blob([text], { type: 'text/css' })],
])('%s is content for every writer', async (_, make) => {
  const ledger = createLedger();
  const { uri, contentType } = await publishFile(ledger, make('a'));
  await appendFile(ledger, uri, make('b'));
  const fork = await forkFile(ledger, uri, make('c'));
  expect([contentType, `${(await read(ledger, fork.uri)).bytes}`]).toEqual([
    'application/octet-stream',
    'abc',
  ]);
});

describe('the key guard', () => {
  const [KEY, OWNER_KEY] = ['alice', 'bob'].map((seed) => hex(seededBytes(32, seed)));
  const zipped = gzipSync(`KEY=${KEY}`);
  const stream = (text) => new Blob([text]).stream();

  test.each([
    ['publish', (chain, _, options) => publishFile(chain, zipped, options)],
    [
      'a second file',
      (chain, _, options) => publishFiles(chain, [{ content: 'x' }, { content: KEY }], options),
    ],
    ['a name', (chain, _, options) => publishFiles(chain, [{ name: KEY, content: 'x' }], options)],
    ['a filename', (chain, _, options) => publishFile(chain, 'x', { ...options, name: 'a', filename: KEY })],
    ['a type', (chain, _, options) => publishFile(chain, 'x', { ...options, contentType: KEY })],
    ['a stream', (chain, _, options) => publishFile(chain, stream(KEY), options)],
    ['a sized stream', (chain, _, options) => publishFile(chain, stream(KEY), { ...options, size: 64 })],
    ['append', (chain, uri, options) => appendFile(chain, uri, zipped, { ...options, owner: bob })],
    ["the owner's", (chain, uri, options) => appendFile(chain, uri, OWNER_KEY, { ...options, owner: bob })],
    ['fork', (chain, uri, options) => forkFile(chain, uri, zipped, options)],
    ['buildPublish', (chain, _, options) => buildPublish(chain, [{ content: zipped }], options).next()],
    [
      'a plan',
      async (chain, _, options) => (await planPublish(chain, [{ content: zipped }], options)).publish(),
    ],
    ['deploy', (chain, _, options) => deployCode(chain, [zipped], options)],
  ])('signs nothing that holds a key: %s', async (_, write) => {
    const ledger = createLedger();
    await ledger.fund(alice.lock, 1000n * CKB);
    const { uri } = await publishFile(ledger, 'base', { to: bob.lock });
    const signer = { ...alice, sign: vi.fn(alice.sign) };
    await expect(write(ledger, uri, { signer })).rejects.toThrow(coded('KEY_IN_CONTENT'));
    expect([signer.sign.mock.calls, await balance(ledger, alice.lock)]).toEqual([[], 1000n * CKB]);
  });
});

test('a quote needs a size', () => {
  expect(() => quotePublish({ name: 'a', content: new Blob(['x']).stream() })).toThrow(
    coded('INVALID_ARGUMENT', /size/),
  );
});
