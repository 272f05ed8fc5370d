/** Works out the label of a last deal of format 1 that has lost all of its own. That deal alone holds the root. @module */
import { pieceSizeFor, type ReadDealOptions } from '@x/data-segment';
import { type ByteSource, isStowageError, readRange } from '@x/primitives';
import { DIGEST_SIZE, RAW, SHA2_256 } from '../../format/block.ts';
import { decodeSection, MAX_SECTION_SIZE, sectionSize } from '../../format/car.ts';
import { capacityOf, MAX_LAST_SEGMENT } from '../../format/deal-layout.ts';
import { type Label, SET_ID_SIZE } from '../../format/label.ts';
import { decodeManifest } from '../../format/manifest.ts';
import { isSound, readIndex } from './find-label.ts';

const RAW_CID_START = [1, RAW, SHA2_256, DIGEST_SIZE];

/** @param sibling the label of another deal of the set, which says where the manifest is. */
export async function guessLabel(
  source: ByteSource,
  sibling: Label | undefined,
  options: ReadDealOptions,
): Promise<Label | undefined> {
  const dealSize = pieceSizeFor(source.size);
  const known = sibling ?? (await findOnlyManifest(source, options));
  if (known?.format !== 1 || known.manifestSize > MAX_SECTION_SIZE) return undefined;
  if (known.manifestOffset + known.manifestSize > source.size) return undefined;
  const label = { ...known, deal: known.dealCount - 1, dealSize };
  const manifest = decodeSection(await readRange(source, label.manifestOffset, label.manifestSize, options));
  try {
    return manifest && decodeManifest(manifest.bytes, label) && label;
  } catch (error) {
    if (isStowageError(error, 'INVALID_MANIFEST')) return undefined;
    throw error;
  }
}

/** In a deal of one segment whose start is destroyed, the last raw block would be the manifest. The set's id is lost. */
async function findOnlyManifest(source: ByteSource, options: ReadDealOptions): Promise<Label | undefined> {
  const [segment, other] = (await readIndex(source, options)).filter(isSound);
  if (segment?.offset !== 0 || other !== undefined || segment.size > MAX_LAST_SEGMENT) return undefined;
  const bytes = await readRange(source, 0, capacityOf(segment.size), options);
  const cidAt = bytes.findLastIndex((_, at) => RAW_CID_START.every((byte, i) => bytes[at + i] === byte));
  for (let start = cidAt - 1; start >= Math.max(0, cidAt - 3); start--) {
    const block = decodeSection(bytes.subarray(start));
    if (block === undefined) continue;
    const place = { manifestOffset: start, manifestSize: sectionSize(block.bytes.length) };
    return { format: 1, setId: new Uint8Array(SET_ID_SIZE), deal: 0, dealCount: 1, dealSize: 0, ...place };
  }
  return undefined;
}
