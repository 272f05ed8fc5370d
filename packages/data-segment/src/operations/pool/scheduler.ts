/** Hands tasks to workers, and starts workers when there is enough work for them. @module */
import { createQueue, StowageError, yieldToEventLoop } from '@x/primitives';
import type { HashResult, HashTask, Runtime, WorkerHandle, WorkerMessage } from './runtime.ts';

export interface Job {
  readonly task: HashTask;
  /** A job that has not started when this fires is dropped. */
  readonly signal: AbortSignal | undefined;
  /** Does the task on the calling thread. */
  runHere(task: HashTask): Promise<HashResult>;
}

interface QueuedJob extends Job {
  resolve(result: HashResult): void;
  reject(error: unknown): void;
}

interface PoolWorker {
  readonly handle: WorkerHandle;
  isReady: boolean;
  /** Sent and not yet answered, oldest first. */
  readonly jobs: QueuedJob[];
}

/** A worker holds tasks in reserve, so that it does not wait when the calling thread is busy. */
const JOBS_PER_WORKER = 3;
/** Starting a worker takes about as long as this many full tasks. */
const START_COST = 4;

/**
 * The calling thread does the tasks until a worker is ready. So a small job starts no worker, and
 * nothing fails where workers cannot run.
 */
export class Scheduler {
  readonly runtime: Runtime | undefined;
  readonly maxWorkers: number;
  readonly #workers = new Set<PoolWorker>();
  readonly #queue: QueuedJob[] = [];
  /** The calling thread does one job at a time. */
  readonly #inTurn = createQueue();
  #localJobs = 0;
  #isClosed = false;
  /** Counts workers that failed too, so that they are not started again and again. */
  #started = 0;
  #unfinishedJobs = 0;
  /** In full tasks, since the pool was made. */
  #work = 0;

  constructor(runtime?: Runtime, maxWorkers = 0) {
    this.runtime = runtime;
    this.maxWorkers = maxWorkers;
  }

  /** Announces work, counted in full tasks, that is about to be submitted. */
  addWork(tasks: number): void {
    this.#work += tasks;
  }

  run(job: Job): Promise<HashResult> {
    this.#unfinishedJobs++;
    return new Promise<HashResult>((resolve, reject) => {
      if (this.#isClosed) throw closedError();
      const queued = { ...job, resolve, reject };
      if (!this.runtime?.accepts(job.task)) return this.#runLocally(queued);
      this.#queue.push(queued);
      this.#startWorkers();
      this.#dispatch();
    }).finally(() => this.#unfinishedJobs--);
  }

  /** Stops the workers. Jobs that have not finished fail with `ABORTED`. */
  async close(): Promise<void> {
    this.#isClosed = true;
    const workers = [...this.#workers];
    this.#workers.clear();
    const jobs = [...this.#queue.splice(0), ...workers.flatMap((worker) => worker.jobs.splice(0))];
    for (const job of jobs) job.reject(closedError());
    await Promise.all(workers.map(({ handle }) => handle.stop()));
  }

  #startWorkers(): void {
    // The nth thread shortens the work by about work / n², which must outweigh its start.
    const worthwhile = Math.floor(Math.sqrt(this.#work / START_COST));
    if (worthwhile < 2) return;
    // Where input is the bottleneck, few jobs are unfinished at any time.
    while (this.#started < Math.min(this.maxWorkers, worthwhile, this.#unfinishedJobs)) {
      this.#started++;
      try {
        const handle = (this.runtime as Runtime).startWorker({
          onMessage: (message) => this.#onMessage(worker, message),
          onExit: () => this.#onExit(worker),
        });
        const worker: PoolWorker = { handle, isReady: false, jobs: [] };
        this.#workers.add(worker);
      } catch {
        // This runtime forbids workers, or has run out of them.
      }
    }
  }

  #dispatch(): void {
    while (this.#queue.length > 0) {
      const worker = this.#leastBusyWorker();
      if (worker === undefined ? this.#localJobs > 0 : worker.jobs.length === JOBS_PER_WORKER) return;
      const job = this.#queue.shift() as QueuedJob;
      if (worker === undefined || job.signal?.aborted || !post(worker, job)) this.#runLocally(job);
    }
  }

  #runLocally(job: QueuedJob): void {
    this.#localJobs++;
    const result = this.#inTurn(async () => {
      await yieldToEventLoop(job.signal);
      return job.runHere(job.task);
    });
    void result.then(job.resolve, job.reject).then(() => {
      this.#localJobs--;
      this.#dispatch();
    });
  }

  #leastBusyWorker(): PoolWorker | undefined {
    let best: PoolWorker | undefined;
    for (const worker of this.#workers) {
      if (worker.isReady && (best === undefined || worker.jobs.length < best.jobs.length)) best = worker;
    }
    return best;
  }

  #onMessage(worker: PoolWorker, message: WorkerMessage): void {
    if (message === 'ready') {
      worker.isReady = true;
    } else {
      const job = worker.jobs.shift();
      if (job === undefined) return;
      if (worker.jobs.length === 0) worker.handle.setBusy?.(false);
      const { roots, bytes } = message;
      // If the file was at fault, the second try meets the same error and can describe it.
      if (roots === undefined) this.#runLocally({ ...job, task: { ...job.task, bytes } });
      else job.resolve({ ...message, roots });
    }
    this.#dispatch();
  }

  #onExit(worker: PoolWorker): void {
    this.#workers.delete(worker);
    for (const job of worker.jobs.splice(0)) {
      // A buffer that was transferred to the worker is lost with it.
      if (job.task.bytes === undefined) this.#queue.unshift(job);
      else job.reject(new StowageError('INTERNAL_ERROR', 'a hashing thread stopped before it had finished'));
    }
    this.#dispatch();
  }
}

/** Returns false if the task's buffer cannot be transferred, such as the one that small Buffers share. */
function post(worker: PoolWorker, job: QueuedJob): boolean {
  try {
    worker.handle.post(job.task, job.task.bytes === undefined ? [] : [job.task.bytes.buffer]);
  } catch {
    return false;
  }
  if (worker.jobs.push(job) === 1) worker.handle.setBusy?.(true);
  return true;
}

function closedError(): StowageError {
  return new StowageError('ABORTED', 'the pool was closed before the hashing had finished');
}
