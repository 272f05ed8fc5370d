import { blockchain, utils } from '@ckb-lumos/base';
import { coded, inChunks, seededBytes } from '@x/testing';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { fromHex } from '../src/format/hex.ts';
import { LOCAL } from '../src/format/local-network.ts';
import {
  adler32,
  appendFile,
  buildPublish,
  decodeCellData,
  deployCode,
  deployScripts,
  forkFile,
  formatAddress,
  MAINNET,
  publishFile,
  publishFiles,
  quotePublish,
  quoteUpdate,
  transferFile,
  withOwnScripts,
} from '../src/index.ts';
import { alice, balance, bob, CKB, join, read, SMALL, same, transactionOf } from './support/chain.ts';
import { bytesOf, vectors } from './support/vectors.ts';

const sizeOf = (transaction) => blockchain.Transaction.pack(transaction).length + 4;
const price = ({ fee, locked, transactions }) => ({ fee, locked, count: transactions.length });

/** A ledger on which nothing may be sent. */
const watched = (ledger) => ({ ...ledger, send: () => expect.unreachable('something was sent') });

test('any series of operations reads back, and costs exactly its quote', async () => {
  const step = fc.record({
    operation: fc.constantFrom('append', 'append', 'transfer', 'fork'),
    size: fc.oneof(fc.constant(0), fc.nat(12_000)),
  });
  const layout = fc.record({
    chunkSize: fc.integer({ min: 100, max: 3000 }),
    maxTransactionSize: fc.integer({ min: 6000, max: 9000 }),
    feeRate: fc.integer({ min: 1000, max: 3333 }),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(2, 3),
      fc.nat(12_000),
      fc.array(step, { maxLength: 4 }),
      layout,
      async (version, size, steps, layout) => {
        const ledger = createLedger();
        const funds = await balance(ledger, ledger.signer.lock);
        let content = seededBytes(size);
        let file = await publishFile(ledger, inChunks(content, [1, 700, 5000]), {
          ...layout,
          version,
          size,
          filename: 'é',
        });
        expect(price(file)).toEqual(price(quotePublish({ size, filename: 'é' }, { ...layout, version })));
        expect(funds - (await balance(ledger, ledger.signer.lock))).toBe(file.fee + file.capacity);
        for (const { operation, size } of steps.filter(
          ({ operation }) => version === 2 || operation !== 'fork',
        )) {
          const more = seededBytes(operation === 'transfer' ? 0 : size, 1);
          const quote = await quoteUpdate(ledger, file.uri, { operation, size }, layout);
          const write = { append: appendFile, transfer: transferFile, fork: forkFile }[operation];
          file = await write(ledger, file.uri, operation === 'transfer' ? ledger.signer.lock : more, layout);
          content = join(content, more);
          expect(price(file)).toEqual(price(quote));
        }
        const { bytes, checksum, filename } = await read(ledger, file.uri);
        expect([same(bytes, content), checksum, filename]).toEqual([true, adler32(content), 'é']);
      },
    ),
    { numRuns: 20 },
  );
});

test.each([
  { version: 2, size: 1_100_000, count: 3 },
  { version: 3, size: 300_000, count: 2 },
  { version: 3, size: 300_000, count: 2, chunkSize: 20_000 },
])('$size bytes as version $version stay within every limit', async ({ size, count, ...options }) => {
  const ledger = createLedger();
  const content = seededBytes(size);
  const { uri, transactions } = await publishFile(ledger, new Blob([content]), options);
  const quote = quotePublish({ size }, options);
  expect(transactions).toHaveLength(count);
  for (const [i, txHash] of transactions.entries()) {
    const transaction = await transactionOf(ledger, txHash);
    expect(sizeOf(transaction)).toBe(quote.transactions[i].size);
    expect(sizeOf(transaction)).toBeLessThanOrEqual(512_000);
    expect(Math.max(...transaction.witnesses.map((witness) => fromHex(witness).length))).toBeLessThanOrEqual(
      32_768,
    );
  }
  if (options.version === 3)
    expect(quote.transactions[0].contentSize).toBe(options.chunkSize ? 160_000 : 245_760);
  expect(same((await read(ledger, uri)).bytes, content)).toBe(true);
});

test('the quote for a mainnet file: three witnesses and 43 bytes of names lock 225 CKB', () => {
  expect(quotePublish({ size: 90_000, filename: 'x'.repeat(33), contentType: 'image/jpeg' }).locked).toBe(
    225n * CKB,
  );
});

test('a file too large for version 2 is refused before anything is read or paid', async () => {
  const unread = { [Symbol.iterator]: () => expect.unreachable() };
  await expect(publishFile(watched(createLedger()), unread, { size: 2e9 })).rejects.toThrow(
    coded('LIMIT_EXCEEDED', /version 3/),
  );
  expect(quotePublish({ size: 2e9 }, { version: 3 }).locked).toBe(186n * CKB);
  for (const size of [2 ** 31, 2 ** 36]) {
    expect(() => quotePublish({ size })).toThrow(
      expect.objectContaining({ details: { fitsVersion3: size === 2 ** 31 } }),
    );
  }
  expect(() => quotePublish({ size: 2 ** 52 }, { version: 3 })).toThrow(coded('LIMIT_EXCEEDED'));
});

test('a checksum with its top bit set can be appended to', async () => {
  const ledger = createLedger();
  const { uri, checksum } = await publishFile(ledger, new Uint8Array(18).fill(255));
  expect(checksum).toBe(0xaa6711ef);
  await appendFile(ledger, uri, 'more');
  expect((await read(ledger, uri)).size).toBe(22);
});

test('90 KB is paid from several small cells, and from nothing that holds data', async () => {
  const ledger = createLedger();
  await ledger.fund(alice.lock, 200n * CKB);
  const { programs } = await deployCode(ledger, [Buffer.from('keep')], { signer: alice });
  for (let i = 0; i < 6; i++) await ledger.fund(alice.lock, 61n * CKB);
  const content = seededBytes(90_000);
  const { uri, transactions, fee } = await publishFile(ledger, content, { signer: alice });
  const transaction = await transactionOf(ledger, transactions[0]);
  expect(decodeCellData(fromHex(transaction.outputsData[0]), 2).indexes).toEqual([4, 5, 6]);
  expect([fee, fee]).toEqual([BigInt(sizeOf(transaction)), quotePublish({ size: 90_000 }).fee + 3n * 52n]);
  expect(await ledger.isLive(programs[0].cellDep.outPoint)).toBe(true);
  expect(same((await read(ledger, uri)).bytes, content)).toBe(true);
});

test('full transactions have room to be paid from the smallest cells', async () => {
  const ledger = createLedger();
  for (let i = 0; i < 130; i++) await ledger.fund(alice.lock, 61n * CKB);
  const files = [...Array(30).fill({ content: '' }), { content: seededBytes(12_000) }];
  const { transactions } = await publishFiles(ledger, files, { ...SMALL, signer: alice });
  const sent = await Promise.all(transactions.map((txHash) => transactionOf(ledger, txHash)));
  expect(sent[0].inputs.length).toBeGreaterThan(30);
  expect(Math.max(...sent.map(sizeOf))).toBeLessThanOrEqual(SMALL.maxTransactionSize);
});

test('the quote and a change cell are just enough; a shannon less and nothing is sent', async () => {
  const needed = quotePublish({ size: 20_000 }, SMALL).total + 61n * CKB;
  const ledger = createLedger();
  await ledger.fund(alice.lock, needed - 1n);
  await ledger.fund(bob.lock, needed);
  await expect(
    publishFile(watched(ledger), seededBytes(20_000), { ...SMALL, signer: alice }),
  ).rejects.toThrow(coded('INSUFFICIENT_FUNDS', /ckt1/));
  await publishFile(ledger, seededBytes(20_000), { ...SMALL, signer: bob });
  expect(await balance(ledger, bob.lock)).toBe(61n * CKB);
});

test.each([2, 3])("version %d: appending to a cell whose lock is not the payer's", async (version) => {
  const ledger = createLedger();
  const { uri, owner } = await publishFile(ledger, seededBytes(9000), {
    ...SMALL,
    version,
    to: formatAddress(alice.lock, 'ckt'),
  });
  expect(owner).toEqual(alice.lock);
  await expect(appendFile(watched(ledger), uri, 'x')).rejects.toThrow(coded('NOT_OWNER'));
  await expect(appendFile(watched(ledger), uri, 'x', { owner: bob })).rejects.toThrow(coded('NOT_OWNER'));
  const confirm = vi.fn();
  const result = await appendFile(ledger, uri, seededBytes(9000), { ...SMALL, owner: alice, confirm });
  expect([result.owner, price(result)]).toEqual([alice.lock, price(confirm.mock.calls[0][0])]);
});

test('a transfer uses Rule 14 only where that drops no backlink', async () => {
  const ledger = createLedger();
  const { uri } = await publishFile(ledger, 'one');
  const transfer = async () => {
    const { transactions, locked } = await transferFile(ledger, uri, ledger.signer.lock);
    const { indexes, backlinks } = decodeCellData(
      fromHex((await transactionOf(ledger, transactions[0])).outputsData[0]),
      2,
    );
    return [indexes.length, backlinks.length, locked / CKB];
  };
  expect([await transfer(), await transfer()]).toEqual([
    [0, 1, 60n],
    [0, 1, 0n],
  ]);
  await appendFile(ledger, uri, 'two');
  expect([await transfer(), await transfer()]).toEqual([
    [1, 3, 64n],
    [0, 3, 0n],
  ]);
});

test('small files share a transaction, and large ones get their own', async () => {
  const ledger = createLedger();
  const contents = [10, 0, 2000, 11_000, 10].map((size) => seededBytes(size, size));
  const result = await publishFiles(
    ledger,
    contents.map((content) => ({ content })),
    SMALL,
  );
  const counts = await Promise.all(
    result.transactions.map(async (txHash) => (await transactionOf(ledger, txHash)).outputs.length - 1),
  );
  expect(counts).toEqual([3, 1, 1, 2]);
  expect(price(result)).toEqual(
    price(
      quotePublish(
        contents.map(({ length }) => ({ size: length })),
        SMALL,
      ),
    ),
  );
  for (const [i, { uri }] of result.files.entries())
    expect(same((await read(ledger, uri)).bytes, contents[i])).toBe(true);
});

test('version 3 never ends a transaction on the checksum 0, and will not go on from one', async () => {
  const zeroing = bytesOf(
    vectors.adler32.cases.find(({ name }) => name === 'content whose checksum is 0').data,
  );
  const content = join(zeroing, new Uint8Array(200_000), 'end');
  const ledger = createLedger();
  expect(
    same((await read(ledger, (await publishFile(ledger, content, { version: 3 })).uri)).bytes, content),
  ).toBe(true);
  const { uri } = await publishFile(ledger, zeroing, { version: 3 });
  await expect(appendFile(watched(ledger), uri, 'x')).rejects.toThrow(
    coded('RULE_VIOLATION', /exit code -101/),
  );
});

test('forks and custom hashers need our scripts, and work once they are deployed', async () => {
  const code = Buffer.from('a program');
  const hasher = {
    codeHash: utils.ckbHash(code),
    initial: 0,
    update: (sum, bytes) => bytes.reduce((total, byte) => (31 * total + byte) >>> 0, sum),
  };
  const ledger = createLedger({ hashers: [hasher] });
  hasher.cellDep = (await deployCode(ledger, [code])).programs[0].cellDep;
  const network = {
    ...LOCAL,
    deployments: LOCAL.deployments.map((known) =>
      known.scripts === 'own' ? { ...known, cellDeps: [] } : known,
    ),
  };
  const before = { ...ledger, network: async () => network };
  const { uri } = await publishFile(before, 'one');
  await expect(forkFile(before, uri, 'two')).rejects.toThrow(coded('NEEDS_OWN_SCRIPTS'));
  await expect(publishFile(before, 'one', { hasher })).rejects.toThrow(coded('NEEDS_OWN_SCRIPTS'));
  const stuck = await publishFile(before, 'one', { hasher, scripts: 'deployed' });
  await expect(appendFile(before, stuck.uri, 'two', { hashers: [hasher] })).rejects.toThrow(
    coded('NEEDS_OWN_SCRIPTS'),
  );

  const confirm = vi.fn();
  const { txHash, fee, locked } = await deployScripts(before, { confirm });
  expect(confirm.mock.calls[0][0]).toMatchObject({ fee, locked });
  const after = { ...ledger, network: async () => withOwnScripts(network, txHash) };
  const fork = await forkFile(after, (await forkFile(after, uri, 'two')).uri, 'three', { filename: 'other' });
  await appendFile(after, uri, 'elsewhere');
  expect(await read(after, fork.uri)).toMatchObject({
    bytes: Buffer.from('onetwothree'),
    filename: 'other',
    scripts: 'own',
  });
  const custom = await publishFile(after, 'a', { hasher });
  expect((await appendFile(after, custom.uri, 'b', { hashers: [hasher] })).checksum).toBe(31 * 97 + 98);
  expect(`${(await read(after, custom.uri, { hashers: [hasher] })).bytes}`).toBe('ab');
  await expect(read(after, custom.uri)).rejects.toThrow(coded('UNKNOWN_HASHER'));
});

test('buildPublish sends nothing, and Lumos takes what it yields', async () => {
  const ledger = createLedger();
  const signer = { lock: ledger.signer.lock, sign: vi.fn(async (message) => ledger.signer.sign(message)) };
  for await (const transaction of buildPublish(watched(ledger), [{ content: seededBytes(6000) }], {
    ...SMALL,
    signer,
  })) {
    await ledger.send(blockchain.Transaction.unpack(blockchain.Transaction.pack(transaction)));
  }
  expect(signer.sign).toHaveBeenCalledTimes(2);
});

test('writes started together take turns', async () => {
  const ledger = createLedger();
  const { uri } = await publishFile(ledger, '');
  await Promise.all(['a', 'b', 'c'].map((letter) => appendFile(ledger, uri, letter)));
  expect(`${(await read(ledger, uri)).bytes}`).toBe('abc');
});

test.each([
  ['SIZE_MISMATCH', (chain) => publishFile(chain, [Buffer.from('abc')], { size: 4 })],
  ['SIZE_MISMATCH', (chain) => publishFile(chain, [Buffer.from('abc')], { size: 2 })],
  ['NOT_CONFIRMED', (chain) => publishFile(chain, 'x', { confirm: () => false })],
  ['ABORTED', (chain) => publishFile(chain, 'x', { signal: AbortSignal.abort() })],
  ['INVALID_ARGUMENT', (chain) => publishFile({ ...chain, signer: undefined }, 'x')],
  ['INVALID_ARGUMENT', (chain) => publishFile(chain, 'x', { version: 1 })],
  ['INVALID_ARGUMENT', (chain) => publishFile(chain, 'x', { chunkSize: 32_763 })],
  ['INVALID_ARGUMENT', (chain) => publishFile(chain, 'x', { feeRate: 999 })],
  [
    'INVALID_ARGUMENT',
    (chain) => publishFile(chain, 'x', { signer: { ...chain.signer, sign: () => new Uint8Array(64) } }),
  ],
  ['INVALID_ARGUMENT', (chain) => publishFile(chain, 42)],
  ['INVALID_ARGUMENT', (chain) => publishFiles(chain, [])],
  ['INVALID_TEXT', (chain) => publishFile(chain, 'x', { filename: '\ud800' })],
  ['LIMIT_EXCEEDED', (chain) => publishFile(chain, 'x', { filename: 'n'.repeat(512_000) })],
  [
    'INVALID_ADDRESS',
    (chain) =>
      publishFile({ ...chain, network: async () => MAINNET }, 'x', { to: formatAddress(bob.lock, 'ckt') }),
  ],
  ['INVALID_ADDRESS', (chain, file) => transferFile(chain, file.uri, { ...bob.lock, args: '0x01' })],
  ['CELL_SPENT', (chain, file) => appendFile(chain, file.stateUri, 'x')],
  ['UNSUPPORTED_VERSION', (chain, file) => forkFile(chain, file.uri, 'x')],
])('%s, and nothing is sent (%#)', async (code, write) => {
  const ledger = createLedger();
  const file = await publishFile(ledger, 'one', { version: 3 });
  await appendFile(ledger, file.uri, 'two');
  await expect(write(watched(ledger), file)).rejects.toThrow(coded(code));
});

test("a quote warns of exactly the files that the CKBFS SDK's reader gets wrong", () => {
  const warnings = (sizes, version) =>
    quotePublish(
      sizes.map((size) => ({ size })),
      { version },
    ).warnings;
  expect([warnings([32_762, 32_762], 2), warnings([1_000_000], 3)]).toEqual([undefined, undefined]);
  expect(quotePublish({ size: 32_763 }, { scripts: 'own' }).warnings).toBeUndefined();
  expect([warnings([1, 32_763], 2), warnings([1, 1], 3)]).toEqual([
    [expect.stringMatching(/SDK.*scrambles.*version 3/)],
    [expect.stringMatching(/share a transaction.*transferred/)],
  ]);
});
