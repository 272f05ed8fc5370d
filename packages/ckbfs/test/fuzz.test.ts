import { readFileSync } from 'node:fs';
import { Field } from '@x/primitives';
import { fuzzDecoder, hex, unhex } from '@x/testing';
import { expect } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { ledgerOn } from '../src/adapters/ledger/ledger.ts';
import { readHeader, readProof, readTransaction, toWire } from '../src/adapters/rpc/wire.ts';
import { decodeTransaction } from '../src/format/ckb/decode-transaction.ts';
import { verifyWitnessProof } from '../src/format/ckb/proof.ts';
import { encodeTransaction } from '../src/format/ckb/transaction.ts';
import {
  decodeCellData,
  decodeSegment,
  encodeCellData,
  formatAddress,
  parseAddress,
  parseUri,
  publishFile,
  TESTNET,
  validateTransaction,
} from '../src/index.ts';
import { loadJournal, read, transactionOf } from './support/chain.ts';
import { contractCase, vectors } from './support/vectors.ts';

const text = (bytes) => Buffer.from(bytes).toString();
const json = (value) => Buffer.from(JSON.stringify(value));
const field = (bytes) => Field.parseJson(bytes, 'BAD_REPLY', 'the reply');
const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const OTHER_HASH = `0x${'5a'.repeat(32)}`;

for (const version of [1, 2, 3]) {
  fuzzDecoder(
    `version ${version} cell data`,
    () =>
      vectors.cellData.cases
        .filter((vector) => vector.version === version)
        .map((vector) => unhex(vector.hex)),
    {
      decode: (bytes) => decodeCellData(bytes, version),
      check: (data, bytes) => expect(hex(encodeCellData(data, version))).toBe(hex(bytes)),
      plantFault: (data) => ({ ...data, checksum: (data.checksum ^ 1) >>> 0 }),
    },
  );

  const vector = vectors.contract.cases.find(
    (vector) => vector.version === version && vector.name === 'append',
  );
  const { transaction, context } = contractCase(vector);
  const contentOf = (witnesses) =>
    hex(Buffer.concat(decodeSegment(witnesses.map(unhex), [1], version).parts));
  fuzzDecoder(`version ${version} transactions in the validator`, () => [encodeTransaction(transaction)], {
    decode(bytes) {
      const mutated = decodeTransaction(bytes);
      return { mutated, verdict: validateTransaction(mutated, context)[0] };
    },
    check({ mutated, verdict }, bytes) {
      expect(hex(encodeTransaction(mutated))).toBe(hex(bytes));
      if (verdict.violation === undefined)
        expect([verdict.exitCode, contentOf(mutated.witnesses)]).toEqual([
          0,
          contentOf(transaction.witnesses),
        ]);
    },
    plantFault: ({ mutated, verdict }) => ({
      mutated,
      verdict: { ...verdict, violation: undefined, exitCode: 108 },
    }),
  });
}

for (const { name, transactions, uri, content } of vectors.histories.cases.filter(
  ({ steps }) => steps.length > 3,
)) {
  fuzzDecoder(`replies for ${name}`, () => [json(transactions)], {
    async decode(bytes) {
      const replies = field(bytes).list();
      const transaction = async (txHash) => {
        const reply = replies[transactions.findIndex(({ hash }) => hash === txHash)];
        return reply && { transaction: readTransaction(reply), committed: true };
      };
      return (await read({ network: async () => TESTNET, transaction }, uri)).bytes;
    },
    check: (bytes) => expect(hex(bytes)).toBe(content),
    plantFault: (bytes) => bytes.subarray(1),
  });
}

let proved: unknown;
fuzzDecoder(
  'proofs and headers',
  async () => {
    const ledger = createLedger();
    const [txHash] = (await publishFile(ledger, 'x')).transactions;
    const proof = await ledger.proof(txHash);
    const header = await ledger.header(proof.blockHash);
    proved = { transaction: await transactionOf(ledger, txHash), header };
    return [json(toWire({ proof, header }))];
  },
  {
    decode(bytes) {
      const [proof, header] = [readProof(field(bytes).get('proof')), readHeader(field(bytes).get('header'))];
      verifyWitnessProof(proved.transaction, proof, header);
      return { ...header, hash: proof.blockHash };
    },
    check: (header) => expect(header).toEqual(proved.header),
    plantFault: (header) => ({ ...header, transactionsRoot: OTHER_HASH }),
  },
);

fuzzDecoder('ledger blocks', () => [fixture('ledger-v1/blocks/00000001.block')], {
  async decode(block) {
    const store = { read: async (number, length) => (number === 1 ? block.subarray(0, length) : undefined) };
    const uri = 'ckbfs://d1f1a14fcb65e1a41cbe69196e0683f4ff9fcc343c5fffc7e1a3fd1b88bd028a';
    return text((await read(ledgerOn(store, {}), uri)).bytes);
  },
  check: (content) => expect(content).toBe('Hello, '),
  plantFault: (content) => content.toLowerCase(),
});

fuzzDecoder('journals', () => [fixture('journal-v1.json')], {
  decode: async (bytes) => {
    const { text, attempts } = await loadJournal(bytes);
    return { job: JSON.parse(text).job, attempts };
  },
  check({ job, attempts }, bytes) {
    const saved = JSON.parse(text(bytes));
    const hash = (value) => `0x${value.trim().toLowerCase().replace(/^0x/, '')}`;
    expect([
      job,
      attempts.map(({ txHash, firstInput }) => [txHash, firstInput.txHash, Number(firstInput.index)]),
    ]).toEqual([
      hash(saved.job),
      saved.attempts.map(({ txHash, firstInput }) => [
        hash(txHash),
        hash(firstInput.txHash),
        firstInput.index,
      ]),
    ]);
  },
  plantFault: (journal) => ({
    ...journal,
    attempts: [...journal.attempts, { txHash: OTHER_HASH, firstInput: {} }],
  }),
});

fuzzDecoder(
  'URIs',
  () => vectors.uris.cases.filter((vector) => !vector.expect.invalid).map(({ uri }) => Buffer.from(uri)),
  {
    decode: (bytes) => parseUri(text(bytes)),
    check(id, bytes) {
      const given = text(bytes).toLowerCase();
      expect(given).toContain((id.typeId ?? id.txHash).slice(2));
      expect(id.index).toBe(given.includes('i') ? Number.parseInt(given.split('i')[1], 10) : undefined);
    },
    plantFault: (id) => ({ ...id, index: (id.index ?? 0) + 1 }),
  },
);

const { mainnetAddress } = vectors.transactions.testKey;
fuzzDecoder('addresses', () => [Buffer.from(mainnetAddress)], {
  decode: (bytes) => parseAddress(text(bytes)).lock,
  check: (lock) => expect(formatAddress(lock, 'ckb')).toBe(mainnetAddress),
  plantFault: (lock) => ({ ...lock, hashType: 'data1' }),
});
