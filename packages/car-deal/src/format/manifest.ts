/**
 * The manifest is the last block of a version's last deal, and in format 2 also of its spare. It names the roots,
 * the earlier deals and the pages of the block index. docs/formats/car-deal.md has the layouts.
 * @module
 */
import type { Piece } from '@x/data-segment';
import { ByteReader, concatBytes, decodeUtf8, encodeUtf8, viewOf } from '@x/primitives';
import { DIGEST_SIZE } from './block.ts';
import {
  FULL_ENTRY,
  type IndexPage,
  type IndexRun,
  KEY_SIZE,
  LOCATION_SIZE,
  type Location,
  readLocation,
  SHORT_ENTRY,
  writeLocation,
} from './block-index.ts';
import { type Format, type Label, SET_ID_SIZE } from './label.ts';

export const DEAL_RECORD_SIZE = 33;

export interface VersionRecord {
  /** As in the labels of its deals. */
  readonly setId: Uint8Array;
  /** The number of deals in the set up to the end of this version. */
  readonly dealCount: number;
  readonly rootDigest: Uint8Array;
  /** Each is followed by a manifest. The last is in the version's last deal. */
  readonly rootCopies: readonly Location[];
  /** The folders above the root directory. */
  readonly prefix: string;
}

/** In format 1 there is one version and one run, and each block has one copy. */
export interface Manifest {
  /** The deals before the one that holds the manifest, which cannot hold its own commitment. */
  readonly earlierDeals: readonly Piece[];
  /** Padded. */
  readonly lastDealSize: number;
  /** Oldest first, as are the runs. */
  readonly versions: readonly VersionRecord[];
  readonly runs: readonly IndexRun[];
}

export function encodeManifest(manifest: Manifest, format: Format): Uint8Array {
  const { earlierDeals, lastDealSize, versions, runs } = manifest;
  const deals = encodeList(earlierDeals, ({ root, size }) => [root, Uint8Array.of(Math.log2(size))]);
  if (format === 2) {
    const lastSize = Uint8Array.of(Math.log2(lastDealSize));
    return concatBytes([deals, lastSize, encodeList(versions, encodeVersion), encodeList(runs, encodeRun)]);
  }
  const { rootDigest, rootCopies, prefix } = versions[0] as VersionRecord;
  const pages = encodeList(runs[0]?.pages ?? [], ({ firstKey, copies }) => [
    firstKey,
    encodeLocation(copies[0] as Location),
  ]);
  const rootSize = encodeU32((rootCopies[0] as Location).size);
  return concatBytes([rootDigest, rootSize, encodeText(prefix), deals, pages]);
}

/**
 * @param label is that of the deal that holds the manifest.
 * @throws {StowageError} `INVALID_MANIFEST`.
 */
export function decodeManifest(bytes: Uint8Array, label: Label): Manifest {
  const reader: ByteReader = new ByteReader(bytes, 'INVALID_MANIFEST', 'the manifest');
  const manifest = label.format === 1 ? readFormat1(reader, label) : readFormat2(reader);
  reader.end();
  const { earlierDeals, versions } = manifest;
  if (earlierDeals.length !== label.deal) {
    reader.fail(`it lists ${earlierDeals.length} earlier deals, but the label says ${label.deal}`);
  }
  const isInOrder = versions.every(({ dealCount }, i) => dealCount > (versions[i - 1]?.dealCount ?? 0));
  if (!isInOrder || versions.at(-1)?.dealCount !== label.dealCount) {
    reader.fail(`its versions do not add up to the ${label.dealCount} deals that the label says`);
  }
  return manifest;
}

function readFormat1(reader: ByteReader, label: Label): Manifest {
  const rootDigest = reader.bytes("the root's digest", DIGEST_SIZE);
  const size = reader.u32("the root's size");
  const prefix = readPrefix(reader);
  const earlierDeals = readDeals(reader);
  const pages = readList(reader, 'pages', () => ({
    firstKey: reader.bytes("a page's key", KEY_SIZE),
    digest: undefined,
    copies: [nextLocation(reader)],
  }));
  const rootCopies = [{ deal: label.deal, offset: label.manifestOffset - size, size }];
  return {
    earlierDeals,
    lastDealSize: label.dealSize,
    versions: [{ setId: label.setId, dealCount: label.dealCount, rootDigest, rootCopies, prefix }],
    runs: [{ entrySize: SHORT_ENTRY, pages }],
  };
}

function readFormat2(reader: ByteReader): Manifest {
  return {
    earlierDeals: readDeals(reader),
    lastDealSize: 2 ** reader.u8("the last deal's size"),
    versions: readList(reader, 'versions', () => ({
      setId: reader.bytes("a version's id", SET_ID_SIZE),
      dealCount: reader.u32("a version's number of deals"),
      rootDigest: reader.bytes("a root's digest", DIGEST_SIZE),
      rootCopies: readCopies(reader),
      prefix: readPrefix(reader),
    })),
    runs: readList(reader, 'runs', () => readRun(reader)),
  };
}

function encodeVersion({ setId, dealCount, rootDigest, rootCopies, prefix }: VersionRecord): Uint8Array[] {
  return [setId, encodeU32(dealCount), rootDigest, encodeCopies(rootCopies), encodeText(prefix)];
}

function encodeRun({ entrySize, pages }: IndexRun): Uint8Array[] {
  const encodePage = ({ firstKey, digest, copies }: IndexPage): Uint8Array[] =>
    digest === undefined ? [firstKey, encodeCopies(copies)] : [firstKey, digest, encodeCopies(copies)];
  return [Uint8Array.of(entrySize), encodeList(pages, encodePage)];
}

function readRun(reader: ByteReader): IndexRun {
  const entrySize = reader.u8("the size of a run's entries");
  if (entrySize !== SHORT_ENTRY && entrySize !== FULL_ENTRY)
    reader.fail(`its entries have ${entrySize} bytes`);
  const pages = readList(reader, 'pages', () => ({
    firstKey: reader.bytes("a page's key", KEY_SIZE),
    digest: entrySize === FULL_ENTRY ? reader.bytes("a page's digest", DIGEST_SIZE) : undefined,
    copies: readCopies(reader),
  }));
  return { entrySize, pages };
}

function readDeals(reader: ByteReader): Piece[] {
  return readList(reader, 'deals', () => ({
    root: reader.bytes("a deal's root", 32),
    size: 2 ** reader.u8("a deal's size"),
  }));
}

function readPrefix(reader: ByteReader): string {
  const prefix = decodeUtf8(reader.bytes('the prefix', reader.u32("the prefix's length")));
  return prefix ?? reader.fail('the prefix is not UTF-8');
}

function encodeCopies(copies: readonly Location[]): Uint8Array {
  return concatBytes([Uint8Array.of(copies.length), ...copies.map(encodeLocation)]);
}

function readCopies(reader: ByteReader): Location[] {
  const count = reader.u8('the number of copies');
  if (count !== 1 && count !== 2) reader.fail(`a block has ${count} copies, not one or two`);
  return Array.from({ length: count }, () => nextLocation(reader));
}

function encodeLocation(location: Location): Uint8Array {
  const bytes = new Uint8Array(LOCATION_SIZE);
  writeLocation(viewOf(bytes), 0, location);
  return bytes;
}

function nextLocation(reader: ByteReader): Location {
  const location = readLocation(viewOf(reader.bytes('a location', LOCATION_SIZE)), 0);
  return Number.isSafeInteger(location.offset) ? location : reader.fail('an offset is too large');
}

function encodeList<T>(items: readonly T[], encodeItem: (item: T) => Uint8Array[]): Uint8Array {
  return concatBytes([encodeU32(items.length), ...items.flatMap(encodeItem)]);
}

function readList<T>(reader: ByteReader, what: string, readItem: () => T): T[] {
  const items: T[] = [];
  for (let left = reader.u32(`the number of ${what}`); left > 0; left--) items.push(readItem());
  return items;
}

function encodeText(text: string): Uint8Array {
  const bytes = encodeUtf8(text);
  return concatBytes([encodeU32(bytes.length), bytes]);
}

function encodeU32(value: number): Uint8Array {
  const bytes = new Uint8Array(4);
  viewOf(bytes).setUint32(0, value);
  return bytes;
}
