/** A stored block: one transaction, after its hash and its witness hash. See docs/formats/ckbfs-ledger.md. @module */
import type { Transaction } from '@ckb-lumos/base';
import { concatBytes, isStowageError, StowageError } from '@x/primitives';
import { decodeRaw, decodeTransaction } from '../../format/ckb/decode-transaction.ts';
import { encodeTransaction, type RawTransaction, transactionHash } from '../../format/ckb/transaction.ts';
import { fromHex, hashHex, toHex } from '../../format/hex.ts';
import { u32At } from '../../format/molecule.ts';
import { ckbHash } from '../../hashing/ckb-hash.ts';

/** Where a ledger keeps its blocks, which are numbered from 1 and never change. */
export interface BlockStore {
  /** The block's first `length` bytes, or all of them. */
  read(number: number, length?: number): Promise<Uint8Array | undefined>;
  /** Stores all of the block or none. Returns false if another writer took the number first. */
  add(number: number, block: Uint8Array): Promise<boolean>;
}

/** A block without its witnesses. */
export interface BlockSummary {
  readonly txHash: string;
  readonly witnessHash: string;
  readonly raw: RawTransaction;
}

const TRANSACTION_AT = 64;
/** A transaction starts with its size and two offsets, the second of which is where its raw part ends. */
const RAW_AT = TRANSACTION_AT + 12;

export function encodeBlock(transaction: Transaction): Uint8Array {
  const bytes = encodeTransaction(transaction);
  return concatBytes([fromHex(transactionHash(transaction)), ckbHash([bytes]), bytes]);
}

export async function readSummary(store: BlockStore, number: number): Promise<BlockSummary | undefined> {
  const start = await store.read(number, RAW_AT);
  if (start === undefined) return undefined;
  const end = start.length < RAW_AT ? 0 : TRANSACTION_AT + u32At(start, RAW_AT - 4);
  const raw = (await store.read(number, end))?.subarray(RAW_AT) ?? new Uint8Array(0);
  const txHash = toHex(start.subarray(0, 32));
  if (hashHex(raw) !== txHash) throw damaged(number, 'its transaction does not match its hash');
  return { txHash, witnessHash: toHex(start.subarray(32, 64)), raw: orDamaged(number, () => decodeRaw(raw)) };
}

/** Like a node, this serves the witnesses as they are stored: checking them is the reader's job. */
export async function readTransaction(store: BlockStore, number: number): Promise<Transaction> {
  const block = await store.read(number);
  if (block === undefined) throw damaged(number, 'it is missing');
  return orDamaged(number, () => decodeTransaction(block.subarray(TRANSACTION_AT)));
}

export function damaged(number: number, problem: string): StowageError {
  return new StowageError('INVALID_LEDGER', `block ${number} of the local ledger is damaged: ${problem}`);
}

function orDamaged<T>(number: number, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw isStowageError(error, 'INVALID_TRANSACTION') ? damaged(number, error.message) : error;
  }
}
