/** Reads a deal's index, and nothing else of it. @module */
import { pad } from '@x/fr32';
import { type ByteSource, isZero, readRange, StowageError, yieldToEventLoop } from '@x/primitives';
import {
  decodeIndexEntry,
  ENTRY_SIZE,
  type EntryFault,
  indexGeometry,
  MIN_DEAL_SIZE,
  type Placement,
  placementFault,
} from '../../format/deal-index.ts';
import { checkDealSize, type DealSizeLimit } from '../../format/layout.ts';
import { capacityOf, type PieceReference, pieceSizeFor } from '../../format/piece.ts';
import type { HashOptions } from '../pool/pipeline.ts';

/**
 * The result of checking one slot. Only `ok` and `duplicate` (of an earlier slot) say that the bytes
 * match the root. `unverified` is a well-formed entry whose bytes were not read.
 */
export type Verdict = EntryFault | 'commitment-mismatch' | 'duplicate' | 'ok' | 'unverified';

/** A used slot of the index. If its entry is faulty, `offset` and `size` may be any number, and are rounded past 2^53. */
export interface Segment extends Placement {
  readonly slot: number;
  readonly verdict: Verdict;
}

/** What every call that reads a deal takes. */
export interface ReadDealOptions extends DealSizeLimit, HashOptions {
  /** The deal that the bytes should be, from a CID that you trust. Another deal throws `DEAL_MISMATCH`. */
  readonly expected?: PieceReference | undefined;
  /** The deal's padded size, where it is known. Default: the one that the source's length implies. */
  readonly size?: number | undefined;
}

export interface FoundIndex {
  readonly size: number;
  /** Padded. Most of the unused slots at the end are left out. */
  readonly entries: Uint8Array;
  readonly segments: Segment[];
}

export async function readIndex(source: ByteSource, options: ReadDealOptions): Promise<FoundIndex> {
  const size = dealSizeOf(source.size, options.expected?.size ?? options.size);
  if (size < MIN_DEAL_SIZE) return { size, entries: new Uint8Array(0), segments: [] };
  checkDealSize(size, options);
  const { offset, size: indexSize } = indexGeometry(size);
  const unpadded = await readRange(source, capacityOf(offset), capacityOf(indexSize), options);
  const entries = pad(withoutZeroTail(unpadded));
  return { size, entries, segments: await checkEntries(entries, size, options.signal) };
}

/** A large deal has many more slots than it uses, and padding and hashing them all would be slow. */
function withoutZeroTail(index: Uint8Array): Uint8Array {
  const step = 127 * 64;
  let end = index.length;
  while (end > step && isZero(index.subarray(end - step, end))) end -= step;
  return index.subarray(0, end);
}

function dealSizeOf(length: number, expected: number | undefined): number {
  const size = expected ?? pieceSizeFor(length);
  if (expected !== undefined) indexGeometry(expected);
  if (length === capacityOf(size)) return size;
  if (expected === undefined) {
    const message = `no deal has ${length} bytes (the next possible length is ${capacityOf(size)}), so this file is truncated or is not a deal`;
    throw new StowageError('INVALID_DEAL_SIZE', message);
  }
  const code = length < capacityOf(size) ? 'TRUNCATED' : 'INVALID_DEAL_SIZE';
  throw new StowageError(code, `a deal of size ${size} has ${capacityOf(size)} bytes, found ${length}`);
}

async function checkEntries(entries: Uint8Array, dealSize: number, signal?: AbortSignal): Promise<Segment[]> {
  const segments: Segment[] = [];
  let looksLikeIndex = false;
  for (let slot = 0; slot * ENTRY_SIZE < entries.length; slot++) {
    if (slot % 1024 === 1023) await yieldToEventLoop(signal);
    const entry = decodeIndexEntry(entries.subarray(slot * ENTRY_SIZE, (slot + 1) * ENTRY_SIZE));
    if (entry === undefined) continue;
    const fault = placementFault(entry, dealSize);
    const verdict = entry.checksumMatches ? (fault ?? 'unverified') : 'bad-checksum';
    looksLikeIndex ||= entry.checksumMatches || fault === undefined;
    const { root, offset, size } = entry;
    segments.push({ slot, root, offset: Number(offset), size: Number(size), verdict });
  }
  // A plain piece has payload bytes here. Report that as no index, and not as thousands of damaged entries.
  return looksLikeIndex ? segments : [];
}
