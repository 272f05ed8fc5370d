/** The server's side of a push. A pushed update passes the same checks as one that is fetched. @module */
import { ByteList, type Content, checkInteger, checkLimit, chunksOf } from '@x/primitives';
import { keyOf } from '../../format/owner.ts';
import { blobSize, rulesOf, SECTOR_COUNT } from '../../format/profiles.ts';
import { type SignedHeader, verifyHeader } from '../../format/seal.ts';
import { SparseBlob } from '../../format/sparse-blob.ts';
import { decodePushedHeader, decodePushedUpdate } from '../../format/store/pushed-update.ts';
import { MAX_HEAD_SIZE, MAX_OVERHEAD, storedSector } from '../../format/store/stored-version.ts';
import { isNewer } from '../../format/update-rules.ts';
import { headerByOwner, resolveOwner } from '../read/read-blob.ts';
import type { ListableReplica } from '../replica.ts';
import { limitConcurrency } from './concurrency-limit.ts';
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

/** Verifies an encoded update and stores it. Returns nothing if the replica has that version or a newer one. */
export type UpdateReceiver = (body: Content) => Promise<SyncResult | undefined>;

/**
 * The receiver checks an update's header as soon as it has arrived. It reads the rest into memory only
 * if the owner signed the header and the replica lacks that version.
 * It throws `LIMIT_EXCEEDED`, `INVALID_MESSAGE`, `NO_OWNER`, `LOCKED` when busy, and as `syncBlob` does.
 */
export function createReceiver(replica: ListableReplica, policy: UpdatePolicy): UpdateReceiver {
  const rules = rulesOf(replica.profile);
  const fullSize = blobSize(rules.profile);
  const maxSize = Math.min(fullSize, checkInteger('maxSize', policy.maxSize ?? fullSize));
  const maxNames = checkInteger('maxNames', policy.maxNames ?? 1024);
  const whenFree = limitConcurrency();

  async function accept(
    header: SignedHeader,
    readAll: () => Promise<Uint8Array>,
  ): ReturnType<UpdateReceiver> {
    const { name } = header;
    const trust = await chooseOwner(replica, name, policy);
    const owner = await resolveOwner(replica, name, trust);
    verifyHeader(header, owner);
    const stored = await replica.load(name);
    if (!isNewer(header, headerByOwner(stored, owner))) return undefined;
    if (stored === undefined) {
      const count = (await replica.names()).length + 1;
      checkLimit('the number of names, counting this one,', count, maxNames);
    }

    const blob = stored?.blob ?? new SparseBlob(rules);
    for (const { id, keep, data } of decodePushedUpdate(await readAll(), rules).patches) {
      const offset = id * blob.sectorSize + keep;
      blob.clear(offset, blob.sectorSize - keep).write(offset, data);
    }
    checkLimit('the size of the data in the blob', dataSize(blob), maxSize);
    const offered = { header, blob, publicKey: keyOf(owner, rules) };
    const peer = createPeer({ profile: rules.profile, load: async () => offered });
    const { rateLimit, maxFutureSeconds } = policy;
    return syncBlob(peer, replica, name, { ...trust, rateLimit, maxFutureSeconds, retries: 0 });
  }

  return async (body) => {
    const chunks = chunksOf(body);
    const received = new ByteList();

    async function readAtLeast(wanted: number): Promise<Uint8Array> {
      while (received.bytes.length < wanted) {
        const { done, value } = await chunks.next();
        if (done) break;
        const size = received.bytes.length + value.length;
        if (size > maxSize + MAX_OVERHEAD) checkLimit('the size of the update so far', size, maxSize);
        received.push(value);
      }
      return received.bytes;
    }

    try {
      const header = decodePushedHeader(await readAtLeast(MAX_HEAD_SIZE), rules);
      return await whenFree(() => accept(header, () => readAtLeast(Number.POSITIVE_INFINITY)));
    } finally {
      await chunks.return(undefined);
    }
  };
}

function dataSize(blob: SparseBlob): number {
  let size = 0;
  for (let id = 0; id < SECTOR_COUNT; id++) size += storedSector(blob, id).length;
  return size;
}
