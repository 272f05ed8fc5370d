/** Reading from a replica, checked against whoever owns the name now. @module */
import { type AbortOptions, describeValue, StowageError } from '@x/primitives';
import { parseName } from '../format/names.ts';
import type { Owner } from '../format/owner.ts';
import { decodePartitions, type Partition } from '../format/partitions.ts';
import { passes, rulesOf } from '../format/profiles.ts';
import { checkSeal, type SignedHeader } from '../format/seal.ts';
import { checkSignedBlob, type VerifiedBlob } from '../format/signed-blob.ts';
import type { BlobVersion } from '../format/stored-version.ts';
import type { OwnerLookup, Replica } from './replica.ts';

/** The owner of a top-level name: its public key, its TXT strings, or where to ask for those. */
export type OwnerSource = Uint8Array | readonly string[] | OwnerLookup;

export interface ReadOptions extends AbortOptions {
  /** For a subdomain too, the owner of the top-level name: its table in the replica has the subdomain's key. */
  readonly owner: OwnerSource;
}

/**
 * Returns the stored version once it has verified again, so a key that was removed or replaced fails.
 * @throws {StowageError} `BLOB_NOT_FOUND`, and as `verifyBlob` does.
 */
export async function readBlob(replica: Replica, name: string, options: ReadOptions): Promise<VerifiedBlob> {
  const owner = await resolveOwner(replica, name, options);
  return checkStored(await replica.load(name), name, owner);
}

/**
 * The partition of a subdomain, from the verified table of its top-level name.
 * @throws {StowageError} `NO_OWNER` if the table has no such partition, and as {@link readBlob} does.
 */
export async function readPartition(
  replica: Replica,
  name: string,
  options: ReadOptions,
): Promise<Partition> {
  const { topLevel, label } = parseName(name, replica);
  const { blob, partitions } = await readBlob(replica, topLevel, options);
  // With none in force, decoding again says what is wrong with a table that was meant as one.
  const table = partitions.length > 0 ? partitions : decodePartitions(blob);
  const partition = table.find((candidate) => candidate.name === label);
  if (partition !== undefined) return partition;
  throw new StowageError('NO_OWNER', `"${topLevel}" gives no partition to ${describeValue(name)}`);
}

export async function resolveOwner(replica: Replica, name: string, options: ReadOptions): Promise<Owner> {
  const { owner, signal } = options;
  if (parseName(name, replica).label !== undefined) return readPartition(replica, name, options);
  if (typeof owner !== 'object' || owner === null) {
    throw new StowageError('INVALID_ARGUMENT', 'owner must be a public key, TXT strings or an OwnerLookup');
  }
  return 'txtStrings' in owner ? owner.txtStrings(name, { signal }) : owner;
}

export function checkStored(stored: BlobVersion | undefined, name: string, owner: Owner): VerifiedBlob {
  if (stored?.header.name === name) return checkSignedBlob(stored.blob, stored.header, owner);
  throw new StowageError('BLOB_NOT_FOUND', `there is no version of ${describeValue(name)}`);
}

/** The header that an update must follow. A former owner's does not count, or it could block the next. */
export function standingHeader(stored: BlobVersion | undefined, owner: Owner): SignedHeader | undefined {
  if (stored === undefined) return undefined;
  return passes(() => checkSeal(stored.header, owner, rulesOf(stored.header.profile)))
    ? stored.header
    : undefined;
}
