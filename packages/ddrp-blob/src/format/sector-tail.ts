/**
 * Syncs part of a sector, in `pip3`. A sector's hash is a chain over its chunks, so each intermediate hash
 * identifies the chunks before it. The requester sends such a hash as `lastHash`. If the responder's sector
 * starts with the same chunks, it sends only the rest.
 * @module
 */
import { type Backend, equalBytes, formatHex, isZero, StowageError } from '@x/primitives';
import { SectorHasher } from '../hashing/sector-hasher.ts';
import type { Rules } from './profiles.ts';
import { usedLength } from './sparse-blob.ts';

export interface Prefix {
  /** The chunks that the requester hopes to keep. */
  readonly kept: Uint8Array;
  readonly lastHash: Uint8Array;
}

export interface Tail {
  /** The requester's `lastHash` if `data` continues from there, or zeros if `data` starts at the first chunk. */
  readonly lastHash: Uint8Array;
  readonly data: Uint8Array;
}

/**
 * Assumes an append, and so offers to keep the old data's full chunks. The last chunk is never kept,
 * because the sector is known to have changed.
 */
export function choosePrefix(sector: Uint8Array, rules: Rules, backend?: Backend): Prefix {
  const count = Math.floor(Math.min(usedLength(sector), sector.length - 1) / rules.pieceSize);
  const lastHash = new SectorHasher(rules, backend).chainValues(sector)[count] as Uint8Array;
  return { kept: sector.subarray(0, count * rules.pieceSize), lastHash };
}

/** The chunks that follow the requester's `lastHash`, without the chunks of zeros at the end. */
export function findTail(sector: Uint8Array, lastHash: Uint8Array, rules: Rules, backend?: Backend): Tail {
  const values = new SectorHasher(rules, backend).chainValues(sector);
  const count = Math.max(
    0,
    values.findIndex((value) => equalBytes(value, lastHash)),
  );
  const end = Math.ceil(usedLength(sector) / rules.pieceSize) * rules.pieceSize;
  return { lastHash: values[count] as Uint8Array, data: sector.slice(count * rules.pieceSize, end) };
}

/**
 * Joins the kept chunks and a reply into a sector. The caller must check its hash.
 * @throws {StowageError} `INVALID_MESSAGE`.
 */
export function joinTail(prefix: Prefix, tail: Tail, { sectorSize }: Rules): Uint8Array {
  const resumes = !isZero(tail.lastHash);
  if (resumes && !equalBytes(tail.lastHash, prefix.lastHash)) {
    const message = `the peer resumed from ${formatHex(tail.lastHash)}, not from ${formatHex(prefix.lastHash)}`;
    throw new StowageError('INVALID_MESSAGE', message);
  }
  const start = resumes ? prefix.kept.length : 0;
  if (start + tail.data.length > sectorSize) {
    const message = `the peer sent ${tail.data.length} bytes for the last ${sectorSize - start} of a sector`;
    throw new StowageError('INVALID_MESSAGE', message);
  }
  const sector = new Uint8Array(sectorSize);
  sector.set(prefix.kept.subarray(0, start));
  sector.set(tail.data, start);
  return sector;
}
