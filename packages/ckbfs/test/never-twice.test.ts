import { coded, seededBytes } from '@x/testing';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { STATES, startsWith } from '../src/adapters/ledger/ledger.ts';
import { outPointKey, sameScript } from '../src/format/ckb/transaction.ts';
import {
  appendFile,
  deployCode,
  publishFile,
  publishFiles,
  transactionHash,
  transferFile,
} from '../src/index.ts';
import {
  alice,
  balance,
  bob,
  CKB,
  cellAt,
  intercept,
  join,
  memoryJournal,
  read,
  same,
} from './support/chain.ts';
import { withPool } from './support/pool.ts';

vi.mock('../src/format/ckb/default-lock.ts', async (original) =>
  (await import('./support/cache.ts')).cacheLock(await original()),
);
vi.mock('../src/format/ckb/transaction.ts', async (original) =>
  (await import('./support/cache.ts')).cacheCodecs(await original()),
);
// The pauses between contradictory answers add nothing here.
vi.mock('@x/primitives', async (original) => ({ ...(await original()), sleep: async () => {} }));

/** Three transactions' worth, all alike, so that content cannot tell them apart. */
const LONG = Buffer.alloc(2500, 'x');
const TINY = { signer: alice, maxTransactionSize: 2000 };

async function start() {
  const ledger = createLedger();
  for (const amount of [1000n, 2000n, 3000n]) await ledger.fund(alice.lock, amount * CKB);
  const { uri, stateUri } = await publishFile(ledger, 'base', { to: alice.lock });
  return { ledger, uri, stateUri, options: { ...TINY, journal: memoryJournal() } };
}

/** A chain as a program written for the first release would implement it. */
const minimal = ({ network, transaction, findCell, plainCells, isLive, send, waitForCommit }) => ({
  ...{ network, transaction, findCell, plainCells, isLive, send, waitForCommit },
});
const hiding = (chain, txHash) => ({
  ...chain,
  transaction: async (hash) => (hash === txHash ? undefined : chain.transaction(hash)),
});
const failure = (promise) =>
  promise.then(
    () => expect.unreachable('it succeeded'),
    (error) => error,
  );
const spendElsewhere = (ledger, text) => deployCode(ledger, [Buffer.from(text)], { signer: alice });

test.each([
  ['a publish', (chain, _, options) => publishFile(chain, 'short', options)],
  ['a longer publish', (chain, _, options) => publishFile(chain, LONG, options)],
  ['an append', (chain, uri, options) => appendFile(chain, uri, 'short', options)],
  ['a deploy', (chain, _, options) => deployCode(chain, [Buffer.from('code')], options)],
])(
  '%s stops, and keeps its journal, while the node denies a transaction that it spent for',
  async (_, write) => {
    const { ledger, stateUri: uri, options } = await start();
    await write(ledger, uri, options);
    const [{ txHash }] = JSON.parse(options.journal.text).attempts;
    const funds = await balance(ledger, alice.lock);
    for (const chain of [ledger, minimal(ledger)]) {
      const error = await failure(write(hiding(chain, txHash), uri, options));
      expect(error).toMatchObject({
        code: 'PAYMENT_UNCERTAIN',
        details: { txHash, transactions: expect.arrayContaining([txHash]) },
      });
      expect(error.message).toMatch(/keep the journal/);
    }
    expect([(await write(minimal(ledger), uri, options)).fee, await balance(ledger, alice.lock)]).toEqual([
      0n,
      funds,
    ]);
  },
);

test('an attempt whose cell an unrelated transaction has spent is given up, if the chain can show that', async () => {
  const { ledger, options } = await start();
  const lost = await intercept(ledger, (chain) => publishFile(chain, 'short', options));
  await spendElsewhere(ledger, 'other');
  await expect(publishFile(minimal(ledger), 'short', options)).rejects.toThrow(coded('PAYMENT_UNCERTAIN'));
  const lying = { ...ledger, findSpender: async () => lost.inputs[0].previousOutput.txHash };
  await expect(publishFile(lying, 'short', options)).rejects.toThrow(coded('PAYMENT_UNCERTAIN'));
  const { uri } = await publishFile(ledger, 'short', options);
  await expect(ledger.send(lost)).rejects.toThrow(coded('TRANSACTION_REJECTED'));
  expect(await publishFile(ledger, 'short', options)).toMatchObject({ uri, fee: 0n });
});

test('a journal with two lost attempts from different cells gets a transaction that conflicts with both', async () => {
  const { ledger, options } = await start();
  async function* withoutFirst(lock) {
    let count = 0;
    for await (const cell of ledger.plainCells(lock)) if (count++ > 0) yield cell;
  }
  const other = memoryJournal();
  const lost = [
    await intercept(ledger, (chain) => publishFile(chain, 'short', options)),
    await intercept({ ...ledger, plainCells: withoutFirst }, (chain) =>
      publishFile(chain, 'short', { ...TINY, journal: other }),
    ),
  ];
  const [first, second] = [options.journal, other].map(({ text }) => JSON.parse(text));
  options.journal.save(JSON.stringify({ ...first, attempts: [...first.attempts, ...second.attempts] }));
  await publishFile(ledger, 'short', options);
  for (const transaction of lost) await expect(ledger.send(transaction)).rejects.toThrow(/spent/);
});

test.each([
  ['publish', (chain, _, options) => publishFile(chain, LONG, options), LONG],
  ['append', (chain, uri, options) => appendFile(chain, uri, LONG, options), join('base', LONG)],
  ['transfer', (chain, uri, options) => transferFile(chain, uri, bob.lock, options), join('base')],
])(
  'a stuck %s is replaced at a higher fee rate, for the quoted price, and not at the same rate',
  async (_, write, content) => {
    const { ledger, uri, options } = await start();
    const pool = withPool(ledger);
    const funds = await balance(ledger, alice.lock);
    const { details } = await failure(write(pool, uri, options));
    await expect(write(pool, uri, options)).rejects.toThrow(coded('TIMEOUT'));
    expect([...pool.pending.keys()]).toEqual(details.transactions);

    pool.isStuck = false;
    const [confirm, onWait] = [vi.fn(), vi.fn()];
    const result = await write(pool, uri, { ...options, feeRate: 2000, confirm, onWait });
    expect(result.transactions.filter((hash) => details.transactions.includes(hash))).toEqual([]);
    expect(confirm.mock.lastCall[0]).toMatchObject({ fee: result.fee, locked: result.locked });
    expect(onWait.mock.calls.flat()).toEqual(
      result.transactions.map((txHash) => ({ reason: 'block', txHash })),
    );
    expect(funds - (await balance(ledger, alice.lock))).toBe(result.fee + result.locked);
    expect([result.uri, same((await read(ledger, result.uri)).bytes, content)]).toEqual([
      details.uris[0],
      true,
    ]);
  },
);

/** Sends the first of LONG's transactions, and never signs the second. */
async function sendFirst(chain, options) {
  const sign = vi.fn(alice.sign).mockImplementationOnce(alice.sign).mockRejectedValueOnce(new Error('stop'));
  const { details } = await failure(publishFile(chain, LONG, { ...options, signer: { ...alice, sign } }));
  return details.transactions[0];
}

test('a resumed write pays from its own change, or first waits for its pending transactions', async () => {
  const { ledger, options } = await start();
  const pool = withPool(ledger);
  const txHash = await sendFirst(pool, options);
  const change = { txHash, index: '0x1' };
  const isLive = async (outPoint) => outPointKey(outPoint) !== outPointKey(change) && pool.isLive(outPoint);
  await expect(publishFile({ ...pool, isLive }, LONG, options)).rejects.toThrow(coded('TIMEOUT'));
  expect([...pool.pending.keys()]).toEqual([txHash]);
  await expect(publishFile(pool, LONG, options)).rejects.toThrow(coded('TIMEOUT'));
  expect([...pool.pending.values()][1].transaction.inputs[0].previousOutput).toEqual(change);
});

test('a lost attempt is not given up for a rival that is only pending', async () => {
  const { ledger, options } = await start();
  await intercept(ledger, (chain) => publishFile(chain, 'short', options));
  const pool = withPool(ledger);
  const { details } = await failure(spendElsewhere(pool, 'other'));
  const chain = { ...pool, findSpender: async () => details.transactions[0] };
  await expect(publishFile(chain, 'short', options)).rejects.toThrow(coded('PAYMENT_UNCERTAIN'));
});

test("a file's cell never pays, even if the journal or the chain offers it", async () => {
  const { ledger, stateUri, options } = await start();
  const outPoint = { txHash: `0x${stateUri.slice(8, 72)}`, index: '0x0' };
  async function* plainCells(lock) {
    yield await cellAt(ledger, outPoint);
    yield* ledger.plainCells(lock);
  }
  const lost = await intercept({ ...ledger, plainCells }, (chain) => publishFile(chain, 'short', options));
  expect(lost.inputs.map(({ previousOutput }) => previousOutput)).not.toContainEqual(outPoint);

  const saved = JSON.parse(options.journal.text);
  saved.attempts[0].firstInput = { ...outPoint, index: 0 };
  options.journal.save(JSON.stringify(saved));
  await expect(publishFile(ledger, 'short', options)).rejects.toThrow(coded('PAYMENT_UNCERTAIN'));
});

test('a journal is refused for another recipient, or if it joins the starts of two files', async () => {
  const { ledger, options } = await start();
  const other = memoryJournal();
  for (const journal of [options.journal, other]) await sendFirst(ledger, { ...options, journal });
  await expect(publishFile(ledger, LONG, { ...options, to: bob.lock })).rejects.toThrow(
    coded('JOURNAL_MISMATCH', /owner/),
  );
  const [first, second] = [options.journal, other].map(({ text }) => JSON.parse(text));
  options.journal.save(JSON.stringify({ ...first, attempts: [...first.attempts, ...second.attempts] }));
  await expect(publishFile(ledger, LONG, options)).rejects.toThrow(
    coded('JOURNAL_MISMATCH', /does not follow/),
  );
});

test('a node that asks an absurd price for a replacement does not get it', async () => {
  const { ledger, options } = await start();
  const pool = withPool(ledger);
  const { details } = await failure(publishFile(pool, 'short', options));
  pool.isStuck = false;
  const greedy = {
    ...pool,
    transaction: async (hash) => ({ ...(await pool.transaction(hash)), minReplaceFee: 100n * CKB }),
  };
  expect(await publishFile(greedy, 'short', { ...options, feeRate: 2000 })).toMatchObject({
    transactions: details.transactions,
    fee: 0n,
  });
});

test('an error after paying names what was paid, and even without a journal it gives a way to go on', async () => {
  const { ledger } = await start();
  const funds = await balance(ledger, alice.lock);
  const refusal = Object.assign(new Error('the user said no'), { code: 4001 });
  const sign = vi.fn(alice.sign).mockImplementationOnce(alice.sign).mockRejectedValueOnce(refusal);
  const error = await failure(publishFile(ledger, LONG, { ...TINY, signer: { ...alice, sign } }));
  const { fee, locked, transactions, uris, journalText } = error.details;
  expect([error === refusal, error.code, fee + locked]).toEqual([
    true,
    4001,
    funds - (await balance(ledger, alice.lock)),
  ]);
  expect(error.message).toMatch(
    new RegExp(`said no.*${transactions[0]} for ${uris[0]}.*locks 198 CKB.*no journal`),
  );

  const journal = { load: () => journalText, save: () => {} };
  const down = { ...ledger, network: () => Promise.reject(new Error('down')) };
  expect((await failure(publishFile(down, LONG, { ...TINY, journal }))).details).toMatchObject({
    transactions,
    uris,
  });
  expect(await publishFile(ledger, LONG, { ...TINY, journal })).toMatchObject({ uri: uris[0], resumed: 1 });
});

test('a queued write leaves when its signal fires, and the next still waits its turn', async () => {
  const { ledger, uri } = await start();
  let release: () => void;
  const held = new Promise((resolve) => {
    release = resolve;
  });
  const aborter = new AbortController();
  const first = appendFile(ledger, uri, '1', { signer: alice, confirm: () => held });
  const second = appendFile(ledger, uri, '2', { signer: alice, signal: aborter.signal });
  const third = appendFile(ledger, uri, '3', { signer: alice });
  aborter.abort();
  await expect(second).rejects.toThrow(coded('ABORTED'));
  release();
  await Promise.all([first, third]);
  expect(`${(await read(ledger, uri)).bytes}`).toBe('base13');
});

/**
 * The worst network that does not forge: each answer is from any past block, and a sent transaction
 * may be in a pool, in a block, or travelling for as long as it likes.
 */
function unreliable(ledger, travelling, random) {
  const state = STATES.get(ledger);
  const height = () =>
    state.blocks.length - 1 - (random(3) === 0 ? Math.min(random(4), state.blocks.length - 5) : 0);
  const isLiveAt =
    (at) =>
    ({ createdIn, spent }) =>
      createdIn <= at && !(spent?.block <= at);
  const deliver = (transaction) => ledger.send(transaction).catch(() => {});
  return {
    network: ledger.network,
    findSpender: async (cell) => (random(3) === 0 ? undefined : ledger.findSpender(cell)),
    findCell: async (types) =>
      [...state.cells.values()]
        .filter(isLiveAt(height()))
        .find(({ output }) => types.some((type) => startsWith(output.type, type))).outPoint,
    async isLive(outPoint) {
      const record = state.cells.get(outPointKey(outPoint));
      return record === undefined ? random(2) === 0 : isLiveAt(height())(record);
    },
    async transaction(txHash) {
      if (state.blockWith(txHash) <= height()) return ledger.transaction(txHash);
      const transaction = travelling.get(txHash);
      return transaction && random(2) === 0
        ? { transaction, committed: false, minReplaceFee: 9000n }
        : undefined;
    },
    async *plainCells(lock) {
      const cells = [...state.cells.values()]
        .filter(isLiveAt(height()))
        .filter(({ output }) => sameScript(output.lock, lock));
      for (const record of random(2) === 0 ? cells : cells.reverse()) yield await state.withData(record);
    },
    async send(transaction) {
      travelling.set(transactionHash(transaction), transaction);
      if (random(2) === 0) await deliver(transaction);
      if (random(3) === 0) throw new Error('killed');
    },
    waitForCommit: (txHash) => ledger.waitForCommit(txHash),
  };
}

test.each([
  ['a publish', (chain, _, options) => publishFile(chain, LONG, options), ['base', `${LONG}`]],
  ['an append', (chain, uri, options) => appendFile(chain, uri, LONG, options), [`base${LONG}`]],
  [
    'a publish of two files',
    (chain, _, options) =>
      publishFiles(chain, [{ content: 'y'.repeat(900) }, { content: 'y'.repeat(900) }], options),
    ['base', 'y'.repeat(900), 'y'.repeat(900)],
  ],
])('%s is stored exactly once, whatever the network does between reruns', async (_, write, expected) => {
  await fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const noise = seededBytes(4096, seed);
      let used = 0;
      const random = (bound) => noise[used++ % noise.length] % bound;
      const { ledger, uri, options } = await start();
      const travelling = new Map();
      const arrive = async (isDue) => {
        for (const transaction of travelling.values())
          if (isDue()) await ledger.send(transaction).catch(() => {});
      };
      for (let run = 0; run < 4; run++) {
        const rerun = { ...options, feeRate: 1000 * (1 + random(2)) };
        await write(unreliable(ledger, travelling, random), uri, rerun).catch((error) => {
          expect(error.message).toMatch(
            /killed|not show|no longer|no transaction|has changed|not in a block/,
          );
        });
        await arrive(() => random(3) === 0);
        if (random(5) === 0) await spendElsewhere(ledger, `other ${run}`);
      }
      await write(ledger, uri, options);
      await arrive(() => true);
      const files = [...STATES.get(ledger).cells.values()].filter(
        ({ output, spent }) => output.type && !spent,
      );
      const contents = await Promise.all(
        files.map(async ({ output }) => `${(await read(ledger, output.type.args)).bytes}`),
      );
      expect(contents.sort()).toEqual(expected);
    }),
    { numRuns: Number(process.env.FUZZ_RUNS ?? 300) / 25, endOnFailure: true },
  );
});
