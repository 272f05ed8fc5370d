/** Checks a damaged last deal against its CID, by putting back what is known of it. @module */
import {
  computePiece,
  isSamePiece,
  type Piece,
  type PieceReference,
  type ReadDealOptions,
} from '@x/data-segment';
import { type ByteSource, concatBytes, readRange } from '@x/primitives';
import { createBlock, DAG_PB, encodeCid, RAW } from '../../format/block.ts';
import { encodeHeader, encodeSectionHead } from '../../format/car.ts';
import { capacityOf, MAX_LAST_SEGMENT, SEGMENT_OVERHEAD } from '../../format/deal-layout.ts';
import { encodeLabel, type Label } from '../../format/label.ts';
import type { Manifest, VersionRecord } from '../../format/manifest.ts';
import { dealOfSegments, findSegments, readWholeIndex } from './find-label.ts';
import { hashKeeping } from './trusted-bytes.ts';

/**
 * Whether `copy` would be the `expected` deal if it had this label and manifest, and a sound header and index. The CID
 * then commits to that manifest, just as if nothing had been damaged.
 */
export async function matchesOnceMended(
  copy: ByteSource,
  label: Label,
  { bytes: manifestBytes, manifest }: { readonly bytes: Uint8Array; readonly manifest: Manifest },
  expected: PieceReference,
  options: ReadDealOptions,
): Promise<boolean> {
  const { signal, backend } = options;
  const { earlier, start } = await findLastSegment(copy, label, options);
  const length = label.manifestOffset - start;
  if (length < SEGMENT_OVERHEAD || length > MAX_LAST_SEGMENT) return false;
  const { rootDigest } = manifest.versions.at(-1) as VersionRecord;
  const segment = concatBytes([
    encodeHeader(encodeCid(DAG_PB, rootDigest)),
    ...sectionOf(encodeLabel(label)),
    await readRange(copy, start + SEGMENT_OVERHEAD, length - SEGMENT_OVERHEAD, { signal }),
    ...sectionOf(manifestBytes),
  ]);
  const deal = dealOfSegments(
    [...earlier, await computePiece(segment, { signal, backend })],
    label.dealSize,
    options,
  );
  return deal !== undefined && isSamePiece(deal, expected);
}

/** Where the last segment starts in the file, and the pieces before it. Without a sound index, those are hashed. */
async function findLastSegment(
  copy: ByteSource,
  label: Label,
  options: ReadDealOptions,
): Promise<{ earlier: readonly Piece[]; start: number }> {
  const listed = await readWholeIndex(copy, label, options);
  const extents = listed ?? (await findSegments(copy, label, options.signal));
  const start = capacityOf(extents.at(-1)?.offset ?? 0);
  if (listed !== undefined) return { earlier: listed.slice(0, -1), start };
  const earlier: Piece[] = [];
  for (const { offset, size } of extents.slice(0, -1)) {
    const range = { offset: capacityOf(offset), length: capacityOf(size) };
    earlier.push((await hashKeeping(copy, range, { keep: 0 }, options)).piece);
  }
  return { earlier, start };
}

function sectionOf(bytes: Uint8Array): Uint8Array[] {
  return [encodeSectionHead(createBlock(RAW, bytes)), bytes];
}
