/** A bundle's place in a set, as its index records it and as its file name shows it. See docs/formats/bundle-set.md. @module */
import { formatHex, parseHex, viewOf } from '@x/primitives';

/** Says that a bundle is one of several that together hold one list of files. */
export interface Part {
  /** Identifies the set: a SHA-256 over all of its files, in hex. */
  readonly set: string;
  /** Counted from 1. */
  readonly number: number;
  /** How many parts the set has. */
  readonly count: number;
}

const VERSION = 1;
const RECORD_SIZE = 41;
/** The record with its protobuf tag and length. */
export const PART_FIELD_SIZE: number = 5 + RECORD_SIZE;

export function encodePart({ set, number, count }: Part): Uint8Array {
  const record = new Uint8Array(RECORD_SIZE);
  record[0] = VERSION;
  viewOf(record).setUint32(1, number);
  viewOf(record).setUint32(5, count);
  record.set(parseHex(set), 9);
  return record;
}

/** Returns `undefined` for a record that is damaged or of a later version. */
export function decodePart(record: Uint8Array): Part | undefined {
  if (record[0] !== VERSION || record.length !== RECORD_SIZE) return undefined;
  const number = viewOf(record).getUint32(1);
  const count = viewOf(record).getUint32(5);
  return number >= 1 && number <= count ? { set: formatHex(record.subarray(9)), number, count } : undefined;
}

/** Puts the number before the extension, with enough digits for the names to sort in order. */
export function partName(setName: string, number: number, count: number): string {
  const digits = String(number).padStart(Math.max(3, String(count).length), '0');
  return setName.replace(/(?<=.)(\.[^.]*)?$/s, `.part-${digits}$1`);
}

/** Splits `site.part-002.bundle` into the set's name, `site.bundle`, and the number. Other names give `undefined`. */
export function parsePartName(fileName = ''): { setName: string; number: number } | undefined {
  const [, stem, digits, extension = ''] = /^(.+?)\.part-(\d{3,9})(\.[^./\\]*)?$/s.exec(fileName) ?? [];
  return stem === undefined ? undefined : { setName: stem + extension, number: Number(digits) };
}
