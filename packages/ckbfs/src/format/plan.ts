/** Cuts files into transactions and prices them, from their sizes alone. @module */
import type { Script } from '@ckb-lumos/base';
import { type Quote as SharedQuote, StowageError } from '@x/primitives';
import type { CellData } from './cell-data.ts';
import { MAX_WITNESS_SIZE } from './ckb/default-lock.ts';
import { feeFor, occupiedCapacity, outputSize, SHANNONS_PER_CKB, SIZES } from './ckb/transaction.ts';
import { HASHER_HEAP_BLOCK } from './rules/deployed.ts';
import { CONTINUATION_HEADER_SIZE, HEAD_SIZE, PART_HEADER_SIZE } from './witness.ts';

/** The sizes, scripts and fee rate that all transactions of one write share. */
export interface Layout {
  readonly version: 2 | 3;
  readonly chunkSize: number;
  readonly maxTransactionSize: number;
  readonly feeRate: number;
  /** The size of a transaction with only its deps, one signed input and its change. */
  readonly baseSize: number;
  /** The bytes that spending the file's cell adds. */
  readonly spendSize: number;
  /** Only the length of its arguments matters here. */
  readonly type: Script;
  /** The cell's lock while the file is being written. */
  readonly holder: Script;
  /** The cell's lock once the file is complete. */
  readonly owner: Script;
}

/** What is left to write of a file. */
export interface UnwrittenFile {
  readonly remaining: number;
  /** The size of its next cell's data, without that cell's own list of indexes. */
  readonly dataSize: number;
  /** The shannons that its cell holds already. */
  readonly capacity: bigint;
  /** The bytes that its previous cell, or a fork's origin, adds to the transaction. */
  readonly extraSize: number;
  /** Whether this is a transfer that names no witness at all (Rule 14). */
  readonly hasNoWitness: boolean;
}

/** The part of one file that goes into a transaction. */
export interface PlannedSegment {
  readonly length: number;
  readonly parts: number;
  /** The shannons that the file's cell must hold afterwards. */
  readonly capacity: bigint;
  /** The bytes that it adds to the transaction. */
  readonly size: number;
}

/** What a write will cost. Amounts are shannons. */
export interface Quote {
  /** Goes to miners. Each funding cell after the first adds the price of 52 bytes. */
  readonly fee: bigint;
  /** Stays in the file's cell, and can never be taken out again. */
  readonly locked: bigint;
  readonly total: bigint;
  readonly transactions: readonly {
    readonly size: number;
    readonly contentSize: number;
    readonly fee: bigint;
  }[];
  /** Sentences to show before paying, if other software will misread the result. Absent when there are none. */
  readonly warnings?: readonly string[] | undefined;
}

/** A quote that also lists its amounts as `costs`, as the quotes of all protocols do. */
export interface PlanQuote extends Quote, SharedQuote {}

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

const SDK_WARNINGS = {
  2: "The CKBFS SDK's reader (2.0.9) scrambles version 2 content that takes more than one witness (32,762 bytes), as this does. Stowage reads it correctly. If the SDK must read the file, publish it as version 3.",
  3: "Several version 3 files share a transaction. Once one of the later ones is transferred, the CKBFS SDK's reader (2.0.9) returns the first file's content for it. Stowage reads them correctly. If the SDK must read them, publish them one at a time.",
};

const MAX_V3_SEGMENT = 245_760;
const MAX_PARTS = 256;
const MAX_TRANSACTIONS = 100_000;
/** The least that one funding cell contributes: the smallest cell holds 61 CKB, and spending it costs a fee. */
const SMALLEST_FUNDING = 60n * SHANNONS_PER_CKB;
const INDEX_SIZE = 4;
const BACKLINK_SIZE = 60;

/** The size of a cell's data without its own list of indexes. */
export function inheritedSize(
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
export function planTransaction(layout: Layout, files: Iterable<UnwrittenFile>): PlannedSegment[] {
  const segments: PlannedSegment[] = [];
  // Two more inputs may be needed for the fee and the change.
  let room = layout.maxTransactionSize - layout.baseSize - 2 * INPUT_SIZE;
  for (const file of files) {
    const segment = largestSegment(layout, file, room);
    if (segment?.length !== file.remaining)
      return segments.length > 0 ? segments : [segment ?? tooLarge(layout, file)];
    segments.push(segment);
    room -= roomFor(file, segment);
  }
  return segments;
}

export function quoteFiles(layout: Layout, files: readonly UnwrittenFile[]): PlanQuote {
  const queue = [...files];
  const transactions: Quote['transactions'][number][] = [];
  let locked = 0n;
  let confusesSdk = false;
  while (queue.length > 0) {
    if (transactions.length === MAX_TRANSACTIONS) {
      throw new StowageError(
        'LIMIT_EXCEEDED',
        `one write can have ${MAX_TRANSACTIONS} transactions, and ${queue.reduce((sum, { remaining }) => sum + remaining, 0)} bytes do not fit in those; publish a part, and append the rest`,
      );
    }
    let size = layout.baseSize;
    let contentSize = 0;
    const segments = planTransaction(layout, queue);
    confusesSdk ||= layout.version === 2 ? segments.some(({ parts }) => parts > 1) : segments.length > 1;
    for (const segment of segments) {
      const file = queue.shift() as UnwrittenFile;
      size += segment.size;
      contentSize += segment.length;
      locked += segment.capacity - file.capacity;
      if (segment.length < file.remaining) queue.unshift(after(layout, file, segment));
    }
    transactions.push({ size, contentSize, fee: feeFor(size, layout.feeRate) });
  }
  const quote = createQuote(locked, transactions);
  return confusesSdk ? { ...quote, warnings: [SDK_WARNINGS[layout.version]] } : quote;
}

export function createQuote(locked: bigint, transactions: Quote['transactions']): PlanQuote {
  const fee = transactions.reduce((sum, transaction) => sum + transaction.fee, 0n);
  const costs = [
    { kind: 'fee', amount: fee, unit: 'shannon' },
    { kind: 'locked', amount: locked, unit: 'shannon' },
  ] as const;
  return { fee, locked, total: fee + locked, transactions, costs };
}

export function planSegment(layout: Layout, file: UnwrittenFile, length: number): PlannedSegment {
  const parts = file.hasNoWitness ? 0 : Math.max(1, Math.ceil(length / layout.chunkSize));
  const headers =
    layout.version === 2 ? parts * PART_HEADER_SIZE : HEAD_SIZE + (parts - 1) * CONTINUATION_HEADER_SIZE;
  const dataSize = file.dataSize + (layout.version === 2 ? parts * INDEX_SIZE : 0);
  const output = { lock: length === file.remaining ? layout.owner : layout.holder, type: layout.type };
  const shortfall = occupiedCapacity(output, dataSize) - file.capacity;
  return {
    length,
    parts,
    // If the cell holds more than it needs, the surplus belongs to its owner, so it stays in the cell.
    capacity: file.capacity + (shortfall > 0n ? shortfall : 0n),
    size: file.extraSize + outputSize(output, dataSize) + parts * SIZES.witness + headers + length,
  };
}

function largestSegment(layout: Layout, file: UnwrittenFile, room: number): PlannedSegment | undefined {
  let length = Math.min(file.remaining, maxSegment(layout));
  for (;;) {
    const segment = planSegment(layout, file, length);
    const excess = roomFor(file, segment) - room;
    if (excess <= 0) return segment;
    // Dropping a whole part also saves its header, so shorten by at most one part at a time.
    length = Math.max(length - excess, (segment.parts - 1) * layout.chunkSize);
    if (length <= 0) return undefined;
  }
}

/** Funding cells are chosen later, so leave room to pay from the smallest that there can be. */
function roomFor(file: UnwrittenFile, { size, capacity }: PlannedSegment): number {
  return size + INPUT_SIZE * Number((capacity - file.capacity) / SMALLEST_FUNDING + 1n);
}

function maxSegment({ version, chunkSize, maxTransactionSize }: Layout): number {
  const most = Math.min(MAX_PARTS * chunkSize, maxTransactionSize);
  if (version === 2) return most;
  // The deployed hasher's buffer starts at the first part's size, and doubles.
  const doublings = Math.floor(Math.log2(HASHER_HEAP_BLOCK / chunkSize));
  return Math.min(most, MAX_V3_SEGMENT, chunkSize * 2 ** doublings);
}

function after(layout: Layout, file: UnwrittenFile, segment: PlannedSegment): UnwrittenFile {
  const { length, parts, capacity } = segment;
  const dataSize = file.dataSize + (layout.version === 2 ? BACKLINK_SIZE + parts * INDEX_SIZE : 0);
  const remaining = file.remaining - length;
  return { remaining, dataSize, capacity, extraSize: layout.spendSize, hasNoWitness: false };
}

function tooLarge({ version, maxTransactionSize }: Layout, { dataSize, remaining }: UnwrittenFile): never {
  const problem = `the file's cell would reach ${dataSize} bytes, which leaves no room for the last ${remaining} bytes of content in a transaction of ${maxTransactionSize}`;
  if (version === 3) throw new StowageError('LIMIT_EXCEEDED', problem);
  throw new StowageError(
    'LIMIT_EXCEEDED',
    `${problem}. A version 2 cell grows with each transaction, which limits a file to about 1.28 GB; version 3 takes 24 GB in one write`,
    { details: { fitsVersion3: remaining < MAX_TRANSACTIONS * MAX_V3_SEGMENT } },
  );
}
