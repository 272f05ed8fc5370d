/** The entry point of a worker thread: it hashes ranges until none is left. @module */
import { parentPort, workerData } from 'node:worker_threads';
import { type FileJob, hashRanges, takeRanges } from './file-job.ts';

const job: FileJob = workerData;
for await (const part of hashRanges(job, takeRanges(job), { blocking: true })) {
  parentPort?.postMessage(part);
}
