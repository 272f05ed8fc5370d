/**
 * Reads the UnixFS message in a dag-pb node, and the fields that @ipld/dag-pb hides. ipfs-unixfs would take a node
 * without a type for a file, fill in a mode where none was stored, and add an eighth to this package's bundle.
 * @module
 */
import { decodeVarint, viewOf } from '@x/primitives';
import { KEYS } from './unixfs-data.ts';

export interface UnixFsData {
  readonly type: (typeof TYPES)[number];
  readonly data: Uint8Array;
  /** Rounded above 2^53, like the other numbers. */
  readonly blockSizes: readonly number[];
  readonly fanout: number | undefined;
  readonly mode: number | undefined;
  readonly mtime: { readonly seconds: number; readonly nanoseconds: number } | undefined;
}

const TYPES = ['raw', 'directory', 'file', 'metadata', 'symlink', 'shard'] as const;
const VARINT = 0;
const DELIMITED = 2;
/** By wire type. */
const FIXED_LENGTHS: Readonly<Record<number, number>> = { 1: 8, 5: 4 };
const MODE_BITS = 0o7777;

/** Throws a plain `Error` that says what is wrong. Of a field that is given twice, the last value counts. */
export function decodeUnixFs(message: Uint8Array): UnixFsData {
  const number = numberFields(message, KEYS.type).at(-1);
  const type = TYPES[number ?? -1];
  if (type === undefined) throw new Error(number === undefined ? 'it has no type' : `its type is ${number}`);
  const mode = numberFields(message, KEYS.mode).at(-1);
  const time = bytesFields(message, KEYS.mtime).at(-1);
  return {
    type,
    data: bytesFields(message, KEYS.data).at(-1) ?? new Uint8Array(0),
    blockSizes: numberFields(message, KEYS.blockSize),
    fanout: numberFields(message, KEYS.fanout).at(-1),
    mode: mode === undefined ? undefined : mode & MODE_BITS,
    mtime: time && decodeTime(time),
  };
}

function decodeTime(message: Uint8Array): UnixFsData['mtime'] {
  const seconds = (fieldValues(message, KEYS.seconds).at(-1) ?? 0) as number | bigint;
  const nanoseconds = bytesFields(message, KEYS.nanoseconds).at(-1);
  return {
    seconds: Number(BigInt.asIntN(64, BigInt(seconds))),
    nanoseconds: nanoseconds === undefined ? 0 : viewOf(nanoseconds).getUint32(0, true),
  };
}

/** @param key a field's number times eight, plus its wire type, which must not be that of a varint. */
export function bytesFields(message: Uint8Array, key: number): Uint8Array[] {
  return fieldValues(message, key) as Uint8Array[];
}

function numberFields(message: Uint8Array, key: number): number[] {
  return fieldValues(message, key).map(Number);
}

function fieldValues(message: Uint8Array, wanted: number): (number | bigint | Uint8Array)[] {
  const values: (number | bigint | Uint8Array)[] = [];
  let at = 0;

  function readVarint(): number | bigint {
    const varint = decodeVarint(message, at);
    if (varint === undefined) throw new Error('a number is cut off, or has more than 64 bits');
    at = varint.end;
    return varint.value;
  }

  function readBytes(wireType: number): Uint8Array {
    const length = wireType === DELIMITED ? Number(readVarint()) : FIXED_LENGTHS[wireType];
    if (length === undefined) throw new Error(`a field has wire type ${wireType}`);
    if (length > message.length - at) throw new Error('a field is cut off');
    at += length;
    return message.subarray(at - length, at);
  }

  while (at < message.length) {
    const key = Number(readVarint());
    const value = key % 8 === VARINT ? readVarint() : readBytes(key % 8);
    if (key === wanted) values.push(value);
    else if (Math.floor(key / 8) === wanted >> 3)
      throw new Error(`field ${wanted >> 3} has wire type ${key % 8}`);
  }
  return values;
}
