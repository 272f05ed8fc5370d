/** The server's side of a push. A pushed update passes the same checks as one that is fetched. @module */
import { type Content, checkInteger, checkLimit, chunksOf, concatBytes } from '@x/primitives';
import { blobSize, type Rules, rulesOf, SECTOR_COUNT } from '../../format/profiles.ts';
import { decodePushedHeader, decodePushedUpdate, type PushedUpdate } from '../../format/pushed-update.ts';
import { type SignedHeader, verifyHeader } from '../../format/seal.ts';
import { SparseBlob } from '../../format/sparse-blob.ts';
import { MAX_HEAD_SIZE, MAX_OVERHEAD, storedSector } from '../../format/stored-version.ts';
import { type OwnerSource, resolveOwner } from '../read/read-blob.ts';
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
 * Verifies an encoded update and stores it. The signature is checked as soon as the header has arrived,
 * so a stranger cannot make the server hold a large body.
 * @throws {StowageError} `LIMIT_EXCEEDED`, `INVALID_MESSAGE`, `NO_OWNER`, and as `syncBlob` does.
 */
export async function receiveUpdate(
  replica: ListableReplica,
  body: Content,
  policy: UpdatePolicy,
): Promise<SyncResult> {
  const rules = rulesOf(replica.profile);
  const { maxSize, maxNames } = limitsOf(policy, rules);

  async function admit(header: SignedHeader): Promise<{ owner: OwnerSource; keepKey: boolean }> {
    const trust = await chooseOwner(replica, header.name, policy);
    verifyHeader(header, await resolveOwner(replica, header.name, trust));
    const names = await replica.names();
    if (!names.includes(header.name))
      checkLimit('the number of names on the server', names.length + 1, maxNames);
    return trust;
  }

  const parts: Uint8Array[] = [];
  let size = 0;
  let trust: Awaited<ReturnType<typeof admit>> | undefined;
  for await (const chunk of chunksOf(body)) {
    size += chunk.length;
    if (size > maxSize + MAX_OVERHEAD) checkLimit('the size of the update so far', size, maxSize);
    parts.push(chunk.slice());
    if (size >= MAX_HEAD_SIZE) trust ??= await admit(decodePushedHeader(concatBytes(parts), rules));
  }
  const update = decodePushedUpdate(concatBytes(parts), rules);
  const { header } = update;
  trust ??= await admit(header);

  const blob = applyPatches((await replica.load(header.name))?.blob ?? new SparseBlob(rules), update);
  checkLimit('the size of the data in the blob', dataSize(blob), maxSize);
  const offered = { header, blob, publicKey: new Uint8Array(0) };
  const peer = createPeer({ profile: rules.profile, load: async () => offered });
  const { rateLimit, maxFutureSeconds } = policy;
  return syncBlob(peer, replica, header.name, { ...trust, rateLimit, maxFutureSeconds, retries: 0 });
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
