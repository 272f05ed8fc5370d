/**
 * Reads the file in a blob without fetching all of it. The signed root covers the hash of each sector, so a sector
 * can be verified alone. The inside of the file's first part has no structure, and is fetched only when it is read.
 * @module
 */
import { type AbortOptions, formatHex } from '@x/primitives';
import { decodeEnvelope, FIRST_PART_OFFSET, firstPartLength, holdsFile } from '../../format/file-envelope.ts';
import { diffBases, foldBase } from '../../format/merkle-base.ts';
import { isPartition, type Owner } from '../../format/owner.ts';
import type { SignedHeader } from '../../format/seal.ts';
import {
  checkPartitioning,
  checkRoot,
  endOwnByte,
  firstOwnByte,
  type VerifiedBlob,
} from '../../format/signed-blob.ts';
import { SparseBlob } from '../../format/sparse-blob.ts';
import { hasSubdomainTag, isDelegated } from '../../format/subdomains/partitions.ts';
import type { VersionReader } from '../sync/peer.ts';
import { fetchSector } from '../sync/sync-blob.ts';
import { explainIfStale } from './read-blob.ts';

export interface PartialBlob extends Pick<VerifiedBlob, 'blob' | 'partitions'> {
  readonly id: string;
  /** The file's length, or nothing if the blob holds raw bytes. */
  readonly size: number | undefined;
  /** Yields a range that lies within the file, and verifies each chunk first. */
  read(offset: number, length: number, options: AbortOptions): AsyncIterable<Uint8Array>;
}

const CHUNK_SIZE = 2 ** 20;

/** The root and the signer's range together fix which file a blob holds. */
export function idOf({ root }: SignedHeader, owner: Owner): string {
  return formatHex(root) + (isPartition(owner) ? `-${owner.firstByte}-${owner.lastByte}` : '');
}

/** @param version has a header that was verified against `owner`. */
export async function openPartialBlob(
  version: VersionReader,
  owner: Owner,
  options: AbortOptions,
): Promise<PartialBlob> {
  const { header } = version;
  const base = await version.base(options);
  checkRoot('the base', foldBase(base, header), header);
  const blob = new SparseBlob(header);

  async function fetchRange(start: number, end: number, { signal }: AbortOptions): Promise<void> {
    const firstId = Math.floor(start / blob.sectorSize);
    const endId = Math.ceil(end / blob.sectorSize);
    for (const id of diffBases(blob.base(), base).filter((id) => id >= firstId && id < endId)) {
      await fetchSector(blob, id, base, (id) => version.sector(id, { signal, endId }), signal);
    }
  }

  // An owner's partition table has no fixed length, so a blob that starts with one is fetched whole.
  const headByte = firstOwnByte([], owner);
  const partStart = headByte + FIRST_PART_OFFSET;
  await fetchRange(headByte, partStart, options);
  const partLength = firstPartLength(blob, headByte);
  if (holdsFile(blob, headByte) || hasSubdomainTag(blob)) {
    await fetchRange(0, partStart, options);
    await fetchRange(partStart + partLength, blob.size, options);
  }
  const records = explainIfStale(header, owner, () => checkPartitioning(blob, header.name, owner));
  const firstByte = firstOwnByte(records, owner);
  const file = holdsFile(blob, firstByte)
    ? decodeEnvelope(blob, firstByte, endOwnByte(blob, owner))
    : undefined;
  const laterParts = file?.content.slice(partLength) ?? new Uint8Array(0);

  async function* read(offset: number, length: number, options: AbortOptions): AsyncGenerator<Uint8Array> {
    const endInPart = partStart + Math.min(offset + length, partLength);
    for (let start = partStart + offset; start < endInPart; start += CHUNK_SIZE) {
      const end = Math.min(start + CHUNK_SIZE, endInPart);
      await fetchRange(start, end, options);
      yield blob.read(start, end - start);
    }
    if (offset + length <= partLength) return;
    yield laterParts.slice(Math.max(0, offset - partLength), offset + length - partLength);
  }

  const partitions = records.filter(isDelegated);
  return { id: idOf(header, owner), blob, partitions, size: file?.content.length, read };
}
