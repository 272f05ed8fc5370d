/**
 * Reads one name's version from a store on a web server, with as few bytes as the server allows.
 * It needs nothing but files, so a static host will do. The caller verifies what it returns.
 * @module
 */
import { type AbortOptions, describeValue, equalBytes, isStowageError, StowageError } from '@x/primitives';
import { foldBase, hashAt, hashSector } from '../../format/merkle-base.ts';
import { HASH_SIZE, rulesOf, SECTOR_COUNT } from '../../format/profiles.ts';
import { type SparseBlob, usedLength } from '../../format/sparse-blob.ts';
import {
  decodeIndexEntries,
  decodeIndexSummary,
  GROUP_COUNT,
  GROUP_SIZE,
  groupHashes,
  groupOffset,
  type SectorEntry,
} from '../../format/store/sector-index.ts';
import type { FileKind } from '../../format/store/store-files.ts';
import {
  type BlobVersion,
  decodeHead,
  decodeVersion,
  MAX_HEAD_SIZE,
  maxFileSize,
  storedSector,
} from '../../format/store/stored-version.ts';
import type { SectorOptions, VersionReader } from './peer.ts';
import { sourceChanged } from './restart.ts';

/** Has a store's files. Each call returns nothing for a file that the host does not have. */
export interface FileHost {
  /** Such as `the server`, for messages. */
  readonly description: string;
  readBlobFile(name: string, maxSize: number, options: AbortOptions): Promise<Uint8Array | undefined>;
  /** Up to `end - start` bytes. A server that ignores ranges sends them from the file's start instead. */
  readRange(
    name: string,
    kind: FileKind,
    start: number,
    end: number,
    options: AbortOptions,
  ): Promise<RangeReply | undefined>;
}

export interface RangeReply {
  readonly bytes: Uint8Array;
  readonly isRange: boolean;
}

/** A version on a server. Its `base` and `sector` throw `SOURCE_CHANGED` once they find it replaced. */
export interface HostedBlob extends VersionReader {
  /** Counts the bytes of reply bodies. The caller may reset it. */
  bytesReceived: number;
  /** How many bytes a changed sector has before its trailing zeros. Call `base` first. */
  sectorLength(id: number): number;
  /** Goes on with the version that replaced this one, if that has been downloaded. Returns whether it has. */
  useReplacement(): boolean;
}

/** Neighbouring changed sectors are fetched together, up to this many bytes, to save round trips. */
const READ_AHEAD = 2 ** 20;
/** `HTTP_ERROR` is among them because some hosts answer 403 for a file that they do not have. */
const UNUSABLE_INDEX = ['INVALID_STORE', 'UNSUPPORTED_VERSION', 'HTTP_ERROR'];

/**
 * Reads a name's header. Returns nothing if the server has no version of the name.
 * @param held the caller's own copy. Bytes that it has already are not downloaded.
 */
export async function openHostedBlob(
  host: FileHost,
  name: string,
  held: SparseBlob,
  options: AbortOptions,
): Promise<HostedBlob | undefined> {
  const rules = rulesOf(held.profile);
  const subject = `${host.description}'s file for ${describeValue(name)}`;
  const firstReply = await host.readRange(name, 'blob', 0, MAX_HEAD_SIZE, options);
  if (firstReply === undefined) return undefined;
  const head = decodeHead(firstReply.bytes, subject, rules);
  if (head.header.name !== name) {
    throw new StowageError('BAD_REPLY', `${subject} holds ${describeValue(head.header.name)}`);
  }
  /** The index entries of the sectors that differ from the held copy. */
  const changed = new Map<number, SectorEntry>();
  let buffer: { start: number; bytes: Uint8Array } = { start: 0, bytes: new Uint8Array(0) };
  let whole: BlobVersion | undefined;

  async function baseFromIndex(options: AbortOptions): Promise<Uint8Array | undefined> {
    const heldBase = held.base();
    const base = heldBase.slice();
    try {
      const theirs = decodeIndexSummary(await read('index', 0, groupOffset(0), options));
      const ours = groupHashes(heldBase, held);
      const groups = Array.from({ length: GROUP_COUNT }, (_, group) => group).filter(
        (group) => !equalBytes(hashAt(ours, group), hashAt(theirs, group)),
      );
      const [first, end] = [groups[0] ?? 0, (groups.at(-1) ?? -1) + 1];
      const bytes = await read('index', groupOffset(first), groupOffset(end), options);
      for (const [i, entry] of decodeIndexEntries(bytes, (end - first) * GROUP_SIZE, rules).entries()) {
        const id = first * GROUP_SIZE + i;
        base.set(entry.hash, id * HASH_SIZE);
        if (!equalBytes(entry.hash, hashAt(heldBase, id))) changed.set(id, entry);
      }
    } catch (error) {
      // The index only saves bytes, so one that is missing or unreadable is no reason to fail.
      if (isStowageError(error) && UNUSABLE_INDEX.includes(error.code)) return undefined;
      throw error;
    }
    return equalBytes(foldBase(base, held), head.header.root) ? base : undefined;
  }

  /** Returns nothing if the bytes do not have the index's hash, as when the file was replaced meanwhile. */
  async function sectorFromRanges(id: number, options: SectorOptions): Promise<Uint8Array | undefined> {
    const entry = changed.get(id);
    if (entry === undefined || whole !== undefined) return undefined;
    const start = head.size + entry.offset;
    const end = start + entry.length;
    const sector = held.sector(id).fill(0, entry.length);
    const kept = usedLength(sector);
    const isRight = (): boolean => equalBytes(hashSector(sector, held), entry.hash);

    if (start < buffer.start || end > buffer.start + buffer.bytes.length) {
      // Most changes to a sector with data are appends, so try with the new bytes alone.
      if (kept > 0) sector.set(await read('blob', start + kept, end, options), kept);
      if (isRight()) return sector;
      buffer = { start, bytes: await read('blob', start, head.size + endOfRun(id, entry, options), options) };
    }
    sector.set(buffer.bytes.subarray(start - buffer.start, end - buffer.start));
    return isRight() ? sector : undefined;
  }

  /** The offset after the changed sectors that directly follow sector `id`, within the read-ahead. */
  function endOfRun(id: number, first: SectorEntry, { endId = SECTOR_COUNT }: SectorOptions): number {
    let end = first.offset + first.length;
    for (let next = id + 1; next < endId; next++) {
      const entry = changed.get(next);
      if (entry === undefined || entry.offset + entry.length > first.offset + READ_AHEAD) break;
      end = Math.max(end, entry.offset + entry.length);
    }
    return end;
  }

  /** Returns no bytes if the server cannot give the range. */
  async function read(
    kind: FileKind,
    start: number,
    end: number,
    options: AbortOptions,
  ): Promise<Uint8Array> {
    if (start >= end) return new Uint8Array(0);
    const reply = await host.readRange(name, kind, start, end, options);
    hosted.bytesReceived += reply?.bytes.length ?? 0;
    return reply?.isRange ? reply.bytes : new Uint8Array(0);
  }

  async function download(options: AbortOptions): Promise<SparseBlob> {
    if (whole === undefined) {
      const bytes = await host.readBlobFile(name, maxFileSize(rules), options);
      if (bytes === undefined) throw new StowageError('BAD_REPLY', `${subject} is gone`);
      hosted.bytesReceived += bytes.length;
      whole = decodeVersion(bytes, subject, rules, held.backend);
    }
    if (equalBytes(whole.header.root, hosted.header.root)) return whole.blob;
    throw sourceChanged(name);
  }

  const hosted: HostedBlob = {
    header: head.header,
    publicKey: head.publicKey,
    bytesReceived: firstReply.bytes.length,
    async base(options) {
      const base = firstReply.isRange && whole === undefined ? await baseFromIndex(options) : undefined;
      return base ?? (await download(options)).base();
    },
    sector: async (id, options) =>
      (await sectorFromRanges(id, options)) ?? (await download(options)).sector(id),
    sectorLength: (id) => (whole ? storedSector(whole.blob, id).length : (changed.get(id)?.length ?? 0)),
    useReplacement() {
      if (whole === undefined || equalBytes(whole.header.root, hosted.header.root)) return false;
      Object.assign(hosted, { header: whole.header, publicKey: whole.publicKey });
      return true;
    },
  };
  return hosted;
}
