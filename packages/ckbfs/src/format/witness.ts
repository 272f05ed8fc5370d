/**
 * A segment is the content that one transaction adds to a file. It is cut into parts, one for each witness.
 * In versions 1 and 2, each part has a header, and the cell lists their witness indexes. In version 3, the cell
 * names only the first witness (the head), and each witness names the next.
 * @module
 */
import { checkBytes, checkChoice, concatBytes, equalBytes, parseHex, StowageError } from '@x/primitives';
import type { Version } from './cell-data.ts';
import { toHex, ZERO_HASH } from './hex.ts';
import { encodeU32, u32At } from './molecule.ts';

/**
 * How the first witness of a version 3 segment points to the segment before it. It is all zeros in a file's
 * first transaction.
 */
export interface PreviousState {
  readonly txHash: string;
  readonly index: number;
  readonly checksum: number;
}

/** The part of a file's content that one transaction holds. */
export interface Segment {
  /** The content, in order. These are views of the witnesses. */
  readonly parts: readonly Uint8Array[];
  /** Version 3 only. */
  readonly previous?: PreviousState | undefined;
}

/** A transaction's witnesses. An array will do. */
export interface Witnesses {
  at(index: number): Uint8Array | undefined;
}

export const NO_PREVIOUS: PreviousState = { txHash: ZERO_HASH, index: 0, checksum: 0 };
export const PART_HEADER_SIZE = 6;
export const HEAD_SIZE = 50;
export const CONTINUATION_HEADER_SIZE = 4;

const MAGIC = /* @__PURE__ */ Uint8Array.of(0x43, 0x4b, 0x42, 0x46, 0x53);

/** Encodes content as witnesses. Returns those to place from `firstIndex` on, and the `indexes` for the cell. */
export function encodeSegment(
  { parts, previous = NO_PREVIOUS }: Segment,
  version: Version,
  firstIndex: number,
): { witnesses: Uint8Array<ArrayBuffer>[]; indexes: number[] } {
  checkChoice('version', version, [1, 2, 3]);
  for (const part of parts) checkBytes('each part', part);
  if (parts.length === 0 || (version === 1 && parts.length > 1)) {
    throw new StowageError(
      'INVALID_ARGUMENT',
      `a version ${version} segment cannot have ${parts.length} parts`,
    );
  }
  if (version !== 3) {
    const witnesses = parts.map((part) => concatBytes([MAGIC, Uint8Array.of(0), part]));
    return { witnesses, indexes: parts.map((_, i) => firstIndex + i) };
  }
  const { txHash, index, checksum } = previous;
  const head = [
    MAGIC,
    Uint8Array.of(3),
    parseHex(txHash, 'txHash', 32),
    encodeU32(index),
    encodeU32(checksum),
  ];
  const witnesses = parts.map((part, i) => {
    const next = encodeU32(i + 1 < parts.length ? firstIndex + i + 1 : 0);
    return concatBytes([...(i === 0 ? head : []), next, part]);
  });
  return { witnesses, indexes: [firstIndex] };
}

/**
 * Finds the content that a cell's `indexes` name.
 * @throws {StowageError} `INVALID_WITNESS`, with the rule that it breaks as `details.rule`.
 */
export function decodeSegment(witnesses: Witnesses, indexes: readonly number[], version: Version): Segment {
  checkChoice('version', version, [1, 2, 3]);
  if (version !== 3)
    return { parts: indexes.map((index) => withHeader(witnesses, index, 0).subarray(PART_HEADER_SIZE)) };
  const [first = 0] = indexes;
  const head = atLeast(withHeader(witnesses, first, 3), first, HEAD_SIZE);
  const parts = [head.subarray(HEAD_SIZE)];
  const seen = new Set([first]);
  for (let next = u32At(head, HEAD_SIZE - 4); next !== 0; ) {
    if (seen.has(next)) refuse(2, next, 'is reached twice: the chain of parts loops');
    seen.add(next);
    const witness = atLeast(present(witnesses, next), next, CONTINUATION_HEADER_SIZE);
    parts.push(witness.subarray(CONTINUATION_HEADER_SIZE));
    next = u32At(witness, 0);
  }
  return { parts, previous: previousIn(head) };
}

export function previousIn(head: Uint8Array): PreviousState {
  return { txHash: toHex(head.subarray(6, 38)), index: u32At(head, 38), checksum: u32At(head, 42) };
}

export function segmentSize({ parts }: Segment): number {
  return parts.reduce((size, part) => size + part.length, 0);
}

function present(witnesses: Witnesses, index: number): Uint8Array {
  return witnesses.at(index) ?? refuse(2, index, 'is not in the transaction');
}

function withHeader(witnesses: Witnesses, index: number, versionByte: number): Uint8Array {
  const witness = present(witnesses, index);
  const magic = witness.subarray(0, MAGIC.length);
  if (!equalBytes(magic, MAGIC)) refuse(6, index, `must start with "CKBFS", found ${toHex(magic)}`);
  const found = witness[MAGIC.length];
  if (found !== versionByte)
    refuse(7, index, `must have the version byte ${versionByte}, found ${found ?? 'none'}`);
  return witness;
}

function atLeast(witness: Uint8Array, index: number, size: number): Uint8Array {
  if (witness.length < size) refuse(8, index, `needs a header of ${size} bytes, found ${witness.length}`);
  return witness;
}

function refuse(rule: number, index: number, problem: string): never {
  throw new StowageError('INVALID_WITNESS', `witness ${index} ${problem}`, { details: { rule } });
}
