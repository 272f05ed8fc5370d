import { checkInteger } from '@x/primitives';
import { BLOB_LIMITS } from '../format/limits.ts';
import { MAX_TIMESTAMP } from '../format/wire.ts';

/** The clock against which timestamps are checked. */
export interface ClockOptions {
  /** Unix seconds. Default: the system's clock. */
  readonly now?: number | undefined;
  /** How far ahead of `now` a timestamp may be. Default: 7,200. */
  readonly maxFutureSeconds?: number | undefined;
}

export interface Clock {
  readonly now: number;
  readonly maxFutureSeconds: number;
}

export function readClock(options: ClockOptions = {}): Clock {
  return {
    now: checkInteger('now', options.now ?? Math.floor(Date.now() / 1000), 0, MAX_TIMESTAMP),
    maxFutureSeconds: checkInteger(
      'maxFutureSeconds',
      options.maxFutureSeconds ?? BLOB_LIMITS.maxFutureSeconds,
    ),
  };
}
