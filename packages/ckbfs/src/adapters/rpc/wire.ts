/** Converts between Lumos's objects and the node's JSON, which has the same values under snake_case names. @module */
import type { Header, MerkleProof, OutPoint, Output, Script, Transaction } from '@ckb-lumos/base';
import type { Field } from '@x/primitives';
import type { WitnessProof } from '../../format/ckb/proof.ts';
import { hexNumber } from '../../format/hex.ts';

/** Converts an object of Lumos or CCC to the node's JSON: numbers become hex, and keys and `depGroup` snake_case. */
export function toWire(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toWire);
  if (typeof value === 'bigint' || typeof value === 'number') return hexNumber(value);
  if (typeof value !== 'object' || value === null)
    return value === 'depGroup' ? 'dep_group' : (value ?? null);
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [
      key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
      toWire(member),
    ]),
  );
}

export function readBytes(field: Field): string {
  const text = field.string();
  if (text.length % 2 === 0 && /^0x[0-9a-f]*$/.test(text)) return text;
  if (text.length % 2 !== 0 || !/^0x[0-9a-f]*$/i.test(text)) field.expected('0x and pairs of hex digits');
  return text.toLowerCase();
}

export function readHash(field: Field): string {
  return field.string().length === 66 ? readBytes(field) : field.expected('a 32-byte hash');
}

export function readNumber(field: Field, bits = 64): string {
  const text = field.string();
  return /^0x[0-9a-f]+$/i.test(text) && text.length <= 2 + bits / 4
    ? hexNumber(BigInt(text))
    : field.expected(`a ${bits}-bit hex number`);
}

export function readChoice<const T extends string>(field: Field, choices: readonly T[]): T {
  return choices.find((choice) => choice === field.value) ?? field.expected(`one of ${choices.join(', ')}`);
}

export function readList<T>(field: Field, read: (item: Field) => T): T[] {
  return field.list().map((item) => read(item));
}

export function readScript(field: Field): Script {
  return {
    codeHash: readHash(field.get('code_hash')),
    hashType: readChoice(field.get('hash_type'), ['type', 'data', 'data1', 'data2']),
    args: readBytes(field.get('args')),
  };
}

export function readOutPoint(field: Field): OutPoint {
  return { txHash: readHash(field.get('tx_hash')), index: readNumber(field.get('index'), 32) };
}

export function readOutput(field: Field): Output {
  const output = { capacity: readNumber(field.get('capacity')), lock: readScript(field.get('lock')) };
  const type = field.get('type').optional;
  return type === undefined ? output : { ...output, type: readScript(type) };
}

export function readTransaction(field: Field): Transaction {
  return {
    version: readNumber(field.get('version'), 32),
    cellDeps: readList(field.get('cell_deps'), (dep) => ({
      outPoint: readOutPoint(dep.get('out_point')),
      depType: readChoice(dep.get('dep_type'), ['code', 'dep_group']) === 'code' ? 'code' : 'depGroup',
    })),
    headerDeps: readList(field.get('header_deps'), readHash),
    inputs: readList(field.get('inputs'), (input) => ({
      since: readNumber(input.get('since')),
      previousOutput: readOutPoint(input.get('previous_output')),
    })),
    outputs: readList(field.get('outputs'), readOutput),
    outputsData: readList(field.get('outputs_data'), readBytes),
    witnesses: readList(field.get('witnesses'), readBytes),
  };
}

export function readHeader(field: Field): Header {
  return {
    version: readNumber(field.get('version'), 32),
    compactTarget: readNumber(field.get('compact_target'), 32),
    timestamp: readNumber(field.get('timestamp')),
    number: readNumber(field.get('number')),
    epoch: readNumber(field.get('epoch')),
    parentHash: readHash(field.get('parent_hash')),
    transactionsRoot: readHash(field.get('transactions_root')),
    proposalsHash: readHash(field.get('proposals_hash')),
    extraHash: readHash(field.get('extra_hash')),
    dao: readHash(field.get('dao')),
    nonce: readNumber(field.get('nonce'), 128),
    hash: readHash(field.get('hash')),
  };
}

export function readProof(field: Field): WitnessProof {
  const readPath = (path: Field): MerkleProof => ({
    indices: readList(path.get('indices'), (index) => readNumber(index, 32)),
    lemmas: readList(path.get('lemmas'), readHash),
  });
  return {
    blockHash: readHash(field.get('block_hash')),
    transactionsProof: readPath(field.get('transactions_proof')),
    witnessesProof: readPath(field.get('witnesses_proof')),
  };
}
