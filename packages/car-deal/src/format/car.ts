/**
 * CARv1 framing: a header that names root CIDs, then one section per block. A section is a varint
 * length, the block's CID and the block's bytes.
 * @module
 */
import { concatBytes, encodeUtf8, encodeVarint, viewOf } from '@x/primitives';
import { decode, type TagDecoder } from 'cborg';
import { varint } from 'multiformats';
import { CID } from 'multiformats/cid';
import { type Block, CID_SIZE, matchesCid } from './block.ts';

/** The length of a header with one of our CIDs as its root. */
export const HEADER_SIZE = 59;
/** Providers refuse a longer section, so the reader does too. */
export const MAX_SECTION_SIZE: number = 8 * 2 ** 20;
const CBOR = { integer: 0, bytes: 2, text: 3, list: 4, map: 5, tag: 6 } as const;
const CID_TAG = 42;

export interface CarHeader {
  readonly version: 1 | 2;
  readonly roots: readonly CID[];
  /** Where the first section starts. */
  readonly blocksOffset: number;
  /** Where the sections end. Only a CARv2 says so. */
  readonly blocksEnd: number | undefined;
}

interface HeaderBlock {
  readonly version: unknown;
  readonly roots: unknown;
  readonly end: number;
}

/** The start of a section: its length and CID, which come before the block's bytes. */
export interface SectionHead {
  readonly cid: CID;
  /** Where the block's bytes start, counted from the start of the section. */
  readonly blockOffset: number;
  /** The length of the whole section. */
  readonly size: number;
}

/** Writes `{ roots, version: 1 }` in DAG-CBOR. With @ipld/car's codecs, every bundle would be 5 kB larger. */
export function encodeHeader(...cids: Uint8Array[]): Uint8Array {
  const key = (name: string): Uint8Array[] => [cborHead(CBOR.text, name.length), encodeUtf8(name)];
  const link = (cid: Uint8Array): Uint8Array[] => [
    cborHead(CBOR.tag, CID_TAG),
    cborHead(CBOR.bytes, 1 + cid.length),
    Uint8Array.of(0),
    cid,
  ];
  const roots = [...key('roots'), cborHead(CBOR.list, cids.length), ...cids.flatMap(link)];
  const header = concatBytes([cborHead(CBOR.map, 2), ...roots, ...key('version'), cborHead(CBOR.integer, 1)]);
  return concatBytes([encodeVarint(header.length), header]);
}

/** The major type of a CBOR item, and its value or length in the shortest form. */
function cborHead(major: number, value: number): Uint8Array {
  if (value < 24) return Uint8Array.of((major << 5) | value);
  if (value < 2 ** 8) return Uint8Array.of((major << 5) | 24, value);
  if (value < 2 ** 16) return Uint8Array.of((major << 5) | 25, value >> 8, value);
  return Uint8Array.of((major << 5) | 26, value >> 24, value >> 16, value >> 8, value);
}

/** Gives `undefined` unless `bytes` start with a whole CAR header. */
export function decodeHeader(bytes: Uint8Array): CarHeader | undefined {
  try {
    const first = readHeaderBlock(bytes, 0);
    if (first.version !== 2 || first.roots !== undefined) return asVersion1(first);
    // A CARv2 goes on with 16 bytes of flags, and then the offset and size of the CARv1 inside it.
    const [dataOffset, dataSize] = [16, 24].map((at) =>
      Number(viewOf(bytes).getBigUint64(first.end + at, true)),
    ) as [number, number];
    const inner = asVersion1(readHeaderBlock(bytes, dataOffset));
    return inner && { ...inner, version: 2, blocksEnd: dataOffset + dataSize };
  } catch {
    return undefined;
  }
}

/** Throws unless a length and a whole map of DAG-CBOR, with no keys but these two, start at `start`. */
function readHeaderBlock(bytes: Uint8Array, start: number): HeaderBlock {
  const [length, lengthSize] = varint.decode(bytes, start);
  const end = start + lengthSize + length;
  const readLink: TagDecoder = (decodeContent) => {
    const link = decodeContent() as Uint8Array;
    return link[0] === 0 ? CID.decode(link.subarray(1)) : undefined;
  };
  const options = {
    strict: true,
    allowIndefinite: false,
    rejectDuplicateMapKeys: true,
    tags: { [CID_TAG]: readLink },
  };
  const { version, roots, ...others } = decode(bytes.subarray(end - length, end), options);
  if (end > bytes.length || Object.keys(others).length > 0) throw new Error('this is no CAR header');
  return { version, roots, end };
}

function asVersion1({ version, roots, end }: HeaderBlock): CarHeader | undefined {
  if (version !== 1 || !Array.isArray(roots) || !roots.every((root) => root instanceof CID)) return undefined;
  return { version, roots, blocksOffset: end, blocksEnd: undefined };
}

/** The length of the section that holds one of our blocks. */
export function sectionSize(blockSize: number): number {
  return varint.encodingLength(CID_SIZE + blockSize) + CID_SIZE + blockSize;
}

export function encodeSectionHead({ cid, bytes }: Block): Uint8Array {
  const head = new Uint8Array(varint.encodingLength(cid.length + bytes.length) + cid.length);
  varint.encodeTo(cid.length + bytes.length, head);
  head.set(cid, head.length - cid.length);
  return head;
}

/** Decodes the start of a section, which need not be whole. Gives `undefined` if it is malformed. */
export function decodeSectionHead(bytes: Uint8Array): SectionHead | undefined {
  try {
    const [length, lengthSize] = varint.decode(bytes);
    const [cid] = CID.decodeFirst(bytes.subarray(lengthSize, lengthSize + length));
    if (length > MAX_SECTION_SIZE) return undefined;
    return { cid, blockOffset: lengthSize + cid.bytes.length, size: lengthSize + length };
  } catch {
    return undefined;
  }
}

/** Where the block must lie in a whole section of this length. Damage to the section's head does not move it. */
export function blockByLength(section: Uint8Array, cid?: CID): Uint8Array {
  let lengthSize = 1;
  while (varint.encodingLength(section.length - lengthSize) > lengthSize) lengthSize++;
  return section.subarray(lengthSize + (cid?.bytes.length ?? CID_SIZE));
}

/** The block in the section that `bytes` start with, if it is whole and matches the section's own CID. */
export function decodeSection(bytes: Uint8Array): { cid: CID; bytes: Uint8Array } | undefined {
  const head = decodeSectionHead(bytes);
  if (head === undefined || head.size > bytes.length) return undefined;
  const block = bytes.subarray(head.blockOffset, head.size);
  return matchesCid(block, head.cid) ? { cid: head.cid, bytes: block } : undefined;
}
