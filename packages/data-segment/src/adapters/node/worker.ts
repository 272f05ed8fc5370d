/** The entry point of a worker thread. The build bundles it into the text in gen/node-worker.ts. @module */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { provideKernel } from '@x/primitives/kernel';
import { digestBlocks } from '../../hashing/blocks.ts';
import { hashSubtrees } from '../../hashing/kernel.ts';
import { pickTier } from '../../hashing/tier.ts';
import type { HashResult, HashTask, WorkerMessage } from '../../operations/pool/runtime.ts';
import { hashFileRange } from './hash-file.ts';

function resultOf(task: HashTask): HashResult | undefined {
  try {
    const kernel = pickTier(task.backend);
    if (task.file !== undefined) return hashFileRange(kernel, task.file, task);
    const bytes = task.bytes as Uint8Array;
    if (task.ranges !== undefined) return { roots: digestBlocks(kernel, bytes, task.ranges) };
    return { roots: hashSubtrees(kernel, bytes, task.lengths) };
  } catch {
    // The calling thread does the task again, and reports the error if it meets it too.
    return undefined;
  }
}

if (workerData.addonPath !== undefined) provideKernel(workerData.addonPath);
const port = parentPort as MessagePort;
port.on('message', (task: HashTask) => {
  const reply: WorkerMessage = { ...resultOf(task), bytes: task.bytes };
  port.postMessage(reply, task.bytes === undefined ? [] : [task.bytes.buffer]);
});
port.postMessage('ready' satisfies WorkerMessage);
