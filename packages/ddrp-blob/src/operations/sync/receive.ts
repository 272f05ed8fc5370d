/** The server's side of a push. A pushed update passes the same checks as one that is fetched. @module */
import { type Content, checkInteger, checkLimit, chunksOf, concatBytes } from '@x/primitives';
import { keyOf } from '../../format/owner.ts';
import { blobSize, type Rules, rulesOf, SECTOR_COUNT } from '../../format/profiles.ts';
import { decodePushedHeader, decodePushedUpdate, type PushedUpdate } from '../../format/pushed-update.ts';
import { verifyHeader } from '../../format/seal.ts';
import { SparseBlob } from '../../format/sparse-blob.ts';
import { MAX_HEAD_SIZE, MAX_OVERHEAD, storedSector } from '../../format/stored-version.ts';
import { isNewer } from '../../format/update-rules.ts';
import { headerByOwner, resolveOwner } from '../read/read-blob.ts';
import type { ListableReplica } from '../replica.ts';
import { createPeer } from './peer.ts';
import { type SyncResult, syncBlob } from './sync-blob.ts';
import { chooseOwner, type SyncBlobsOptions } from './sync-blobs.ts';

/** Which pushed updates a server takes. */
export interface UpdatePolicy extends Pick<SyncBlobsOptions, 'owner' | 'rateLimit' | 'maxFutureSeconds'> {
  /** The most bytes of data that one name may store. Default: a whole blob. */
  readonly maxSize?: number | undefined;
  /** A new name is refused once the replica has this many. Default: 1,024. */
  readonly maxNames?: number | undefined;
}

/** Checks the limits of a policy, and fills in their defaults. */
export function limitsOf(policy: UpdatePolicy, rules: Rules): { maxSize: number; maxNames: number } {
  const size = blobSize(rules.profile);
  return {
    maxSize: Math.min(size, checkInteger('maxSize', policy.maxSize ?? size)),
    maxNames: checkInteger('maxNames', policy.maxNames ?? 1024),
  };
}

/**
 * Verifies an encoded update and stores it. The header is checked as soon as it has arrived, so the rest
 * is held in memory only for a version that the owner signed and the replica lacks.
 * @returns nothing if the replica has this version, or a newer one.
 * @throws {StowageError} `LIMIT_EXCEEDED`, `INVALID_MESSAGE`, `NO_OWNER`, and as `syncBlob` does.
 */
export async function receiveUpdate(
  replica: ListableReplica,
  body: Content,
  policy: UpdatePolicy,
): Promise<SyncResult | undefined> {
  const rules = rulesOf(replica.profile);
  const { maxSize, maxNames } = limitsOf(policy, rules);
  const chunks = chunksOf(body);
  const parts: Uint8Array[] = [];
  let size = 0;

  async function readAtLeast(wanted: number): Promise<Uint8Array> {
    while (size < wanted) {
      const { done, value } = await chunks.next();
      if (done) break;
      size += value.length;
      if (size > maxSize + MAX_OVERHEAD) checkLimit('the size of the update so far', size, maxSize);
      parts.push(new Uint8Array(value));
    }
    return concatBytes(parts);
  }

  try {
    const header = decodePushedHeader(await readAtLeast(MAX_HEAD_SIZE), rules);
    const { name } = header;
    const trust = await chooseOwner(replica, name, policy);
    const owner = await resolveOwner(replica, name, trust);
    verifyHeader(header, owner);
    const stored = await replica.load(name);
    if (!isNewer(header, headerByOwner(stored, owner))) return undefined;
    if (!stored)
      checkLimit('the number of names on the server', (await replica.names()).length + 1, maxNames);

    const update = decodePushedUpdate(await readAtLeast(Number.POSITIVE_INFINITY), rules);
    const blob = applyPatches(stored?.blob ?? new SparseBlob(rules), update);
    checkLimit('the size of the data in the blob', dataSize(blob), maxSize);
    const offered = { header, blob, publicKey: keyOf(owner, rules) };
    const peer = createPeer({ profile: rules.profile, load: async () => offered });
    const { rateLimit, maxFutureSeconds } = policy;
    return await syncBlob(peer, replica, name, { ...trust, rateLimit, maxFutureSeconds, retries: 0 });
  } finally {
    await chunks.return(undefined);
  }
}

function applyPatches(blob: SparseBlob, { patches }: PushedUpdate): SparseBlob {
  for (const { id, keep, data } of patches) {
    const offset = id * blob.sectorSize + keep;
    blob.clear(offset, blob.sectorSize - keep).write(offset, data);
  }
  return blob;
}

function dataSize(blob: SparseBlob): number {
  let size = 0;
  for (let id = 0; id < SECTOR_COUNT; id++) size += storedSector(blob, id).length;
  return size;
}
