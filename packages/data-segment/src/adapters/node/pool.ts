/** The pool on worker threads. @module */
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { createPool } from '../../operations/pool/create-pool.ts';
import type { PiecePool, PiecePoolOptions } from '../../operations/pool/piece-pool.ts';
import type { WorkerEvents, WorkerHandle } from '../../operations/pool/runtime.ts';
import { shareFile } from './shared-file.ts';

/**
 * Makes a pool of threads for hashing pieces. Threads start only when there is enough work for them,
 * and idle ones do not keep the process alive. Where threads cannot run, the calling thread does the work.
 * @example
 * ```js
 * import { computePieces } from '@x/data-segment';
 * import { createPiecePool } from '@x/data-segment/node';
 *
 * const pool = createPiecePool();
 * const pieces = await computePieces(['first', 'second'], { pool });
 * await pool.close();
 * console.log(pieces.length); // 2
 * ```
 */
export function createPiecePool(options: PiecePoolOptions = {}): PiecePool {
  const runtime = { backends: ['native', 'wasm', 'js'] as const, startWorker, shareFile };
  return createPool(runtime, availableParallelism(), options);
}

function startWorker({ onMessage, onExit }: WorkerEvents): WorkerHandle {
  const worker = new Worker(new URL('./worker.js', import.meta.url), {
    // The host's flags, such as --input-type or a loader, are not meant for this script.
    execArgv: [],
    // Left alone, each worker's heap would grow to hold tens of megabytes of garbage. V8 would also
    // reserve up to 512 MiB of addresses for its code, and abort the process if `ulimit -v` refuses them.
    resourceLimits: { maxYoungGenerationSizeMb: 2, codeRangeSizeMb: 16 },
  });
  // An error is followed by 'exit'.
  worker
    .on('message', onMessage)
    .on('error', () => {})
    .on('exit', onExit);
  worker.unref();
  return {
    post: (task, transfer) => worker.postMessage(task, transfer),
    setBusy: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
    stop: () => worker.terminate(),
  };
}
