import type { Worker } from 'node:worker_threads';
import { onTestFinished } from 'vitest';

/** Counts the worker threads that the current test starts, and the tasks that they finish. */
export function watchWorkers(onWorker: (worker: Worker) => void = () => {}) {
  const seen = { started: 0, running: 0, tasks: 0 };
  const watch = (worker: Worker): void => {
    seen.started++;
    seen.running++;
    worker.on('message', (message) => message.roots && seen.tasks++).on('exit', () => seen.running--);
    onWorker(worker);
  };
  process.on('worker', watch);
  onTestFinished(() => void process.off('worker', watch));
  return seen;
}
