import {
  type AbortOptions,
  type BackendOptions,
  describeValue,
  equalBytes,
  formatHex,
  StowageError,
  throwIfAborted,
} from '@x/primitives';
import { checkNotFuture } from '../format/admission.ts';
import { diffBases } from '../format/base.ts';
import { parseName } from '../format/names.ts';
import { keyOf, type Owner } from '../format/owner.ts';
import { effectivePartitions } from '../format/partitions.ts';
import { rulesOf } from '../format/profiles.ts';
import type { SignedHeader } from '../format/seal.ts';
import { checkSignedBlob, firstOwnByte, type VerifiedBlob } from '../format/signed-blob.ts';
import { SparseBlob } from '../format/sparse-blob.ts';
import { type ClockOptions, readClock } from './clock.ts';
import { type OwnerSource, resolveOwner, standingHeader } from './read-blob.ts';
import type { Replica } from './replica.ts';
import { type SignOptions, signBlob } from './sign.ts';

export interface WriteOptions extends Omit<SignOptions, 'name'>, ClockOptions, BackendOptions, AbortOptions {
  /**
   * The owner of the top-level name. Default: the key of its stored version, else the signer's, so
   * that signing with the wrong key is refused. Give it to move to a new key.
   */
  readonly owner?: OwnerSource | undefined;
}

export interface WriteResult extends VerifiedBlob {
  /** The ids of the sectors that changed. */
  readonly changed: readonly number[];
  /** The header that this one follows, if the same owner signed one. */
  readonly previous: SignedHeader | undefined;
}

/**
 * Edits the stored blob, signs it and stores both as the next version. The default timestamp is now,
 * or a second after the stored one. No rate limit applies here; the replicas that sync apply theirs.
 * @param edit gets the blob, and the offset at which the signer's data starts.
 * @throws {StowageError} `STALE_TIMESTAMP`, `FUTURE_TIMESTAMP`, `LOCKED`, and as `verifyBlob` does.
 */
export async function writeBlob(
  replica: Replica,
  name: string,
  edit: (blob: SparseBlob, firstByte: number) => unknown,
  options: WriteOptions,
): Promise<WriteResult> {
  const { signer, signal, backend } = options;
  const { topLevel, label } = parseName(name, replica);
  let result: WriteResult | undefined;
  await replica.update(name, async (stored) => {
    const known = options.owner ?? (label === undefined ? stored : await replica.load(topLevel))?.publicKey;
    const owner = await resolveOwner(replica, name, { owner: known ?? signer.publicKey, signal });
    const previous = standingHeader(stored, owner);
    const blob = stored?.blob ?? new SparseBlob({ profile: replica.profile, backend });
    const before = blob.base();
    await edit(blob, firstOwnByte(label === undefined ? effectivePartitions(blob) : [], owner));

    const { now, maxFutureSeconds } = readClock(options);
    const earliest = (previous?.timestamp ?? -1) + 1;
    const { timestamp = Math.max(now, earliest), reserved } = options;
    const header = await signBlob(blob, { name, signer, timestamp, reserved });
    checkSigner(header, signer.publicKey, owner);
    const verified = checkSignedBlob(blob, header, owner);
    checkNotFuture(header, now, maxFutureSeconds);
    if (timestamp < earliest) {
      const message = `the timestamp must be after the stored version's, ${earliest - 1}, got ${timestamp}`;
      throw new StowageError('STALE_TIMESTAMP', message);
    }
    throwIfAborted(signal);
    result = { ...verified, changed: diffBases(before, blob.base()), previous };
    return { header, blob, publicKey: verified.publicKey, timebank: stored?.timebank };
  });
  return result as WriteResult;
}

/** Verifying would fail too, but could not say which key was used instead. */
function checkSigner({ name, profile }: SignedHeader, signerKey: Uint8Array, owner: Owner): void {
  const ownerKey = keyOf(owner, rulesOf(profile));
  // Whether the first byte, the parity, matters is for the signature scheme to say.
  if (equalBytes(ownerKey.subarray(1), signerKey.subarray(1))) return;
  const message = `${describeValue(name)} belongs to the key ${formatHex(ownerKey)}, not to the signer's, ${formatHex(signerKey)}`;
  throw new StowageError('INVALID_SEAL', message);
}
