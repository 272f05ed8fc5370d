import { readFileSync } from 'node:fs';
import { Field } from '@x/primitives';
import { fuzzDecoder, hex, unhex } from '@x/testing';
import { expect } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { ledgerOn } from '../src/adapters/ledger/ledger.ts';
import { readHeader, readProof, readTransaction, toWire } from '../src/adapters/rpc/wire.ts';
import { verifyWitnessProof } from '../src/format/ckb/proof.ts';
import { decodeTransaction, encodeTransaction } from '../src/format/ckb/transaction.ts';
import { formatJournal, parseJournal } from '../src/format/journal.ts';
import {
  decodeCellData,
  decodeSegment,
  encodeCellData,
  formatAddress,
  formatUri,
  parseAddress,
  parseUri,
  publishFile,
  TESTNET,
  validateTransaction,
} from '../src/index.ts';
import { read, transactionOf } from './support/chain.ts';
import { contractCase, vectors } from './support/vectors.ts';

const text = (bytes) => Buffer.from(bytes).toString();
const json = (value) => Buffer.from(JSON.stringify(value));
const field = (bytes) => Field.parseJson(bytes, 'BAD_REPLY', 'the reply');
const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

for (const version of [1, 2, 3]) {
  fuzzDecoder(
    `version ${version} cell data`,
    () =>
      vectors.cellData.cases
        .filter((vector) => vector.version === version)
        .map((vector) => unhex(vector.hex)),
    (bytes) => expect(hex(encodeCellData(decodeCellData(bytes, version), version))).toBe(hex(bytes)),
  );

  const vector = vectors.contract.cases.find(
    (vector) => vector.version === version && vector.name === 'append',
  );
  const { transaction, context } = contractCase(vector);
  const contentOf = (witnesses) =>
    hex(Buffer.concat(decodeSegment(witnesses.map(unhex), [1], version).parts));
  fuzzDecoder(
    `version ${version} transactions in the validator`,
    () => [encodeTransaction(transaction)],
    (bytes) => {
      const mutated = decodeTransaction(bytes);
      expect(hex(encodeTransaction(mutated))).toBe(hex(bytes));
      const [verdict] = validateTransaction(mutated, context);
      if (verdict.violation === undefined)
        expect([verdict.exitCode, contentOf(mutated.witnesses)]).toEqual([
          0,
          contentOf(transaction.witnesses),
        ]);
    },
  );
}

for (const { name, transactions, uri, content } of vectors.histories.cases.filter(
  ({ steps }) => steps.length > 3,
)) {
  fuzzDecoder(
    `replies for ${name}`,
    () => [json(transactions)],
    async (bytes) => {
      const replies = field(bytes).list();
      const transaction = async (txHash) => {
        const reply = replies[transactions.findIndex(({ hash }) => hash === txHash)];
        return reply && { transaction: readTransaction(reply), committed: true };
      };
      expect(hex((await read({ network: async () => TESTNET, transaction }, uri)).bytes)).toBe(content);
    },
  );
}

let proved: unknown;
fuzzDecoder(
  'proofs and headers',
  async () => {
    const ledger = createLedger();
    const [txHash] = (await publishFile(ledger, 'x')).transactions;
    const proof = await ledger.proof(txHash);
    proved = { transaction: await transactionOf(ledger, txHash), blockHash: proof.blockHash };
    return [json(toWire({ proof, header: await ledger.header(proof.blockHash) }))];
  },
  (bytes) => {
    const proof = readProof(field(bytes).get('proof'));
    verifyWitnessProof(proved.transaction, proof, readHeader(field(bytes).get('header')));
    expect(proof.blockHash).toBe(proved.blockHash);
  },
);

fuzzDecoder(
  'ledger blocks',
  () => [fixture('ledger-v1/blocks/00000001.block')],
  async (block) => {
    const ledger = ledgerOn(
      { read: async (number, length) => (number === 1 ? block.subarray(0, length) : undefined) },
      {},
    );
    expect(
      text(
        (await read(ledger, 'ckbfs://d1f1a14fcb65e1a41cbe69196e0683f4ff9fcc343c5fffc7e1a3fd1b88bd028a'))
          .bytes,
      ),
    ).toBe('Hello, ');
  },
);

fuzzDecoder(
  'journals',
  () => [fixture('journal-v1.json')],
  (bytes) => expect(parseJournal(formatJournal(parseJournal(bytes)))).toEqual(parseJournal(bytes)),
);

fuzzDecoder(
  'URIs',
  () => vectors.uris.cases.filter((vector) => !vector.expect.invalid).map(({ uri }) => Buffer.from(uri)),
  (bytes) => expect(parseUri(formatUri(parseUri(text(bytes))))).toEqual(parseUri(text(bytes))),
);

const { mainnetAddress } = vectors.transactions.testKey;
fuzzDecoder(
  'addresses',
  () => [Buffer.from(mainnetAddress)],
  (bytes) => expect(formatAddress(parseAddress(text(bytes)).lock, 'ckb')).toBe(mainnetAddress),
);
