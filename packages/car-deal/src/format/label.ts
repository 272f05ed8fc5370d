/**
 * The label is the first block of every segment. It says which deal of a set this is, and where the manifest lies.
 * docs/formats/car-deal.md has the layout.
 * @module
 */
import { ByteReader, encodeUtf8, equalBytes, viewOf } from '@x/primitives';

export const LABEL_SIZE = 49;
export const SET_ID_SIZE = 8;
const MAGIC = encodeUtf8('stowage-car-deal');
const VERSION = 1;

export interface Label {
  /** The same in all deals of one set. It follows from names, sizes and layout, but not from content. */
  readonly setId: Uint8Array;
  /** This deal's position in the set, from 0. */
  readonly deal: number;
  readonly dealCount: number;
  /** This deal's padded size. */
  readonly dealSize: number;
  /** Where the manifest's section starts in the last deal's file, and its length. */
  readonly manifestOffset: number;
  readonly manifestSize: number;
}

export function encodeLabel(label: Label): Uint8Array {
  const bytes = new Uint8Array(LABEL_SIZE);
  const view = viewOf(bytes);
  bytes.set(MAGIC);
  view.setUint32(16, VERSION);
  bytes.set(label.setId, 20);
  view.setUint32(28, label.deal);
  view.setUint32(32, label.dealCount);
  view.setUint8(36, Math.log2(label.dealSize));
  view.setBigUint64(37, BigInt(label.manifestOffset));
  view.setUint32(45, label.manifestSize);
  return bytes;
}

/** True for a label of any version. */
export function isLabel(bytes: Uint8Array): boolean {
  return equalBytes(bytes.subarray(0, MAGIC.length), MAGIC);
}

/** Returns `undefined` unless this is a valid label of this version. A deal without one can still be scanned. */
export function decodeLabel(bytes: Uint8Array): Label | undefined {
  if (bytes.length !== LABEL_SIZE || !isLabel(bytes)) return undefined;
  const reader = new ByteReader(bytes.subarray(MAGIC.length), 'INVALID_MANIFEST', 'the label');
  const version = reader.u32('the version');
  const label = {
    setId: reader.bytes('the set id', SET_ID_SIZE),
    deal: reader.u32("the deal's position"),
    dealCount: reader.u32('the number of deals'),
    dealSize: 2 ** reader.u8("the deal's size"),
    manifestOffset: Number(reader.u64("the manifest's offset")),
    manifestSize: reader.u32("the manifest's size"),
  };
  return version === VERSION && label.deal < label.dealCount ? label : undefined;
}
