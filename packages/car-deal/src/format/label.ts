/**
 * The label is the first block of every segment. It says which deal of a set this is, and where the manifest lies.
 * docs/formats/car-deal.md has the layout.
 * @module
 */
import { ByteReader, encodeUtf8, equalBytes, viewOf } from '@x/primitives';

export const LABEL_SIZE = 49;
export const SET_ID_SIZE = 8;
const MAGIC = encodeUtf8('stowage-car-deal');

/** The version of the format. "Version" alone means a state of the folder. */
export type Format = 1 | 2;

export interface Label {
  readonly format: Format;
  /** The same in all deals of one version. For a first version, it does not depend on the files' content. */
  readonly setId: Uint8Array;
  /** This deal's position in the set, from 0. */
  readonly deal: number;
  /** The number of deals in the set up to the end of this version. */
  readonly dealCount: number;
  /** This deal's padded size. */
  readonly dealSize: number;
  /** Where the manifest's section starts, and its length: in format 1 in the last deal, and in format 2 in this one. */
  readonly manifestOffset: number;
  readonly manifestSize: number;
}

export function encodeLabel(label: Label): Uint8Array {
  const bytes = new Uint8Array(LABEL_SIZE);
  const view = viewOf(bytes);
  bytes.set(MAGIC);
  view.setUint32(16, label.format);
  bytes.set(label.setId, 20);
  view.setUint32(28, label.deal);
  view.setUint32(32, label.dealCount);
  view.setUint8(36, Math.log2(label.dealSize));
  view.setBigUint64(37, BigInt(label.manifestOffset));
  view.setUint32(45, label.manifestSize);
  return bytes;
}

/** True for a label of any format. */
export function isLabel(bytes: Uint8Array): boolean {
  return equalBytes(bytes.subarray(0, MAGIC.length), MAGIC);
}

/** Returns `undefined` unless this is a valid label of a known format. A deal without one can still be scanned. */
export function decodeLabel(bytes: Uint8Array): Label | undefined {
  if (bytes.length !== LABEL_SIZE || !isLabel(bytes)) return undefined;
  const reader = new ByteReader(bytes.subarray(MAGIC.length), 'INVALID_MANIFEST', 'the label');
  const format = reader.u32('the format');
  if (format !== 1 && format !== 2) return undefined;
  const label: Label = {
    format,
    setId: reader.bytes('the set id', SET_ID_SIZE),
    deal: reader.u32("the deal's position"),
    dealCount: reader.u32('the number of deals'),
    dealSize: 2 ** reader.u8("the deal's size"),
    manifestOffset: Number(reader.u64("the manifest's offset")),
    manifestSize: reader.u32("the manifest's size"),
  };
  return label.deal < label.dealCount ? label : undefined;
}

export function hasManifest({ format, deal, dealCount, manifestSize }: Label): boolean {
  return format === 1 ? deal === dealCount - 1 : manifestSize > 0;
}
