import { checkInteger } from '@x/primitives';
import { computePieces } from '../compute-piece.ts';
import { INTERNALS, type PiecePool, type PiecePoolOptions } from './piece-pool.ts';
import type { Runtime } from './runtime.ts';
import { Scheduler } from './scheduler.ts';

const MAX_THREADS = 256;

/** Even one thread is a worker, because that keeps the caller's thread free, and lets reads block. */
export function createPool(runtime: Runtime, cores: number, options: PiecePoolOptions): PiecePool {
  const threads = checkInteger('threads', options.threads ?? Math.min(cores, MAX_THREADS), 1, MAX_THREADS);
  const scheduler = new Scheduler(runtime, threads);
  const pool = { threads, close: () => scheduler.close(), [INTERNALS]: { scheduler, computePieces } };
  return pool;
}
