/** What makes data a valid version: the seal, the root, and the signer keeping to its own bytes. @module */
import { equalBytes, formatHex, StowageError } from '@x/primitives';
import { parseName } from './names.ts';
import { isPartition, type Owner } from './owner.ts';
import { checkOwnBytesOnly, effectivePartitions, type Partition } from './partitions.ts';
import { checkUnder, type Profile } from './profiles.ts';
import { checkSeal, type SignedHeader } from './seal.ts';
import { SparseBlob } from './sparse-blob.ts';

export interface VerifiedBlob {
  readonly header: SignedHeader;
  readonly blob: SparseBlob;
  readonly publicKey: Uint8Array;
  /** What this blob delegates. Each is the `Owner` of its subdomain. */
  readonly partitions: readonly Partition[];
  /** Where the signer's data starts: at its partition, after the partitions that it gave away, or at 0. */
  readonly firstByte: number;
}

export function checkSignedBlob(data: SparseBlob, header: SignedHeader, owner: Owner): VerifiedBlob {
  return checkUnder(header.profile, (rules) => {
    const publicKey = checkSeal(header, owner, rules);
    const blob = inProfile(data, rules.profile);
    checkRoot('the data', blob.root(), header);
    const partitions = checkPartitioning(blob, header.name, owner);
    return { header, blob, publicKey, partitions, firstByte: firstOwnByte(partitions, owner) };
  });
}

/** Returns the partitions that the blob delegates; a subdomain delegates none. */
export function checkPartitioning(blob: SparseBlob, name: string, owner: Owner): Partition[] {
  const partitions = parseName(name, blob).label === undefined ? effectivePartitions(blob) : [];
  checkOwnBytesOnly(blob, isPartition(owner) ? owner : partitions);
  return partitions;
}

export function firstOwnByte(partitions: readonly Partition[], owner: Owner): number {
  return isPartition(owner) ? owner.firstByte : (partitions.at(-1)?.lastByte ?? -1) + 1;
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
