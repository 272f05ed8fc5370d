/**
 * Finds out whether a payload is a CAR file, reading it as go-car's block reader does in Boost and
 * Curio. It checks the framing only, and not the blocks' hashes.
 * @module
 */
import { concatBytes, decodeVarint, formatHex, viewOf } from '@x/primitives';
import { decode } from 'cborg';
import { inspectCid } from './piece-cid.ts';

/** What a provider's indexer would find in a payload. */
export interface PayloadFormat {
  /** `other` is anything that does not start with a CAR header. */
  readonly kind: 'car-v1' | 'car-v2' | 'other';
  /** How many blocks come before the end, or before the fault. */
  readonly blocks: number;
  /** The offset at which the last of those blocks ends; 0 without blocks. */
  readonly blocksEnd: number;
  /** Why a CAR cannot be read to its end. A section is a block together with its CID. */
  readonly fault?: 'large-section' | 'damaged' | undefined;
}

export const MAX_SECTION_SIZE: number = 8 * 2 ** 20;
const MAX_HEADER_SIZE = 32 * 2 ** 20;
const V2_PRAGMA = '0aa16776657273696f6e02';
/** The pragma and the fixed header after it. */
const V2_PREFIX_SIZE = 51;
/** Holds a section's length and the four varints that open its CID. */
const SECTION_PREFIX_SIZE = 45;
const NOT_A_CAR: PayloadFormat = { kind: 'other', blocks: 0, blocksEnd: 0 };

/** The parser asks for ranges whose offsets never decrease. It gets fewer bytes only at the payload's end. */
type Parser<T> = Generator<{ offset: number; length: number }, T, Uint8Array>;

/** Takes a payload in chunks of any size, and keeps only the few bytes that the parser is waiting for. */
export class CarScanner {
  readonly #parser = parseCar();
  #step = this.#parser.next();
  /** Copies of the bytes from the pending request's offset up to `#position`. */
  #held: Uint8Array[] = [];
  #heldFrom = 0;
  #position = 0;

  /** The result, once the parser needs no more bytes. `finish` can still find that the payload was cut short. */
  get result(): PayloadFormat | undefined {
    return this.#step.done ? this.#step.value : undefined;
  }

  update(chunk: Uint8Array): void {
    const start = this.#position;
    this.#position += chunk.length;
    while (!this.#step.done) {
      const { offset, length } = this.#step.value;
      if (offset + length > this.#position) break;
      const part = chunk.subarray(Math.max(0, offset - start), Math.max(0, offset + length - start));
      const bytes = offset >= start ? part : concatBytes([this.#heldAt(offset), part]).subarray(0, length);
      this.#step = this.#parser.next(bytes);
    }
    if (this.#step.done) return;
    const { offset } = this.#step.value;
    if (offset >= start) [this.#held, this.#heldFrom] = [[], offset];
    if (offset < this.#position) this.#held.push(new Uint8Array(chunk.subarray(Math.max(0, offset - start))));
  }

  /** Like `update`, for zeros that are not in memory. */
  updateZeros(length: number): void {
    const zeros = new Uint8Array(Math.min(length, 2 ** 16));
    for (let left = length; left > 0 && !this.#step.done; left -= zeros.length) {
      this.update(zeros.subarray(0, left));
    }
  }

  /** Passes over the block data that the parser does not need. Returns the offset of the next chunk. */
  skip(): number {
    if (!this.#step.done) this.#position = Math.max(this.#position, this.#step.value.offset);
    return this.#position;
  }

  /** Ends the scan of a payload of `size` bytes. */
  finish(size: number): PayloadFormat {
    while (!this.#step.done) {
      const { offset, length } = this.#step.value;
      this.#step = this.#parser.next(this.#heldAt(offset).subarray(0, length));
    }
    const format = this.#step.value;
    return format.blocksEnd > size ? { ...format, fault: 'damaged' } : format;
  }

  #heldAt(offset: number): Uint8Array {
    return concatBytes(this.#held).subarray(offset - this.#heldFrom);
  }
}

function* parseCar(): Parser<PayloadFormat> {
  const prefix = yield { offset: 0, length: V2_PREFIX_SIZE };
  const isV2 = prefix.length === V2_PREFIX_SIZE && formatHex(prefix.subarray(0, 11)) === V2_PRAGMA;
  const start = isV2 ? Number(viewOf(prefix).getBigUint64(27, true)) : 0;
  const end = isV2 ? start + Number(viewOf(prefix).getBigUint64(35, true)) : Number.POSITIVE_INFINITY;
  let offset = isV2 && start < V2_PREFIX_SIZE ? undefined : yield* parseHeader(start);
  if (offset === undefined) return isV2 ? { ...NOT_A_CAR, kind: 'car-v2', fault: 'damaged' } : NOT_A_CAR;

  const found = { kind: isV2 ? ('car-v2' as const) : ('car-v1' as const), blocks: 0, blocksEnd: 0 };
  while (offset < end) {
    const bytes: Uint8Array = yield { offset, length: SECTION_PREFIX_SIZE };
    // Providers stop at a length of zero, which is where a piece's padding begins.
    if (!bytes[0]) break;
    const [length, cidAt] = readVarint(bytes);
    if (length > MAX_SECTION_SIZE) return { ...found, fault: 'large-section' };
    offset += cidAt + length;
    if (!(cidSize(bytes.subarray(cidAt)) <= length && offset <= end)) return { ...found, fault: 'damaged' };
    found.blocks++;
    found.blocksEnd = offset;
  }
  return found;
}

/** Returns the offset after a version 1 header, or `undefined` if there is none. */
function* parseHeader(offset: number): Parser<number | undefined> {
  const prefix = yield { offset, length: 10 };
  const [length, at] = readVarint(prefix);
  // Checking for a CBOR map first saves holding megabytes of an ordinary file.
  if (!(length <= MAX_HEADER_SIZE) || (prefix[at] ?? 0) >> 5 !== 5) return undefined;
  const bytes = yield { offset: offset + at, length };
  try {
    const { version, roots } = decode(bytes, { tags: { 42: (decodeContent) => decodeContent() } });
    const isHeader = bytes.length === length && version === 1 && Array.isArray(roots ?? []);
    return isHeader ? offset + at + length : undefined;
  } catch {
    return undefined;
  }
}

/** NaN unless `bytes` start with a valid CID. Go takes one of version 0 only with a whole SHA-256. */
function cidSize(bytes: Uint8Array): number {
  const cid = inspectCid(bytes);
  return cid === undefined || (cid.version === 0 && cid.digestSize !== 32) ? Number.NaN : cid.size;
}

/** The value and the offset after it. Both are NaN unless the varint is complete and in its shortest form. */
function readVarint(bytes: Uint8Array): [value: number, end: number] {
  const varint = decodeVarint(bytes, 0, 9);
  return varint?.isShortest ? [Number(varint.value), varint.end] : [Number.NaN, Number.NaN];
}
