/** The pool on worker threads. @module */
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { providedKernel } from '@x/primitives';
import { NODE_WORKER_SOURCE } from '../../gen/node-worker.ts';
import type { Addon } from '../../hashing/addon.ts';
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
  return createPool({ accepts: () => true, startWorker, shareFile }, availableParallelism(), options);
}

function startWorker({ onMessage, onExit }: WorkerEvents): WorkerHandle {
  const addonUrl = (providedKernel('addon') as Addon | undefined)?.stowageAddonUrl;
  const worker = new Worker(NODE_WORKER_SOURCE, {
    eval: true,
    workerData: { moduleUrl: import.meta.url, addonPath: addonUrl && fileURLToPath(addonUrl) },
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
