/** Cuts files into transactions and prices them, from their sizes alone. @module */
import type { Script } from '@ckb-lumos/base';
import { StowageError } from '@x/primitives';
import type { CellData } from './cell-data.ts';
import { MAX_WITNESS_SIZE } from './ckb/default-lock.ts';
import { feeFor, occupiedCapacity, outputSize, SHANNONS_PER_CKB, SIZES } from './ckb/transaction.ts';
import { HASHER_HEAP_BLOCK } from './rules/deployed.ts';
import { CONTINUATION_HEADER_SIZE, HEAD_SIZE, PART_HEADER_SIZE } from './witness.ts';

/** What all transactions of one job share. */
export interface Layout {
  readonly version: 2 | 3;
  readonly chunkSize: number;
  readonly maxTransactionSize: number;
  readonly feeRate: number;
  /** A transaction with its deps, one signed input and its change. */
  readonly baseSize: number;
  /** What spending the file's cell adds. */
  readonly spendSize: number;
  /** Only the length of its arguments matters here. */
  readonly type: Script;
  /** The cell's lock while the file is being written, and once it is whole. */
  readonly holder: Script;
  readonly owner: Script;
}

/** A file before its next transaction. */
export interface Standing {
  readonly remaining: number;
  /** The size of its next cell's data, less that cell's own list of indexes. */
  readonly dataSize: number;
  /** What its cell holds already. */
  readonly capacity: bigint;
  /** What its previous cell, or its origin, adds to the transaction. */
  readonly extraSize: number;
  /** A Rule 14 transfer, which has no witness at all. */
  readonly isBare: boolean;
}

/** One file's share of a transaction. */
export interface Share {
  readonly length: number;
  readonly parts: number;
  /** What the file's cell must hold afterwards. */
  readonly capacity: bigint;
  /** What it adds to the transaction. */
  readonly size: number;
}

/** Amounts are shannons. */
export interface Quote {
  /** Goes to miners. Each funding cell after the first adds the price of 52 bytes. */
  readonly fee: bigint;
  /** Stays in the file's cell for good. */
  readonly locked: bigint;
  readonly total: bigint;
  readonly transactions: readonly {
    readonly size: number;
    readonly contentSize: number;
    readonly fee: bigint;
  }[];
}

/** Fewer parts lock less CKB in version 2. Version 3 keeps to the size that is known to work on chain. */
export const DEFAULT_CHUNK_SIZE: Readonly<Record<2 | 3, number>> = {
  2: MAX_WITNESS_SIZE - PART_HEADER_SIZE,
  3: 30_720,
};
export const MAX_CHUNK_SIZE: Readonly<Record<2 | 3, number>> = {
  2: DEFAULT_CHUNK_SIZE[2],
  3: MAX_WITNESS_SIZE - HEAD_SIZE,
};
export const INPUT_SIZE: number = SIZES.input + SIZES.witness;

const MAX_V3_SEGMENT = 245_760;
const MAX_PARTS = 256;
const MAX_TRANSACTIONS = 100_000;
/** Less than the smallest cell holds, after the fee for spending it. */
const SMALLEST_FUNDING = 60n * SHANNONS_PER_CKB;
const INDEX_SIZE = 4;
const BACKLINK_SIZE = 60;

/** The size of a cell's data without its own list of indexes. */
export function carriedSize(
  { contentType, filename, backlinks }: Omit<CellData, 'indexes' | 'checksum'>,
  version: 2 | 3,
): number {
  const fixed = (version === 2 ? 44 : 36) + contentType.length + filename.length;
  return backlinks.reduce((size, { indexes }) => size + BACKLINK_SIZE + indexes.length * INDEX_SIZE, fixed);
}

/**
 * Fills one transaction: with as many of `files` as fit whole, or else with what fits of the first.
 * @throws {StowageError} `LIMIT_EXCEEDED` when nothing does.
 */
export function planTransaction(layout: Layout, files: Iterable<Standing>): Share[] {
  const shares: Share[] = [];
  // Two more inputs may be needed for the fee and the change.
  let room = layout.maxTransactionSize - layout.baseSize - 2 * INPUT_SIZE;
  for (const file of files) {
    const share = largestShare(layout, file, room);
    if (share?.length !== file.remaining)
      return shares.length > 0 ? shares : [share ?? tooLarge(layout, file)];
    shares.push(share);
    room -= roomFor(file, share);
  }
  return shares;
}

export function quoteFiles(layout: Layout, files: readonly Standing[]): Quote {
  const queue = [...files];
  const transactions: Quote['transactions'][number][] = [];
  let locked = 0n;
  while (queue.length > 0) {
    if (transactions.length === MAX_TRANSACTIONS) {
      throw new StowageError('LIMIT_EXCEEDED', `the content needs over ${MAX_TRANSACTIONS} transactions`);
    }
    let size = layout.baseSize;
    let contentSize = 0;
    for (const share of planTransaction(layout, queue)) {
      const file = queue.shift() as Standing;
      size += share.size;
      contentSize += share.length;
      locked += share.capacity - file.capacity;
      if (share.length < file.remaining) queue.unshift(after(layout, file, share));
    }
    transactions.push({ size, contentSize, fee: feeFor(size, layout.feeRate) });
  }
  const fee = transactions.reduce((sum, transaction) => sum + transaction.fee, 0n);
  return { fee, locked, total: fee + locked, transactions };
}

export function shareOf(layout: Layout, file: Standing, length: number): Share {
  const parts = file.isBare ? 0 : Math.max(1, Math.ceil(length / layout.chunkSize));
  const headers =
    layout.version === 2 ? parts * PART_HEADER_SIZE : HEAD_SIZE + (parts - 1) * CONTINUATION_HEADER_SIZE;
  const dataSize = file.dataSize + (layout.version === 2 ? parts * INDEX_SIZE : 0);
  const output = { lock: length === file.remaining ? layout.owner : layout.holder, type: layout.type };
  const shortfall = occupiedCapacity(output, dataSize) - file.capacity;
  return {
    length,
    parts,
    // What a cell holds beyond its need is its owner's, and is never taken for change.
    capacity: file.capacity + (shortfall > 0n ? shortfall : 0n),
    size: file.extraSize + outputSize(output, dataSize) + parts * SIZES.witness + headers + length,
  };
}

function largestShare(layout: Layout, file: Standing, room: number): Share | undefined {
  let length = Math.min(file.remaining, maxSegment(layout));
  for (;;) {
    const share = shareOf(layout, file, length);
    const excess = roomFor(file, share) - room;
    if (excess <= 0) return share;
    // A part that is dropped takes its header with it, so go down one part at a time.
    length = Math.max(length - excess, (share.parts - 1) * layout.chunkSize);
    if (length <= 0) return undefined;
  }
}

/** Funding cells are chosen later, so leave room to pay from the smallest that there can be. */
function roomFor(file: Standing, { size, capacity }: Share): number {
  return size + INPUT_SIZE * Number((capacity - file.capacity) / SMALLEST_FUNDING + 1n);
}

function maxSegment({ version, chunkSize, maxTransactionSize }: Layout): number {
  const most = Math.min(MAX_PARTS * chunkSize, maxTransactionSize);
  if (version === 2) return most;
  // The deployed hasher's buffer starts at the first part's size, and doubles.
  return Math.min(
    most,
    MAX_V3_SEGMENT,
    chunkSize * 2 ** Math.floor(Math.log2(HASHER_HEAP_BLOCK / chunkSize)),
  );
}

function after(layout: Layout, file: Standing, { length, parts, capacity }: Share): Standing {
  const dataSize = file.dataSize + (layout.version === 2 ? BACKLINK_SIZE + parts * INDEX_SIZE : 0);
  return {
    remaining: file.remaining - length,
    dataSize,
    capacity,
    extraSize: layout.spendSize,
    isBare: false,
  };
}

function tooLarge({ version, maxTransactionSize }: Layout, { dataSize, remaining }: Standing): never {
  const remedy =
    version === 2 ? "; a version 2 cell grows with each transaction, a version 3 cell doesn't" : '';
  throw new StowageError(
    'LIMIT_EXCEEDED',
    `the file's cell would reach ${dataSize} bytes, leaving no room in a transaction of ${maxTransactionSize} for the last ${remaining} bytes${remedy}`,
  );
}
