/** The public face of the pool. Node and browsers each have their own `createPiecePool`. @module */
import { checkInteger, describeValue, StowageError } from '@x/primitives';
import type { Runtime } from './runtime.ts';
import { Scheduler } from './scheduler.ts';

/** Threads that hash pieces. Pass it as `pool` to any number of calls, also at the same time. */
export interface PiecePool {
  /** The most threads that hash at once. */
  readonly threads: number;
  /** Stops the threads. Calls that are still using the pool fail with `ABORTED`. */
  close(): Promise<void>;
}

/** What `createPiecePool` takes. */
export interface PiecePoolOptions {
  /** The most threads that may hash at once, from 1 to 256. Default: one for each core. */
  readonly threads?: number | undefined;
}

/** The option that moves a call's hashing to other threads. */
export interface PoolOptions {
  /** From `createPiecePool` in `/node` or `/web`. Without it, the calling thread does the hashing. */
  readonly pool?: PiecePool | undefined;
}

const MAX_THREADS = 256;
/** A registered symbol, so that a pool also works with another copy of this module. */
const SCHEDULER = /* @__PURE__ */ Symbol.for('stowage.piece-scheduler.1');

/** Even one thread is a worker, because that keeps the caller's thread free, and lets reads block. */
export function createPool(runtime: Runtime, cores: number, options: PiecePoolOptions): PiecePool {
  const threads = checkInteger('threads', options.threads ?? Math.min(cores, MAX_THREADS), 1, MAX_THREADS);
  const scheduler = new Scheduler(runtime, threads);
  const pool = { threads, close: () => scheduler.close(), [SCHEDULER]: scheduler };
  return pool;
}

export function schedulerOf({ pool }: PoolOptions): Scheduler {
  if (pool === undefined) return new Scheduler();
  const scheduler = (pool as { [SCHEDULER]?: Scheduler } | null)?.[SCHEDULER];
  if (scheduler !== undefined) return scheduler;
  throw new StowageError(
    'INVALID_ARGUMENT',
    `pool must come from createPiecePool(), got ${describeValue(pool)}`,
  );
}
