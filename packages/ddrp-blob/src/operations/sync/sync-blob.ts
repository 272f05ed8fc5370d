/** Brings a replica up to a peer's version. Only the owner's signature is trusted, never the peer. @module */
import {
  describeValue,
  equalBytes,
  formatHex,
  isStowageError,
  StowageError,
  throwIfAborted,
  type WorkOptions,
  yieldToEventLoop,
} from '@x/primitives';
import { diffBases, foldBase, hashAt } from '../../format/merkle-base.ts';
import { isPartition, type Owner } from '../../format/owner.ts';
import { passes, rulesOf } from '../../format/profiles.ts';
import { type SignedHeader, verifyHeader } from '../../format/seal.ts';
import { checkRoot, checkSignedBlob } from '../../format/signed-blob.ts';
import { SparseBlob } from '../../format/sparse-blob.ts';
import type { BlobVersion } from '../../format/store/stored-version.ts';
import {
  chargeTimebank,
  checkNotFuture,
  checkTimestampGap,
  isNewer,
  updateCost,
} from '../../format/update-rules.ts';
import { type ClockOptions, readClock } from '../clock.ts';
import { hashSectors } from '../load-blob.ts';
import {
  checkStored,
  explainIfStale,
  headerByOwner,
  type ReadOptions,
  resolveOwner,
} from '../read/read-blob.ts';
import type { Replica } from '../replica.ts';
import type { Peer } from './peer.ts';
import { openSession, type PeerSession, type SessionOptions, type Traffic } from './peer-session.ts';
import { sourceChanged, withRestarts } from './restart.ts';

/** Options of {@link syncBlob}. */
export interface SyncOptions extends ReadOptions, ClockOptions, SessionOptions, WorkOptions {
  /** Whether the profile's limit on the rate of updates applies. Default: true. */
  readonly rateLimit?: boolean | undefined;
  /** How often to start again when the peer gets a new version meanwhile, or sends a wrong reply. Default: 2. */
  readonly retries?: number | undefined;
  /** Throws `KEY_CHANGED` rather than replace a top-level name's version that another key signed. */
  readonly keepKey?: boolean | undefined;
}

/** What a sync did for one name. */
export interface SyncResult extends Traffic {
  /** `unchanged` when the peer has nothing newer. */
  readonly status: 'updated' | 'unchanged';
  /** The replica's header now. It has verified against the owner. */
  readonly header: SignedHeader;
  /** The ids of the sectors that changed. */
  readonly changed: readonly number[];
  /** The key of the version that was replaced, if that was another key. */
  readonly formerKey?: Uint8Array | undefined;
}

interface SyncState {
  readonly session: PeerSession;
  readonly stored: BlobVersion | undefined;
  /** What the replica holds, or an empty blob. */
  readonly blob: SparseBlob;
  readonly owner: Owner;
  readonly options: SyncOptions;
}

interface Fetched extends BlobVersion {
  readonly changed: readonly number[];
}

/** How a mix of two versions shows. A file that is overwritten while it is sent gives `INVALID_STORE`. */
const MISMATCHES = ['ROOT_MISMATCH', 'INVALID_STORE'];

/**
 * Fetches what has changed in a name's blob, verifies all of it, and only then stores it. On any failure the
 * replica is unchanged. Sync a top-level name before its subdomains, whose keys are in its blob.
 * @throws {StowageError} `FUTURE_TIMESTAMP`, `EQUIVOCATION` or `RATE_LIMITED` for a signed update that
 * the rules refuse; `BLOB_NOT_FOUND` when neither side has a version; `SOURCE_CHANGED` if the peer got a new
 * version during the last try; and as `verifyBlob` does.
 * @example
 * ```js
 * import { createMemoryReplica, createPeer, createSigner, generateKey, putFile, syncBlob } from '@x/ddrp-blob';
 *
 * const [replica, signer] = [createMemoryReplica(), createSigner(generateKey())];
 * await putFile(replica, 'my-name', 'hello', { signer });
 * const mirror = createMemoryReplica();
 * const { status } = await syncBlob(createPeer(replica), mirror, 'my-name', { owner: signer.publicKey });
 * console.log(status); // updated
 * ```
 */
export async function syncBlob(
  peer: Peer,
  replica: Replica,
  name: string,
  options: SyncOptions,
): Promise<SyncResult> {
  let result: SyncResult | undefined;
  await replica.update(name, async (stored) => {
    const owner = await resolveOwner(replica, name, options);
    const formerKey = headerByOwner(stored, owner) === undefined ? stored?.publicKey : undefined;
    if (formerKey !== undefined && options.keepKey && !isPartition(owner)) {
      const message = `${describeValue(name)} is stored under the key ${formatHex(formerKey)}, which is not the key that was given`;
      throw new StowageError('KEY_CHANGED', message, { details: { name, storedKey: formerKey } });
    }
    const blob = stored?.blob ?? new SparseBlob({ profile: replica.profile, backend: options.backend });
    const session = openSession(peer, name, blob, options);
    const fetched = await withRestarts(() => fetchNewer({ session, stored, blob, owner, options }), options);
    const { header } = fetched ?? checkStored(stored, name, owner);
    const status = fetched ? 'updated' : 'unchanged';
    result = { status, header, changed: fetched?.changed ?? [], formerKey, ...session.traffic };
    throwIfAborted(options.signal);
    return fetched;
  });
  return result as SyncResult;
}

async function fetchNewer(sync: SyncState): Promise<Fetched | undefined> {
  const { session, stored, owner } = sync;
  const kept = headerByOwner(stored, owner);
  // A node offers only versions later than the given time. Asking from one second earlier also reveals
  // a different version with the same timestamp.
  const since = Math.max(0, (kept?.timestamp ?? 0) - 1);
  const header = await session.header(since);
  if (header === undefined) return undefined;
  explainIfStale(header, owner, () => verifyHeader(header, owner));
  if (!isNewer(header, kept)) return undefined;
  try {
    return await fetchVersion(sync, header, kept);
  } catch (error) {
    if (!isStowageError(error) || !MISMATCHES.includes(error.code)) throw error;
    // The data is bad unless the peer can show that the owner has signed other data since.
    const latest = (await session.header(since).catch(() => undefined)) ?? header;
    const isReplaced = !equalBytes(latest.root, header.root) && passes(() => verifyHeader(latest, owner));
    throw isReplaced ? sourceChanged(header.name, error) : error;
  }
}

async function fetchVersion(sync: SyncState, header: SignedHeader, kept?: SignedHeader): Promise<Fetched> {
  const { session, stored, owner, options } = sync;
  const rules = rulesOf(header.profile);
  const clock = readClock(options);
  checkNotFuture(header, clock);
  const limit = options.rateLimit === false ? undefined : rules.rate.by;
  if (limit === 'timestamp') checkTimestampGap(header, kept);

  await hashSectors(sync.blob, options);
  const ownBase = sync.blob.base();
  const base = equalBytes(header.root, sync.blob.root()) ? ownBase : await session.base();
  checkRoot("the peer's base", foldBase(base, sync.blob), header);
  const changed = diffBases(ownBase, base);
  const cost = limit === 'timebank' ? updateCost(rules, base, changed, stored === undefined) : 0;
  const timebank = cost === 0 ? stored?.timebank : chargeTimebank(stored?.timebank, cost, clock.now);

  const blob = sync.blob.clone();
  for (const [i, id] of changed.entries()) {
    await fetchSector(blob, id, base, session.sector, options.signal);
    options.onProgress?.({ done: (i + 1) * blob.sectorSize, total: changed.length * blob.sectorSize });
  }
  const { publicKey } = explainIfStale(header, owner, () => checkSignedBlob(blob, header, owner));
  return { header, blob, publicKey, timebank, changed };
}

/** Writes a sector into `blob`, and checks it against a verified base. A sector of zeros is not fetched. */
export async function fetchSector(
  blob: SparseBlob,
  id: number,
  base: Uint8Array,
  fetch: (id: number) => Promise<Uint8Array>,
  signal?: AbortSignal,
): Promise<void> {
  await yieldToEventLoop(signal);
  const expected = formatHex(hashAt(base, id));
  if (expected === rulesOf(blob.profile).zeroSectorHash) blob.clear(id * blob.sectorSize, blob.sectorSize);
  else blob.write(id * blob.sectorSize, await fetch(id));
  const found = formatHex(blob.sectorHash(id));
  if (found === expected) return;
  const message = `the peer's sector ${id} has the hash ${found}, and the signed base has ${expected}`;
  throw new StowageError('ROOT_MISMATCH', message);
}
