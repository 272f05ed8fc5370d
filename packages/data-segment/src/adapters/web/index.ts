/** The pool on Web Workers. @module */
import { WEB_WORKER_SOURCE } from '../../gen/web-worker.ts';
import { createPool } from '../../operations/pool/create-pool.ts';
import type { PiecePool, PiecePoolOptions } from '../../operations/pool/piece-pool.ts';
import type { HashTask, WorkerEvents, WorkerHandle } from '../../operations/pool/runtime.ts';

export type { PiecePool } from '../../operations/pool/piece-pool.ts';

/**
 * Makes a pool of Web Workers for hashing pieces. It needs no bundler settings and no cross-origin isolation.
 * Workers start only when there is enough work for them. If the page's Content Security Policy forbids
 * `blob:` workers or WebAssembly, the calling thread does the work.
 * @example
 * ```js
 * import { computePiece } from '@x/data-segment';
 * import { createPiecePool } from '@x/data-segment/web';
 *
 * const pool = createPiecePool();
 * const piece = await computePiece(new Blob(['hello']), { pool });
 * await pool.close();
 * console.log(piece.payloadSize); // 5
 * ```
 */
export function createPiecePool(options: PiecePoolOptions = {}): PiecePool {
  const cores = globalThis.navigator?.hardwareConcurrency || 2;
  const accepts = ({ backend, ranges }: HashTask): boolean => backend === 'wasm' && ranges === undefined;
  return createPool({ accepts, startWorker }, cores, options);
}

/** Made once and never revoked, because a browser may fetch it some time after `new Worker` returns. */
let workerUrl: string | undefined;

function startWorker({ onMessage, onExit }: WorkerEvents): WorkerHandle {
  workerUrl ??= URL.createObjectURL(new Blob([WEB_WORKER_SOURCE], { type: 'text/javascript' }));
  const worker = new Worker(workerUrl, { name: 'piece hashing' });
  worker.addEventListener('message', ({ data }) => onMessage(data));
  worker.addEventListener('error', (event) => {
    // The pool carries on without this worker, so the page's own error handler need not hear of it.
    event.preventDefault();
    worker.terminate();
    onExit();
  });
  return { post: (task, transfer) => worker.postMessage(task, transfer), stop: () => worker.terminate() };
}
