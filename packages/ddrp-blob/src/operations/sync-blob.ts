/** Brings a replica up to a peer's version. Trust comes from the seal and the tree, never from the peer. @module */
import {
  checkInteger,
  equalBytes,
  formatHex,
  isStowageError,
  parseHex,
  StowageError,
  throwIfAborted,
  type WorkOptions,
} from '@x/primitives';
import {
  chargeTimebank,
  checkNotFuture,
  checkTimestampGap,
  isNewer,
  updateCost,
} from '../format/admission.ts';
import { diffBases, foldBase, hashAt } from '../format/base.ts';
import type { Owner } from '../format/owner.ts';
import { rulesOf } from '../format/profiles.ts';
import { type SignedHeader, verifyHeader } from '../format/seal.ts';
import { checkRoot, checkSignedBlob } from '../format/signed-blob.ts';
import { SparseBlob } from '../format/sparse-blob.ts';
import type { BlobVersion } from '../format/stored-version.ts';
import { type ClockOptions, readClock } from './clock.ts';
import { Conversation, type ConversationOptions, type Traffic } from './conversation.ts';
import type { Peer } from './peer.ts';
import { checkStored, type ReadOptions, resolveOwner, standingHeader } from './read-blob.ts';
import type { Replica } from './replica.ts';

export interface SyncOptions extends ReadOptions, ClockOptions, ConversationOptions, WorkOptions {
  /** Whether the profile's limit on the rate of updates applies. Default: true. */
  readonly rateLimit?: boolean | undefined;
  /** Fresh starts after a reply that does not fit, as when the peer moves on meanwhile. Default: 2. */
  readonly retries?: number | undefined;
}

export interface SyncResult extends Traffic {
  /** `unchanged` when the peer has nothing newer. */
  readonly status: 'updated' | 'unchanged';
  /** The replica's header now. It has verified against the owner. */
  readonly header: SignedHeader;
  /** The ids of the sectors that changed. */
  readonly changed: readonly number[];
}

interface Job {
  readonly conversation: Conversation;
  readonly stored: BlobVersion | undefined;
  /** What the replica holds, or an empty blob. */
  readonly blob: SparseBlob;
  readonly owner: Owner;
  readonly options: SyncOptions;
}

interface Fetched extends BlobVersion {
  readonly changed: readonly number[];
}

const WORTH_A_RETRY = ['ROOT_MISMATCH', 'BAD_REPLY'];

/**
 * Fetches what has changed, verifies all of it, and only then stores it. On any failure the replica
 * is as it was. Sync a top-level name before its subdomains, whose keys are in its table.
 * @throws {StowageError} `FUTURE_TIMESTAMP`, `EQUIVOCATION` or `RATE_LIMITED` for a signed update that
 * the rules refuse; `BLOB_NOT_FOUND` when neither side has a version; and as `verifyBlob` does.
 */
export async function syncBlob(
  peer: Peer,
  replica: Replica,
  name: string,
  options: SyncOptions,
): Promise<SyncResult> {
  const conversation = new Conversation(peer, name, rulesOf(replica.profile), options);
  let outcome: Omit<SyncResult, keyof Traffic> | undefined;
  await replica.update(name, async (stored) => {
    const owner = await resolveOwner(replica, name, options);
    const blob = stored?.blob ?? new SparseBlob({ profile: replica.profile, backend: options.backend });
    const fetched = await fetchWithRetries({ conversation, stored, blob, owner, options });
    const { header } = fetched ?? checkStored(stored, name, owner);
    outcome = { status: fetched ? 'updated' : 'unchanged', header, changed: fetched?.changed ?? [] };
    throwIfAborted(options.signal);
    return fetched;
  });
  return { ...outcome, ...conversation.traffic } as SyncResult;
}

async function fetchWithRetries(job: Job): Promise<Fetched | undefined> {
  for (let left = checkInteger('retries', job.options.retries ?? 2); ; left--) {
    try {
      return await fetchNewer(job);
    } catch (error) {
      if (left === 0 || !isStowageError(error) || !WORTH_A_RETRY.includes(error.code)) throw error;
    }
  }
}

async function fetchNewer(job: Job): Promise<Fetched | undefined> {
  const { conversation, stored, owner, options } = job;
  const rules = rulesOf(job.blob.profile);
  const kept = standingHeader(stored, owner);
  // A node offers only what is later than the time given. One second less brings a rival version to light.
  const header = await conversation.header(Math.max(0, (kept?.timestamp ?? 0) - 1));
  if (header === undefined) return undefined;
  verifyHeader(header, owner);
  if (!isNewer(header, kept)) return undefined;
  const { now, maxFutureSeconds } = readClock(options);
  checkNotFuture(header, now, maxFutureSeconds);
  const limit = options.rateLimit === false ? undefined : rules.rate.by;
  if (limit === 'timestamp') checkTimestampGap(header, kept);

  const ownBase = job.blob.base();
  const base = equalBytes(header.root, job.blob.root()) ? ownBase : await conversation.base();
  checkRoot("the peer's base", foldBase(base, job.blob), header);
  const changed = diffBases(ownBase, base);
  const cost = limit === 'timebank' ? updateCost(rules, base, changed, stored === undefined) : 0;
  const timebank = cost === 0 ? stored?.timebank : chargeTimebank(stored?.timebank, cost, now);

  const blob = await fetchSectors(job, base, changed);
  const { publicKey } = checkSignedBlob(blob, header, owner);
  return { header, blob, publicKey, timebank, changed };
}

async function fetchSectors(job: Job, base: Uint8Array, changed: readonly number[]): Promise<SparseBlob> {
  const blob = job.blob.clone();
  const { sectorSize } = blob;
  const zeroHash = parseHex(rulesOf(blob.profile).zeroSectorHash);
  for (const [i, id] of changed.entries()) {
    const expected = hashAt(base, id);
    if (equalBytes(expected, zeroHash)) blob.clear(id * sectorSize, sectorSize);
    else blob.write(id * sectorSize, await job.conversation.sector(id, blob.sector(id)));
    const found = blob.sectorHash(id);
    if (!equalBytes(found, expected)) {
      const message = `the peer's sector ${id} has the hash ${formatHex(found)}, and the signed base has ${formatHex(expected)}`;
      throw new StowageError('ROOT_MISMATCH', message);
    }
    job.options.onProgress?.({ done: (i + 1) * sectorSize, total: changed.length * sectorSize });
  }
  return blob;
}
