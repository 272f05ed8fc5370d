/** The entry point of a worker thread. It imports only the kernels, so that it starts quickly. @module */
import { type MessagePort, parentPort } from 'node:worker_threads';
import { hashSubtrees } from '../../hashing/kernel.ts';
import { pickTier } from '../../hashing/tier.ts';
import type { HashTask, WorkerMessage } from '../../operations/pool/runtime.ts';
import { hashFileRange } from './hash-file.ts';

const port = parentPort as MessagePort;

function rootsOf(task: HashTask): Uint8Array | undefined {
  try {
    const kernel = pickTier(task.backend);
    return task.file === undefined
      ? hashSubtrees(kernel, task.bytes as Uint8Array, task.lengths)
      : hashFileRange(kernel, task.file, task);
  } catch {
    // The calling thread does the task again, and reports the error if it meets it too.
    return undefined;
  }
}

port.on('message', (task: HashTask) => {
  const reply: WorkerMessage = { roots: rootsOf(task), bytes: task.bytes };
  port.postMessage(reply, task.bytes === undefined ? [] : [task.bytes.buffer]);
});
port.postMessage('ready' satisfies WorkerMessage);
