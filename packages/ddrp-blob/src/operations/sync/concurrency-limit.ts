import { StowageError } from '@x/primitives';

/** Each task holds one or more whole blobs in memory. */
const MAX_TASKS = 8;

/**
 * Returns a function that runs a server's task, or throws `LOCKED` if too many are running. It does not
 * queue them, because a queue would grow for as long as requests arrive faster than they are answered.
 */
export function limitConcurrency(): <T>(task: () => Promise<T>) => Promise<T> {
  let running = 0;
  return async (task) => {
    if (running === MAX_TASKS) throw new StowageError('LOCKED', `${MAX_TASKS} requests are being handled`);
    running++;
    try {
      return await task();
    } finally {
      running--;
    }
  };
}
