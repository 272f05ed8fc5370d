/** Checks a version: its signature, its root, and that the signer wrote only its own bytes. @module */
import { equalBytes, formatHex, StowageError } from '@x/primitives';
import { parseName } from './names.ts';
import { isPartition, type Owner } from './owner.ts';
import { checkUnder, type Profile } from './profiles.ts';
import { checkSeal, type SignedHeader } from './seal.ts';
import { SparseBlob } from './sparse-blob.ts';
import { checkOwnBytesOnly } from './subdomains/partition-ranges.ts';
import { isDelegated, type Partition, tableRecords } from './subdomains/partitions.ts';

/** A blob whose data and signature have been checked against its owner. */
export interface VerifiedBlob {
  readonly header: SignedHeader;
  readonly blob: SparseBlob;
  readonly publicKey: Uint8Array;
  /** The partitions that this blob delegates. Pass one as the `Owner` to verify its subdomain. */
  readonly partitions: readonly Partition[];
  /** Where the signer's data starts: at its partition, after the partitions that it has delegated, or at 0. */
  readonly firstByte: number;
}

export function checkSignedBlob(data: SparseBlob, header: SignedHeader, owner: Owner): VerifiedBlob {
  return checkUnder(header.profile, (rules) => {
    const publicKey = checkSeal(header, owner, rules);
    const blob = inProfile(data, rules.profile);
    checkRoot('the data', blob.root(), header);
    const records = checkPartitioning(blob, header.name, owner);
    const firstByte = firstOwnByte(records, owner);
    return { header, blob, publicKey, partitions: records.filter(isDelegated), firstByte };
  });
}

/** Checks that the signer wrote only its own bytes, and returns the records of its partition table. */
export function checkPartitioning(blob: SparseBlob, name: string, owner: Owner): Partition[] {
  const partitions = parseName(name, blob).label === undefined ? tableRecords(blob) : [];
  checkOwnBytesOnly(blob, isPartition(owner) ? owner : partitions);
  return partitions;
}

export function firstOwnByte(partitions: readonly Partition[], owner: Owner): number {
  return isPartition(owner) ? owner.firstByte : (partitions.at(-1)?.lastByte ?? -1) + 1;
}

/** The offset after the last byte that the signer may write. */
export function endOwnByte(blob: SparseBlob, owner: Owner): number {
  return isPartition(owner) ? owner.lastByte + 1 : blob.size;
}

/** @throws {StowageError} `ROOT_MISMATCH`. */
export function checkRoot(subject: string, root: Uint8Array, header: SignedHeader): void {
  if (equalBytes(root, header.root)) return;
  const message = `${subject} has the root ${formatHex(root)}, and the header signs ${formatHex(header.root)}`;
  throw new StowageError('ROOT_MISMATCH', message);
}

function inProfile(blob: SparseBlob, profile: Profile): SparseBlob {
  if (blob.profile === profile) return blob;
  return new SparseBlob({ profile, backend: blob.backend }).write(0, blob.read(0, blob.usedSize));
}
