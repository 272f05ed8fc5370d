/** The public face of the pool. Node and browsers each have their own `createPiecePool`. @module */
import { type Content, describeValue, StowageError } from '@x/primitives';
import type { ExactPiece } from '../../format/piece.ts';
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

/** What a pool holds for the calls that take it. */
export interface PoolInternals {
  readonly scheduler: Scheduler;
  /** Comes with the pool, so that a program that makes none does not bundle the code that feeds one. */
  computePieces(payloads: Content[], options: PoolOptions): Promise<ExactPiece[]>;
}

/** A registered symbol, so that a pool also works with another copy of this module. */
export const INTERNALS: unique symbol = /* @__PURE__ */ Symbol.for('stowage.piece-pool.2');

export function internalsOf(pool: PiecePool): PoolInternals {
  const internals = (pool as { [INTERNALS]?: PoolInternals } | null)?.[INTERNALS];
  if (internals !== undefined) return internals;
  const message = `pool must come from createPiecePool(), got ${describeValue(pool)}`;
  throw new StowageError('INVALID_ARGUMENT', message);
}

/** Without a pool, the calling thread does every task. */
export function schedulerOf(pool: PiecePool | undefined): Scheduler {
  return pool === undefined ? new Scheduler() : internalsOf(pool).scheduler;
}
