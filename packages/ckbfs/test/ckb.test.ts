import { ccc } from '@ckb-ccc/core';
import { blockchain, utils } from '@ckb-lumos/base';
import { bech32 } from '@scure/base';
import {
  coded,
  hex,
  readJson,
  referenceFile,
  savedForms,
  seededBytes,
  serve,
  sha256Hex,
  unhex,
  vectorBytes,
} from '@x/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { readHeader } from '../src/adapters/rpc/wire.ts';
import { decodeTransaction } from '../src/format/ckb/decode-transaction.ts';
import { headerHash, verifyWitnessProof, witnessHash } from '../src/format/ckb/proof.ts';
import { encodeTransaction, transactionSize } from '../src/format/ckb/transaction.ts';
import {
  appendFile,
  createSigner,
  decodeCellData,
  formatAddress,
  parseAddress,
  publishFile,
  TESTNET,
  transactionHash,
} from '../src/index.ts';
import { alice, CKB, intercept } from './support/chain.ts';
import { fromWire, testSigner, vectors, wire } from './support/vectors.ts';

const { testKey, cases } = vectors.transactions;
const hexOf = (constraints) => fc.uint8Array(constraints).map((bytes) => `0x${hex(bytes)}`);
const hash = hexOf({ minLength: 32, maxLength: 32 });
const number = (bits) => fc.bigInt(0n, 2n ** bits - 1n).map((value) => `0x${value.toString(16)}`);
const script = fc.record({
  codeHash: hash,
  hashType: fc.constantFrom('type', 'data', 'data1', 'data2'),
  args: hexOf({}),
});
const outPoint = fc.record({ txHash: hash, index: number(32n) });

/** CCC's signers and addresses want a client. This one can reach only a server of ours, which stays unasked. */
async function offlineClient() {
  const server = await serve((_, response) => response.writeHead(500).end());
  return { server, client: new ccc.ClientPublicTestnet({ url: server.url, fallbacks: [] }) };
}

/** A testnet that holds the vector's funding cells, and perhaps one earlier transaction. */
function testnetFor(vector, earlier) {
  const funding = fromWire(vector.rawTransaction).inputs.slice(0, earlier ? -1 : undefined);
  // The same total as the SDK's 10,000 CKB a cell, but split so that we need every cell too.
  const amounts = funding.length === 1 ? [10_000n] : [100n, 19_900n];
  return {
    network: async () => TESTNET,
    isLive: async () => true,
    transaction: async () => ({ transaction: earlier, committed: true }),
    plainCells: (lock) =>
      funding.map(({ previousOutput: outPoint }, i) => ({
        outPoint,
        data: '0x',
        cellOutput: { capacity: `0x${(amounts[i] * CKB).toString(16)}`, lock },
      })),
  };
}

async function rebuild(vector) {
  const { version, chunkSize } = vector;
  const data = decodeCellData(unhex(vector.rawTransaction.outputs_data[0]), version);
  const [filename, contentType] = [data.filename, data.contentType].map((name) =>
    Buffer.from(name).toString(),
  );
  const options = { signer: testSigner, chunkSize, version, filename, contentType };
  const content = vectorBytes(vector.content);
  if (!vector.name.includes('append'))
    return intercept(testnetFor(vector), (chain) => publishFile(chain, content, options));
  const earlier = await rebuild(cases[cases.indexOf(vector) - 1]);
  return intercept(testnetFor(vector, earlier), (chain) =>
    appendFile(chain, { txHash: transactionHash(earlier), index: 0 }, content, options),
  );
}

test.each(cases)('we build the same signed bytes as the SDK: $name', async (vector) => {
  const transaction = await rebuild(vector);
  const content = transaction.witnesses.slice(transaction.inputs.length).map(unhex);
  expect({ ...transaction, witnesses: [] }).toEqual(fromWire(vector.rawTransaction));
  expect(content.map((bytes) => ({ length: bytes.length, sha256: sha256Hex(bytes) }))).toEqual(
    vector.contentWitnesses,
  );
  expect(blockchain.WitnessArgs.unpack(transaction.witnesses[0]).lock).toBe(`0x${vector.signature}`);
  expect(hex(await testSigner.sign(unhex(vector.sighash)))).toBe(vector.signature);
  expect([transactionHash(transaction), witnessHash(transaction)]).toEqual([
    `0x${vector.txHash}`,
    `0x${vector.witnessHash}`,
  ]);
  expect(transactionSize(transaction)).toBe(vector.sizeInBlock);
});

test('bytes, sizes and hashes equal those of Lumos and CCC', () => {
  const cells = fc.array(
    fc.tuple(
      fc.record(
        { capacity: number(64n), lock: script, type: script },
        { requiredKeys: ['capacity', 'lock'] },
      ),
      hexOf({}),
    ),
    { maxLength: 3 },
  );
  const rest = fc.record({
    cellDeps: fc.array(fc.record({ outPoint, depType: fc.constantFrom('code', 'depGroup') }), {
      maxLength: 3,
    }),
    headerDeps: fc.array(hash, { maxLength: 2 }),
    inputs: fc.array(fc.record({ since: number(56n), previousOutput: outPoint }), { maxLength: 3 }),
    witnesses: fc.array(hexOf({})),
  });
  fc.assert(
    fc.property(cells, rest, (cells, rest) => {
      // CCC takes a capacity of 0 as a request to fill it in.
      fc.pre(cells.every(([output]) => output.capacity !== '0x0'));
      const transaction = {
        ...rest,
        version: '0x0',
        outputs: cells.map(([output]) => output),
        outputsData: cells.map(([, data]) => data),
      };
      const bytes = blockchain.Transaction.pack(transaction);
      expect(encodeTransaction(transaction)).toEqual(bytes);
      expect(decodeTransaction(bytes)).toEqual(transaction);
      expect(transactionSize(transaction)).toBe(bytes.length + 4);
      const theirs = ccc.Transaction.fromBytes(bytes);
      expect([transactionHash(transaction), witnessHash(transaction)]).toEqual([
        theirs.hash(),
        theirs.hashFull(),
      ]);
    }),
  );
});

test.each([
  { capacity: '0x10000000000000000' },
  { capacity: '-1' },
  { lock: { ...alice.lock, hashType: 'data3' } },
  { lock: { ...alice.lock, hashType: undefined } },
  { lock: { ...alice.lock, codeHash: '0x00' } },
  { lock: { ...alice.lock, args: '0x123' } },
  { type: { ...alice.lock, args: 'abcd' } },
])('an output that Lumos refuses has no hash: %j', (fault) => {
  const output = { capacity: '0x1', lock: alice.lock, ...fault };
  const empty = { version: '0x0', cellDeps: [], headerDeps: [], inputs: [], witnesses: [] };
  const transaction = { ...empty, outputs: [output], outputsData: ['0x'] };
  expect(() => blockchain.Transaction.pack(transaction)).toThrow();
  expect(() => transactionHash(transaction)).toThrow(coded('INVALID_TRANSACTION'));
});

test.each([
  { version: '0x100000000' },
  { headerDeps: ['0x00'] },
  { cellDeps: [{ outPoint: { txHash: alice.lock.codeHash, index: '0x0' }, depType: 'dep_group' }] },
  { cellDeps: [{ outPoint: { txHash: alice.lock.codeHash, index: '0x100000000' }, depType: 'code' }] },
  {
    inputs: [{ since: '0x10000000000000000', previousOutput: { txHash: alice.lock.codeHash, index: '0x0' } }],
  },
  { inputs: [{ since: '0x0', previousOutput: { txHash: alice.lock.codeHash.slice(2), index: '0x0' } }] },
  { inputs: [{ since: '0x0' }] },
])('a transaction that Lumos refuses has no hash: %j', (fault) => {
  const lists = { cellDeps: [], headerDeps: [], inputs: [], outputs: [], outputsData: [], witnesses: [] };
  const transaction = { version: '0x0', ...lists, ...fault };
  expect(() => blockchain.Transaction.pack(transaction)).toThrow();
  expect(() => transactionHash(transaction)).toThrow(coded('INVALID_TRANSACTION'));
});

test("a header's hash equals that of Lumos", () => {
  const numbers = { version: number(32n), compactTarget: number(32n), nonce: number(128n) };
  const times = { timestamp: number(64n), number: number(64n), epoch: number(64n) };
  const hashes = {
    parentHash: hash,
    transactionsRoot: hash,
    proposalsHash: hash,
    extraHash: hash,
    dao: hash,
  };
  fc.assert(
    fc.property(fc.record({ ...numbers, ...times, ...hashes }), (header) => {
      expect(headerHash(header)).toBe(utils.ckbHash(blockchain.Header.pack(header)));
    }),
  );
});

test('CCC signs a transaction with several inputs as we do', async () => {
  const { client, server } = await offlineClient();
  const ledger = createLedger();
  for (let i = 0; i < 5; i++) await ledger.fund(alice.lock, 70n * CKB);
  const ours = await intercept(ledger, (chain) => publishFile(chain, seededBytes(40_000), { signer: alice }));
  const theirs = ccc.Transaction.from({
    ...ours,
    witnesses: ours.witnesses.with(
      0,
      ccc.hexFrom(ccc.WitnessArgs.from({ lock: new Uint8Array(65) }).toBytes()),
    ),
  });
  for (const input of theirs.inputs)
    Object.assign(input, {
      cellOutput: ccc.CellOutput.from({ capacity: 70n * CKB, lock: alice.lock }),
      outputData: '0x',
    });
  const { message } = await theirs.getSignHashInfo(alice.lock, client);
  const signature = await new ccc.SignerCkbPrivateKey(client, seededBytes(32, 'alice'))._signMessage(message);
  expect([ours.inputs.length, blockchain.WitnessArgs.unpack(ours.witnesses[0]).lock]).toEqual([4, signature]);
  expect(server.requests).toEqual([]);
});

test('addresses equal those of CCC and the vectors', () => {
  expect([formatAddress(testSigner.lock, 'ckb'), formatAddress(testSigner.lock, 'ckt')]).toEqual([
    testKey.mainnetAddress,
    testKey.testnetAddress,
  ]);
  fc.assert(
    fc.property(script, fc.constantFrom('ckb', 'ckt'), (lock, prefix) => {
      const address = ccc.Address.from({ script: lock, prefix }).toString();
      expect(formatAddress(lock, prefix)).toBe(address);
      expect(parseAddress(` ${address.toUpperCase()}\r\n`)).toEqual({ lock, prefix });
    }),
  );
});

test('a short address is read; a mistyped one is refused; a key in its place is not quoted', () => {
  const short = (index) =>
    bech32.encode('ckb', bech32.toWords(Buffer.of(1, index, ...unhex(testSigner.lock.args))));
  expect(parseAddress(short(0)).lock).toEqual(testSigner.lock);
  expect(() => parseAddress(short(1))).toThrow(coded('INVALID_ADDRESS', /full format/));
  expect(() => parseAddress(testKey.mainnetAddress.replace('zda', 'zdc'))).toThrow(
    coded('INVALID_ADDRESS', /mistyped/),
  );
  expect(() => parseAddress('ab'.repeat(32))).toThrow(coded('INVALID_ADDRESS', /^[^"]*$/));
});

test('keys: pasted forms are read, and those off the curve refused', () => {
  for (const [, saved] of savedForms(`0X${hex(seededBytes(32, 'alice')).toUpperCase()}`).slice(0, 3)) {
    expect(createSigner(saved.toString()).lock).toEqual(alice.lock);
  }
  for (const key of ['00'.repeat(32), 'ff'.repeat(32), 'ab'])
    expect(() => createSigner(key)).toThrow(coded('INVALID_KEY'));
});

test.for([1, 7])('testnet block %d: its transaction, witness and header hashes', (number, { skip }) => {
  const file = referenceFile(`public/ckbfs/testnet-block-${number}.json`) ?? skip();
  const block = readJson(file);
  const [header, transaction] = [readHeader(wire(block.header)), fromWire(block.transactions[0])];
  expect([headerHash(header), transactionHash(transaction)]).toEqual([
    block.header.hash,
    block.transactions[0].hash,
  ]);
  const path = { indices: ['0x0'], lemmas: [] };
  const proof = { blockHash: header.hash, transactionsProof: path, witnessesProof: path };
  verifyWitnessProof(transaction, proof, header);
  expect(() => verifyWitnessProof({ ...transaction, witnesses: ['0x00'] }, proof, header)).toThrow(
    coded('INVALID_PROOF'),
  );
});

test('every transaction of a larger block has a proof, and no other position will do', async () => {
  const ledger = createLedger();
  const template = await ledger.header((await ledger.network()).genesisHash);
  const join = (left, right) => utils.ckbHash(left + right.slice(2));
  for (const count of [2, 3, 6]) {
    const transactions = cases.slice(0, count).map((vector) => fromWire(vector.rawTransaction));
    const trees = [transactionHash, witnessHash].map((leafOf) => {
      const nodes = [...Array(count - 1), ...transactions.map(leafOf)];
      for (let i = count - 2; i >= 0; i--) nodes[i] = join(nodes[2 * i + 1], nodes[2 * i + 2]);
      return nodes;
    });
    const header = { ...template, transactionsRoot: join(trees[0][0], trees[1][0]) };
    const siblings = (nodes, at) =>
      at === 0 ? [] : [nodes[((at + 1) ^ 1) - 1], ...siblings(nodes, (at - 1) >> 1)];
    const proofAt = (at, claimed = at) => {
      const [transactionsProof, witnessesProof] = trees.map((nodes) => ({
        indices: [`0x${claimed.toString(16)}`],
        lemmas: siblings(nodes, at),
      }));
      return { blockHash: utils.ckbHash(blockchain.Header.pack(header)), transactionsProof, witnessesProof };
    };
    for (const [i, transaction] of transactions.entries()) {
      const at = count - 1 + i;
      verifyWitnessProof(transaction, proofAt(at), header);
      expect(() => verifyWitnessProof(transaction, proofAt(at, at + 1), header)).toThrow(
        coded('INVALID_PROOF'),
      );
      expect(() => verifyWitnessProof(transaction, proofAt(at), template)).toThrow(coded('INVALID_PROOF'));
    }
  }
});
