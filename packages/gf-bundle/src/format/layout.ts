/**
 * The order of a bundle's sections, and the 16-byte frame that tells where they are.
 *
 *     trailer       data, index, index size, version    what is deployed
 *     header-first  version, index size, index, data    what the text of BEP-323 lists
 * @module
 */
import { checkChoice, viewOf } from '@x/primitives';
import { type Entry, HashAlgorithm, invalidBundle } from './entry.ts';

/** Where the index is: after the data, as all Greenfield software has it, or before, as the text of BEP-323 says. */
export type Layout = 'trailer' | 'header-first';

/** The option that says where a bundle's index is. */
export interface LayoutOptions {
  /** Default: `trailer`, the only one that deployed software reads. */
  readonly layout?: Layout | undefined;
}

/** Where the sections lie, in bytes from the start of the file. */
export interface Sections {
  readonly dataOffset: number;
  readonly dataSize: number;
  readonly indexOffset: number;
  readonly indexSize: number;
}

export const FRAME_SIZE = 16;
const VERSION = 0n;
const FRAME_FIELDS = { trailer: { size: 0, version: 8 }, 'header-first': { version: 0, size: 8 } };

export function layoutOf({ layout = 'trailer' }: LayoutOptions): Layout {
  return checkChoice('layout', layout, ['trailer', 'header-first']);
}

/** The algorithm number for SHA-256. It is 1 in deployed software, and 0 in the text that header-first follows. */
export function sha256Code(layout: Layout): number {
  return layout === 'trailer' ? HashAlgorithm.SHA256 : HashAlgorithm.UNKNOWN;
}

export function encodeFrame(indexSize: number, layout: Layout): Uint8Array {
  const frame = new Uint8Array(FRAME_SIZE);
  viewOf(frame).setBigUint64(FRAME_FIELDS[layout].size, BigInt(indexSize));
  viewOf(frame).setBigUint64(FRAME_FIELDS[layout].version, VERSION);
  return frame;
}

/** @param edge the end of the file for the trailer layout, and its start for header-first. */
export function decodeFrame(edge: Uint8Array, fileSize: number, layout: Layout): Sections {
  if (fileSize < FRAME_SIZE) {
    throw invalidBundle('too-short', `expected at least ${FRAME_SIZE} bytes, found ${fileSize}`);
  }
  const frame = viewOf(layout === 'trailer' ? edge.subarray(-FRAME_SIZE) : edge);
  const version = frame.getBigUint64(FRAME_FIELDS[layout].version);
  if (version !== VERSION) {
    const found = `expected version ${VERSION} in the ${layout === 'trailer' ? 'last' : 'first'} 8 bytes, found ${version}`;
    throw invalidBundle('version', `${found}; the file may be cut short, or of another kind`);
  }
  const claimed = frame.getBigUint64(FRAME_FIELDS[layout].size);
  const room = fileSize - FRAME_SIZE;
  if (claimed === 0n) throw invalidBundle('empty-index', 'the index has no bytes');
  if (claimed > room)
    throw invalidBundle('index-size', `the index claims ${claimed} bytes, but there is room for ${room}`);
  return sectionsOf(room - Number(claimed), Number(claimed), layout);
}

export function sectionsOf(dataSize: number, indexSize: number, layout: Layout): Sections {
  return layout === 'trailer'
    ? { dataOffset: 0, dataSize, indexOffset: dataSize, indexSize }
    : { dataOffset: FRAME_SIZE + indexSize, dataSize, indexOffset: FRAME_SIZE, indexSize };
}

/**
 * BEP-323 does not say where header-first offsets count from. If the entries fit the data exactly when counted
 * from the start of the file, this converts their offsets to count from the start of the data.
 */
export function fromDataStart(
  entries: readonly Entry[],
  { dataOffset, dataSize }: Sections,
): readonly Entry[] {
  const countsFromFile =
    dataOffset > 0 &&
    entries.some(({ offset }) => offset === dataOffset) &&
    entries.every(({ offset }) => offset >= dataOffset) &&
    entries.some(({ offset, size }) => offset + size === dataOffset + dataSize);
  return countsFromFile ? entries.map((entry) => ({ ...entry, offset: entry.offset - dataOffset })) : entries;
}
