import { checkInteger } from '@x/primitives';
import { BLOB_LIMITS } from '../format/limits.ts';
import type { Clock } from '../format/update-rules.ts';
import { MAX_TIMESTAMP } from '../format/wire.ts';

/** The clock against which timestamps are checked. */
export interface ClockOptions {
  /** Unix seconds. Default: the system's clock. */
  readonly now?: number | undefined;
  /** How far ahead of `now` a timestamp may be. Default: 7,200. */
  readonly maxFutureSeconds?: number | undefined;
}

export function readClock(options: ClockOptions = {}): Clock {
  const { now = Math.floor(Date.now() / 1000), maxFutureSeconds = BLOB_LIMITS.maxFutureSeconds } = options;
  checkInteger('now', now, 0, MAX_TIMESTAMP);
  checkInteger('maxFutureSeconds', maxFutureSeconds);
  return { now, maxFutureSeconds };
}
