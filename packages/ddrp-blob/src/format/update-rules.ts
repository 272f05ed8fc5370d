/** Whether a validly signed update may replace the stored version: order, clock and rate. @module */
import { describeValue, equalBytes, parseHex, StowageError } from '@x/primitives';
import { BLOB_LIMITS } from './limits.ts';
import { hashAt } from './merkle-base.ts';
import { type Rules, SECTOR_COUNT } from './profiles.ts';
import { type SignedHeader, sealHash } from './seal.ts';

/** How many sectors a name may still change. `ddrpd` and `fnd` limit the rate of updates with it. */
export interface Timebank {
  readonly balance: number;
  /** When it was last charged, in Unix seconds on the receiver's clock. */
  readonly chargedAt: number;
}

export interface Clock {
  readonly now: number;
  readonly maxFutureSeconds: number;
}

export const FULL_TIMEBANK = 512;
const SECONDS_PER_SECTOR = 337;
const MIN_ARRIVAL_GAP = 120;

/**
 * Refuses a timestamp far in the future, which would block every later update until that day.
 * @throws {StowageError} `FUTURE_TIMESTAMP`.
 */
export function checkNotFuture({ timestamp }: SignedHeader, { now, maxFutureSeconds }: Clock): void {
  if (timestamp <= now + maxFutureSeconds) return;
  const date = new Date(1000 * timestamp).toISOString();
  const message = `the timestamp ${timestamp} (${date}) is ahead of this clock by more than the allowed ${maxFutureSeconds} s`;
  throw new StowageError('FUTURE_TIMESTAMP', message, { details: { maxFutureSeconds } });
}

/** @throws {StowageError} `EQUIVOCATION` for two versions with one timestamp; `details` has both headers. */
export function isNewer(offered: SignedHeader, kept: SignedHeader | undefined): boolean {
  if (kept === undefined || offered.timestamp > kept.timestamp) return true;
  if (offered.timestamp < kept.timestamp || equalBytes(sealHash(offered), sealHash(kept))) return false;
  const message = `the owner of ${describeValue(kept.name)} signed two versions with the timestamp ${kept.timestamp}; the first is kept`;
  throw new StowageError('EQUIVOCATION', message, { details: { kept, offered } });
}

/** @throws {StowageError} `RATE_LIMITED`. Waiting does not help: the owner has to sign a later timestamp. */
export function checkTimestampGap(offered: SignedHeader, kept: SignedHeader | undefined): void {
  const required = BLOB_LIMITS.minSecondsBetweenVersions;
  if (kept === undefined || offered.timestamp - kept.timestamp >= required) return;
  const gap = offered.timestamp - kept.timestamp;
  const message = `the update is only ${gap} s newer than the stored version, and pip3 asks for ${required} s between versions`;
  throw new StowageError('RATE_LIMITED', message);
}

/**
 * How many sectors an update to `base` takes from the timebank. `ddrpd` charges for the changed sectors
 * that hold data. `fnd` charges for every changed sector, and for all 256 in a name's first version.
 */
export function updateCost(
  { rate, zeroSectorHash }: Rules,
  base: Uint8Array,
  changed: readonly number[],
  isFirst: boolean,
): number {
  if (rate.by === 'timebank' && rate.chargesZeroSectors) return isFirst ? SECTOR_COUNT : changed.length;
  const zero = parseHex(zeroSectorHash);
  return changed.filter((id) => !equalBytes(hashAt(base, id), zero)).length;
}

/**
 * Returns the timebank after an update that costs 1 to 256 sectors.
 * @throws {StowageError} `RATE_LIMITED`, with the seconds to wait as `details.retryAfter`.
 */
export function chargeTimebank(timebank: Timebank | undefined, cost: number, now: number): Timebank {
  if (timebank === undefined) return { balance: FULL_TIMEBANK - cost, chargedAt: now };
  const elapsed = now - timebank.chargedAt;
  const retryAfter = Math.max(MIN_ARRIVAL_GAP, (cost - timebank.balance) * SECONDS_PER_SECTOR) - elapsed;
  if (retryAfter > 0) {
    const message = `the name has been updated too often or too recently: a change of ${cost} sectors has to wait ${retryAfter} s`;
    throw new StowageError('RATE_LIMITED', message, { details: { retryAfter } });
  }
  const available = Math.min(FULL_TIMEBANK, timebank.balance + Math.floor(elapsed / SECONDS_PER_SECTOR));
  return { balance: available - cost, chargedAt: now };
}
