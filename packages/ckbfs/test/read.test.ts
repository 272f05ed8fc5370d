import { coded, hex, seededBytes } from '@x/testing';
import { describe, expect, test, vi } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { fromHex, toHex } from '../src/format/hex.ts';
import {
  adler32,
  appendFile,
  forkFile,
  publishFile,
  publishFiles,
  readFile,
  readFileInfo,
  TESTNET,
  transactionHash,
} from '../src/index.ts';
import { editCell, intercept, join, read, resign, SMALL, same } from './support/chain.ts';
import { fromWire, vectors } from './support/vectors.ts';

const history = (steps) =>
  vectors.histories.cases.find(({ name }) => name.startsWith(`${steps},`)).transactions.map(fromWire);
const lastState = (transactions) => ({ txHash: transactionHash(transactions.at(-1)), index: 0 });

/** A testnet with only these transactions and no indexer. */
function lookupOf(transactions) {
  const byHash = new Map(
    transactions.map((transaction) => [transactionHash(transaction), { transaction, committed: true }]),
  );
  return {
    network: async () => TESTNET,
    transaction: async (txHash) => byHash.get(txHash),
    findCell: async () => ({ txHash: transactionHash(transactions.at(-1)), index: '0x0' }),
  };
}

/** A node that changes one transaction before it answers. */
function tampering(ledger, target, edit) {
  async function transaction(txHash) {
    const found = await ledger.transaction(txHash);
    if (txHash === target) edit(found.transaction);
    return found;
  }
  return { ...ledger, transaction };
}

const editContent = (edit) => (transaction) => {
  const witness = fromHex(transaction.witnesses[2]);
  edit(witness);
  transaction.witnesses[2] = toHex(witness);
};

test.each(vectors.histories.cases)(
  '$name',
  async ({ transactions, uri, typeId, version, content, checksum }) => {
    for (const name of [uri, `ckbfs://0x${typeId}`]) {
      const result = await read(lookupOf(transactions.map(fromWire)), name);
      expect(hex(result.bytes)).toBe(content);
      expect(result).toMatchObject({
        stateUri: uri,
        typeId: `0x${typeId}`,
        version,
        checksum,
        size: content.length / 2,
        verified: 'checksums',
      });
      expect(result.transactions).toEqual(transactions.map(({ hash }) => hash));
    }
  },
);

test.each([
  ['another transaction', (link, all) => ({ ...link, txHash: transactionHash(all[0]) })],
  ['no transaction', (link) => ({ ...link, txHash: `0x${'12'.repeat(32)}` })],
  ['other witnesses', (link) => ({ ...link, indexes: [0], checksum: 5 })],
])('a false backlink to %s, which the deployed script lets through, changes nothing', async (_, falsify) => {
  const transactions = history('v2 PAA');
  const { bytes } = await read(lookupOf(transactions), lastState(transactions));
  editCell(transactions[2], ({ backlinks }) => ({
    backlinks: backlinks.with(1, falsify(backlinks[1], transactions)),
  }));
  expect((await read(lookupOf(transactions), lastState(transactions))).bytes).toEqual(bytes);
});

test('a dropped segment is recovered even when it left the checksum as it was', async () => {
  const ledger = createLedger();
  const zeros = new Uint8Array(65_521);
  const first = await publishFile(ledger, 'start');
  expect((await appendFile(ledger, first.uri, zeros)).checksum).toBe(first.checksum);
  const transfer = await intercept(ledger, (chain) => appendFile(chain, first.uri, ''));
  editCell(transfer, ({ backlinks }) => ({ indexes: [], backlinks: backlinks.slice(0, 1) }));
  await ledger.send(await resign(transfer, ledger.signer));
  await appendFile(ledger, first.uri, 'end');
  expect(same((await read(ledger, first.uri)).bytes, join('start', zeros, 'end'))).toBe(true);
  expect(
    same(
      (await read(ledger, (await forkFile(ledger, first.uri, '!')).uri)).bytes,
      join('start', zeros, 'end!'),
    ),
  ).toBe(true);
});

test('a cell that names its script by type hash is read', async () => {
  const [transaction] = history('v2 P');
  Object.assign(transaction.outputs[0].type, { hashType: 'type', codeHash: TESTNET.deployments[1].typeHash });
  expect((await read(lookupOf([transaction]), lastState([transaction]))).version).toBe(2);
});

test.each(['v2 PAA', 'v2 PAATA', 'v3 PAEA'])(
  '%s fails without any one of its transactions',
  async (steps) => {
    const transactions = history(steps);
    for (const i of transactions.keys()) {
      await expect(read(lookupOf(transactions.toSpliced(i, 1)), lastState(transactions))).rejects.toThrow(
        coded('TRANSACTION_NOT_FOUND'),
      );
    }
  },
);

describe.each([2, 3])('version %d', (version) => {
  const content = seededBytes(40_000);
  const published = async () => {
    const ledger = createLedger();
    return { ledger, ...(await publishFile(ledger, content, { ...SMALL, version })) };
  };

  test('one byte changed in an early segment stops the read before that segment', async () => {
    const { ledger, uri, transactions } = await published();
    const sink = vi.fn();
    const node = tampering(
      ledger,
      transactions[0],
      editContent((witness) => witness[60]++),
    );
    await expect(readFile(node, uri, sink)).rejects.toThrow(
      coded('CHECKSUM_MISMATCH', new RegExp(transactions[0])),
    );
    expect(sink).not.toHaveBeenCalled();
  });

  test('a forgery with the same checksum passes, unless witnesses are proved', async () => {
    const { ledger, uri, transactions } = await published();
    const forge = (witness) => {
      const at = witness.findIndex(
        (byte, i) => i > 50 && byte < 255 && witness[i + 1] > 1 && witness[i + 2] < 255,
      );
      witness.set([witness[at] + 1, witness[at + 1] - 2, witness[at + 2] + 1], at);
    };
    const node = tampering(ledger, transactions[1], editContent(forge));
    expect(same((await read(node, uri)).bytes, content)).toBe(false);
    await expect(read(node, uri, { trustedHeaders: ledger })).rejects.toThrow(coded('INVALID_PROOF'));
    await expect(read(ledger, uri, { trustedHeaders: createLedger() })).rejects.toThrow(
      coded('INVALID_PROOF'),
    );
    expect((await read(ledger, uri, { trustedHeaders: ledger })).verified).toBe('witness-proofs');
  });

  test.each([
    ['HASH_MISMATCH', (transaction) => Object.assign(transaction.outputs[1], { capacity: '0x1' })],
    ['INVALID_WITNESS', (transaction) => transaction.witnesses.pop()],
    [
      'INVALID_WITNESS',
      (transaction) => transaction.witnesses.splice(2, 1, transaction.witnesses[2].replace('434b', '0000')),
    ],
  ])('a changed transaction gives %s', async (code, edit) => {
    const { ledger, uri, transactions } = await published();
    await expect(read(tampering(ledger, transactions[1], edit), uri)).rejects.toThrow(coded(code));
  });

  test('each transaction is fetched once, several at a time, and never far ahead of the sink', async () => {
    const { ledger, uri, transactions } = await published();
    const fetched = [];
    const lookup = { ...ledger, transaction: (txHash) => fetched.push(txHash) && ledger.transaction(txHash) };
    let atFirstChunk: number | undefined;
    await readFile(lookup, uri, () => (atFirstChunk ??= fetched.length), { concurrency: 3 });
    expect(transactions.length).toBeGreaterThan(6);
    expect(atFirstChunk).toBe(1 + 3);
    expect(fetched.toSorted()).toEqual(transactions.toSorted());
  });

  test('an earlier state is read as it was', async () => {
    const { ledger, stateUri, uri } = await published();
    await appendFile(ledger, uri, 'more');
    expect(same((await read(ledger, stateUri)).bytes, content)).toBe(true);
  });

  test('limits and the signal stop it', async () => {
    const { ledger, uri } = await published();
    await expect(read(ledger, uri, { maxSize: 39_999 })).rejects.toThrow(coded('LIMIT_EXCEEDED', /maxSize/));
    await expect(read({ ...ledger, history: undefined }, uri, { maxTransactions: 3 })).rejects.toThrow(
      coded('LIMIT_EXCEEDED'),
    );
    const controller = new AbortController();
    await expect(
      read(ledger, uri, { signal: controller.signal, onProgress: () => controller.abort() }),
    ).rejects.toThrow(coded('ABORTED'));
  });
});

test('a version 3 head with a false previous checksum is refused', async () => {
  const transactions = history('v3 PAEA');
  const head = fromHex(transactions[1].witnesses[2]);
  head[42] ^= 1;
  transactions[1].witnesses[2] = toHex(head);
  await expect(read(lookupOf(transactions), lastState(transactions))).rejects.toThrow(
    coded('BROKEN_HISTORY'),
  );
});

test('a version 3 file larger than the walk back may hold is read without an indexer', async () => {
  const ledger = createLedger();
  const content = seededBytes(9_000_000);
  const { uri } = await publishFile(ledger, content, { version: 3 });
  expect(same((await read({ ...ledger, history: undefined }, uri)).bytes, content)).toBe(true);
});

test.each([2, 3])('version %d files that share a transaction keep their own histories', async (version) => {
  const ledger = createLedger();
  const { files } = await publishFiles(ledger, [{ content: 'a' }, { content: 'b' }], { version });
  await appendFile(ledger, files[1].uri, '2');
  expect(`${(await read({ ...ledger, history: undefined }, files[1].uri)).bytes}`).toBe('b2');
});

test('repeated indexes repeat content, in chunks that do not share memory', async () => {
  const [transaction] = history('v2 P');
  const part = fromHex(transaction.witnesses[1]).subarray(6);
  editCell(transaction, () => ({ indexes: [1, 1], checksum: adler32(join(part, part)) }));
  const chunks = [];
  await readFile(
    lookupOf([transaction]),
    lastState([transaction]),
    (chunk) => chunks.push(hex(chunk)) && chunk.fill(0),
  );
  expect(chunks).toEqual([hex(part), hex(part)]);
});

test('pending transactions are read only on request, and reported', async () => {
  const ledger = createLedger();
  const { stateUri } = await publishFile(ledger, 'soon');
  const lookup = {
    ...ledger,
    transaction: async (txHash) => ({ ...(await ledger.transaction(txHash)), committed: false }),
  };
  await expect(read(lookup, stateUri)).rejects.toThrow(coded('NOT_COMMITTED'));
  expect((await read(lookup, stateUri, { acceptPending: true })).committed).toBe(false);
});

test('what is not the file asked for is refused', async () => {
  const ledger = createLedger();
  const { stateUri, transactions } = await publishFile(ledger, 'x');
  const absent = `ckbfs://${'00'.repeat(32)}`;
  await expect(readFileInfo(ledger, absent)).rejects.toThrow(coded('CELL_NOT_FOUND'));
  await expect(readFileInfo(ledger, stateUri.replace(/0$/, '1'))).rejects.toThrow(coded('CELL_NOT_FOUND'));
  const findCell = async () => ({ txHash: transactions[0], index: '0x0' });
  await expect(readFileInfo({ ...ledger, findCell }, absent)).rejects.toThrow(coded('HASH_MISMATCH'));
});
