/** Starting and stopping the threads that help with a file. @module */
import { Worker } from 'node:worker_threads';
import type { PiecePart } from '../../operations/piece-parts.ts';
import type { FileJob } from './file-job.ts';

export interface Workers {
  /** Settles when every worker has run out of ranges, failed or been stopped. */
  readonly ended: Promise<unknown>;
  stop(): void;
}

/** A worker's failure is not reported: it shows as a range that no part came for. */
export function startWorkers(job: FileJob, count: number, onPart: (part: PiecePart) => void): Workers {
  const workers = Array.from({ length: count }, () => startWorker(job)).filter(
    (worker) => worker !== undefined,
  );
  const exits = workers.map(
    (worker) =>
      new Promise((resolve) =>
        worker
          .on('message', onPart)
          .on('error', () => {})
          .on('exit', resolve),
      ),
  );
  return {
    ended: Promise.all(exits),
    stop() {
      for (const worker of workers) void worker.terminate();
    },
  };
}

function startWorker(job: FileJob): Worker | undefined {
  try {
    return new Worker(new URL('./file-worker.js', import.meta.url), {
      workerData: job,
      // The host's flags, such as --input-type or a loader, are not meant for this script.
      execArgv: [],
      // Left alone, each worker's heap would grow to hold tens of megabytes of garbage.
      resourceLimits: { maxYoungGenerationSizeMb: 2 },
    });
  } catch {
    return undefined;
  }
}
