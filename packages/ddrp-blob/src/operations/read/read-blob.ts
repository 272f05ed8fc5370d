/** Reading from a replica, checked against whoever owns the name now. @module */
import { type AbortOptions, describeValue, isStowageError, StowageError, withDetails } from '@x/primitives';
import { parseName } from '../../format/names.ts';
import { isPartition, type Owner } from '../../format/owner.ts';
import { passes, rulesOf } from '../../format/profiles.ts';
import { checkSeal, type SignedHeader } from '../../format/seal.ts';
import { checkSignedBlob, type VerifiedBlob } from '../../format/signed-blob.ts';
import type { BlobVersion } from '../../format/store/stored-version.ts';
import { decodePartitions, type Partition } from '../../format/subdomains/partitions.ts';
import { hashSectors } from '../load-blob.ts';
import type { OwnerLookup, Replica } from '../replica.ts';

/** The owner of a top-level name: its public key, its TXT strings, or where to ask for those. */
export type OwnerSource = Uint8Array | readonly string[] | OwnerLookup;

/** Says whose signature a blob must have. */
export interface ReadOptions extends AbortOptions {
  /** The owner of the top-level name, even when reading a subdomain, whose key is in the owner's blob. */
  readonly owner: OwnerSource;
}

/**
 * Loads a name's blob and verifies it against the present owner, so it fails once the key has been
 * removed or replaced.
 * @throws {StowageError} `BLOB_NOT_FOUND`, and as `verifyBlob` does.
 * @example
 * ```js
 * import { createMemoryReplica, createSigner, generateKey, readBlob, writeBlob } from '@x/ddrp-blob';
 *
 * const [replica, signer] = [createMemoryReplica(), createSigner(generateKey())];
 * await writeBlob(replica, 'my-name', (blob) => blob.write(1000, Uint8Array.of(42)), { signer });
 * const { blob } = await readBlob(replica, 'my-name', { owner: signer.publicKey });
 * console.log(blob.read(1000, 1)[0]); // 42
 * ```
 */
export async function readBlob(replica: Replica, name: string, options: ReadOptions): Promise<VerifiedBlob> {
  const owner = await resolveOwner(replica, name, options);
  return checkStored(await loadHashed(replica, name, options), name, owner);
}

/**
 * Verifies the blob of a subdomain's top-level name, and returns the subdomain's partition from it.
 * @throws {StowageError} `NO_OWNER` if the table has no such partition, and as {@link readBlob} does.
 */
export async function readPartition(
  replica: Replica,
  name: string,
  options: ReadOptions,
): Promise<Partition> {
  const { topLevel } = parseName(name, replica);
  const owner = await lookUpOwner(options.owner, topLevel, options);
  const stored = await loadHashed(replica, topLevel, options);
  return findPartition(stored && checkStored(stored, topLevel, owner), name);
}

/** @param verified the blob of the subdomain's top-level name, if there is one. */
export function findPartition(
  verified: Pick<VerifiedBlob, 'blob' | 'partitions'> | undefined,
  name: string,
): Partition {
  const { topLevel, label } = parseName(name);
  if (verified === undefined) {
    const message = `the key of ${describeValue(name)} is in the blob of "${topLevel}", so sync that name first`;
    throw new StowageError('BLOB_NOT_FOUND', message);
  }
  const { blob, partitions } = verified;
  // A malformed table gives no partitions. Decode it again, so that the error says what is wrong with it.
  const table = partitions.length > 0 ? partitions : decodePartitions(blob);
  const partition = table.find((candidate) => candidate.name === label);
  if (partition !== undefined) return partition;
  throw new StowageError('NO_OWNER', `"${topLevel}" gives no partition to ${describeValue(name)}`, {
    details: { staleSubdomain: name },
  });
}

/** Loads a version and hashes it in steps that the signal can stop, so that `checkStored` has little left to do. */
export async function loadHashed(
  replica: Replica,
  name: string,
  options: AbortOptions,
): Promise<BlobVersion | undefined> {
  const stored = await replica.load(name);
  if (stored !== undefined) await hashSectors(stored.blob, options);
  return stored;
}

export async function resolveOwner(replica: Replica, name: string, options: ReadOptions): Promise<Owner> {
  if (parseName(name, replica).label !== undefined) return readPartition(replica, name, options);
  return lookUpOwner(options.owner, name, options);
}

export async function lookUpOwner(
  owner: OwnerSource,
  name: string,
  { signal }: AbortOptions,
): Promise<Owner> {
  if (typeof owner !== 'object' || owner === null) {
    throw new StowageError('INVALID_ARGUMENT', 'owner must be a public key, TXT strings or an OwnerLookup');
  }
  return 'txtStrings' in owner ? owner.txtStrings(name, { signal }) : owner;
}

export function checkStored(stored: BlobVersion | undefined, name: string, owner: Owner): VerifiedBlob {
  if (stored?.header.name === name) {
    return explainIfStale(stored.header, owner, () => checkSignedBlob(stored.blob, stored.header, owner));
  }
  throw new StowageError('BLOB_NOT_FOUND', `there is no version of ${describeValue(name)}`);
}

/**
 * Runs a check of a version. If it is a subdomain's, and fails only because the owner has since changed
 * the partition, the error says so and carries `details.staleSubdomain`.
 */
export function explainIfStale<T>(header: SignedHeader, owner: Owner, check: () => T): T {
  try {
    return check();
  } catch (cause) {
    if (!isPartition(owner) || !isStowageError(cause)) throw cause;
    const hadAnotherKey = cause.code === 'INVALID_SEAL' && header.timestamp <= owner.timestamp;
    if (!hadAnotherKey && cause.code !== 'OUTSIDE_PARTITION') throw cause;
    const message = `${cause.message}; this version does not fit the subdomain's present partition, and must be written again`;
    throw withDetails(cause, { staleSubdomain: header.name }, message);
  }
}

/** The stored header, if the present owner signed it. A former owner's is ignored, as its timestamp could block updates. */
export function headerByOwner(stored: BlobVersion | undefined, owner: Owner): SignedHeader | undefined {
  if (stored === undefined) return undefined;
  return passes(() => checkSeal(stored.header, owner, rulesOf(stored.header.profile)))
    ? stored.header
    : undefined;
}
