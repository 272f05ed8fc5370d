/**
 * Hashes, encodes and measures Lumos transactions. Lumos's own codecs are too slow for outputs and witnesses,
 * and would more than double the bundle of a program that reads a file.
 * @module
 */
import type { Cell, CellDep, HashType, Input, OutPoint, Output, Script, Transaction } from '@ckb-lumos/base';
import {
  concatBytes,
  escapeText,
  formatDecimal,
  formatNumber,
  isStowageError,
  StowageError,
} from '@x/primitives';
import { fromHex, hashHex, hexLength, hexNumber } from '../hex.ts';
import { encodeBytes, encodeFixvec, encodeTable, encodeUint } from '../molecule.ts';
import type { Witnesses } from '../witness.ts';

export const SHANNONS_PER_CKB = 100_000_000n;
/** The largest transaction that nodes relay. */
export const MAX_TRANSACTION_SIZE = 512_000;
/** In shannons for 1,000 bytes: the least that nodes accept by default. */
export const MIN_FEE_RATE = 1000;

/** The bytes of an empty transaction, and those that each part adds besides its content. */
export const SIZES = { empty: 72, cellDep: 37, headerDep: 32, input: 44, witness: 8 } as const;

/** Indexed by the byte that encodes each hash type. */
export const HASH_TYPES: readonly (HashType | undefined)[] = ['data', 'type', 'data1', undefined, 'data2'];

const DEP_TYPES: readonly CellDep['depType'][] = ['code', 'depGroup'];

/** The part of a transaction that its hash covers. */
export type RawTransaction = Omit<Transaction, 'witnesses'>;

/** Returns the hash that identifies a transaction. It does not cover the witnesses. */
export function transactionHash(transaction: Transaction): string {
  return hashHex(encodeRaw(transaction));
}

export function encodeTransaction(transaction: Transaction): Uint8Array {
  return encodeTable([encodeRaw(transaction), encodeByteVectors(transaction.witnesses)]);
}

/** The bytes that a transaction takes up in a block. Its fee is charged on these. */
export function transactionSize(transaction: Transaction): number {
  const { cellDeps, headerDeps, inputs, outputs, outputsData, witnesses } = transaction;
  return (
    SIZES.empty +
    SIZES.cellDep * cellDeps.length +
    SIZES.headerDep * headerDeps.length +
    SIZES.input * inputs.length +
    outputs.reduce((size, output, i) => size + outputSize(output, hexLength(outputsData[i] ?? '0x')), 0) +
    witnesses.reduce((size, witness) => size + SIZES.witness + hexLength(witness), 0)
  );
}

/** The bytes that a cell adds to the transaction that creates it. */
export function outputSize({ lock, type }: Omit<Output, 'capacity'>, dataSize: number): number {
  return 36 + 53 + hexLength(lock.args) + (type ? 53 + hexLength(type.args) : 0) + dataSize;
}

/** The least that a cell must hold, in shannons: one CKB for each of its bytes. */
export function occupiedCapacity({ lock, type }: Omit<Output, 'capacity'>, dataSize: number): bigint {
  const size = 8 + 33 + hexLength(lock.args) + (type ? 33 + hexLength(type.args) : 0) + dataSize;
  return BigInt(size) * SHANNONS_PER_CKB;
}

export function feeFor(size: number, feeRate: number): bigint {
  return (BigInt(size) * BigInt(feeRate) + 999n) / 1000n;
}

export function totalCapacity(outputs: readonly Output[]): bigint {
  return outputs.reduce((total, { capacity }) => total + BigInt(capacity), 0n);
}

/** What a transaction leaves to the miner: all that its inputs hold beyond its outputs. */
export function feeOf({ outputs }: Transaction, inputs: readonly Cell[]): bigint {
  return totalCapacity(inputs.map(({ cellOutput }) => cellOutput)) - totalCapacity(outputs);
}

/**
 * Writes an amount of shannons in CKB, for people.
 * @example
 * ```js
 * import { formatCkb } from '@x/ckbfs';
 *
 * console.log(formatCkb(150_000_000n)); // 1.5 CKB
 * ```
 */
export function formatCkb(shannons: bigint): string {
  const grouped = formatDecimal(shannons, 8).replace(/\d+/, (whole) => formatNumber(BigInt(whole)));
  return `${grouped} CKB`;
}

/** A cell with its out point: the transaction that created it, and its position there. */
export type PlacedCell = Cell & { readonly outPoint: OutPoint };

/** The cells that a transaction creates. */
export function cellsOf({ outputs, outputsData }: RawTransaction, txHash: string): PlacedCell[] {
  return outputs.map((cellOutput, i) => ({
    cellOutput,
    data: outputsData[i] ?? '0x',
    outPoint: { txHash, index: hexNumber(i) },
  }));
}

/** Decodes each witness when it is first asked for. */
export function witnessesOf({ witnesses }: Transaction): Witnesses {
  const decoded = new Map<number, Uint8Array>();
  return {
    at(index) {
      const witness = witnesses[index];
      if (witness !== undefined && !decoded.has(index)) decoded.set(index, fromHex(witness, 'a witness'));
      return decoded.get(index);
    },
  };
}

export function outPointKey({ txHash, index }: OutPoint): string {
  return `${txHash}:${Number(index)}`;
}

export function spentBy({ inputs }: RawTransaction): OutPoint[] {
  return inputs.map(({ previousOutput }) => previousOutput);
}

export function spends(transaction: Transaction, outPoint: OutPoint): boolean {
  return spentBy(transaction).map(outPointKey).includes(outPointKey(outPoint));
}

/** Whether a cell is only money. One with a type or data may be a token or a file, and must never pay. */
export function isPlainCell({ cellOutput, data }: Cell, lock: Script): boolean {
  return sameScript(cellOutput.lock, lock) && !cellOutput.type && data === '0x';
}

export function scriptKey({ codeHash, hashType, args }: Script): string {
  return `${codeHash}:${hashType}:${args}`;
}

export function sameScript(a: Script | undefined, b: Script): boolean {
  return a?.codeHash === b.codeHash && a.hashType === b.hashType && a.args === b.args;
}

/** Checks a caller's script, and returns a copy in lower case, because this package compares scripts as strings. */
export function checkScript(script: Script): Script {
  orMalformed(() => encodeScript(script), 'INVALID_ARGUMENT');
  const { codeHash, hashType, args } = script;
  return { codeHash: codeHash.toLowerCase(), hashType, args: args.toLowerCase() };
}

/** Checks a caller's cell dep. Its index may also be a number or a `bigint`, as in CCC's objects. */
export function checkCellDep(dep: CellDep): CellDep {
  orMalformed(() => encodeCellDep(dep), 'INVALID_ARGUMENT');
  const { txHash, index } = dep.outPoint;
  return {
    outPoint: { txHash: txHash.toLowerCase(), index: hexNumber(BigInt(index)) },
    depType: dep.depType,
  };
}

/** Turns an error from encoding or decoding into a coded one. */
export function orMalformed<T>(call: () => T, code = 'INVALID_TRANSACTION'): T {
  try {
    return call();
  } catch (cause) {
    if (isStowageError(cause)) throw cause;
    const oneLine = String((cause as Error).message).replace(/\s+/g, ' ');
    const problem = escapeText(oneLine.slice(0, 200));
    throw new StowageError(code, `a CKB structure is malformed: ${problem}`, { cause });
  }
}

export function encodeHash(hash: string): Uint8Array {
  if (!/^0x[0-9a-fA-F]{64}$/.test(hash)) throw new RangeError('a hash must be 32 bytes in hex');
  return fromHex(hash);
}

function encodeRaw(transaction: Transaction): Uint8Array {
  return orMalformed(() =>
    encodeTable([
      encodeUint(transaction.version, 32),
      encodeFixvec(transaction.cellDeps.map(encodeCellDep)),
      encodeFixvec(transaction.headerDeps.map(encodeHash)),
      encodeFixvec(transaction.inputs.map(encodeInput)),
      encodeTable(transaction.outputs.map(encodeOutput)),
      encodeByteVectors(transaction.outputsData),
    ]),
  );
}

function encodeCellDep({ outPoint, depType }: CellDep): Uint8Array {
  const depTypeByte = DEP_TYPES.indexOf(depType);
  if (depTypeByte < 0) throw new RangeError(`there is no dep type ${depType}`);
  return concatBytes([encodeOutPoint(outPoint), Uint8Array.of(depTypeByte)]);
}

function encodeInput({ since, previousOutput }: Input): Uint8Array {
  return concatBytes([encodeUint(since, 64), encodeOutPoint(previousOutput)]);
}

function encodeOutPoint({ txHash, index }: OutPoint): Uint8Array {
  return concatBytes([encodeHash(txHash), encodeUint(index, 32)]);
}

function encodeOutput({ capacity, lock, type }: Output): Uint8Array {
  return encodeTable([
    encodeUint(capacity, 64),
    encodeScript(lock),
    type ? encodeScript(type) : new Uint8Array(),
  ]);
}

function encodeScript({ codeHash, hashType, args }: Script): Uint8Array {
  const hashTypeByte = HASH_TYPES.indexOf(hashType);
  if (!hashType || hashTypeByte < 0) throw new RangeError(`there is no hash type ${hashType}`);
  if (!/^0x[0-9a-fA-F]*$/.test(args) || args.length % 2 !== 0)
    throw new RangeError('args must be bytes in hex');
  return encodeTable([encodeHash(codeHash), Uint8Array.of(hashTypeByte), encodeBytes(fromHex(args))]);
}

function encodeByteVectors(items: readonly string[]): Uint8Array {
  return encodeTable(items.map((item) => encodeBytes(fromHex(item))));
}
