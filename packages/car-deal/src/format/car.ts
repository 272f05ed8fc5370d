/**
 * CARv1 framing: a header that names root CIDs, then one section per block. A section is a varint
 * length, the block's CID and the block's bytes.
 * @module
 */
import { createWriter, headerLength } from '@ipld/car/buffer-writer';
import { bytesReader, readHeader } from '@ipld/car/decoder';
import { varint } from 'multiformats';
import { CID } from 'multiformats/cid';
import { type Block, CID_SIZE, matchesCid } from './block.ts';

/** The length of a header with one of our CIDs as its root. */
export const HEADER_SIZE = 59;
/** Providers refuse a longer section, so the reader does too. */
export const MAX_SECTION_SIZE: number = 8 * 2 ** 20;

export interface CarHeader {
  readonly version: 1 | 2;
  readonly roots: readonly CID[];
  /** Where the first section starts. */
  readonly blocksOffset: number;
  /** Where the sections end. Only a CARv2 says so. */
  readonly blocksEnd: number | undefined;
}

/** The start of a section: its length and CID, which come before the block's bytes. */
export interface SectionHead {
  readonly cid: CID;
  /** Where the block's bytes start, counted from the start of the section. */
  readonly blockOffset: number;
  /** The length of the whole section. */
  readonly size: number;
}

export function encodeHeader(...cids: Uint8Array[]): Uint8Array {
  const roots = cids.map((cid) => CID.decode(cid));
  return createWriter(new ArrayBuffer(headerLength({ roots })), { roots }).close();
}

/** Gives `undefined` unless `bytes` start with a whole CAR header. */
export async function decodeHeader(bytes: Uint8Array): Promise<CarHeader | undefined> {
  const reader = bytesReader(bytes);
  const header = await readHeader(reader).catch(() => undefined);
  if (header === undefined || !header.roots.every((root) => CID.asCID(root) !== null)) return undefined;
  const blocksEnd = header.version === 2 ? header.dataOffset + header.dataSize : undefined;
  return { version: header.version, roots: header.roots, blocksOffset: reader.pos, blocksEnd };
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
