/** A version 2 publish as one would write it with Lumos's own codecs and hasher, and hash-wasm's Adler-32. @module */
import { blockchain, type Cell, type Script, type Transaction, utils } from '@ckb-lumos/base';
import { bytes, molecule, number } from '@ckb-lumos/codec';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { MAINNET } from '@x/ckbfs';
import { createAdler32 } from 'hash-wasm';

export interface LumosJob {
  readonly content: Uint8Array;
  /** How many bytes go into each transaction. */
  readonly lengths: readonly number[];
  readonly secretKey: Uint8Array;
  readonly funding: Required<Pick<Cell, 'cellOutput' | 'outPoint'>>;
}

const CHUNK_SIZE = 32_762;
const HEADER = bytes.bytify('0x434b42465300');
const Indexes = molecule.vector(number.Uint32);
const BackLink = molecule.table({ indexes: Indexes, checksum: number.Uint32, txHash: blockchain.Byte32 }, [
  'indexes',
  'checksum',
  'txHash',
]);
const CellData = molecule.table(
  {
    indexes: Indexes,
    checksum: number.Uint32,
    contentType: blockchain.Bytes,
    filename: blockchain.Bytes,
    backlinks: molecule.vector(BackLink),
  },
  ['indexes', 'checksum', 'contentType', 'filename', 'backlinks'],
);

const hex = (value: bigint): string => `0x${value.toString(16)}`;
const lockWitness = (lock: Uint8Array): string => bytes.hexify(blockchain.WitnessArgs.pack({ lock }));

export async function* publishWithLumos({
  content,
  lengths,
  secretKey,
  funding,
}: LumosJob): AsyncGenerator<Transaction> {
  const { lock } = funding.cellOutput;
  const [{ codeHash, cellDeps }] = MAINNET.deployments as [(typeof MAINNET.deployments)[0]];
  let inputs = [{ since: '0x0', previousOutput: funding.outPoint }];
  const type: Script = {
    codeHash,
    hashType: 'data1',
    args: utils.generateTypeIdScript(inputs[0] as (typeof inputs)[0], '0x0').args,
  };
  const adler = (await createAdler32()).init();
  const backlinks: { indexes: number[]; checksum: number; txHash: string }[] = [];
  let funds = BigInt(funding.cellOutput.capacity);
  let offset = 0;

  for (const length of lengths) {
    const segment = content.subarray(offset, offset + length);
    offset += length;
    const state = adler.update(segment).save();
    const checksum = Number.parseInt(adler.digest(), 16);
    adler.load(state);
    const parts: string[] = [];
    for (let at = 0; at < length; at += CHUNK_SIZE)
      parts.push(bytes.hexify(bytes.concat(HEADER, segment.subarray(at, at + CHUNK_SIZE))));
    const indexes = parts.map((_, i) => inputs.length + i);
    const data = CellData.pack({ indexes, checksum, contentType: '0x', filename: '0x', backlinks });
    const capacity = BigInt(126 + data.length) * 100_000_000n;
    const change = { capacity: '0x0', lock };
    const transaction: Transaction = {
      version: '0x0',
      cellDeps: [...MAINNET.lockDeps, ...cellDeps],
      headerDeps: [],
      inputs,
      outputs: [{ capacity: hex(capacity), lock, type }, change],
      outputsData: [bytes.hexify(data), '0x'],
      witnesses: [lockWitness(new Uint8Array(65)), ...inputs.slice(1).map(() => '0x'), ...parts],
    };
    funds -= BigInt(blockchain.Transaction.pack(transaction).length + 4);
    change.capacity = hex(funds - capacity);
    const txHash = sign(transaction, secretKey);
    yield transaction;
    backlinks.push({ indexes, checksum, txHash });
    inputs = ['0x1', '0x0'].map((index) => ({ since: '0x0', previousOutput: { txHash, index } }));
  }
}

function sign(transaction: Transaction, secretKey: Uint8Array): string {
  const txHash = utils.ckbHash(blockchain.RawTransaction.pack(transaction));
  const hasher = new utils.CKBHasher().update(txHash);
  for (const witness of transaction.witnesses)
    hasher.update(bytes.hexify(number.Uint64.pack(witness.length / 2 - 1))).update(witness);
  const signature = secp256k1.sign(bytes.bytify(hasher.digestHex()), secretKey, {
    prehash: false,
    format: 'recovered',
  });
  transaction.witnesses[0] = lockWitness(bytes.concat(signature.subarray(1), signature.subarray(0, 1)));
  return txHash;
}
