/**
 * Reads one name's version from a store on a web server, with as few bytes as the server allows.
 * It needs nothing but files, so a static host will do. The caller verifies what it returns.
 * @module
 */
import { type AbortOptions, describeValue, equalBytes, isStowageError, StowageError } from '@x/primitives';
import { foldBase, hashAt } from '../../format/merkle-base.ts';
import { HASH_SIZE, type Rules } from '../../format/profiles.ts';
import type { SignedHeader } from '../../format/seal.ts';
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
import { fileOf } from '../../format/store/store-files.ts';
import {
  decodeHead,
  decodeVersion,
  MAX_HEAD_SIZE,
  maxFileSize,
  storedSector,
  type VersionHead,
} from '../../format/store/stored-version.ts';
import { SectorHasher } from '../../hashing/sector-hasher.ts';

/** A store's files on a server. Each call returns nothing for a file that the server does not have. */
export interface FileHost {
  readFile(file: string, maxSize: number, options: AbortOptions): Promise<Uint8Array | undefined>;
  /** Up to `end - start` bytes. A server that ignores ranges sends them from the file's start instead. */
  readRange(file: string, start: number, end: number, options: AbortOptions): Promise<RangeReply | undefined>;
}

export interface RangeReply {
  readonly bytes: Uint8Array;
  readonly isRange: boolean;
}

/** Neighbouring changed sectors are fetched together, up to this many bytes, to save round trips. */
const READ_AHEAD = 2 ** 20;

export class HostedBlob {
  readonly header: SignedHeader;
  /** The key that the server has stored for the name. It must not be trusted as the owner's. */
  readonly publicKey: Uint8Array;
  /** Counts the bytes of reply bodies. The caller may reset it. */
  bytesReceived: number;
  readonly #host: FileHost;
  readonly #rules: Rules;
  /** The caller's own copy. Bytes that it has already are not downloaded. */
  readonly #held: SparseBlob;
  readonly #headSize: number;
  readonly #hasRanges: boolean;
  /** The index entries of the sectors that differ from the held copy. */
  readonly #changed = new Map<number, SectorEntry>();
  #buffer: { start: number; bytes: Uint8Array } = { start: 0, bytes: new Uint8Array(0) };
  #whole: SparseBlob | undefined;

  /** Reads the header. Returns nothing if the server has no version of the name. */
  static async open(
    host: FileHost,
    name: string,
    held: SparseBlob,
    rules: Rules,
    options: AbortOptions,
  ): Promise<HostedBlob | undefined> {
    const reply = await host.readRange(fileOf(name, 'blob'), 0, MAX_HEAD_SIZE, options);
    if (reply === undefined) return undefined;
    const head = decodeHead(reply.bytes, subjectOf(name), rules);
    if (head.header.name === name) return new HostedBlob(host, held, rules, reply, head);
    throw new StowageError('BAD_REPLY', `${subjectOf(name)} holds ${describeValue(head.header.name)}`);
  }

  private constructor(host: FileHost, held: SparseBlob, rules: Rules, reply: RangeReply, head: VersionHead) {
    this.header = head.header;
    this.publicKey = head.publicKey;
    this.bytesReceived = reply.bytes.length;
    this.#host = host;
    this.#rules = rules;
    this.#held = held;
    this.#headSize = head.size;
    this.#hasRanges = reply.isRange;
  }

  /** The 256 sector hashes. Without ranges, or without an index that fits the header, it downloads the file. */
  async base(options: AbortOptions): Promise<Uint8Array> {
    const base = this.#hasRanges ? await this.#baseFromIndex(options) : undefined;
    return base ?? (await this.#download(options)).base();
  }

  /** How many bytes a changed sector has before its trailing zeros. Call `base` first. */
  sectorLength(id: number): number {
    return this.#whole ? storedSector(this.#whole, id).length : (this.#changed.get(id)?.length ?? 0);
  }

  async sector(id: number, options: AbortOptions): Promise<Uint8Array> {
    const entry = this.#whole === undefined ? this.#changed.get(id) : undefined;
    const sector = entry && (await this.#sectorFromRanges(id, entry, options));
    return sector ?? (await this.#download(options)).sector(id);
  }

  async #baseFromIndex(options: AbortOptions): Promise<Uint8Array | undefined> {
    const heldBase = this.#held.base();
    const base = heldBase.slice();
    try {
      const theirs = decodeIndexSummary(await this.#read('index', 0, groupOffset(0), options));
      const ours = groupHashes(heldBase, this.#held);
      const groups = Array.from({ length: GROUP_COUNT }, (_, group) => group).filter(
        (group) => !equalBytes(hashAt(ours, group), hashAt(theirs, group)),
      );
      const [first, end] = [groups[0] ?? 0, (groups.at(-1) ?? -1) + 1];
      const bytes = await this.#read('index', groupOffset(first), groupOffset(end), options);
      const entries = decodeIndexEntries(bytes, (end - first) * GROUP_SIZE, this.#rules.sectorSize);
      for (const [i, entry] of entries.entries()) {
        const id = first * GROUP_SIZE + i;
        base.set(entry.hash, id * HASH_SIZE);
        if (!equalBytes(entry.hash, hashAt(heldBase, id))) this.#changed.set(id, entry);
      }
    } catch (error) {
      // The index only saves bytes, so one that is missing or unreadable is no reason to fail.
      if (isStowageError(error) && UNUSABLE_INDEX.includes(error.code)) return undefined;
      throw error;
    }
    return equalBytes(foldBase(base, this.#held), this.header.root) ? base : undefined;
  }

  /** Returns nothing if the bytes do not have the index's hash, as when the file was replaced meanwhile. */
  async #sectorFromRanges(
    id: number,
    entry: SectorEntry,
    options: AbortOptions,
  ): Promise<Uint8Array | undefined> {
    const [start, end] = [this.#headSize + entry.offset, this.#headSize + entry.offset + entry.length];
    const sector = this.#held.sector(id).fill(0, entry.length);
    const kept = usedLength(sector);
    const hasher = new SectorHasher(this.#rules, this.#held.backend);
    const isRight = (): boolean => equalBytes(hasher.hashSectors([sector])[0] as Uint8Array, entry.hash);

    if (start < this.#buffer.start || end > this.#buffer.start + this.#buffer.bytes.length) {
      // Most changes to a sector with data are appends, so try with the new bytes alone.
      if (kept > 0) sector.set(await this.#read('blob', start + kept, end, options), kept);
      if (isRight()) return sector;
      const bytes = await this.#read('blob', start, this.#headSize + this.#endOfRun(id, entry), options);
      this.#buffer = { start, bytes };
    }
    sector.set(this.#buffer.bytes.subarray(start - this.#buffer.start, end - this.#buffer.start));
    return isRight() ? sector : undefined;
  }

  /** The offset after the changed sectors that directly follow sector `id`, within the read-ahead. */
  #endOfRun(id: number, first: SectorEntry): number {
    let end = first.offset + first.length;
    for (let next = id + 1; ; next++) {
      const entry = this.#changed.get(next);
      if (entry === undefined || entry.offset + entry.length > first.offset + READ_AHEAD) return end;
      end = Math.max(end, entry.offset + entry.length);
    }
  }

  /** Returns no bytes if the server cannot give the range. */
  async #read(
    file: 'blob' | 'index',
    start: number,
    end: number,
    options: AbortOptions,
  ): Promise<Uint8Array> {
    if (start >= end) return new Uint8Array(0);
    const reply = await this.#host.readRange(fileOf(this.header.name, file), start, end, options);
    this.bytesReceived += reply?.bytes.length ?? 0;
    return reply?.isRange ? reply.bytes : new Uint8Array(0);
  }

  async #download(options: AbortOptions): Promise<SparseBlob> {
    if (this.#whole !== undefined) return this.#whole;
    const { name } = this.header;
    const bytes = await this.#host.readFile(fileOf(name, 'blob'), maxFileSize(this.#rules), options);
    if (bytes === undefined) throw new StowageError('BAD_REPLY', `${subjectOf(name)} is gone`);
    this.bytesReceived += bytes.length;
    this.#whole = decodeVersion(bytes, subjectOf(name), this.#rules, this.#held.backend).blob;
    return this.#whole;
  }
}

/** `HTTP_ERROR` is among them because some hosts answer 403 for a file that they do not have. */
const UNUSABLE_INDEX = ['INVALID_STORE', 'UNSUPPORTED_VERSION', 'HTTP_ERROR'];

function subjectOf(name: string): string {
  return `the server's file for ${describeValue(name)}`;
}
