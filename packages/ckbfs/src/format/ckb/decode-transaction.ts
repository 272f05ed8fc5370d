/** Decodes transactions for the local ledger. This loads Lumos, so no reader or writer of files may import it. @module */
import { blockchain, type Output, type Script, type Transaction } from '@ckb-lumos/base';
import { viewOf } from '@x/primitives';
import { hexNumber, toHex } from '../hex.ts';
import { Molecule } from '../molecule.ts';
import { HASH_TYPES, orMalformed, type RawTransaction, SIZES } from './transaction.ts';

/** @throws {StowageError} `INVALID_TRANSACTION`. */
export function decodeTransaction(bytes: Uint8Array): Transaction {
  const { raw, witnesses } = moleculeOf(bytes).table(['raw', 'witnesses']);
  return { ...decodeRaw(raw.bytes), witnesses: decodeByteVectors(witnesses) };
}

export function decodeRaw(bytes: Uint8Array): RawTransaction {
  const raw = moleculeOf(bytes).table([
    'version',
    'cellDeps',
    'headerDeps',
    'inputs',
    'outputs',
    'outputsData',
  ]);
  // Lumos does not check a count against the bytes that are there.
  raw.cellDeps.fixvec(SIZES.cellDep);
  raw.headerDeps.fixvec(SIZES.headerDep);
  raw.inputs.fixvec(SIZES.input);
  return orMalformed(() => ({
    version: hexNumber(raw.version.u32()),
    cellDeps: blockchain.CellDepVec.unpack(raw.cellDeps.bytes),
    headerDeps: blockchain.Byte32Vec.unpack(raw.headerDeps.bytes),
    inputs: blockchain.CellInputVec.unpack(raw.inputs.bytes),
    outputs: raw.outputs.dynvec().map(decodeOutput),
    outputsData: decodeByteVectors(raw.outputsData),
  }));
}

function decodeOutput(item: Molecule): Output {
  const { capacity, lock, type } = item.table(['capacity', 'lock', 'type']);
  const output = {
    capacity: hexNumber(viewOf(capacity.fixed(8)).getBigUint64(0, true)),
    lock: decodeScript(lock),
  };
  return type.bytes.length === 0 ? output : { ...output, type: decodeScript(type) };
}

function decodeScript(script: Molecule): Script {
  const fields = script.table(['codeHash', 'hashType', 'args']);
  const hashTypeByte = fields.hashType.fixed(1)[0] as number;
  const hashType = HASH_TYPES[hashTypeByte];
  if (hashType === undefined) throw new RangeError(`there is no hash type ${hashTypeByte}`);
  return { codeHash: toHex(fields.codeHash.fixed(32)), hashType, args: toHex(fields.args.fixvec(1)) };
}

function decodeByteVectors(vector: Molecule): string[] {
  return vector.dynvec().map((item) => toHex(item.fixvec(1)));
}

function moleculeOf(bytes: Uint8Array): Molecule {
  return new Molecule(bytes, 'INVALID_TRANSACTION', 'the transaction');
}
