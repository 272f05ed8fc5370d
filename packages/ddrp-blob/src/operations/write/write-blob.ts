import {
  type BackendOptions,
  describeValue,
  equalBytes,
  formatHex,
  StowageError,
  throwIfAborted,
} from '@x/primitives';
import { diffBases } from '../../format/merkle-base.ts';
import { parseName } from '../../format/names.ts';
import { keyOf, type Owner } from '../../format/owner.ts';
import { rulesOf } from '../../format/profiles.ts';
import type { SignedHeader } from '../../format/seal.ts';
import { checkSignedBlob, endOwnByte, firstOwnByte, type VerifiedBlob } from '../../format/signed-blob.ts';
import { SparseBlob } from '../../format/sparse-blob.ts';
import { tableRecords } from '../../format/subdomains/partitions.ts';
import { checkNotFuture } from '../../format/update-rules.ts';
import { type ClockOptions, readClock } from '../clock.ts';
import { hashSectors } from '../load-blob.ts';
import { headerByOwner, type OwnerSource, resolveOwner } from '../read/read-blob.ts';
import type { Replica } from '../replica.ts';
import { type SignOptions, signBlob } from './sign.ts';

/** Options of {@link writeBlob}. */
export interface WriteOptions extends Omit<SignOptions, 'name'>, ClockOptions, BackendOptions {
  /**
   * The owner of the top-level name. Default: the key of its stored version, else the signer's, so
   * that signing with the wrong key is refused. To change to a new key, give that key or the chain here.
   */
  readonly owner?: OwnerSource | undefined;
  /**
   * Clears the signer's old data before the edit. An owner keeps its own partition table, but not a table
   * that a former owner signed.
   */
  readonly replace?: boolean | undefined;
}

/** The version that was stored, and how it differs from the one before. */
export interface WriteResult extends VerifiedBlob {
  /** The ids of the sectors that changed. */
  readonly changed: readonly number[];
  /** The header that this one follows, if the same owner signed one. */
  readonly previous: SignedHeader | undefined;
  /**
   * The key of the version that was replaced, if that was another key. Unless `replace` was set, the new
   * key has now signed that version's data and partitions too.
   */
  readonly formerKey?: Uint8Array | undefined;
}

/**
 * Edits the raw bytes of a name's blob, signs it, and stores it as the next version. To store a file, use
 * `putFile`. The default timestamp is now, or one second after the stored version's if that is later.
 * @param edit gets the blob, and the range that the signer may write: from `firstByte` up to `endByte`.
 * @throws {StowageError} `STALE_TIMESTAMP`, `FUTURE_TIMESTAMP`, `LOCKED`, and as `verifyBlob` does.
 * @example
 * ```js
 * import { createMemoryReplica, createSigner, generateKey, writeBlob } from '@x/ddrp-blob';
 *
 * const [replica, signer] = [createMemoryReplica(), createSigner(generateKey())];
 * const result = await writeBlob(replica, 'my-name', (blob) => blob.write(70_000, Uint8Array.of(42)), { signer });
 * console.log(result.changed); // [ 1 ]
 * ```
 */
export async function writeBlob(
  replica: Replica,
  name: string,
  edit: (blob: SparseBlob, firstByte: number, endByte: number) => unknown,
  options: WriteOptions,
): Promise<WriteResult> {
  const { signer, signal, backend } = options;
  const { topLevel, label } = parseName(name, replica);
  let result: WriteResult | undefined;
  await replica.update(name, async (stored) => {
    const known = options.owner ?? (label === undefined ? stored : await replica.load(topLevel))?.publicKey;
    const owner = await resolveOwner(replica, name, { owner: known ?? signer.publicKey, signal });
    const previous = headerByOwner(stored, owner);
    const blob = stored?.blob ?? new SparseBlob({ profile: replica.profile, backend });
    await hashSectors(blob, options);
    const before = blob.base();
    const firstByte = (): number => firstOwnByte(label === undefined ? tableRecords(blob) : [], owner);
    // Only the same owner keeps its table. A subdomain clears everything, because its partition may have moved.
    if (options.replace) blob.clear(label === undefined && previous !== undefined ? firstByte() : 0);
    await edit(blob, firstByte(), endOwnByte(blob, owner));
    await hashSectors(blob, options);

    const clock = readClock(options);
    const earliest = (previous?.timestamp ?? -1) + 1;
    const { timestamp = Math.max(clock.now, earliest), reserved } = options;
    const header = await signBlob(blob, { name, signer, timestamp, reserved, signal });
    checkSigner(header, signer.publicKey, owner);
    const verified = checkSignedBlob(blob, header, owner);
    checkNotFuture(header, clock);
    if (timestamp < earliest) {
      const message = `the timestamp must be after the stored version's, ${earliest - 1}, got ${timestamp}`;
      throw new StowageError('STALE_TIMESTAMP', message);
    }
    throwIfAborted(signal);
    const formerKey = previous === undefined ? stored?.publicKey : undefined;
    result = { ...verified, changed: diffBases(before, blob.base()), previous, formerKey };
    return { header, blob, publicKey: verified.publicKey, timebank: stored?.timebank };
  });
  return result as WriteResult;
}

/** Verification would catch a wrong signer too, but its message could not name the signer's key. */
function checkSigner({ name, profile }: SignedHeader, signerKey: Uint8Array, owner: Owner): void {
  const ownerKey = keyOf(owner, rulesOf(profile));
  // The first byte is the parity, which Schnorr ignores. For ECDSA, verification checks it next.
  if (equalBytes(ownerKey.subarray(1), signerKey.subarray(1))) return;
  const message = `${describeValue(name)} belongs to the key ${formatHex(ownerKey)}, not to the signer's, ${formatHex(signerKey)}`;
  throw new StowageError('INVALID_SEAL', message);
}
