import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { coded, savedForms, scratchDirectory, seededBytes } from '@x/testing';
import { describe, expect, test, vi } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { withJournalFor } from '../src/adapters/node/index.ts';
import {
  appendFile,
  forkFile,
  formatAddress,
  publishFile,
  publishFiles,
  TESTNET,
  transferFile,
} from '../src/index.ts';
import {
  alice,
  balance,
  bob,
  CKB,
  intercept,
  loadJournal,
  memoryJournal,
  read,
  SMALL,
  same,
} from './support/chain.ts';

vi.mock('../src/format/ckb/default-lock.ts', async (original) =>
  (await import('./support/cache.ts')).cacheLock(await original()),
);

const content = seededBytes(11_000);

/** Dies at the nth send, just before or just after the ledger gets it. */
function dying(ledger, nth, when) {
  let count = 0;
  async function send(transaction) {
    if (++count < nth || when === 'after') await ledger.send(transaction);
    if (count === nth) throw new Error('killed');
  }
  return { ...ledger, send };
}

describe.each([
  ['publish', (chain, _, options) => publishFile(chain, content, { ...options, to: bob.lock })],
  ['publish as version 3', (chain, _, options) => publishFile(chain, content, { ...options, version: 3 })],
  [
    'publish of several files',
    (chain, _, options) => publishFiles(chain, [{ content: 'a' }, { content }, { content: '' }], options),
  ],
  ['append', (chain, uri, options) => appendFile(chain, uri, content, options)],
  ['fork', (chain, uri, options) => forkFile(chain, uri, content, options)],
  ['transfer', (chain, uri, options) => transferFile(chain, uri, bob.lock, options)],
])('%s', (_, write) => {
  async function start() {
    const ledger = createLedger();
    return {
      ledger,
      uri: (await publishFile(ledger, 'base')).uri,
      options: { ...SMALL, journal: memoryJournal() },
    };
  }

  test.each(['before', 'after'])('killed %s any send, it ends as an undisturbed run does', async (when) => {
    const calm = await start();
    const { transactions } = await write(calm.ledger, calm.uri, calm.options);
    for (let nth = 1; nth <= transactions.length; nth++) {
      const { ledger, uri, options } = await start();
      await expect(write(dying(ledger, nth, when), uri, options)).rejects.toThrow('killed');
      expect(await write(ledger, uri, options)).toMatchObject({
        transactions,
        resumed: when === 'after' ? nth : nth - 1,
      });
      expect(await balance(ledger, ledger.signer.lock)).toBe(await balance(calm.ledger, ledger.signer.lock));
    }
  });
});

test('a resume reports progress while it checks what is stored already', async () => {
  const ledger = createLedger();
  const options = { ...SMALL, journal: memoryJournal() };
  const [first, second] = [vi.fn(), vi.fn()];
  for (const onProgress of [first, second]) await publishFile(ledger, content, { ...options, onProgress });
  expect([first.mock.calls.length, second.mock.calls]).toEqual([3, first.mock.calls]);
});

describe('journals in a directory', () => {
  const options = () => ({ network: TESTNET, payer: alice.lock, directory: scratchDirectory() });
  const typeId = `0x${'ab'.repeat(32)}`;
  const uri = `ckbfs://${'AB'.repeat(32)}`;
  const lock = `{"codeHash":"${bob.lock.codeHash}","hashType":"type","args":"${bob.lock.args}"}`;
  const to = formatAddress(bob.lock, 'ckt');

  test.each([
    [
      { operation: 'publish', files: [{ content: 'one', filename: 'a.txt', contentType: 'text/plain' }] },
      '["publish",2,"deployed",null,[{"size":3,"filename":"a.txt","contentType":"text/plain"}]]one',
    ],
    [
      { operation: 'publish', files: [{ content: 'one' }], version: 3, scripts: 'own', to },
      `["publish",3,"own",${lock},[{"size":3}]]one`,
    ],
    [
      { operation: 'append', uri, content: 'two', owner: bob },
      `["append",{"typeId":"${typeId}"},${lock}]two`,
    ],
    [{ operation: 'transfer', uri, to }, `["transfer",{"typeId":"${typeId}"},null,${lock}]`],
    [
      { operation: 'fork', uri, content: 'x', filename: 'f', to },
      `["fork",{"typeId":"${typeId}"},"f",null,${lock}]x`,
    ],
  ])('keep the names that the first release gave them: $operation', async (request, hashed) => {
    const where = options();
    const name = `${createHash('sha256').update(hashed).digest('hex')}.json`;
    expect(await withJournalFor(request, where, async ({ location }) => location)).toBe(
      join(where.directory, `10639e08-${alice.lock.args.slice(2)}`, name),
    );
  });

  test("hold the payer's lock until the write has ended, and no other payer's", async () => {
    const where = options();
    const other = (payer) => withJournalFor({ operation: 'deploy' }, { ...where, payer }, async () => 'ran');
    await withJournalFor({ operation: 'transfer', uri, to }, where, async () => {
      await expect(other(alice.lock)).rejects.toThrow(coded('LOCKED'));
      expect(await other(bob.lock)).toBe('ran');
    });
    expect(await other(alice.lock)).toBe('ran');
  });

  test('do not use up a stream to name it', async () => {
    const request = { operation: 'append', uri, content: new Blob(['x']).stream() };
    await expect(withJournalFor(request, options(), async () => {})).rejects.toThrow(
      coded('INVALID_ARGUMENT'),
    );
  });
});

test('a transaction still in flight and its replacement cannot both be paid for', async () => {
  const ledger = createLedger();
  for (const amount of [1000n, 2000n]) await ledger.fund(alice.lock, amount * CKB);
  const options = { signer: alice, journal: memoryJournal() };
  const inFlight = await intercept(ledger, (chain) => publishFile(chain, content, options));
  async function* reversed(lock) {
    const cells = [];
    for await (const cell of ledger.plainCells(lock)) cells.unshift(cell);
    yield* cells;
  }
  const replacement = await intercept({ ...ledger, plainCells: reversed }, (chain) =>
    publishFile(chain, content, { ...options, feeRate: 2000 }),
  );
  await ledger.send(inFlight);
  await expect(ledger.send(replacement)).rejects.toThrow(coded('TRANSACTION_REJECTED', /spent/));
  const { uri, resumed, fee } = await publishFile(ledger, content, options);
  expect([resumed, fee, same((await read(ledger, uri)).bytes, content)]).toEqual([1, 0n, true]);
});

test('a resumed write is quoted for what is left', async () => {
  const ledger = createLedger();
  const confirm = vi.fn();
  const options = { ...SMALL, confirm, journal: memoryJournal() };
  await expect(publishFile(dying(ledger, 2, 'after'), content, options)).rejects.toThrow('killed');
  const { fee, locked } = await publishFile(ledger, content, options);
  expect(confirm.mock.lastCall[0]).toMatchObject({
    fee,
    locked,
    transactions: confirm.mock.calls[0][0].transactions.slice(2),
  });
});

test('a journal is refused for other content or another job, and nothing is sent if it cannot be saved', async () => {
  const ledger = createLedger();
  const options = { ...SMALL, journal: memoryJournal() };
  await expect(publishFile(dying(ledger, 1, 'after'), content, options)).rejects.toThrow('killed');
  const funds = await balance(ledger, ledger.signer.lock);
  await expect(publishFile(ledger, content.with(5, ~content[5]), options)).rejects.toThrow(
    coded('JOURNAL_MISMATCH', /other content/),
  );
  await expect(publishFile(ledger, content, { ...options, filename: 'other' })).rejects.toThrow(
    coded('JOURNAL_MISMATCH'),
  );
  const journal = { load: () => null, save: () => Promise.reject(new Error('full')) };
  await expect(publishFile(ledger, content, { journal })).rejects.toThrow('full');
  expect(await balance(ledger, ledger.signer.lock)).toBe(funds);
});

test('the frozen version 1 journal is still written and resumed from, however it was saved', async () => {
  const frozen = readFileSync(new URL('fixtures/journal-v1.json', import.meta.url), 'utf8');
  const ledger = createLedger();
  const journal = memoryJournal();
  await publishFile(ledger, 'Hello, ', { filename: 'hello.txt', contentType: 'text/plain', journal });
  expect(journal.text).toBe(frozen);
  for (const [, saved] of savedForms(frozen)) expect((await loadJournal(saved)).text).toBe(frozen);
  await expect(loadJournal(frozen.replace('"version":1', '"version":2'))).rejects.toThrow(
    coded('UNSUPPORTED_VERSION'),
  );
  await expect(loadJournal(frozen.slice(0, -9))).rejects.toThrow(coded('INVALID_JOURNAL'));
});
