/**
 * The manifest is the last block of the last deal. It names the folder's root, the other deals of the set and the
 * pages of the block index. docs/formats/car-deal.md has the layout.
 * @module
 */
import type { Piece } from '@x/data-segment';
import { ByteReader, concatBytes, decodeUtf8, encodeUtf8, viewOf } from '@x/primitives';
import { DIGEST_SIZE } from './block.ts';
import { INDEX_ENTRY_SIZE } from './block-index.ts';

const DEAL_RECORD_SIZE = 33;

export interface Manifest {
  /** The digest of the root directory's block, whose section ends where the manifest's starts. */
  readonly rootDigest: Uint8Array;
  readonly rootSectionSize: number;
  /** The folders above the root directory. */
  readonly prefix: string;
  /** Every deal of the set but the last, which cannot hold its own commitment. */
  readonly earlierDeals: readonly Piece[];
  /** One index entry for each page: the page's first key, and where the page lies. */
  readonly pages: Uint8Array;
}

export function manifestSize(prefix: string, earlierDealCount: number, pageCount: number): number {
  const lists = earlierDealCount * DEAL_RECORD_SIZE + pageCount * INDEX_ENTRY_SIZE;
  return DIGEST_SIZE + 4 * 4 + encodeUtf8(prefix).length + lists;
}

export function encodeManifest(manifest: Manifest): Uint8Array {
  const prefix = encodeUtf8(manifest.prefix);
  return concatBytes([
    manifest.rootDigest,
    encodeU32(manifest.rootSectionSize),
    encodeU32(prefix.length),
    prefix,
    encodeU32(manifest.earlierDeals.length),
    ...manifest.earlierDeals.map(({ root, size }) => Uint8Array.of(...root, Math.log2(size))),
    encodeU32(manifest.pages.length / INDEX_ENTRY_SIZE),
    manifest.pages,
  ]);
}

/** @throws {StowageError} `INVALID_MANIFEST`. */
export function decodeManifest(bytes: Uint8Array): Manifest {
  const reader: ByteReader = new ByteReader(bytes, 'INVALID_MANIFEST', 'the manifest');
  const rootDigest = reader.bytes("the root's digest", DIGEST_SIZE);
  const rootSectionSize = reader.u32("the root's size");
  const prefix = decodeUtf8(reader.bytes('the prefix', reader.u32("the prefix's length")));
  if (prefix === undefined) reader.fail('the prefix is not UTF-8');
  const earlierDeals: Piece[] = [];
  for (let left = reader.u32('the number of deals'); left > 0; left--) {
    earlierDeals.push({ root: reader.bytes("a deal's root", 32), size: 2 ** reader.u8("a deal's size") });
  }
  const pages = reader.bytes('the list of pages', INDEX_ENTRY_SIZE * reader.u32('the number of pages'));
  reader.end();
  return { rootDigest, rootSectionSize, prefix, earlierDeals, pages };
}

function encodeU32(value: number): Uint8Array {
  const bytes = new Uint8Array(4);
  viewOf(bytes).setUint32(0, value);
  return bytes;
}
